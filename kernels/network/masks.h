/* Comparisons of lanes, and what is done in the lanes where they hold.
 *
 * A mask is all ones or zero in each lane, except under AVX-512, where it is a bit. Clang finds
 * those forms by itself, and GCC must be told. */
#ifndef KERNELS_NETWORK_MASKS_H
#define KERNELS_NETWORK_MASKS_H

#include "lanes.h"

#if defined(X86) && VECTOR_BYTES == 64
#if LANE_BITS == 16
typedef __mmask32 masks;
#define SIGNED_X86(operation) _mm512_##operation##_epi16
#define COMPARE(test, sign, a, b) _mm512_cmp##test##_ep##sign##16_mask((__m512i)(a), (__m512i)(b))
#else
typedef __mmask16 masks;
#define SIGNED_X86(operation) _mm512_##operation##_epi32
#define COMPARE(test, sign, a, b) _mm512_cmp##test##_ep##sign##32_mask((__m512i)(a), (__m512i)(b))
#endif

INLINE masks lanes_less(lanes a, lanes b) {
    return COMPARE(gt, i, b, a);
}

INLINE masks lanes_equal(lanes a, lanes b) {
    return COMPARE(eq, i, a, b);
}

INLINE masks gains_less(lanes a, lanes b) {
    return COMPARE(gt, u, b, a);
}

INLINE lanes lanes_select(masks mask, lanes yes, lanes no) {
    return (lanes)SIGNED_X86(mask_mov)((__m512i)no, mask, (__m512i)yes);
}

INLINE lanes lanes_where(masks mask, lanes value) {
    return (lanes)SIGNED_X86(maskz_mov)(mask, (__m512i)value);
}

INLINE lanes lanes_add_where(masks mask, lanes sum, lanes step) {
    return (lanes)SIGNED_X86(mask_add)((__m512i)sum, mask, (__m512i)sum, (__m512i)step);
}

INLINE lanes lanes_count_where(masks mask, lanes count) {
    return lanes_add_where(mask, count, lanes_of(1));
}
#else
typedef lanes masks;

INLINE masks lanes_less(lanes a, lanes b) {
    return MASK(SIGNED(a) < SIGNED(b));
}

INLINE masks lanes_equal(lanes a, lanes b) {
    return MASK(a == b);
}

INLINE masks gains_less(lanes a, lanes b) {
    return LANE_BITS == 16 ? MASK(a < b) : lanes_less(a, b);
}

INLINE lanes lanes_select(masks mask, lanes yes, lanes no) {
    return blend(mask, yes, no);
}

INLINE lanes lanes_where(masks mask, lanes value) {
    return value & mask;
}

INLINE lanes lanes_add_where(masks mask, lanes sum, lanes step) {
    return sum + (step & mask);
}

INLINE lanes lanes_count_where(masks mask, lanes count) {
    return count - mask;
}
#endif

INLINE lanes gains_min(lanes a, lanes b) {
#if defined(X86) && LANE_BITS == 16 && VECTOR_BYTES > 16
    return (lanes)X86(min_epu16, a, b);
#elif LANE_BITS == 16 && defined(__OPENCL_C_VERSION__)
    return a < b ? a : b;
#else
    return LANE_BITS == 16 ? lanes_select(gains_less(a, b), a, b) : lanes_min(a, b);
#endif
}

INLINE lanes gains_max(lanes a, lanes b) {
#if defined(X86) && LANE_BITS == 16 && VECTOR_BYTES > 16
    return (lanes)X86(max_epu16, a, b);
#elif LANE_BITS == 16 && defined(__OPENCL_C_VERSION__)
    return a > b ? a : b;
#else
    return LANE_BITS == 16 ? lanes_select(gains_less(a, b), b, a) : lanes_max(a, b);
#endif
}

#endif
