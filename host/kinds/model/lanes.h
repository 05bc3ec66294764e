/* Which instances of one compiled model go into which lanes. */
#ifndef KINDS_MODEL_LANES_H
#define KINDS_MODEL_LANES_H

#include "compiler/generate/placement.h"
#include "kinds/model/model.h"

struct lane_pack {
    const struct instance **instances; /* a lane past the last repeats the first */
    size_t count;
    bool is_spare; /* it repeats the pack before it, so that that one has another to run abreast of
                    */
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
ds_status plan_lanes(struct dispatch *dispatch, const struct target *target,
                     const struct instance **instances, size_t count, struct lane_plan *plan,
                     ds_error *error);
bool share_a_tape(const struct lane_pack *a, const struct lane_pack *b, size_t width);
const double *input_values(const struct sweep *sweep, const struct instance *instance,
                           uint32_t input);
/* NULL for a variable that is the same in every instance, or that does not outlive a slot. */
double *words_of(const struct dispatch *dispatch, const struct instance *instance,
                 const struct variable *variable);

#endif
