/* The tables from which kernels/network/draw.h fills a network's tape. */
#ifndef KINDS_NETWORK_PACKING_SOURCE_TABLES_H
#define KINDS_NETWORK_PACKING_SOURCE_TABLES_H

#include "kinds/network/packing/packs.h"

/* Sources are the event, any observations, the uplinks and the links, in that order. Last
 * comes the event again for each further sum of its luck, which no slot reads. */
size_t first_hop_source(const struct network *network);
size_t event_luck_source(const struct network *network, size_t sum);
size_t source_count(const struct network *network);
/* A device observes a class while the value of its source is below this. */
uint32_t observed_below(const struct network *network, size_t event_class, size_t device);

/* Sets the table's three source fields. */
ds_status add_source_tables(struct dispatch *dispatch, const struct network *network,
                            struct network_table *table, ds_error *error);

#endif
