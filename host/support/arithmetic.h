/* Results must not depend on the floating-point state that other code has left in a thread. A
 * library built with -ffast-math, for one, flushes denormals from the moment that it is loaded. */
#ifndef SUPPORT_ARITHMETIC_H
#define SUPPORT_ARITHMETIC_H

#include <fenv.h>

#include "support/error.h"

/* Call it after any foreign code has run. New threads inherit the state. */
void arithmetic_reset(void);

/* Around each public function, so that the caller gets its own state back. */
fenv_t arithmetic_enter(void);
ds_status arithmetic_leave(const fenv_t *callers, ds_status status);

/* Fails unless find_arithmetic_flaw found none. `who` begins the message. */
ds_status arithmetic_check(uint32_t flaw, const char *who, ds_error *error);
/* The same of this program, as it was built and as it runs. */
ds_status arithmetic_check_own(ds_error *error);

#endif
