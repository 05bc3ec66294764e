/* The operations that functions.h is written in, on all the lanes of a vector. With no vectors,
 * they are those of one.h. */
#ifndef KERNELS_MODEL_ALL_H
#define KERNELS_MODEL_ALL_H

#include "../one.h"

#if !VECTOR_BYTES
#define LANES 1
typedef bool masks;
typedef uint64_t real_bits;
#else
#define LANES (VECTOR_BYTES / 8)
typedef uint64_t real_bits VECTOR_OF(uint64_t, VECTOR_BYTES);
#if defined(X86) && VECTOR_BYTES == 64
#define MASK_REGISTERS
typedef __mmask8 masks;
#else
typedef real_masks masks;
#endif
#endif

#if VECTOR_BYTES
INLINE real_bits all_bits(reals x) {
    return REINTERPRET(real_bits, x);
}
INLINE reals all_from_bits(real_bits bits) {
    return REINTERPRET(reals, bits);
}
/* Through its bits, since 0 + x would lose the sign of a zero. */
INLINE reals all_of(double x) {
#ifdef MASK_REGISTERS
    return _mm512_set1_pd(x);
#else
    return all_from_bits(BROADCAST(real_bits, one_bits(x)));
#endif
}
INLINE masks all_and(masks a, masks b) {
    return a & b;
}
INLINE masks all_or(masks a, masks b) {
    return a | b;
}
INLINE masks all_not(masks a) {
    return ~a;
}
INLINE reals all_lesser(reals a, reals b) {
    return reals_min(a, b);
}
INLINE reals all_greater(reals a, reals b) {
    return reals_max(a, b);
}

#ifdef MASK_REGISTERS
INLINE masks all_if(bool choice) {
    return (masks)(0 - (int)choice);
}
INLINE masks all_less(reals a, reals b) {
    return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ);
}
INLINE masks all_less_equal(reals a, reals b) {
    return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ);
}
INLINE masks all_equal(reals a, reals b) {
    return _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ);
}
INLINE masks all_not_equal(reals a, reals b) {
    return _mm512_cmp_pd_mask(a, b, _CMP_NEQ_UQ);
}
INLINE masks all_differ(reals a, reals b) {
    return _mm512_cmpneq_epi64_mask((__m512i)a, (__m512i)b);
}
INLINE reals all_select(masks choice, reals yes, reals no) {
    return _mm512_mask_blend_pd(choice, no, yes);
}
#else
INLINE masks all_if(bool choice) {
    return BROADCAST(masks, 0 - (int64_t)choice);
}

/* Where it sees through them, GCC 12 makes choices of them that SSE2 lacks, and then crashes. */
#if defined(X86) && VECTOR_BYTES == 16
#define COMPARED(a, symbol, name, b) (masks) _mm_cmp##name##_pd(a, b)
#else
#define COMPARED(a, symbol, name, b) ((a)symbol(b))
#endif

INLINE masks all_less(reals a, reals b) {
    return COMPARED(a, <, lt, b);
}
INLINE masks all_less_equal(reals a, reals b) {
    return COMPARED(a, <=, le, b);
}
INLINE masks all_equal(reals a, reals b) {
    return COMPARED(a, ==, eq, b);
}
INLINE masks all_not_equal(reals a, reals b) {
    return COMPARED(a, !=, neq, b);
}
/* In any bit. SSE2 cannot compare whole numbers of 64 bits. */
INLINE masks all_differ(reals a, reals b) {
    const real_bits changed = all_bits(a) ^ all_bits(b);
    return -REINTERPRET(masks, (changed | -changed) >> 63);
}

INLINE reals all_select(masks choice, reals yes, reals no) {
#ifdef __OPENCL_C_VERSION__
    return choice ? yes : no;
#elif defined(X86) && VECTOR_BYTES == 32
    return _mm256_blendv_pd(no, yes, (reals)choice);
#else
    return (reals)(((masks)yes & choice) | ((masks)no & ~choice));
#endif
}
#endif

INLINE bool all_any(masks a) {
#ifdef MASK_REGISTERS
    return a != 0;
#elif defined(X86) && VECTOR_BYTES == 32
    return _mm256_movemask_pd((reals)a) != 0;
#elif defined(__OPENCL_C_VERSION__) && __clang_major__ >= 14
    return __builtin_reduce_or(a) < 0;
#else
    int64_t either = 0;
    UNROLL
    for (int lane = 0; lane < LANES; lane++)
        either |= a[lane];
    return either < 0;
#endif
}

INLINE reals all_count(masks a) {
    return all_select(a, all_of(1), all_of(0));
}

INLINE reals all_sqrt(reals x) {
#ifdef __OPENCL_C_VERSION__
    return sqrt(x);
#elif defined(MASK_REGISTERS)
    return _mm512_sqrt_pd(x);
#elif defined(X86) && VECTOR_BYTES == 32
    return _mm256_sqrt_pd(x);
#else
    for (int lane = 0; lane < LANES; lane++)
        x[lane] = sqrt(x[lane]);
    return x;
#endif
}

INLINE reals all_floor(reals x) {
#ifdef __OPENCL_C_VERSION__
    return floor(x);
#elif defined(MASK_REGISTERS)
    return _mm512_floor_pd(x);
#elif defined(X86) && VECTOR_BYTES == 32
    return _mm256_floor_pd(x);
#else
    for (int lane = 0; lane < LANES; lane++)
        x[lane] = floor(x[lane]);
    return x;
#endif
}

#define ALL(name) all_##name
#else
#define ALL(name) one_##name
#endif

#endif
