/* Builds a kernel that was made at run time with the machine's C compiler, through a private cache.
 */
#ifndef BACKEND_COMPILER_H
#define BACKEND_COMPILER_H

#include "sweep/dispatch.h"

/* A zeroed one is ready. */
struct compiler {
    struct buffer identity; /* its command and version, once asked */
    struct buffer loaded;
};

/* Fails, saying why, unless CC or else cc can build a library here that computes exactly. */
ds_status compiler_probe(const struct callbacks *callbacks, ds_error *error);
/* Sets `built_in`, which lasts until compiler_close. A halt ends the compiler, and gives
 * DRIFTSWEEP_STOPPED. */
ds_status compiler_build(struct compiler *compiler, struct dispatch *dispatch, struct halt *halt,
                         ds_error *error);
void compiler_close(struct compiler *compiler);

#endif
