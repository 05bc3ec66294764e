/* The tape holds each slot's randomness (the paper's omega): [slot][column].
 *
 * With SEED_LANES each lane of a pack has its own seed, and a source has a column for each lane.
 * Without, the lanes are values of V that share one seed, and a source is one spread word. */
#ifndef KERNELS_NETWORK_TAPE_H
#define KERNELS_NETWORK_TAPE_H

#include "lanes.h"

#define SEEDS_DIFFER SEED_LANES

#if SEED_LANES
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
#if SEED_LANES && LANE_BITS == 16 && defined(X86) && VECTOR_BYTES == 64
    *(__m256i *)entries = _mm512_cvtepi32_epi16((__m512i)values);
#elif SEED_LANES && LANE_BITS == 16 && defined(X86) && VECTOR_BYTES == 32
    *(__m128i *)entries = _mm_packs_epi32(_mm256_castsi256_si128((__m256i)values),
                                          _mm256_extracti128_si256((__m256i)values, 1));
#elif SEED_LANES && LANE_BITS == 16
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
