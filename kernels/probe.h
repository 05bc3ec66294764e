/* Asks whatever compiles and runs this whether it computes as IEEE 754 says. The self-test cannot:
 * a model may first meet a denormal, or a product that could be fused, after a million slots. */
#ifndef KERNELS_PROBE_H
#define KERNELS_PROBE_H

#include "one.h"

enum arithmetic_flaw { FLAWLESS, FUSES, FLUSHES_DENORMALS, REWRITES, ROUNDS_OTHERWISE };

/* A `zero` that came from 32 bits must hide the exponent too. */
INLINE double hidden(double x, uint64_t zero) {
    return one_from_bits(one_bits(x) ^ zero ^ (zero << 32));
}

/* The compiler must not be able to see that `zero` is 0. */
INLINE uint32_t find_arithmetic_flaw(uint64_t zero) {
    const double least_normal = hidden(0x1p-1022, zero);
    const double denormal = hidden(0x1p-1023, zero);
    if (one_bits(least_normal * 0.5) != (uint64_t)1 << 51 || one_bits(denormal * 4.0) != (uint64_t)2
                                                                                             << 52)
        return FLUSHES_DENORMALS;
    const double large = hidden(0x1p53, zero);
    const double one = hidden(1.0, zero);
    const double infinite = large * 0x1p1023;
    if (one_bits((large + one) - large) != 0 ||
        one_bits(hidden(3.0, zero) / 10.0) != 0x3FD3333333333333 ||
        one_bits(hidden(-0.0, zero) + 0.0) != 0 || infinite * 0.0 == 0.0)
        return REWRITES;
    if (one_bits(large + 3.0 * one) != one_bits(0x1p53) + 2)
        return ROUNDS_OTHERWISE;
    const double above_one = hidden(0x1.00000004p0, zero);
    return one_bits(above_one * above_one - one) != one_bits(0x1p-29) ? FUSES : FLAWLESS;
}

#endif
