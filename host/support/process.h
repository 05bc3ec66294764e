/* Runs another program, with no shell between. */
#ifndef SUPPORT_PROCESS_H
#define SUPPORT_PROCESS_H

#include "support/buffer.h"

/* `arguments` ends with NULL. Collects standard output and error together, and fails with them
 * unless the program exits with 0. */
ds_status process_run(const char *const *arguments, struct buffer *output, ds_error *error);
/* The same, without the variables that start with any of `unset`, which ends with NULL. */
ds_status process_run_without(const char *const *unset, const char *const *arguments,
                              struct buffer *output, ds_error *error);

#endif
