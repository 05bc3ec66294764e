/* What packing needs to know of a network at one policy and V. Every seed shares it. */
#ifndef BACKEND_PACKING_PROFILE_H
#define BACKEND_PACKING_PROFILE_H

#include "backend/backend.h"

struct profile {
    unsigned lane_bits; /* the narrowest that is safe and pays */
    unsigned gain_bits;
    uint32_t largest_queue;
    const uint32_t *rungs;      /* [menu][rung]: the format */
    const uint32_t *thresholds; /* [menu][rung] */
    /* For the packer: this profile's pack in the crew that last had it. */
    const void *crew;
    size_t pack;
};

struct member {
    const struct instance *instance;
    struct profile *profile;
};

/* Gives a member for each instance, in the same order. */
ds_status profile_workload(struct arena *arena, const struct workload *workload,
                           struct member **members, ds_error *error);

#endif
