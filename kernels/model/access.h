/* Reads and writes the elements of arrays and of the tape, where lanes want different ones. */
#ifndef KERNELS_MODEL_ACCESS_H
#define KERNELS_MODEL_ACCESS_H

#include "../work_group.h"
#include "all_functions.h"

enum {
    WIDTH = LANES * GROUP_LANES,
    LANES_ARE_SLOTS = SHARED_SEED && !TAPE_BY_ENTRY,
    ROUND_SLOTS = LANES_ARE_SLOTS ? 4 * WIDTH : 4,
    /* A work-item, unlike a lane of a vector, can put its four slots side by side. */
    SLOTS_IN_ORDER = LANES_ARE_SLOTS && !VECTOR_BYTES,
    /* Between a slot's entries on the tape. */
    DRAW_STRIDE = TAPE_BY_ENTRY    ? 1
                  : SLOTS_IN_ORDER ? ROUND_SLOTS
                                   : WIDTH,
};

#define TAPED(draws, entry) ((draws)[(entry)*DRAW_STRIDE])
#define TAPED_LANES(draws, entry) (((GLOBAL reals *)(draws))[(entry)*DRAW_STRIDE / LANES])

/* A position in an array, as wide as the device's addresses like it. */
#if VECTOR_BYTES
typedef int64_t place;
#else
typedef int place;
#endif

/* Every access is kept in bounds, also in lanes that are masked off or have stopped. */
INLINE place bounded(int index, uint32_t last) {
    return (place)((uint32_t)index < last ? (uint32_t)index : last);
}

INLINE reals lane_numbers(void) {
#if VECTOR_BYTES
    reals numbers = all_of(0);
    UNROLL
    for (int lane = 0; lane < LANES; lane++)
        numbers[lane] = lane;
    return numbers;
#else
    return GROUP_LANE;
#endif
}

#if VECTOR_BYTES
typedef int32_t lane_places VECTOR_OF(int32_t, VECTOR_BYTES / 2);
typedef reals unaligned_reals __attribute__((aligned(8), may_alias));

INLINE lane_places places_of(reals index, uint32_t last) {
    return __builtin_convertvector(all_lesser(all_greater(index, all_of(0)), all_of(last)),
                                   lane_places);
}

INLINE reals gather_places(GLOBAL const double *array, lane_places places, size_t stride,
                           bool own) {
    reals found = all_of(0);
    UNROLL
    for (int lane = 0; lane < LANES; lane++)
        found[lane] = array[(uint32_t)places[lane] * stride + (own ? lane : 0)];
    return found;
}

/* With `own`, each lane has its own of each element. */
INLINE reals gather(GLOBAL const double *array, reals index, uint32_t last, bool own) {
    return gather_places(array, places_of(index, last), own ? LANES : 1, own);
}

INLINE reals gather_draws(GLOBAL const double *draws, reals index, uint32_t last, bool own) {
    return gather_places(draws, places_of(index, last), DRAW_STRIDE, own);
}

INLINE void scatter(GLOBAL double *array, reals index, uint32_t last, masks active, reals value) {
    const lane_places places = places_of(index, last);
    const reals stored = all_select(active, value, gather_places(array, places, LANES, true));
    UNROLL
    for (int lane = 0; lane < LANES; lane++)
        array[(size_t)(uint32_t)places[lane] * LANES + lane] = stored[lane];
}

/* The rest is for a loop whose turns fill the lanes. Its arrays have a vector to spare at the end.
 */
INLINE masks first_lanes(int count) {
    return all_less(lane_numbers(), all_of(count));
}

INLINE reals side_by_side(GLOBAL const double *first) {
    return *(GLOBAL const unaligned_reals *)first;
}

INLINE reals draws_side_by_side(GLOBAL const double *first) {
    return DRAW_STRIDE == 1 ? side_by_side(first)
                            : gather_draws(first, lane_numbers(), LANES, false);
}

INLINE void store_side_by_side(GLOBAL double *first, masks active, reals value) {
    *(GLOBAL unaligned_reals *)first = all_select(active, value, side_by_side(first));
}

#endif

#endif
