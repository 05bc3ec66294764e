/* The OpenCL entry points of networks. kinds/network/packing/pack.c picks the defines. */
#include "advance.h"

#include "../entry.h"

#if GROUP_LANES > 1

/* GPUs: a work-item is a column of a task's tape. */
__kernel void draw(LAUNCH_ARGUMENTS, uint32_t most_columns) {
    const struct launch launch = {tables, state, series, first_slot, end_slot};
    const size_t task_number = get_global_id(0) / most_columns;
    const size_t column = get_global_id(0) % most_columns;
    if (task_number >= launch_header(&launch)->task_count)
        return;
    __global const struct task_entry *task = launch_task(&launch, task_number);
    if (column < task->columns)
        draw_columns(&launch, task, column, BLOCK(tape_entry, scratch, task->tape_at), first_slot,
                     end_slot);
    flag_if_cut_short(counters);
}

/* GPUs: a work-group is a tile of one pack. */
__kernel void advance(LAUNCH_ARGUMENTS, __local lanes *staged) {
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
    advance_tile(&launch, tile, staged + GROUP_LANE, draws, first_slot, end_slot);
    BARRIER();
    FOR_EACH_OWN (field, field_count) {
        FIELD(fields, field) = FIELD(staged + GROUP_LANE, field);
    }
#else
    advance_tile(&launch, tile, fields, draws, first_slot, end_slot);
#endif
    flag_if_cut_short(counters);
}

#endif
