/* What a cell of a table looks like. */
#ifndef INPUT_CELLS_H
#define INPUT_CELLS_H

#include <stdbool.h>
#include <stddef.h>

enum cell_kind { CELL_MISSING, CELL_NUMBER, CELL_WORD };

/* What starts like a number counts as one, so that a mistyped value is refused, not skipped. */
enum cell_kind cell_kind_of(const char *cell);
/* Like #NAME? or #DIV/0!, in any language. The cell may be followed by the rest of its line. */
bool is_spreadsheet_error(const char *cell);
/* Like "unknown": a fair name for a node, but not for a column. */
bool is_placeholder(const char *cell);
/* Like "kbps", "[m]" or "packets/s". */
bool is_unit(const char *cell);
/* Whether a name is one of `stems`, apart from any `fillers`: "FromNodeId" has the stem "from".
 * Case and punctuation do not count. Both lists end with NULL. */
bool has_stem(const char *name, const char *const *stems, const char *const *fillers);
/* In a Python dict such as {'weight': 0.3}, finds a key's value and gives its length, or NULL. */
const char *attribute_in(const char *cell, const char *key, size_t *length);

#endif
