/* Divides by what is the same in every slot, so that its reciprocal is found only once. */
#ifndef KERNELS_MODEL_DIVISION_H
#define KERNELS_MODEL_DIVISION_H

#include "all_functions.h"

#ifdef MASK_REGISTERS
#define FUSED _mm512_fmadd_pd
#elif defined(__OPENCL_C_VERSION__) && (VECTOR_BYTES == 64 || GROUP_LANES > 1)
#define FUSED fma
#endif

#ifdef FUSED
/* Whether it is 0, or so far from the ends of the doubles that nothing below can leave them. */
INLINE bool is_moderate(reals x) {
    const real_bits size = ALL(bits)(x) << 1;
    const uint64_t least = one_bits(0x1p-800) << 1;
    const uint64_t span = (one_bits(0x1p800) << 1) - least;
#ifdef MASK_REGISTERS
    return !_mm512_mask_cmpgt_epu64_mask(_mm512_test_epi64_mask((__m512i)size, (__m512i)size),
                                         (__m512i)(size - least), _mm512_set1_epi64((int64_t)span));
#else
    return !ALL(any)((size != (uint64_t)0) & (size - least > span));
#endif
}
#endif

/* x / divisor, to the last bit. Markstein (1990) proves that a step with the nearest reciprocal
 * corrects a faithful quotient to the nearest. The first step makes it faithful. */
INLINE reals divide_by_steady(reals x, reals divisor) {
#ifdef FUSED
    const reals reciprocal = 1.0 / divisor;
    const masks is_usual =
        ALL(less)(ALL(of)(0x1p-100), divisor) & ALL(less)(divisor, ALL(of)(0x1p100));
    if (!UNLIKELY(ALL(any)(ALL(not )(is_usual)) | !is_moderate(x))) {
        reals quotient = x * reciprocal;
        UNROLL
        for (int step = 0; step < 2; step++)
            quotient = FUSED(-FUSED(quotient, divisor, -x), reciprocal, quotient);
        return quotient;
    }
#endif
    return x / divisor;
}

#endif
