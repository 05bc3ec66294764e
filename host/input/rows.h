/* Splits delimited text into rows of cells. It passes over comments and empty rows. */
#ifndef INPUT_ROWS_H
#define INPUT_ROWS_H

#include "support/buffer.h"

struct row {
    struct place place;
    const char *line;     /* where the row starts in the text */
    size_t count;         /* of cells */
    size_t filled;        /* cells up to the last that is not empty */
    struct buffer text;   /* the cells, trimmed and unquoted, each with its NUL */
    struct buffer starts; /* size_t[count] */
};

struct row_cursor {
    const char *at;
    struct place place;
    char separator; /* a space stands for any run of blanks */
};

/* Finds the separator: semicolons, tabs, commas or blanks, in that order. */
struct row_cursor rows_start(const char *file, const char *text);
/* At the end of the text, the row has no cells. */
ds_status rows_next(struct row_cursor *cursor, struct row *row, ds_error *error);
/* Empty past the row's end. */
const char *row_cell(const struct row *row, size_t column);
void row_free(struct row *row);

#endif
