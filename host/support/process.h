/* Runs another program, with no shell between. */
#ifndef SUPPORT_PROCESS_H
#define SUPPORT_PROCESS_H

#include "support/halt.h"

/* Any of these may be NULL. */
struct process_setting {
    const char *const *unset; /* starts of variables to leave out, up to a NULL */
    const char *added;        /* one more variable, as NAME=value */
    struct halt *halt;        /* ends the program, and all that it has started */
};

/* `arguments` ends with NULL. Collects standard output and error together, and fails with them
 * unless the program exits with 0. */
ds_status process_run(const char *const *arguments, const struct process_setting *setting,
                      struct buffer *output, ds_error *error);

#endif
