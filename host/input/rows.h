/* Splits delimited text into rows of cells. It passes over comments and empty rows. */
#ifndef INPUT_ROWS_H
#define INPUT_ROWS_H

#include "support/buffer.h"

/* Two separators stand for more than themselves. */
enum { BLANKS = ' ', WHOLE_LINES = '\n' };

struct cell {
    size_t start;  /* in the row's text */
    bool enclosed; /* in quotes or brackets */
};

struct row {
    struct place place;
    const char *line;    /* where the row starts in the text */
    size_t count;        /* of cells */
    size_t filled;       /* cells up to the last that is not empty */
    size_t empty_above;  /* empty rows between it and the row before */
    struct buffer text;  /* the cells, trimmed and unquoted, each with its NUL */
    struct buffer cells; /* struct cell[count] */
};

struct row_cursor {
    const char *at;
    struct place place;
    char separator;
};

/* At the end of the text, the row has no cells. */
ds_status rows_next(struct row_cursor *cursor, struct row *row, ds_error *error);
const char *next_line(const char *at);
/* Empty past the row's end. */
const char *row_cell(const struct row *row, size_t column);
bool row_cell_is_enclosed(const struct row *row, size_t column);
/* Puts an empty cell before the others. */
ds_status row_indent(struct row *row, ds_error *error);
void row_free(struct row *row);

#endif
