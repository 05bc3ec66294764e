/* What all who read one sweep share: memory, warnings, and what has been read already. */
#ifndef SPEC_READER_H
#define SPEC_READER_H

#include "spec/node.h"
#include "support/callbacks.h"
#include "support/lookup.h"

/* In a folder of frozen inputs. */
#define FROZEN_RANGES "ranges"

struct reader {
    struct arena *arena;  /* for what outlives reading */
    struct arena scratch; /* emptied after each scenario */
    const struct callbacks *callbacks;
    ds_error *error;
    const char *directory;            /* that paths are relative to */
    const char *frozen;               /* if set, input files come from this folder instead */
    const struct stored_file *stored; /* NULL, or ends with a NULL name */
    bool allows_python;
    bool lists_refusals; /* as a note, if there are more than an error can hold */
    struct buffer files; /* struct input_file[] */
    struct buffer texts; /* struct buffer[]: each file, decoded */
    struct lookup file_numbers;
    struct lookup warned;
    struct lookup readings_noted;
    struct buffer readings; /* how each table was read, as text */
    struct buffer ranges; /* what each range came to: its name, and then its values, a line each */
    struct lookup remembered; /* what was already made from a file, by a key of its maker's */
    struct buffer memories;   /* const void *[] */
};

#define REFUSE_AT(reader, node, ...) REFUSE((reader)->error, (node)->place, __VA_ARGS__)
/* Says each warning once, however many scenarios `vary` makes. */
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

#endif
