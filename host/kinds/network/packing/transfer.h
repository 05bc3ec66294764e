/* Moves instances between their states and a dispatch's buffers. */
#ifndef KINDS_NETWORK_PACKING_TRANSFER_H
#define KINDS_NETWORK_PACKING_TRANSFER_H

#include "kinds/network/packing/packs.h"

ds_status network_fill(struct dispatch *dispatch, ds_error *error);
void network_collect_series(const struct dispatch *dispatch, uint64_t first, size_t count);
/* Adds what the packs have done since they were filled to their instances' states. */
void network_unpack(const struct dispatch *dispatch);

#endif
