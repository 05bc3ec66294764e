/* Which instances of one compiled model go into which lanes. */
#ifndef KINDS_MODEL_LANES_H
#define KINDS_MODEL_LANES_H

#include "compiler/generate/placement.h"
#include "kinds/model/model.h"

struct lane_pack {
    const struct instance **instances; /* a lane past the last repeats the first */
    size_t count;
    struct model_pack entry;
};

struct lane_plan {
    size_t width;
    struct variant variant;
    size_t count;
    struct lane_pack *packs; /* those that can share a tape are side by side */
};

static inline const struct model *model_of(const struct instance *instance) {
    return instance->scenario->body;
}

static inline const struct instance *lane_instance(const struct lane_pack *pack, size_t lane) {
    return pack->instances[lane < pack->count ? lane : 0];
}

/* Reorders the instances. */
ds_status plan_lanes(struct dispatch *dispatch, unsigned threads, const struct instance **instances,
                     size_t count, struct lane_plan *plan, ds_error *error);
bool share_a_tape(const struct lane_pack *a, const struct lane_pack *b, size_t width);
const double *input_values(const struct sweep *sweep, const struct instance *instance,
                           uint32_t input);

#endif
