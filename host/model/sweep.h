/* A sweep, validated and expanded. Nothing changes it once it is loaded. */
#ifndef MODEL_SWEEP_H
#define MODEL_SWEEP_H

#include "model/network.h"
#include "model/problem.h"
#include "spec/vary.h"

#define MOST_SLOTS UINT64_C(16000000000) /* a Philox counter word numbers blocks of 4 */
enum {
    MOST_INSTANCES = 2000000000,
    MOST_SCENARIOS = 1000000,
    MOST_WINDOWS = 10000000,
    MOST_SLACKS = 1000,
    POLICIES = 3,
};

extern const char *const policy_names[POLICIES + 1];

enum sweep_kind { NETWORK_SWEEP, PROBLEM_SWEEP };

/* A topology or a problem, at one combination of the `vary` axes. */
struct scenario {
    const char *label;
    struct place place;
    const uint32_t *choices; /* [vary axis] */
    const struct network *network;
    const struct problem *problem;
    struct digest digest; /* of everything that its results depend on */
};

struct sweep {
    struct arena arena;
    const char *path;
    const char *text; /* as run, with every --set applied */
    enum sweep_kind kind;
    size_t scenario_count;
    const struct scenario *scenarios;
    size_t policy_count;
    uint32_t policies[POLICIES];
    struct axis v;
    const double *epsilons; /* [V], where given */
    const uint64_t *slots;  /* [V] */
    uint64_t most_slots;
    uint64_t warmup;
    struct seeds seeds;
    struct axis slacks;
    struct vary vary;
    bool record_devices;
    bool record_theory;
    uint64_t window; /* 0 for no series */
    size_t file_count;
    const struct input_file *files;
    const char *readings; /* how each table was read */
};

/* Refuses a topology whose integers could overflow at this V. */
ds_status check_overflow(struct arena *scratch, const struct scenario *scenario, uint32_t policy,
                         double v, uint64_t slots, ds_error *error);

static inline uint64_t sweep_instances(const struct sweep *sweep) {
    return sweep->scenario_count * sweep->policy_count * sweep->v.count * sweep->seeds.count;
}

#endif
