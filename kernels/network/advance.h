/* Advances tiles of network instances over a tape. */
#ifndef KERNELS_NETWORK_ADVANCE_H
#define KERNELS_NETWORK_ADVANCE_H

#include "draw.h"
#include "held.h"
#include "passes.h"
#include "totals.h"

/* Does what is due after slot `end - 1`: widening, and the record of a window that ends. */
INLINE void settle_totals(const struct launch *launch, const struct network_view *network,
                          GLOBAL const struct tile_entry *entry, const struct tile_view *tile,
                          uint64_t end, bool window_ends, bool sums_are_due, bool counts_are_due) {
    GLOBAL totals *first_totals = BLOCK(totals, launch->state, entry->totals_at) + GROUP_LANE;
    GLOBAL totals *all = first_totals;
    for (STATE lanes *fields = tile->first; fields != tile->end; fields += tile->stride) {
        if (window_ends || counts_are_due || (sums_are_due && LANE_BITS > 16))
            widen_sums(network, fields, all);
        else if (sums_are_due)
            carry_sums(network, fields);
        if (window_ends || counts_are_due)
            widen_counts(network, fields, all);
        all = TOTAL(all, network->table->pack_totals);
    }
    BARRIER();
    if (window_ends && ITEM == 0) {
        GLOBAL totals *series =
            BLOCK(totals, launch_series(launch, end), entry->series_at) + GROUP_LANE;
        for (size_t pack = 0; pack < entry->pack_count; pack++)
            record_window(network, TOTAL(first_totals, pack * network->table->pack_totals),
                          TOTAL(series, pack * (1 + network->table->rank_count)));
    }
}

/* `fields` points at this work-item's lane of the tile's first field. `exchange` is for run_held.
 */
INLINE void advance_tile(const struct launch *launch, GLOBAL const struct tile_entry *entry,
                         STATE lanes *fields, LOCAL lanes *exchange, GLOBAL const tape_entry *tape,
                         uint64_t first_slot, uint64_t end_slot) {
    GLOBAL const uint32_t *tables = launch->tables;
    GLOBAL const struct task_entry *task = launch_task(launch, entry->task);
    GLOBAL const struct network_table *table =
        TABLE(struct network_table, tables, task->network_at);
    const struct network_view network = {
        tables,
        table,
        TABLE(struct device_entry, tables, table->devices_at),
        tables + table->targets_at,
        table->device_count,
        table->uplinks.first_source,
        table->links.first_source,
        table->admitted_field,
        table->uplinks.rate_field,
        table->links.rate_field,
#if MIXED_LANES
        task->seed_count,
        *TABLE(lanes, tables, entry->picks_at),
#endif
    };
    const size_t stride = (size_t)table->pack_fields * GROUP_LANES;
    const struct tile_view tile = {fields, fields + entry->pack_count * stride, stride};
    const uint64_t tape_start = first_slot - first_slot % 4;

    const uint64_t window = launch_window(launch);
    /* These step on by addition, since a stretch can be shorter than a few divisions. */
    uint64_t sums_due = next_stop(first_slot, entry->widen_sums_every, ~(uint64_t)0);
    uint64_t counts_due = next_stop(first_slot, entry->widen_counts_every, ~(uint64_t)0);
    uint64_t window_end = next_stop(first_slot, window, ~(uint64_t)0);

    for (uint64_t slot = first_slot; slot < end_slot;) {
        const uint64_t due = sums_due < window_end ? sums_due : window_end;
        const uint64_t stop = due < end_slot ? due : end_slot;
        GLOBAL const tape_entry *first = tape + (slot - tape_start) * task->columns;
#if HELD_RANKS_EACH
        run_held(&network, fields, exchange, first, task->columns, (uint32_t)(stop - slot),
                 (enum network_policy)entry->policy);
#else
        (void)exchange;
        run_stretch(&network, &tile, (struct stretch){first, task->columns, stop - slot},
                    (enum network_policy)entry->policy);
#endif
        settle_totals(launch, &network, entry, &tile, stop, stop == window_end, stop == sums_due,
                      stop == counts_due);
        sums_due += stop == sums_due ? entry->widen_sums_every : 0;
        counts_due += stop == counts_due ? entry->widen_counts_every : 0;
        window_end += stop == window_end ? window : 0;
        slot = stop;
    }
}

#if !ON_GPU
/* A CPU thread's unit of work: draws a cache-sized tape, plays it to every tile, and repeats. */
INLINE void run_task(const struct launch *launch, size_t task_number, GLOBAL char *scratch) {
    GLOBAL const struct task_entry *task = launch_task(launch, task_number);
    GLOBAL tape_entry *tape = (GLOBAL tape_entry *)scratch;
    for (uint64_t slot = launch->first_slot; slot < launch->end_slot;) {
        uint64_t stop = next_stop(slot, task->tape_slots, launch->end_slot);
        for (size_t column = 0; column < task->columns; column += WORDS)
            draw_columns(launch, task, column, tape, slot, stop);
        for (size_t tile = 0; tile < task->tile_count; tile++) {
            GLOBAL const struct tile_entry *entry = launch_tile(launch, task->first_tile + tile);
            advance_tile(launch, entry, BLOCK(lanes, launch->state, entry->fields_at), NULL, tape,
                         slot, stop);
        }
        slot = stop;
    }
}
#endif

#endif
