/* Tells a table's titles and header from its data. A row that could be data is never dropped:
 * where the whole file does not settle it, the user is asked for the key `header`. */
#ifndef INPUT_HEADER_H
#define INPUT_HEADER_H

#include "input/rows.h"

enum header_choice { HEADER_UNKNOWN, HEADER_PRESENT, HEADER_ABSENT };

/* What the table's user knows of it. */
struct header_hints {
    enum header_choice choice;
    bool has_labels;                      /* a word may be data, even in a column of numbers */
    const char *names[6];                 /* of columns that the sweep asks for, then NULL */
    bool (*is_usual)(const struct row *); /* has the names that such a table often has */
};

/* A choice that the looks of a row favour, and do not prove. */
enum header_guess {
    NO_GUESS,
    GUESSED_DATA,  /* the first row is 0, 1, 2 and so on, as pandas heads unnamed columns */
    GUESSED_HEADER /* its names could be labels */
};

struct header {
    struct row row; /* with no cells if there is none */
    bool in_comment;
    size_t other_rows; /* of titles and units */
    enum header_guess guess;
    size_t data_rows;
};

/* Moves the cursor to the first row of data. Free the header's row whatever the status. */
ds_status find_header(struct row_cursor *cursor, size_t width, const struct header_hints *hints,
                      struct header *header, ds_error *error);
/* Whether the cells from `first` on are 0, 1, 2 and so on. */
bool row_counts_from(const struct row *row, size_t first);
/* The header of a single column also answers to its first words. */
bool column_is_named(const struct row *header, size_t column, const char *name);

#endif
