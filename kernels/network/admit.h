/* Format choice. Formats are ranked by their data, richest first, and the host has found the
 * input backlog at which each gives way to the next. */
#ifndef KERNELS_NETWORK_ADMIT_H
#define KERNELS_NETWORK_ADMIT_H

#include "masks.h"
#include "view.h"

/* Up to HELD_RANKS of a run's formats, which stay in registers while its devices try them. */
struct formats {
    lanes thresholds[HELD_RANKS];
    lanes steps[HELD_RANKS];
    size_t held;
    size_t tried;        /* without asking whether they are held; those that are not add 0 */
    size_t rank_count;   /* of the run */
    STATE lanes *counts; /* of its first device */
};

INLINE GLOBAL const struct admission_entry *admissions_of(const struct network_view *network) {
    return TABLE(struct admission_entry, network->tables, network->table->admissions_at);
}

INLINE struct formats hold_formats(const struct network_view *network, STATE lanes *fields,
                                   GLOBAL const struct admission_entry *run, size_t rank,
                                   size_t held) {
    GLOBAL const struct network_table *table = network->table;
    struct formats formats;
    formats.held = held;
    formats.tried = 1;
    formats.rank_count = run->rank_count;
    formats.counts = &FIELD(fields, table->count_field + run->first_count + rank);
    UNROLL
    for (size_t i = 0; i < HELD_RANKS; i++) {
        const size_t own = run->first_rank + rank + (i < held ? i : 0);
        formats.thresholds[i] =
            i < held ? FIELD(fields, table->threshold_field + own) : lanes_of(0);
        formats.steps[i] = lanes_of_word(network->tables[table->data_steps_at + own]);
    }
    return formats;
}

/* Takes the formats away from lanes that have another event: no backlog is below 0. */
INLINE struct formats offer_formats(const struct network_view *network, struct formats formats,
                                    GLOBAL const tape_entry *slot, uint32_t event) {
    const masks offered = lanes_equal(tape_read(network, slot, 0), lanes_of_word(event));
    UNROLL
    for (size_t i = 0; i < HELD_RANKS; i++)
        formats.thresholds[i] = lanes_where(offered, formats.thresholds[i]);
    return formats;
}

/* Counts the format that a device of the run takes at backlog `input`, and adds its data. */
INLINE lanes take_format(const struct formats *formats, size_t member, lanes input, lanes data) {
    UNROLL
    for (size_t i = 0; i < HELD_RANKS; i++) {
        if (i >= formats->tried && __builtin_expect(i >= formats->held, i == HELD_RANKS - 1))
            break;
        const masks taken = lanes_less(input, formats->thresholds[i]);
        STATE lanes *count = &FIELD(formats->counts, member * formats->rank_count + i);
        data = lanes_add_where(taken, data, formats->steps[i]);
        *count = lanes_count_where(taken, *count);
    }
    return data;
}

/* Tries `held` formats from `rank` on a run of devices. `adds` keeps the data already admitted. */
INLINE void choose_formats(const struct network_view *network, STATE lanes *fields,
                           GLOBAL const tape_entry *slot, GLOBAL const struct admission_entry *run,
                           size_t rank, size_t held, bool adds) {
    struct formats formats = hold_formats(network, fields, run, rank, held);
    if (SEEDS_DIFFER)
        formats = offer_formats(network, formats, slot, run->event);
    const size_t first_device = run->first_device;
    const size_t device_count = run->device_count;
    const bool observes = network->table->observes;
    STATE lanes *admitted = &FIELD(fields, network->admitted_field + first_device);
    for (size_t member = first_own_from(first_device); member < device_count; member += ITEMS) {
        lanes input = FIELD(device_fields(fields, first_device + member), FIELD_INPUT);
        if (observes)
            input = lanes_select(lanes_less(tape_read(network, slot, 1 + first_device + member),
                                            lanes_of_word(run->observed_below)),
                                 input, lanes_of(LANE_MAX));
        FIELD(admitted, member) =
            take_format(&formats, member, input, adds ? FIELD(admitted, member) : lanes_of(0));
    }
}

INLINE void choose_all_formats(const struct network_view *network, const struct tile_view *tile,
                               GLOBAL const tape_entry *slot,
                               GLOBAL const struct admission_entry *run, bool adds) {
    for (size_t rank = 0; rank < run->rank_count; rank += HELD_RANKS, adds = true) {
        const size_t left = run->rank_count - rank;
        for (STATE lanes *fields = tile->first; fields != tile->end; fields += tile->stride)
            choose_formats(network, fields, slot, run, rank, left < HELD_RANKS ? left : HELD_RANKS,
                           adds);
    }
}

/* Counts each device's format, and leaves its data in the admitted fields. Lanes that share a seed
 * share an event; otherwise any class may be in any lane. */
INLINE void admit_reports(const struct network_view *network, const struct tile_view *tile,
                          GLOBAL const tape_entry *slot) {
    GLOBAL const uint32_t *starts = network->tables + network->table->class_starts_at;
    const size_t last_class = SEEDS_DIFFER ? network->table->class_count : (lane)slot[0];
    const size_t end = starts[last_class];
    for (size_t run = SEEDS_DIFFER ? 0 : starts[last_class - 1]; run < end; run++)
        choose_all_formats(network, tile, slot, admissions_of(network) + run,
                           SEEDS_DIFFER && run >= starts[1]);
}

#endif
