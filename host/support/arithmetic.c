#include "support/arithmetic.h"

#include "kernels/probe.h"

void arithmetic_reset(void) {
    fesetenv(FE_DFL_ENV);
}

fenv_t arithmetic_enter(void) {
    fenv_t callers;
    fegetenv(&callers);
    arithmetic_reset();
    return callers;
}

ds_status arithmetic_leave(const fenv_t *callers, ds_status status) {
    fesetenv(callers);
    return status;
}

ds_status arithmetic_check(uint32_t flaw, const char *who, ds_error *error) {
    if (flaw == FLAWLESS)
        return DRIFTSWEEP_OK;
    return FAIL(error, "%s %s, which would change results", who,
                flaw == FUSES               ? "fuses multiplications with additions"
                : flaw == FLUSHES_DENORMALS ? "flushes denormal numbers to zero"
                : flaw == REWRITES          ? "rewrites arithmetic, as -ffast-math does"
                                            : "does not round to the nearest");
}

ds_status arithmetic_check_own(ds_error *error) {
    static const volatile uint64_t zero = 0;
    return arithmetic_check(find_arithmetic_flaw(zero), "this build of driftsweep", error);
}
