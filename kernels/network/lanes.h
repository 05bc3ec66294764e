/* Integer arithmetic on one quantity of many instances at once.
 *
 * Lanes are unsigned, so that sums may wrap. The host proves that every value which is compared
 * stays below LANE_MAX, so the cheaper signed comparisons serve. Only gains may use all
 * of 16 bits. */
#ifndef KERNELS_NETWORK_LANES_H
#define KERNELS_NETWORK_LANES_H

#include "../work_group.h"
#include "tables.h"

#if LANE_BITS == 16
typedef uint16_t lane;
typedef int16_t signed_lane;
#elif LANE_BITS == 32
typedef uint32_t lane;
typedef int32_t signed_lane;
#else
typedef uint64_t lane;
typedef int64_t signed_lane;
#endif

#define LANE_MAX ((lane)((lane) ~(lane)0 >> 1))

#if VECTOR_BYTES
typedef lane lanes VECTOR_OF(lane, VECTOR_BYTES);
typedef signed_lane signed_lanes VECTOR_OF(lane, VECTOR_BYTES);
typedef uint32_t words VECTOR_OF(uint32_t, VECTOR_BYTES);
typedef int32_t signed_words VECTOR_OF(uint32_t, VECTOR_BYTES);
typedef uint64_t totals VECTOR_OF(uint64_t, VECTOR_BYTES);
typedef words unaligned_words __attribute__((aligned(4)));
#define LANES (VECTOR_BYTES * 8 / LANE_BITS)
#define WORDS (VECTOR_BYTES / 4)
#define TOTAL_PARTS (64 / LANE_BITS)
#define SIGNED(value) REINTERPRET(signed_lanes, value)
#define MASK(comparison) REINTERPRET(lanes, comparison)
#else
typedef lane lanes;
typedef uint32_t words;
typedef uint64_t totals;
#define LANES 1
#define WORDS 1
#define TOTAL_PARTS 1
#define SIGNED(value) ((signed_lane)(value))
#define MASK(comparison) ((lane)0 - (lane)(comparison))
#endif

#define PACK_LANES ((size_t)LANES * GROUP_LANES)

INLINE lanes lanes_of(lane value) {
    return BROADCAST(lanes, value);
}

/* From a "spread" word of the tables or the tape. */
INLINE lanes lanes_of_word(uint32_t word) {
#if VECTOR_BYTES
    return REINTERPRET(lanes, BROADCAST(words, word));
#else
    return word;
#endif
}

INLINE lanes blend(lanes mask, lanes yes, lanes no) {
    return (yes & mask) | (no & ~mask);
}

INLINE lanes lanes_min(lanes a, lanes b) {
#if defined(X86) && LANE_BITS == 16
    return (lanes)X86(min_epi16, a, b);
#elif defined(X86) && VECTOR_BYTES > 16
    return (lanes)X86(min_epi32, a, b);
#elif defined(__OPENCL_C_VERSION__)
    return a < b ? a : b;
#else
    return blend(MASK(SIGNED(a) < SIGNED(b)), a, b);
#endif
}

INLINE lanes lanes_max(lanes a, lanes b) {
#if defined(X86) && LANE_BITS == 16
    return (lanes)X86(max_epi16, a, b);
#elif defined(X86) && VECTOR_BYTES > 16
    return (lanes)X86(max_epi32, a, b);
#elif defined(__OPENCL_C_VERSION__)
    return a > b ? a : b;
#else
    return blend(MASK(SIGNED(a) < SIGNED(b)), b, a);
#endif
}

/* max(a - b, 0) */
INLINE lanes lanes_excess(lanes a, lanes b) {
#if defined(X86) && LANE_BITS == 16
    return (lanes)X86(subs_epu16, a, b);
#elif defined(__OPENCL_C_VERSION__) && !VECTOR_BYTES
    return sub_sat(a, b);
#else
    return lanes_max(a, b) - b;
#endif
}

/* ceil(a / 2) */
INLINE lanes lanes_half_up(lanes a) {
#if defined(X86) && LANE_BITS == 16
    return (lanes)X86(avg_epu16, a, lanes_of(0));
#elif defined(__OPENCL_C_VERSION__) && defined(__AVX2__) && LANE_BITS == 16 && VECTOR_BYTES == 32
    return REINTERPRET(lanes, __builtin_ia32_pavgw256(SIGNED(a), SIGNED(lanes_of(0))));
#else
    return a - (a >> 1);
#endif
}

/* Adds to a queue that other work-items may be adding to. */
INLINE void lanes_deposit(STATE lanes *queue, lanes amount) {
#if COOPERATIVE
    /* Queues are below 2^31, so the low word is the whole of even a 64-bit lane. */
    atomic_add((volatile STATE uint32_t *)queue, (uint32_t)amount);
#else
    *queue += amount;
#endif
}

/* Empties a narrow sum into 64-bit totals. Lane i goes to element i / TOTAL_PARTS of part
 * i % TOTAL_PARTS, which takes shifts and masks but no shuffles. */
INLINE void lanes_widen(STATE lanes *sum, int worth_bits, GLOBAL totals *total) {
#if VECTOR_BYTES
    totals packed = REINTERPRET(totals, *sum);
    UNROLL
    for (int part = 0; part < TOTAL_PARTS; part++)
        total[part] += ((packed >> (part * LANE_BITS)) & (uint64_t)(lane) ~(lane)0) << worth_bits;
#else
    *total += (totals)*sum << worth_bits;
#endif
    *sum = lanes_of(0);
}

#endif
