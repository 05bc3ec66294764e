/* A network as the tables that kernels/network/slot.h reads. */
#ifndef KINDS_NETWORK_PACKING_TABLES_H
#define KINDS_NETWORK_PACKING_TABLES_H

#include "kinds/network/packing/packs.h"

/* Whether rates must be chosen in a pass of their own, for rate sets or sharing. */
bool needs_proposals(const struct network *network, enum hop_type type);
/* Whether formats can be chosen as the data moves, with no pass of their own. */
bool is_plain(const struct network *network);
/* `ranks` is [list][rank], from rank_formats. Gives the table and its position. */
ds_status add_network_tables(struct dispatch *dispatch, const struct network *network,
                             const uint32_t *ranks, uint32_t gain_bits, struct network_table *table,
                             uint32_t *at, ds_error *error);

#endif
