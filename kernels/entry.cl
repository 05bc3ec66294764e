/* The OpenCL entry points. The host picks a variant with defines: see opencl/context.c. */

/* Each header is embedded where it is first included, so shared ones must come before the #if. */
#include "team.h"

#if PROBLEM
#include "problem.h"
#else
#include "network.h"
#endif

#define LAUNCH_ARGUMENTS                                                                           \
    __global const uint32_t *tables, __global char *state, __global char *series,                  \
        __global char *tape, __global uint32_t *counters, uint64_t first_slot, uint64_t end_slot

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

#if PACK_PARTS == 1

/* Out of line, because PoCL compiles three copies of whatever a kernel has inlined. */
static __attribute__((noinline)) void take_tasks(LAUNCH_ARGUMENTS, size_t thread) {
    const struct launch launch = {tables, state, series, first_slot, end_slot};
    __global char *scratch = BLOCK(char, tape, thread *launch_job(&launch)->tape_blocks);
    for (uint32_t task = atomic_inc(counters + COUNTER_TASKS);
         task < launch_job(&launch)->task_count; task = atomic_inc(counters + COUNTER_TASKS))
        run_task(&launch, task, scratch);
}

/* CPUs: a work-item is a thread, which takes tasks until none is left. */
__kernel void advance(LAUNCH_ARGUMENTS) {
    take_tasks(tables, state, series, tape, counters, first_slot, end_slot, get_global_id(0));
    flag_if_cut_short(counters);
}

#elif PROBLEM

/* GPUs: a work-group is a pack. */
__kernel void advance(LAUNCH_ARGUMENTS) {
    const struct launch launch = {tables, state, series, first_slot, end_slot};
    run_task(&launch, get_group_id(0), tape);
    flag_if_cut_short(counters);
}

#else

/* GPUs: a work-item is a column of a task's tape. */
__kernel void draw(LAUNCH_ARGUMENTS, uint32_t most_columns) {
    const struct launch launch = {tables, state, series, first_slot, end_slot};
    const size_t task_number = get_global_id(0) / most_columns;
    const size_t column = get_global_id(0) % most_columns;
    if (task_number >= launch_job(&launch)->task_count)
        return;
    __global const struct task_entry *task = launch_task(&launch, task_number);
    if (column < task->columns)
        draw_columns(&launch, task, column, BLOCK(tape_entry, tape, task->tape_at), first_slot,
                     end_slot);
    flag_if_cut_short(counters);
}

/* GPUs: a work-group is a tile of one pack. */
__kernel void advance(LAUNCH_ARGUMENTS, __local lanes *staged) {
    const struct launch launch = {tables, state, series, first_slot, end_slot};
    __global const struct tile_entry *tile = launch_tile(&launch, get_group_id(0));
    __global const struct task_entry *task = launch_task(&launch, tile->task);
    __global const tape_entry *draws = BLOCK(tape_entry, tape, task->tape_at);
    __global lanes *rows = BLOCK(lanes, state, tile->rows_at) + PART;
#if LOCAL_ROWS
    const size_t row_count = TABLE(struct network_table, tables, task->scenario_at)->pack_rows;
    FOR_EACH_OWN (row, row_count) {
        ROW(staged + PART, row) = ROW(rows, row);
    }
    MEET();
    advance_tile(&launch, tile, staged + PART, draws, first_slot, end_slot);
    MEET();
    FOR_EACH_OWN (row, row_count) {
        ROW(rows, row) = ROW(staged + PART, row);
    }
#else
    advance_tile(&launch, tile, rows, draws, first_slot, end_slot);
#endif
    flag_if_cut_short(counters);
}

#endif
