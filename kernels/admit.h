/* Format choice. Formats are the rungs of a ladder, richest first, and the host has found the
 * input backlog at which each gives way to the next. */
#ifndef KERNELS_ADMIT_H
#define KERNELS_ADMIT_H

#include "view.h"

/* Up to this many rungs at a time stay in registers while devices climb them. */
enum { HELD_RUNGS = 4 };

/* K, or a backlog past every threshold in the lanes that have only the blank format. */
INLINE lanes effective_input(STATE lanes *rows, GLOBAL const tape_entry *slot, size_t device,
                             GLOBAL const struct admission_entry *entry, bool observes) {
    lanes input = ROW(device_rows(rows, device), ROW_INPUT);
    if (SEED_LANES)
        input |= lanes_of(LANE_MAX) & ~lanes_equal(tape_read(slot, 0), lanes_of_word(entry->event));
    if (observes)
        input |= lanes_of(LANE_MAX) &
                 ~lanes_less(tape_read(slot, 1 + device), lanes_of_word(entry->observed_below));
    return input;
}

/* Takes a run of devices up `held` rungs from `rung`. `adds` keeps the data already admitted. */
INLINE void climb(const struct network_view *network, STATE lanes *rows,
                  GLOBAL const tape_entry *slot, GLOBAL const struct admission_entry *entry,
                  size_t rung, size_t held, bool adds) {
    GLOBAL const struct network_table *table = network->table;
    GLOBAL const uint32_t *data_steps = network->tables + table->data_steps_at + entry->first_rung;
    lanes thresholds[HELD_RUNGS];
    lanes steps[HELD_RUNGS];
    UNROLL
    for (size_t i = 0; i < held; i++) {
        thresholds[i] = ROW(rows, table->threshold_row + entry->first_rung + rung + i);
        steps[i] = lanes_of_word(data_steps[rung + i]);
    }
    const size_t first_device = entry->first_device;
    const size_t device_count = entry->device_count;
    const size_t rung_count = entry->rung_count;
    const bool observes = table->observes;
    STATE lanes *admitted = &ROW(rows, table->admitted_row + first_device);
    STATE lanes *counts = &ROW(rows, table->count_row + entry->first_count + rung);
    for (size_t member = first_own_from(first_device); member < device_count; member += WORKERS) {
        const lanes input = effective_input(rows, slot, first_device + member, entry, observes);
        lanes data = adds ? ROW(admitted, member) : lanes_of(0);
        UNROLL
        for (size_t i = 0; i < held; i++) {
            const lanes taken = lanes_less(input, thresholds[i]);
            data += taken & steps[i];
            ROW(counts, member * rung_count + i) -= taken;
        }
        ROW(admitted, member) = data;
    }
}

INLINE void climb_all(const struct network_view *network, const struct tile_view *tile,
                      GLOBAL const tape_entry *slot, GLOBAL const struct admission_entry *entry,
                      bool adds) {
    for (size_t rung = 0; rung < entry->rung_count; rung += HELD_RUNGS, adds = true) {
        const size_t left = entry->rung_count - rung;
        for (STATE lanes *rows = tile->first; rows != tile->end; rows += tile->stride) {
            if (left == 1)
                climb(network, rows, slot, entry, rung, 1, adds);
            else if (left == 2)
                climb(network, rows, slot, entry, rung, 2, adds);
            else if (left == 3)
                climb(network, rows, slot, entry, rung, 3, adds);
            else
                climb(network, rows, slot, entry, rung, HELD_RUNGS, adds);
        }
    }
}

/* Counts each device's format, and leaves its data in the admitted rows. Lanes that share a seed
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
        climb_all(network, tile, slot, entries + run, SEED_LANES && run >= starts[1]);
}

#endif
