/* A table for a terminal of 80 columns. Columns that do not fit go to further blocks, each of which
 * repeats the keys. */
#ifndef SUPPORT_TABLE_TEXT_H
#define SUPPORT_TABLE_TEXT_H

#include "support/arena.h"
#include "support/buffer.h"

/* In the order that a row has them, but that the three after the keys may mix. */
enum column_role {
    COLUMN_GROUP, /* the first; if that saves lines, it becomes a line above the rows that share it
                   */
    COLUMN_WORD_KEY,
    COLUMN_NUMBER_KEY,
    COLUMN_VALUE,
    COLUMN_SEQUEL,   /* stays with the one before it */
    COLUMN_OF_GROUP, /* a value that goes wherever the group does */
    COLUMN_MARK,     /* the last; it is in every block, as its first letter where room is short */
};

/* It starts zeroed. Running out of memory is remembered, and passed on to the text. */
struct table_text {
    struct arena arena;
    struct buffer columns;
    struct buffer cells; /* const char *[row][column] */
    size_t row_count;
};

/* Every row must have the same cells in the same order. Texts are copied, and made printable. */
void table_add(struct table_text *table, enum column_role role, const char *heading,
               const char *cell);
/* To so many significant figures, with "-" for NaN. */
void table_add_number(struct table_text *table, enum column_role role, const char *heading,
                      double value, int digits);
void table_end_row(struct table_text *table);
/* Appends the rows so far, and forgets them. */
void table_flush(struct table_text *table, struct buffer *out);
void table_free(struct table_text *table);

#endif
