/* Carries a pack's narrow sums over to 64-bit totals, and totals over to the series. */
#ifndef KERNELS_NETWORK_TOTALS_H
#define KERNELS_NETWORK_TOTALS_H

#include "slot.h"

#define TOTAL(all, index) (&FIELD(all, (size_t)(index)*TOTAL_PARTS))

/* Sums of 16 bits fill within a few slots, and this makes room in them for a quarter of the memory
 * that widening touches. */
INLINE void carry_sums(const struct network_view *network, STATE lanes *fields) {
    STATE lanes *carries = &FIELD(fields, network->table->carry_field);
    FOR_EACH_OWN (device, network->device_count) {
        UNROLL
        for (size_t sum = 0; sum < DEVICE_SUMS; sum++) {
            STATE lanes *own = &FIELD(device_fields(fields, device), FIELD_INPUT_SUM + sum);
            const lanes full = *own;
            FIELD(carries, device * DEVICE_SUMS + sum) += full >> (lane)CARRY_BITS;
            *own = full & lanes_of((1U << CARRY_BITS) - 1);
        }
    }
}

INLINE void widen_sums(const struct network_view *network, STATE lanes *fields,
                       GLOBAL totals *all) {
    FOR_EACH_OWN (device, network->device_count) {
        UNROLL
        for (size_t sum = 0; sum < DEVICE_SUMS; sum++) {
            const size_t total = device * DEVICE_SUMS + sum;
            lanes_widen(&FIELD(device_fields(fields, device), FIELD_INPUT_SUM + sum), 0,
                        TOTAL(all, total));
            if (LANE_BITS == 16)
                lanes_widen(&FIELD(fields, network->table->carry_field + total), CARRY_BITS,
                            TOTAL(all, total));
        }
    }
}

INLINE void widen_counts(const struct network_view *network, STATE lanes *fields,
                         GLOBAL totals *all) {
    FOR_EACH_OWN (count, network->table->count_fields) {
        lanes_widen(&FIELD(fields, network->table->count_field + count), 0,
                    TOTAL(all, network->device_count * DEVICE_SUMS + count));
    }
}

INLINE void add_total(GLOBAL totals *to, GLOBAL const totals *from) {
    UNROLL
    for (int part = 0; part < TOTAL_PARTS; part++)
        to[part] += from[part];
}

/* Writes the network's running totals: its backlog, then a count for each rank. */
INLINE void record_window(const struct network_view *network, GLOBAL const totals *all,
                          GLOBAL totals *record) {
    GLOBAL const struct network_table *table = network->table;
    GLOBAL const struct admission_entry *admissions = admissions_of(network);
    for (size_t i = 0; i < (1 + (size_t)table->rank_count) * TOTAL_PARTS; i++)
        FIELD(record, i) = BROADCAST(totals, 0U);
    for (size_t device = 0; device < network->device_count; device++)
        for (size_t queue = 0; queue < 3; queue++)
            add_total(record, TOTAL(all, device * DEVICE_SUMS + queue));
    GLOBAL const totals *counts = TOTAL(all, network->device_count * DEVICE_SUMS);
    const size_t run_count = network->tables[table->class_starts_at + table->class_count];
    for (GLOBAL const struct admission_entry *run = admissions; run < admissions + run_count; run++)
        for (size_t device = 0; device < run->device_count; device++)
            for (size_t rank = 0; rank < run->rank_count; rank++)
                add_total(TOTAL(record, 1 + run->first_rank + rank),
                          TOTAL(counts, run->first_count + device * run->rank_count + rank));
}

#endif
