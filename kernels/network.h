/* Advances tiles of network instances over a tape. */
#ifndef KERNELS_NETWORK_H
#define KERNELS_NETWORK_H

#include "admit.h"
#include "draw.h"
#include "tally.h"

/* Whether to plan rate sets and shared channels. A driver is told for the whole job, which halves
 * its time to compile; the native backend has both forms. */
INLINE bool has_plans(GLOBAL const struct network_table *table) {
#ifdef PLANS
    (void)table;
    return PLANS;
#else
    return table->uplinks.planned || table->links.planned;
#endif
}

INLINE void plan_channels(const struct network_view *network, const struct tile_view *tile,
                          GLOBAL const tape_entry *slot, uint32_t policy) {
    GLOBAL const struct network_table *table = network->table;
    for (STATE lanes *rows = tile->first; rows != tile->end; rows += tile->stride) {
        if (table->uplinks.planned)
            propose_uplinks(network, rows, slot, policy);
        if (table->links.planned)
            propose_links(network, rows, slot, policy);
    }
    MEET();
    for (STATE lanes *rows = tile->first; rows != tile->end; rows += tile->stride) {
        FOR_EACH_OWN (group, 2) {
            share_channels(network->tables, group ? &table->links : &table->uplinks, rows);
        }
    }
    MEET();
}

INLINE void move_tile(const struct network_view *network, const struct tile_view *tile,
                      GLOBAL const tape_entry *slot, uint32_t policy, bool plans, bool admits) {
    const struct pass pass = {policy, admits, plans && network->table->uplinks.planned,
                              plans && network->table->links.planned};
    STATE lanes *rows = tile->first;
    if (VECTOR_BYTES && !plans)
        for (; (size_t)(tile->end - rows) > tile->stride; rows += 2 * tile->stride)
            move_data(network, rows, rows + tile->stride, true, slot, pass);
    for (; rows != tile->end; rows += tile->stride)
        move_data(network, rows, rows, false, slot, pass);
}

INLINE void run_slots(const struct network_view *network, const struct tile_view *tile,
                      GLOBAL const tape_entry *slot, size_t columns, size_t slot_count,
                      uint32_t policy, bool plans) {
    for (; slot_count > 0; slot_count--, slot += columns) {
        for (STATE lanes *rows = tile->first; rows != tile->end; rows += tile->stride)
            observe_uplinks(network, rows);
        MEET();
        if (plans)
            plan_channels(network, tile, slot, policy);
        if (SEED_LANES || slot[0]) {
            admit_reports(network, tile, slot);
            move_tile(network, tile, slot, policy, plans, true);
        } else {
            move_tile(network, tile, slot, policy, plans, false);
        }
        MEET();
    }
}

INLINE void run_specialised(const struct network_view *network, const struct tile_view *tile,
                            GLOBAL const tape_entry *slot, size_t columns, size_t slot_count,
                            uint32_t policy) {
    const bool plans = has_plans(network->table);
#if TEAM
    /* One copy of the loop, so that no barrier sits under a condition. */
    run_slots(network, tile, slot, columns, slot_count, policy, plans);
#else
    if (plans && policy == POLICY_QUADRATIC)
        run_slots(network, tile, slot, columns, slot_count, POLICY_QUADRATIC, true);
    else if (plans)
        run_slots(network, tile, slot, columns, slot_count, POLICY_MAX_WEIGHT, true);
    else if (policy == POLICY_QUADRATIC)
        run_slots(network, tile, slot, columns, slot_count, POLICY_QUADRATIC, false);
    else
        run_slots(network, tile, slot, columns, slot_count, POLICY_MAX_WEIGHT, false);
#endif
}

/* Does what is due after slot `end - 1`: widening, and the record of a window that ends. */
INLINE void settle_tallies(const struct launch *launch, const struct network_view *network,
                           GLOBAL const struct tile_entry *entry, const struct tile_view *tile,
                           uint64_t end) {
    const uint64_t window = launch_window(launch);
    const bool window_ends = window && end % window == 0;
    GLOBAL totals *first_totals = BLOCK(totals, launch->state, entry->totals_at) + PART;
    GLOBAL totals *all = first_totals;
    for (STATE lanes *rows = tile->first; rows != tile->end; rows += tile->stride) {
        if (window_ends || end % entry->widen_sums_every == 0)
            widen_sums(network, rows, all);
        if (window_ends || end % entry->widen_counts_every == 0)
            widen_counts(network, rows, all);
        all = TOTAL(all, network->table->pack_totals);
    }
    MEET();
    if (window_ends && WORKER == 0) {
        size_t first_record = (end / window - 1 - launch->first_slot / window) * entry->pack_count;
        GLOBAL totals *series = BLOCK(totals, launch->series, entry->series_at) + PART;
        for (size_t pack = 0; pack < entry->pack_count; pack++)
            record_window(network, TOTAL(first_totals, pack * network->table->pack_totals),
                          TOTAL(series, (first_record + pack) * (1 + network->table->rung_count)));
    }
}

/* `rows` points at this work-item's part of the tile's first row. */
INLINE void advance_tile(const struct launch *launch, GLOBAL const struct tile_entry *entry,
                         STATE lanes *rows, GLOBAL const tape_entry *tape, uint64_t first_slot,
                         uint64_t end_slot) {
    GLOBAL const uint32_t *tables = launch->tables;
    GLOBAL const struct task_entry *task = launch_task(launch, entry->task);
    GLOBAL const struct network_table *table =
        TABLE(struct network_table, tables, task->scenario_at);
    const struct network_view network = {tables,
                                         table,
                                         TABLE(struct device_entry, tables, table->devices_at),
                                         tables + table->targets_at,
                                         table->device_count,
                                         table->uplinks.first_source,
                                         table->links.first_source,
                                         table->admitted_row,
                                         table->uplinks.rate_row,
                                         table->links.rate_row};
    const size_t stride = (size_t)table->pack_rows * PACK_PARTS;
    const struct tile_view tile = {rows, rows + entry->pack_count * stride, stride};
    const uint64_t tape_start = first_slot - first_slot % 4;

    for (uint64_t slot = first_slot; slot < end_slot;) {
        uint64_t stop = next_stop(slot, entry->widen_sums_every,
                                  next_stop(slot, launch_window(launch), end_slot));
        run_specialised(&network, &tile, tape + (slot - tape_start) * task->columns, task->columns,
                        stop - slot, entry->policy);
        settle_tallies(launch, &network, entry, &tile, stop);
        slot = stop;
    }
}

#if PACK_PARTS == 1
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
            advance_tile(launch, entry, BLOCK(lanes, launch->state, entry->rows_at), tape, slot,
                         stop);
        }
        slot = stop;
    }
}
#endif

#endif
