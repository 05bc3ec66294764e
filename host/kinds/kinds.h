/* The one list of kinds. Nothing outside this folder names any of them. */
#ifndef KINDS_KINDS_H
#define KINDS_KINDS_H

#include "sweep/kind.h"

/* Ends with NULL. */
extern const struct kind *const all_kinds[];

/* The kind of a results file. The first files of format version 1 store no name, and are known by
 * their first dimension. Refuses a kind that a later release added. */
ds_status kind_of_file(const char *path, const char *stored_name, const struct schema *schema,
                       const struct kind **kind, ds_error *error);

#endif
