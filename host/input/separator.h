/* Finds what separates a table's cells, by trying each separator on the whole text. */
#ifndef INPUT_SEPARATOR_H
#define INPUT_SEPARATOR_H

#include "input/rows.h"

/* The values of the key `separator`, which end with NULL, and the separator for each. */
extern const char *const separator_names[];
extern const char separator_characters[];

const char *separator_name(char separator);
/* Sets the cursor's separator unless it has one, and gives the usual number of cells in a row.
 * Refuses a text that two separators fit equally well. */
ds_status find_separator(struct row_cursor *cursor, size_t *width, ds_error *error);

#endif
