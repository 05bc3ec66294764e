/* Sums the values that each column of the tape gets, from which the host finds a seed's luck. */
#ifndef KERNELS_NETWORK_DRAWN_H
#define KERNELS_NETWORK_DRAWN_H

#include "lanes.h"

union columns {
    words all;
    uint32_t each[WORDS];
};

/* Over one tape, of at most 2^16 slots. `low` wraps round, and with `high` it gives the whole. */
struct drawn {
    words low;
    words high; /* of the values without their last 16 bits */
};

/* A value is under 2^30, so the sum of four fits. */
INLINE void add_drawn(struct drawn *drawn, words values) {
    drawn->low += values;
    if (LANE_BITS > 16)
        drawn->high += values >> 16;
}

/* Adds those of a block's four slots that are from `first_slot` to below `end_slot`. */
INLINE void add_drawn_block(struct drawn *drawn, const words values[4], uint64_t block,
                            uint64_t first_slot, uint64_t end_slot) {
    const bool is_ragged = (first_slot | end_slot) % 4;
    if (UNLIKELY(is_ragged) && (4 * block < first_slot || 4 * block + 4 > end_slot)) {
        UNROLL
        for (size_t i = 0; i < 4; i++)
            if (4 * block + i >= first_slot && 4 * block + i < end_slot)
                add_drawn(drawn, values[i]);
    } else {
        add_drawn(drawn, values[0] + values[1] + values[2] + values[3]);
    }
}

INLINE void add_to_sum(GLOBAL uint64_t *sum, uint64_t value) {
#if ON_GPU
    /* Work-items share a column's slots, and OpenCL 1.2 has no atomics of 64 bits. */
    volatile GLOBAL uint32_t *halves = (volatile GLOBAL uint32_t *)sum;
    const uint32_t low = (uint32_t)value;
    const uint32_t high = (uint32_t)(value >> 32) + (atomic_add(halves, low) > ~low);
    if (high)
        atomic_add(halves + 1, high);
#else
    *sum += value;
#endif
}

INLINE void store_drawn(struct drawn drawn, GLOBAL uint64_t *sums) {
    const union columns high = {drawn.high};
    const union columns rest = {drawn.low - (drawn.high << 16)};
    for (size_t column = 0; column < WORDS; column++)
        add_to_sum(sums + column, ((uint64_t)high.each[column] << 16) + rest.each[column]);
}

#endif
