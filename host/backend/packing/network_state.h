/* Moves network instances between their tallies and a job's buffers. */
#ifndef BACKEND_PACKING_NETWORK_STATE_H
#define BACKEND_PACKING_NETWORK_STATE_H

#include "backend/packing/job.h"

ds_status network_pack_fill(struct job *job, struct pack *pack, ds_error *error);
/* Closes `count` windows from `first`, which a launch has left in the series buffer. */
void network_pack_series(const struct job *job, const struct pack *pack, uint64_t first,
                         size_t count);
/* Adds what the pack has done since it was filled to its instances' tallies. */
void network_pack_empty(const struct job *job, const struct pack *pack);

#endif
