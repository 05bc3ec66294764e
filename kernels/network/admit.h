/* Format choice. Formats are ranked by their data, richest first, and the host has found the
 * input backlog at which each gives way to the next. */
#ifndef KERNELS_NETWORK_ADMIT_H
#define KERNELS_NETWORK_ADMIT_H

#include "masks.h"
#include "view.h"

/* Up to this many ranks at a time stay in registers while devices try them. */
enum { HELD_RANKS = 4 };

/* Tries `held` formats from `rank` on a run of devices. `adds` keeps the data already admitted. */
INLINE void choose_formats(const struct network_view *network, STATE lanes *fields,
                           GLOBAL const tape_entry *slot,
                           GLOBAL const struct admission_entry *entry, size_t rank, size_t held,
                           bool adds) {
    GLOBAL const struct network_table *table = network->table;
    GLOBAL const uint32_t *data_steps = network->tables + table->data_steps_at + entry->first_rank;
    lanes thresholds[HELD_RANKS];
    lanes steps[HELD_RANKS];
    UNROLL
    for (size_t i = 0; i < held; i++) {
        /* No backlog is below a threshold of 0. */
        thresholds[i] = FIELD(fields, table->threshold_field + entry->first_rank + rank + i);
        if (SEED_LANES)
            thresholds[i] = lanes_where(
                lanes_equal(tape_read(slot, 0), lanes_of_word(entry->event)), thresholds[i]);
        steps[i] = lanes_of_word(data_steps[rank + i]);
    }
    const size_t first_device = entry->first_device;
    const size_t device_count = entry->device_count;
    const size_t rank_count = entry->rank_count;
    const bool observes = table->observes;
    STATE lanes *admitted = &FIELD(fields, table->admitted_field + first_device);
    STATE lanes *counts = &FIELD(fields, table->count_field + entry->first_count + rank);
    for (size_t member = first_own_from(first_device); member < device_count; member += ITEMS) {
        lanes input = FIELD(device_fields(fields, first_device + member), FIELD_INPUT);
        lanes data = lanes_of(0);
        if (UNLIKELY(observes || adds)) {
            if (observes)
                input = lanes_select(lanes_less(tape_read(slot, 1 + first_device + member),
                                                lanes_of_word(entry->observed_below)),
                                     input, lanes_of(LANE_MAX));
            if (adds)
                data = FIELD(admitted, member);
        }
        UNROLL
        for (size_t i = 0; i < held; i++) {
            const masks taken = lanes_less(input, thresholds[i]);
            STATE lanes *count = &FIELD(counts, member * rank_count + i);
            data = lanes_add_where(taken, data, steps[i]);
            *count = lanes_count_where(taken, *count);
        }
        FIELD(admitted, member) = data;
    }
}

INLINE void choose_all_formats(const struct network_view *network, const struct tile_view *tile,
                               GLOBAL const tape_entry *slot,
                               GLOBAL const struct admission_entry *entry, bool adds) {
    for (size_t rank = 0; rank < entry->rank_count; rank += HELD_RANKS, adds = true) {
        const size_t left = entry->rank_count - rank;
        for (STATE lanes *fields = tile->first; fields != tile->end; fields += tile->stride) {
            if (left == 1)
                choose_formats(network, fields, slot, entry, rank, 1, adds);
            else if (left == 2)
                choose_formats(network, fields, slot, entry, rank, 2, adds);
            else if (left == 3)
                choose_formats(network, fields, slot, entry, rank, 3, adds);
            else
                choose_formats(network, fields, slot, entry, rank, HELD_RANKS, adds);
        }
    }
}

/* Counts each device's format, and leaves its data in the admitted fields. Lanes that share a seed
 * share an event; otherwise any class may be in any lane. */
INLINE void admit_reports(const struct network_view *network, const struct tile_view *tile,
                          GLOBAL const tape_entry *slot) {
    GLOBAL const struct network_table *table = network->table;
    GLOBAL const uint32_t *starts = network->tables + table->class_starts_at;
    GLOBAL const struct admission_entry *entries =
        TABLE(struct admission_entry, network->tables, table->admissions_at);
    const size_t last_class = SEED_LANES ? table->class_count : (lane)slot[0];
    const size_t end = starts[last_class];
    for (size_t run = SEED_LANES ? 0 : starts[last_class - 1]; run < end; run++)
        choose_all_formats(network, tile, slot, entries + run, SEED_LANES && run >= starts[1]);
}

#endif
