/* Instances, as backends and kinds see them. */
#ifndef SWEEP_WORKLOAD_H
#define SWEEP_WORKLOAD_H

#include "support/halt.h"
#include "sweep/plan.h"

/* Its state is all that it carries from slot to slot, laid out by its kind. Every backend starts
 * from states and returns to them, and checkpoints store them, so a run can move between backends
 * at any slot. */
struct instance {
    const struct scenario *scenario;
    uint64_t unit;
    uint64_t seed;   /* with its scenario's stream mixed in */
    uint32_t policy; /* the kind's number for it */
    uint32_t v;      /* index */
    void *state;
    double *results; /* laid out by the schema; NaN until they are set */
};

/* What sets an instance apart from the others of its scenario. */
struct setting {
    uint32_t policy;
    double v;
    uint64_t seed;
    double epsilon; /* 0 unless the sweep has that key */
};

static inline struct setting setting_of(const struct sweep *sweep,
                                        const struct instance *instance) {
    return (struct setting){instance->policy, sweep->v.values[instance->v], instance->seed,
                            sweep->epsilons ? sweep->epsilons[instance->v] : 0};
}

/* Instances that all stand at the same slot, in unit order, and in a unit by policy and then by
 * ascending V. It must outlive its time on a backend. */
struct workload {
    const struct plan *plan;
    const struct sweep *sweep;
    const struct instance *instances;
    size_t count;
    uint64_t slot;
    struct halt *halt; /* once it is set, whatever is being computed will be thrown away */
};

/* How many slots a window of the series has. The last may be short. */
static inline uint64_t window_length(const struct sweep *sweep, const struct instance *instance,
                                     uint64_t window) {
    const uint64_t left = sweep->slots[instance->v] - window * sweep->window;
    return left < sweep->window ? left : sweep->window;
}

#endif
