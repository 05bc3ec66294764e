/* The work-items that hold a pack.
 *
 * GROUP_LANES of them sit side by side, each with its own lane of every field (1 on CPUs, where a
 * vector holds the whole field). With COOPERATIVE, several also share each instance, and meet at
 * barriers. LOCAL_STATE keeps the fields in local memory during a launch. */
#ifndef KERNELS_WORK_GROUP_H
#define KERNELS_WORK_GROUP_H

#include "layout.h"

#ifndef GROUP_LANES
#define GROUP_LANES 1
#endif
#ifndef COOPERATIVE
#define COOPERATIVE 0
#endif
#ifndef LOCAL_STATE
#define LOCAL_STATE 0
#endif

#ifndef METERED
#define METERED 0
#endif

#define ON_GPU (GROUP_LANES > 1 || COOPERATIVE)

#if LOCAL_STATE
#define STATE __local
#else
#define STATE GLOBAL
#endif

#if GROUP_LANES > 1
#define GROUP_LANE ((uint32_t)get_local_id(0))
#else
#define GROUP_LANE 0U
#endif

#if COOPERATIVE
#define ITEM ((uint32_t)get_local_id(1))
#define ITEMS ((uint32_t)get_local_size(1))
#define BARRIER() barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE)
#else
#define ITEM 0U
#define ITEMS 1U
#define BARRIER() (void)0
#endif

/* The share of 0..count-1 that falls to this work-item. */
#define FOR_EACH_OWN(index, count)                                                                 \
    for (size_t index = ITEM, index##_end = (count); (index) < index##_end; (index) += ITEMS)

/* This work-item's first of the indices from `first` on, counted from there. */
INLINE size_t first_own_from(size_t first) {
    return (ITEM + ITEMS - first % ITEMS) % ITEMS;
}

/* Field `index`, from a pointer to this work-item's lane of field 0. */
#define FIELD(fields, index) ((fields)[(size_t)(index)*GROUP_LANES])

/* The buffers and slots of one launch. */
struct launch {
    GLOBAL const uint32_t *tables;
    GLOBAL char *state;
    GLOBAL char *series;
    uint64_t first_slot;
    uint64_t end_slot;
#ifdef __OPENCL_C_VERSION__
    int32_t *fuel; /* that this work-item has left, if the kernel is METERED */
#else
    const volatile uint32_t *is_halted;
#endif
};

INLINE GLOBAL const struct table_header *launch_header(const struct launch *launch) {
    return TABLE(struct table_header, launch->tables, 0);
}

INLINE uint64_t launch_window(const struct launch *launch) {
    return launch_header(launch)->window_low | (uint64_t)launch_header(launch)->window_high << 32;
}

/* The record of the window that ends at `end`. */
INLINE GLOBAL char *launch_series(const struct launch *launch, uint64_t end) {
    const uint64_t window = launch_window(launch);
    const size_t ended = end / window - 1 - launch->first_slot / window;
    return BLOCK(char, launch->series, ended *launch_header(launch)->window_blocks);
}

/* The first multiple of `period` after `slot`, or `end` if that comes first. */
INLINE uint64_t next_stop(uint64_t slot, uint64_t period, uint64_t end) {
    uint64_t stop = period ? slot - slot % period + period : end;
    return stop < end ? stop : end;
}

#endif
