/* The `vary` axes, and what `$name` stands for in a scenario. */
#ifndef SPEC_VARY_H
#define SPEC_VARY_H

#include "spec/axis.h"

enum { MOST_VARY_AXES = 32 };

struct vary_axis {
    const char *name;
    struct place place;
    bool has_fractions;
    bool has_floats;         /* as written */
    struct axis numbers;     /* its values are NULL if the axis holds words */
    const struct node *node; /* the list, for values exactly as typed */
};

struct vary {
    size_t count;
    struct vary_axis axes[MOST_VARY_AXES];
};

/* Which value each axis takes, or UNUSED_AXIS. */
#define UNUSED_AXIS UINT32_MAX

/* `node` may be NULL, for no axes. */
ds_status read_vary(struct reader *reader, const struct node *node, struct vary *vary);
/* Sets a bit for each axis that the tree uses, and refuses an undefined name. */
ds_status vary_find_uses(struct reader *reader, const struct vary *vary, const struct node *node,
                         uint32_t *used);
/* The tree with every `$name` replaced, in the reader's scratch arena. */
ds_status vary_substitute(struct reader *reader, const struct vary *vary, const uint32_t *choices,
                          const struct node *node, const struct node **result);
/* Like "pair[theta=0.2]". */
void vary_append_label(const struct vary *vary, const uint32_t *choices, const char *name,
                       struct buffer *label);

#endif
