/* Typed reading of the tree, and of the files that it names. Every refusal gives its place. */
#ifndef SPEC_READER_H
#define SPEC_READER_H

#include "spec/node.h"
#include "support/digest.h"
#include "support/lookup.h"
#include "support/reporter.h"

struct input_file {
    const char *name;        /* as the sweep writes it */
    const char *path;        /* where it was read */
    const char *frozen_name; /* its name in a folder of frozen inputs */
    struct digest digest;    /* of its bytes */
};

struct reader {
    struct arena *arena;  /* for what outlives reading */
    struct arena scratch; /* emptied after each topology or problem */
    const struct reporter *reporter;
    ds_error *error;
    const char *directory; /* that paths are relative to */
    const char *frozen;    /* if set, input files come from this folder instead */
    struct buffer files;   /* struct input_file[] */
    struct buffer texts;   /* struct buffer[]: each file, decoded */
    struct lookup file_numbers;
    struct lookup warned;
    struct lookup readings_noted;
    struct buffer readings;   /* how each table was read, as text */
    struct lookup remembered; /* what was already made from a file, by a key of its maker's */
    struct buffer memories;   /* const void *[] */
};

#define REFUSE_AT(reader, node, ...) REFUSE((reader)->error, (node)->place, __VA_ARGS__)
/* Says each warning once, however many topologies `vary` makes. */
#define WARN_ONCE(reader, place, ...)                                                              \
    do {                                                                                           \
        ds_error warning;                                                                          \
        error_write(&warning, place, __VA_ARGS__);                                                 \
        reader_warn(reader, warning.message);                                                      \
    } while (0)

void reader_warn(struct reader *reader, const char *message);
/* Keeps the text for `check` to print, once. */
ds_status reader_note_reading(struct reader *reader, const struct buffer *text);
const void *reader_recall(const struct reader *reader, const char *key);
ds_status reader_remember(struct reader *reader, const char *key, const void *made);
void reader_free(struct reader *reader);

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
/* The decoded text of the file that `node` names. A file is read once. */
ds_status read_file(struct reader *reader, const struct node *node, struct input_file *file,
                    const char **text);

#endif
