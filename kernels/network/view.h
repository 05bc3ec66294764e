/* How the slot's passes find their way around a network's tables and a tile's fields. */
#ifndef KERNELS_NETWORK_VIEW_H
#define KERNELS_NETWORK_VIEW_H

#include "tape.h"

/* The tables that every slot reads, copied to where stores to the state cannot alias them. */
struct network_view {
    GLOBAL const uint32_t *tables;
    GLOBAL const struct network_table *table;
    GLOBAL const struct device_entry *devices;
    GLOBAL const uint32_t *targets;
    size_t device_count;
    size_t first_uplink_source;
    size_t first_link_source;
    size_t admitted_field;
    size_t uplink_rate_field;
    size_t link_rate_field;
};

INLINE STATE lanes *device_fields(STATE lanes *fields, size_t device) {
    return &FIELD(fields, device * DEVICE_FIELDS);
}

INLINE STATE lanes *receiver_fields(const struct network_view *network, STATE lanes *fields,
                                    size_t link) {
    return (STATE lanes *)((STATE char *)fields + network->targets[link]);
}

/* Source 0 is the event: its class from 1, or 0 for none. */
INLINE lanes tape_read(const struct network_view *network, GLOBAL const tape_entry *slot,
                       size_t source) {
    (void)network;
#if SEED_LANES
    return FIELD((GLOBAL const lanes *)slot + GROUP_LANE, source);
#else
    return lanes_of_word(slot[source]);
#endif
}

INLINE bool may_have_event(const struct network_view *network, GLOBAL const tape_entry *slot) {
    (void)network;
    return SEED_LANES || slot[0];
}

/* A tile's packs take each slot in turn, so that in a small network one pack's arithmetic fills
 * the time that another spends waiting for its last slot's stores. */
struct tile_view {
    STATE lanes *first;
    STATE lanes *end;
    size_t stride;
};

#endif
