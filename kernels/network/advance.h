/* Advances tiles of network instances over a tape. */
#ifndef KERNELS_NETWORK_ADVANCE_H
#define KERNELS_NETWORK_ADVANCE_H

#include "admit.h"
#include "draw.h"
#include "held.h"
#include "totals.h"

/* Whether rate sets or shared channels need rates to be proposed before data moves. A driver is
 * told for the whole dispatch, which halves its time to compile; the native backend has both forms.
 */
INLINE bool has_proposals(GLOBAL const struct network_table *table) {
#ifdef PROPOSALS
    (void)table;
    return PROPOSALS;
#else
    return table->uplinks.proposed || table->links.proposed;
#endif
}

INLINE void choose_rates(const struct network_view *network, const struct tile_view *tile,
                         GLOBAL const tape_entry *slot, enum network_policy policy) {
    GLOBAL const struct network_table *table = network->table;
    for (STATE lanes *fields = tile->first; fields != tile->end; fields += tile->stride) {
        if (table->uplinks.proposed)
            propose_uplinks(network, fields, slot, policy);
        if (table->links.proposed)
            propose_links(network, fields, slot, policy);
    }
    BARRIER();
#if COOPERATIVE
    share_channels_together(network->tables, table, tile->first);
#else
    for (STATE lanes *fields = tile->first; fields != tile->end; fields += tile->stride) {
        share_channels(network->tables, &table->uplinks, fields);
        share_channels(network->tables, &table->links, fields);
    }
#endif
}

INLINE void move_tile(const struct network_view *network, const struct tile_view *tile,
                      GLOBAL const tape_entry *slot, enum network_policy policy, bool proposals,
                      bool admits) {
    const struct pass pass = {policy, admits, proposals && network->table->uplinks.proposed,
                              proposals && network->table->links.proposed};
    STATE lanes *fields = tile->first;
    if (VECTOR_BYTES && !proposals)
        for (; (size_t)(tile->end - fields) > tile->stride; fields += 2 * tile->stride)
            move_data(network, fields, fields + tile->stride, true, slot, pass);
    for (; fields != tile->end; fields += tile->stride)
        move_data(network, fields, fields, false, slot, pass);
}

INLINE void run_slots(const struct network_view *network, const struct tile_view *tile,
                      GLOBAL const tape_entry *slot, size_t columns, size_t slot_count,
                      enum network_policy policy, bool proposals) {
    for (; slot_count > 0; slot_count--, slot += columns) {
        for (STATE lanes *fields = tile->first; fields != tile->end; fields += tile->stride)
            observe_uplinks(network, fields);
        BARRIER();
        if (proposals)
            choose_rates(network, tile, slot, policy);
        if (SEED_LANES || slot[0]) {
            admit_reports(network, tile, slot);
            move_tile(network, tile, slot, policy, proposals, true);
        } else {
            move_tile(network, tile, slot, policy, proposals, false);
        }
        BARRIER();
    }
}

INLINE void run_policy(const struct network_view *network, const struct tile_view *tile,
                       GLOBAL const tape_entry *slot, size_t columns, size_t slot_count,
                       enum network_policy policy, bool proposals) {
    if (proposals)
        run_slots(network, tile, slot, columns, slot_count, policy, true);
    else
        run_slots(network, tile, slot, columns, slot_count, policy, false);
}

/* Each call has a constant policy, which gives each policy a loop of its own. */
INLINE void run_specialised(const struct network_view *network, const struct tile_view *tile,
                            GLOBAL const tape_entry *slot, size_t columns, size_t slot_count,
                            enum network_policy policy) {
    const bool proposals = has_proposals(network->table);
#if COOPERATIVE
    /* One copy of the loop, so that no barrier sits under a condition. */
    run_slots(network, tile, slot, columns, slot_count, policy, proposals);
#else
    switch (policy) {
    case POLICY_QUADRATIC:
        run_policy(network, tile, slot, columns, slot_count, POLICY_QUADRATIC, proposals);
        break;
    case POLICY_MAX_WEIGHT:
        run_policy(network, tile, slot, columns, slot_count, POLICY_MAX_WEIGHT, proposals);
        break;
    }
#endif
}

/* Does what is due after slot `end - 1`: widening, and the record of a window that ends. */
INLINE void settle_totals(const struct launch *launch, const struct network_view *network,
                          GLOBAL const struct tile_entry *entry, const struct tile_view *tile,
                          uint64_t end) {
    const uint64_t window = launch_window(launch);
    const bool window_ends = window && end % window == 0;
    GLOBAL totals *first_totals = BLOCK(totals, launch->state, entry->totals_at) + GROUP_LANE;
    GLOBAL totals *all = first_totals;
    for (STATE lanes *fields = tile->first; fields != tile->end; fields += tile->stride) {
        if (window_ends || end % entry->widen_sums_every == 0)
            widen_sums(network, fields, all);
        if (window_ends || end % entry->widen_counts_every == 0)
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
    const struct network_view network = {tables,
                                         table,
                                         TABLE(struct device_entry, tables, table->devices_at),
                                         tables + table->targets_at,
                                         table->device_count,
                                         table->uplinks.first_source,
                                         table->links.first_source,
                                         table->admitted_field,
                                         table->uplinks.rate_field,
                                         table->links.rate_field};
    const size_t stride = (size_t)table->pack_fields * GROUP_LANES;
    const struct tile_view tile = {fields, fields + entry->pack_count * stride, stride};
    const uint64_t tape_start = first_slot - first_slot % 4;

    for (uint64_t slot = first_slot; slot < end_slot;) {
        uint64_t stop = next_stop(slot, entry->widen_sums_every,
                                  next_stop(slot, launch_window(launch), end_slot));
        GLOBAL const tape_entry *first = tape + (slot - tape_start) * task->columns;
#if HELD_RANKS_EACH
        run_held(&network, fields, exchange, first, task->columns, (uint32_t)(stop - slot),
                 (enum network_policy)entry->policy);
#else
        (void)exchange;
        run_specialised(&network, &tile, first, task->columns, stop - slot,
                        (enum network_policy)entry->policy);
#endif
        settle_totals(launch, &network, entry, &tile, stop);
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
