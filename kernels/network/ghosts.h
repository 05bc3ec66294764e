/* With DEVICE_LANES, a pack is one instance, and each of its "devices" is a row of real ones. A row
 * of links whose receivers are not those same lanes of one row sends to a ghost. The ghost is shown
 * their Q before the moves, and hands over what it was sent after them. */
#ifndef KERNELS_NETWORK_GHOSTS_H
#define KERNELS_NETWORK_GHOSTS_H

#include "view.h"

#if DEVICE_LANES
INLINE STATE unaligned_lanes *lanes_at(STATE lanes *fields, int32_t place) {
    return (STATE unaligned_lanes *)((STATE lane *)fields + place);
}

INLINE void fill_ghosts(const struct network_view *network, STATE lanes *fields) {
    GLOBAL const struct network_table *table = network->table;
    GLOBAL const int32_t *places = TABLE(int32_t, network->tables, table->ghosts_at);
    GLOBAL const struct stray *stray = TABLE(struct stray, network->tables, table->strays_at);
    STATE lane *uplinks = (STATE lane *)(fields + FIELD_UPLINK);
    STATE lane *seen = (STATE lane *)(fields + FIELD_UPLINK_SEEN);
    for (size_t i = 0, count = table->ghost_count; i < count; i++) {
        STATE lanes *ghost = device_fields(fields, network->device_count + i);
        ghost[FIELD_UPLINK_SEEN] = *lanes_at(fields + FIELD_UPLINK, places[i]);
        ghost[FIELD_UPLINK] = lanes_of(0);
    }
    for (size_t left = table->stray_count; left > 0; left--, stray++)
        seen[stray->ghost] = uplinks[stray->receiver];
}

/* Lanes that send nothing add 0 to whatever lies under them. */
INLINE void empty_ghosts(const struct network_view *network, STATE lanes *fields) {
    GLOBAL const struct network_table *table = network->table;
    GLOBAL const int32_t *places = TABLE(int32_t, network->tables, table->ghosts_at);
    GLOBAL const struct stray *stray = TABLE(struct stray, network->tables, table->strays_at);
    STATE lane *uplinks = (STATE lane *)(fields + FIELD_UPLINK);
    for (size_t left = table->stray_count; left > 0; left--, stray++) {
        uplinks[stray->receiver] += uplinks[stray->ghost];
        uplinks[stray->ghost] = 0;
    }
    for (size_t i = 0, count = table->ghost_count; i < count; i++)
        *lanes_at(fields + FIELD_UPLINK, places[i]) +=
            device_fields(fields, network->device_count + i)[FIELD_UPLINK];
}
#else
#define fill_ghosts(network, fields) (void)0
#define empty_ghosts(network, fields) (void)0
#endif

#endif
