/* A table that a sweep names: opening it as the sweep says, and recording how it was read. */
#ifndef SPEC_TABLE_FILE_H
#define SPEC_TABLE_FILE_H

#include "input/table.h"
#include "spec/values.h"

/* All but the file may be NULL. */
struct table_keys {
    const struct node *file;
    const struct node *separator;
    const struct node *header;
};

struct table_file {
    struct reader *reader;
    const char *name; /* as the sweep writes it */
    const char *path;
    const char *text;
    struct table table;
    struct buffer columns; /* what each was used for, in words */
};

struct value_range {
    double least;
    double most;
    double sum;
    size_t count;
};

/* `asked` has the nodes that name columns, any of them NULL. Call table_file_close whatever the
 * status. */
ds_status table_file_open(struct table_file *file, struct reader *reader, struct table_keys keys,
                          struct header_hints hints, const struct node *const *asked,
                          size_t asked_count);
/* Leaves the column as it was when `node` is NULL. */
ds_status table_file_column(struct table_file *file, const struct node *node,
                            struct column *column);
void value_range_add(struct value_range *range, double value);
/* Notes a column's use for `check`, with its values if `range` is not NULL. */
void table_file_note(struct table_file *file, const char *use, struct column column,
                     const struct value_range *range);
/* Warns if the first row was told from a header only by a guess. */
void table_file_warn_of_guess(const struct table_file *file);
/* Gives `status`. If that is OK, tells the reader how the file was read. */
ds_status table_file_close(struct table_file *file, ds_status status);

#endif
