/* Ends a launch that turns out far too long. The host then throws it away, and tries a shorter one.
 * It can tell its own threads to halt, but not a device, which has fuel for about the time planned.
 */
#ifndef KERNELS_MODEL_METER_H
#define KERNELS_MODEL_METER_H

#include "../work_group.h"
#include "all_functions.h"

#ifdef __OPENCL_C_VERSION__
#define SPEND(launch, amount) (*(launch)->fuel -= (amount))
#define MUST_GIVE_UP(launch) UNLIKELY(*(launch)->fuel < 0)

/* A draw walks up from 0, or for a large mean from 8 deviations below it. */
INLINE int32_t poisson_fuel(reals mean) {
    const reals kept = ALL(lesser)(ALL(greater)(mean, ALL(of)(0)), ALL(of)(1e6));
#if VECTOR_BYTES
    double largest = 0;
    for (int lane = 0; lane < LANES; lane++)
        largest = one_greater(kept[lane], largest);
#else
    const double largest = kept;
#endif
    return 16 * (int32_t)(largest < 200 ? largest : 100 + 8 * sqrt(largest));
}
#else
#define SPEND(launch, amount) (void)0
#define MUST_GIVE_UP(launch) UNLIKELY(*(launch)->is_halted)
#endif

#endif
