/* The OpenCL entry points of networks. kinds/network/packing/pack.c picks the defines. */
#include "advance.h"

#include "../entry.h"

#if ON_GPU

/* GPUs: a work-item is a column of a task's tape, over its share of the slots. A column that has a
 * cursor cannot be shared out. */
__kernel void draw(LAUNCH_ARGUMENTS, uint32_t most_columns) {
    const struct launch launch = {tables, state, series, first_slot, end_slot};
    const size_t task_number = get_global_id(0) / most_columns;
    const size_t column = get_global_id(0) % most_columns;
    if (task_number >= launch_header(&launch)->task_count)
        return;
    __global const struct task_entry *task = launch_task(&launch, task_number);
    if (column >= task->columns)
        return;
    const bool is_whole = column_has_lookup(tables, task, column);
    const uint64_t start = first_slot - first_slot % 4;
    const uint32_t blocks = (uint32_t)(end_slot - start + 3) / 4;
    const uint32_t share =
        is_whole ? blocks
                 : (blocks + (uint32_t)get_global_size(1) - 1) / (uint32_t)get_global_size(1);
    const size_t skipped = 4 * share * get_global_id(1);
    if (start + skipped < end_slot)
        draw_columns(&launch, task, column,
                     BLOCK(tape_entry, scratch, task->tape_at) + skipped * task->columns,
                     max(first_slot, start + skipped), min(end_slot, start + skipped + 4 * share));
    report_on_driver(counters);
}

/* Knowing the size, a compiler keeps to the registers that such a group can have. */
#if HELD_RANKS_EACH
#define GROUP_SIZE __attribute__((reqd_work_group_size(GROUP_LANES, HELD_ITEMS, 1)))
#else
#define GROUP_SIZE
#endif

/* GPUs: a work-group is a tile of one pack. */
__kernel GROUP_SIZE void advance(LAUNCH_ARGUMENTS, __local lanes *staged) {
    const struct launch launch = {tables, state, series, first_slot, end_slot};
    __global const struct tile_entry *tile = launch_tile(&launch, get_group_id(0));
    __global const struct task_entry *task = launch_task(&launch, tile->task);
    __global const tape_entry *draws = BLOCK(tape_entry, scratch, task->tape_at);
    __global lanes *fields = BLOCK(lanes, state, tile->fields_at) + GROUP_LANE;
#if LOCAL_STATE
    const size_t field_count = TABLE(struct network_table, tables, task->network_at)->pack_fields;
    FOR_EACH_OWN (field, field_count) {
        FIELD(staged + GROUP_LANE, field) = FIELD(fields, field);
    }
    BARRIER();
    advance_tile(&launch, tile, staged + GROUP_LANE, staged, draws, first_slot, end_slot);
    BARRIER();
    FOR_EACH_OWN (field, field_count) {
        FIELD(fields, field) = FIELD(staged + GROUP_LANE, field);
    }
#else
    advance_tile(&launch, tile, fields, staged + GROUP_LANE, draws, first_slot, end_slot);
#endif
    report_on_driver(counters);
}

#endif
