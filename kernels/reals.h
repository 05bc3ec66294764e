/* Doubles, for one quantity of several instances at once. Nothing is fused. */
#ifndef KERNELS_REALS_H
#define KERNELS_REALS_H

#ifdef __OPENCL_C_VERSION__
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#pragma OPENCL FP_CONTRACT OFF
#endif

#include "portable.h"

#if VECTOR_BYTES
typedef double reals VECTOR_OF(double, VECTOR_BYTES);
typedef int64_t real_masks VECTOR_OF(double, VECTOR_BYTES);
#else
typedef double reals;
#endif

/* a > b ? yes : no */
INLINE reals where_greater(reals a, reals b, reals yes, reals no) {
#if VECTOR_BYTES && !defined(__OPENCL_C_VERSION__)
    real_masks mask = a > b;
    return (reals)(((real_masks)yes & mask) | ((real_masks)no & ~mask));
#else
    return a > b ? yes : no;
#endif
}

INLINE reals reals_max(reals a, reals b) {
#ifdef X86_REALS
    return X86_REALS(max_pd, a, b);
#else
    return where_greater(a, b, a, b);
#endif
}

INLINE reals reals_min(reals a, reals b) {
#ifdef X86_REALS
    return X86_REALS(min_pd, a, b);
#else
    return where_greater(b, a, a, b);
#endif
}

#endif
