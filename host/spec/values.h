/* Typed reading of a sweep's tree. Every refusal gives its place. */
#ifndef SPEC_VALUES_H
#define SPEC_VALUES_H

#include "spec/reader.h"

/* Finds the value of each of `keys`, which ends with NULL; a missing or null one gives NULL.
 * Refuses any other key. `what` names the mapping, as in "an event". */
ds_status read_fields(struct reader *reader, const struct node *node, const char *what,
                      const char *const *keys, const struct node **values);
/* Refuses a missing value among the first `count` keys. */
ds_status require_fields(struct reader *reader, const struct node *node, const char *what,
                         const char *const *keys, const struct node *const *values, size_t count);
/* The value under `key` if `node` is a mapping that has it, else NULL. */
const struct node *node_field(const struct node *node, const char *key);

/* These leave the value as it was when `node` is NULL, so a default is set beforehand. */
ds_status read_text(struct reader *reader, const struct node *node, const char *what,
                    const char **text);
ds_status read_real(struct reader *reader, const struct node *node, const char *what, double least,
                    double most, double *value);
ds_status read_whole(struct reader *reader, const struct node *node, const char *what,
                     uint64_t least, uint64_t most, uint64_t *value);
ds_status read_whole32(struct reader *reader, const struct node *node, const char *what,
                       uint32_t least, uint32_t most, uint32_t *value);
ds_status read_flag(struct reader *reader, const struct node *node, const char *what, bool *flag);
ds_status read_choice(struct reader *reader, const struct node *node, const char *what,
                      const char *const *choices, size_t *index);

/* Refuses text that is too long, or that could drive a terminal. */
ds_status require_printable(struct reader *reader, const struct node *node, const char *what);
ds_status require_list(struct reader *reader, const struct node *node, const char *what,
                       size_t least, size_t most);

/* Of a number or a list of them: whether any is written as a float, or comes from an axis of
 * floats. */
bool node_has_floats(const struct node *node);

#endif
