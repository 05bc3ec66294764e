/* What packing needs to know of a network at one policy and V. Every seed shares it. */
#ifndef KINDS_NETWORK_PACKING_LANE_NEEDS_H
#define KINDS_NETWORK_PACKING_LANE_NEEDS_H

#include "kinds/topology/network.h"
#include "sweep/workload.h"

struct lane_needs {
    unsigned lane_bits; /* the narrowest that is safe and pays */
    unsigned gain_bits;
    uint32_t largest_queue;
    const uint32_t *ranks;      /* [format list][rank]: the format */
    const uint32_t *thresholds; /* [format list][rank] */
    /* For the packer: the draw group that last had such an instance, and its pack there. */
    const void *last_group;
    size_t pack;
};

struct lane_instance {
    const struct instance *instance;
    struct lane_needs *needs;
};

/* Gives one for each instance, in the same order. */
ds_status find_lane_needs(struct arena *arena, const struct workload *workload,
                          struct lane_instance **instances, ds_error *error);

#endif
