/* The tape holds each slot's randomness (the paper's omega): [slot][column]. How many columns a
 * source has depends on what the lanes of a pack are.
 *
 *     V_LANES       values of V, of one seed     one spread word
 *     SEED_LANES    seeds                        one for each lane
 *     MIXED_LANES   values of V, of a few seeds  one for each of those seeds */
#ifndef KERNELS_NETWORK_TAPE_H
#define KERNELS_NETWORK_TAPE_H

#include "lanes.h"

#define V_LANES (LANE_USE == LANES_OF_V)
#define SEED_LANES (LANE_USE == LANES_OF_SEEDS)
#define MIXED_LANES (LANE_USE == LANES_MIXED)
#define SEEDS_DIFFER (SEED_LANES || MIXED_LANES)

#if !V_LANES
typedef lane tape_entry;
#else
typedef uint32_t tape_entry;
#endif

INLINE GLOBAL const struct task_entry *launch_task(const struct launch *launch, size_t task) {
    return TABLE(struct task_entry, launch->tables, launch_header(launch)->tasks_at) + task;
}

INLINE GLOBAL const struct tile_entry *launch_tile(const struct launch *launch, size_t tile) {
    return TABLE(struct tile_entry, launch->tables, launch_header(launch)->tiles_at) + tile;
}

INLINE void tape_write(GLOBAL tape_entry *entries, words values) {
#if !V_LANES && LANE_BITS == 16 && defined(X86) && VECTOR_BYTES == 64
    *(__m256i *)entries = _mm512_cvtepi32_epi16((__m512i)values);
#elif !V_LANES && LANE_BITS == 16 && defined(X86) && VECTOR_BYTES == 32
    *(__m128i *)entries = _mm_packs_epi32(_mm256_castsi256_si128((__m256i)values),
                                          _mm256_extracti128_si256((__m256i)values, 1));
#elif !V_LANES && LANE_BITS == 16
#if defined(__clang__) || __GNUC__ >= 9
    typedef lane narrow VECTOR_OF(lane, VECTOR_BYTES / 2);
    *(GLOBAL narrow *)entries = __builtin_convertvector(values, narrow);
#else
    for (size_t i = 0; i < VECTOR_BYTES / 4; i++)
        ((GLOBAL lane *)entries)[i] = (lane)values[i];
#endif
#elif LANE_BITS == 16
    *(GLOBAL words *)entries = values | values << 16;
#elif VECTOR_BYTES
    *(GLOBAL words *)entries = values;
#else
    *entries = values;
#endif
}

INLINE tape_entry tape_entry_of(uint32_t value) {
    return (tape_entry)(LANE_BITS == 16 ? value | value << 16 : value);
}

#endif
