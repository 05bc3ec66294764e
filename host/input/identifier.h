/* Names as Python reads them. It takes look-alikes, such as the micro sign and mu, for one name. */
#ifndef INPUT_IDENTIFIER_H
#define INPUT_IDENTIFIER_H

#include "support/arena.h"

enum { MOST_IDENTIFIER_BYTES = 100 };

/* The bytes of the name that UTF-8 text starts with; 0 if it starts with none. */
size_t identifier_length(const char *text);
/* The one spelling of all its look-alikes, which is Unicode's NFKC. NULL if memory runs out. */
const char *identifier_normalised(struct arena *arena, const char *name);
bool same_identifier(const char *a, const char *b);
uint32_t first_code_point(const char *text);

#endif
