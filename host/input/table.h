/* The one table reader: traces, link files and position files. */
#ifndef INPUT_TABLE_H
#define INPUT_TABLE_H

#include "input/header.h"
#include "support/lookup.h"

struct table {
    struct row_cursor start; /* at the first row of data */
    struct row_cursor cursor;
    struct row row; /* the current one */
    size_t width;
    struct header header;
    size_t rows_read;
    size_t last_line;
    size_t gaps; /* places between two rows where empty ones were passed over */
    struct place first_gap;
    /* The first number seen of each style; line 0 for none. */
    struct place point_at;
    struct place comma_at;
    struct place unclear_comma_at;
    bool has_floats; /* among the numbers that were read, as they were written */
};

struct column {
    size_t index;          /* NOT_FOUND for no column */
    const char *attribute; /* if its cells are Python dicts, the key to read */
};

#define NO_COLUMN ((struct column){NOT_FOUND, NULL})

/* `text` must outlive the table. The separator may be 0, to find it. Call table_close whatever the
 * status. */
ds_status table_open(struct table *table, const char *file, const char *text, char separator,
                     const struct header_hints *hints, ds_error *error);
/* Finds a column by its header, its key in NetworkX's attributes, or its number from 1. `quoted`
 * settles a number that is also a header. */
ds_status table_column(struct table *table, const char *name, bool quoted, struct place asked_at,
                       struct column *column, ds_error *error);
/* The header's cell, or "". */
const char *table_heading(const struct table *table, size_t column);
/* Whether the first column is the index that pandas writes. */
bool table_has_index(const struct table *table);

/* After the last row, the table starts again. */
ds_status table_next(struct table *table, bool *found, ds_error *error);
void table_rewind(struct table *table);
/* These refuse a missing value. */
ds_status table_text(const struct table *table, size_t column, const char **text, ds_error *error);
ds_status table_number(struct table *table, struct column column, double *value, ds_error *error);

struct column_name {
    char text[100];
};

/* Like "column 'rate'" or "column 2". */
struct column_name table_column_name(const struct table *table, struct column column);
/* Says what the separator, the header and the rows were, once the table has been read. */
void table_describe(const struct table *table, struct buffer *out);
void table_close(struct table *table);

#endif
