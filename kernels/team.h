/* Who works on a pack.
 *
 * PACK_PARTS work-items sit side by side, each with its own part of every row (1 on CPUs, where
 * a vector holds the whole row). With TEAM, several workers also share out the devices of each
 * instance, and meet at barriers. LOCAL_ROWS keeps the rows in local memory during a launch. */
#ifndef KERNELS_TEAM_H
#define KERNELS_TEAM_H

#include "layout.h"

#ifndef PACK_PARTS
#define PACK_PARTS 1
#endif
#ifndef TEAM
#define TEAM 0
#endif
#ifndef LOCAL_ROWS
#define LOCAL_ROWS 0
#endif

#if LOCAL_ROWS
#define STATE __local
#else
#define STATE GLOBAL
#endif

#if PACK_PARTS > 1
#define PART ((uint32_t)get_local_id(0))
#else
#define PART 0U
#endif

#if TEAM
#define WORKER ((uint32_t)get_local_id(1))
#define WORKERS ((uint32_t)get_local_size(1))
#define MEET() barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE)
#else
#define WORKER 0U
#define WORKERS 1U
#define MEET() (void)0
#endif

/* The share of 0..count-1 that falls to this worker. */
#define FOR_EACH_OWN(index, count)                                                                 \
    for (size_t index = WORKER, index##_end = (count); (index) < index##_end; (index) += WORKERS)

/* This worker's first of the devices from `first` on, counted from there. */
INLINE size_t first_own_from(size_t first) {
    return (WORKER + WORKERS - first % WORKERS) % WORKERS;
}

/* Row `index`, from a pointer to this work-item's part of row 0. */
#define ROW(rows, index) ((rows)[(size_t)(index)*PACK_PARTS])

/* The buffers and slots of one launch. */
struct launch {
    GLOBAL const uint32_t *tables;
    GLOBAL char *state;
    GLOBAL char *series;
    uint64_t first_slot;
    uint64_t end_slot;
};

INLINE GLOBAL const struct job_table *launch_job(const struct launch *launch) {
    return TABLE(struct job_table, launch->tables, 0);
}

INLINE GLOBAL const struct task_entry *launch_task(const struct launch *launch, size_t task) {
    return TABLE(struct task_entry, launch->tables, launch_job(launch)->tasks_at) + task;
}

INLINE GLOBAL const struct tile_entry *launch_tile(const struct launch *launch, size_t tile) {
    return TABLE(struct tile_entry, launch->tables, launch_job(launch)->tiles_at) + tile;
}

INLINE uint64_t launch_window(const struct launch *launch) {
    return launch_job(launch)->window_low | (uint64_t)launch_job(launch)->window_high << 32;
}

/* The first multiple of `period` after `slot`, or `end` if that comes first. */
INLINE uint64_t next_stop(uint64_t slot, uint64_t period, uint64_t end) {
    uint64_t stop = period ? slot - slot % period + period : end;
    return stop < end ? stop : end;
}

#endif
