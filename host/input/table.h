/* The one table reader: traces, link files and position files. It tells titles and headers from
 * data, and decimal commas from points. */
#ifndef INPUT_TABLE_H
#define INPUT_TABLE_H

#include "input/rows.h"
#include "support/lookup.h"

enum { MOST_HEADER_ROWS = 20 };

struct table {
    struct row_cursor cursor;
    struct row row; /* the current one */
    size_t width;
    struct row headers[MOST_HEADER_ROWS]; /* titles too */
    size_t header_count;
    bool all_text; /* no column holds numbers, so a header cannot be told by its looks */
    /* The first number seen of each style; line 0 for none. */
    struct place point_at;
    struct place comma_at;
    struct place unclear_comma_at;
};

/* `text` must outlive the table. Call table_close whatever the status. */
ds_status table_open(struct table *table, const char *file, const char *text, ds_error *error);
/* Finds a column by its header, or else by its number from 1. Call before table_next. */
ds_status table_column(struct table *table, const char *name, struct place asked_at, size_t *column,
                       ds_error *error);
/* The column under any of `names`, which ends with NULL, or NOT_FOUND. */
size_t table_find_column(const struct table *table, const char *const *names);
/* Takes the first row of data to be a header after all, if it has any of `names`. */
ds_status table_expect_header(struct table *table, const char *const *names, ds_error *error);
ds_status table_next(struct table *table, bool *found, ds_error *error);
/* These refuse a missing value. */
ds_status table_text(const struct table *table, size_t column, const char **text, ds_error *error);
ds_status table_number(struct table *table, size_t column, double *value, ds_error *error);
void table_close(struct table *table);

#endif
