/* Keys and keywords match in any letter case, and with '-', '_' or a space between words. */
#ifndef INPUT_NAMES_H
#define INPUT_NAMES_H

#include "support/lookup.h"

bool names_match(const char *a, const char *b);
/* Rewrites a name so that those which match are equal. */
void name_fold(char *name);
/* `names` ends with NULL. Gives NOT_FOUND if none matches. */
size_t name_index(const char *name, const char *const *names);
/* Refuses an unknown name as "unknown WHAT", with the nearest one or else the whole list. */
ds_status name_choose(const char *name, const char *const *names, struct place place,
                      const char *what, size_t *index, ds_error *error);

#endif
