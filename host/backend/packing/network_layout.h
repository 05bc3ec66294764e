/* Arranges network instances into packs, tiles and tasks, the cheapest way. */
#ifndef BACKEND_PACKING_NETWORK_LAYOUT_H
#define BACKEND_PACKING_NETWORK_LAYOUT_H

#include "backend/packing/job.h"
#include "backend/packing/profile.h"

/* Starts and seals a job for members that all fit lanes of `lane_bits`. Its state is left zero. */
ds_status lay_out_networks(struct job *job, const struct workload *workload,
                           const struct target *target, unsigned lane_bits,
                           const struct member *members, size_t count, ds_error *error);

#endif
