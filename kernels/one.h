/* The operations that functions.h is written in, on one double. */
#ifndef KERNELS_ONE_H
#define KERNELS_ONE_H

#include "reals.h"

#ifndef __OPENCL_C_VERSION__
#include <math.h>
#endif

union double_bits {
    double real;
    uint64_t bits;
};

INLINE uint64_t one_bits(double x) {
    const union double_bits both = {.real = x};
    return both.bits;
}

INLINE double one_from_bits(uint64_t bits) {
    const union double_bits both = {.bits = bits};
    return both.real;
}

INLINE double one_of(double x) {
    return x;
}
INLINE bool one_less(double a, double b) {
    return a < b;
}
INLINE bool one_less_equal(double a, double b) {
    return a <= b;
}
INLINE bool one_equal(double a, double b) {
    return a == b;
}
INLINE bool one_not_equal(double a, double b) {
    return a != b;
}
INLINE bool one_and(bool a, bool b) {
    return a & b;
}
INLINE bool one_or(bool a, bool b) {
    return a | b;
}
INLINE bool one_not(bool a) {
    return !a;
}
INLINE bool one_any(bool a) {
    return a;
}

/* CPU compilers would branch on a choice between doubles, and the state makes that unpredictable.
 */
INLINE double one_select(bool choice, double yes, double no) {
#if VECTOR_BYTES
    return one_from_bits(choice ? one_bits(yes) : one_bits(no));
#else
    return choice ? yes : no;
#endif
}

INLINE double one_count(bool a) {
    return (double)(int)a;
}

INLINE double one_lesser(double a, double b) {
#ifdef X86_REALS
    return _mm_cvtsd_f64(_mm_min_sd(_mm_set_sd(a), _mm_set_sd(b)));
#else
    return a < b ? a : b;
#endif
}

INLINE double one_greater(double a, double b) {
#ifdef X86_REALS
    return _mm_cvtsd_f64(_mm_max_sd(_mm_set_sd(a), _mm_set_sd(b)));
#else
    return a > b ? a : b;
#endif
}

INLINE double one_sqrt(double x) {
    return sqrt(x);
}
INLINE double one_floor(double x) {
    return floor(x);
}

#endif
