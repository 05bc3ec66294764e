/* What the OpenCL entry points of every kind share. */
#ifndef KERNELS_ENTRY_H
#define KERNELS_ENTRY_H

#include "work_group.h"

#define LAUNCH_ARGUMENTS                                                                           \
    __global const uint32_t *tables, __global char *state, __global char *series,                  \
        __global char *scratch, __global uint32_t *counters, uint64_t first_slot,                  \
        uint64_t end_slot

/* Mesa's llvmpipe silently ends every loop once a work-item has gone round 65,535 times. So each
 * kernel ends with a loop of two turns, which the compiler cannot see through. */
INLINE void flag_if_cut_short(volatile __global uint32_t *counters) {
    uint32_t turns = 0;
    KEEP_ROLLED
    while (turns < 2 + counters[COUNTER_CUT_SHORT])
        turns++;
    if (turns < 2)
        counters[COUNTER_CUT_SHORT] = 1;
}

/* A kind that computes in doubles has included probe.h. */
INLINE void report_on_driver(volatile __global uint32_t *counters) {
#ifdef KERNELS_PROBE_H
    const uint32_t flaw =
        GROUP_LANE || ITEM ? FLAWLESS : find_arithmetic_flaw(counters[COUNTER_ZERO]);
    if (flaw)
        counters[COUNTER_FLAW] = flaw;
#endif
    flag_if_cut_short(counters);
}

INLINE int32_t fuel_given(__global const uint32_t *counters) {
    return METERED ? (int32_t)counters[COUNTER_FUEL] : 0;
}

INLINE void report_fuel(__global uint32_t *counters, int32_t left) {
    if (METERED)
        atomic_max(counters + COUNTER_SPENT, counters[COUNTER_FUEL] - (uint32_t)left);
}

#if !ON_GPU
/* Out of line, because PoCL compiles three copies of whatever a kernel has inlined. The kind has
 * defined run_task. */
static __attribute__((noinline)) void take_tasks(LAUNCH_ARGUMENTS, size_t thread) {
    int32_t fuel = fuel_given(counters);
    const struct launch launch = {tables, state, series, first_slot, end_slot, &fuel};
    __global char *own = BLOCK(char, scratch, thread *launch_header(&launch)->scratch_blocks);
    for (uint32_t task = atomic_inc(counters + COUNTER_TASKS);
         task < launch_header(&launch)->task_count; task = atomic_inc(counters + COUNTER_TASKS))
        run_task(&launch, task, own);
    report_fuel(counters, fuel);
}

/* CPUs: a work-item is a thread, which takes tasks until none is left. */
__kernel void advance(LAUNCH_ARGUMENTS) {
    take_tasks(tables, state, series, scratch, counters, first_slot, end_slot, get_global_id(0));
    report_on_driver(counters);
}
#endif

#endif
