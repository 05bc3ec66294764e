/* Writes what a results file says about one topology or problem: the model and its theory. */
#include <math.h>

#include "model/describe.h"
#include "model/limits.h"
#include "results/writer.h"
#include "support/integers.h"
#include "theory/theory.h"

struct scribe {
    const struct results *results;
    const struct sweep *sweep;
    const struct scenario *scenario;
    struct slab slab; /* all of this scenario */
    struct arena arena;
    const struct reporter *reporter;
    ds_error *error;
};

static ds_status put(const struct scribe *scribe, size_t field, const void *values) {
    return results_write(scribe->results, field, &scribe->slab, values, scribe->error);
}

static ds_status put_whole(const struct scribe *scribe, size_t field, int64_t value) {
    return put(scribe, field, &value);
}

static ds_status write_limits(struct scribe *scribe, size_t policy) {
    enum { BLOCK_VALUES = 1 << 18 };
    const struct sweep *sweep = scribe->sweep;
    const size_t devices = scribe->scenario->network->device_count;
    const size_t block = smaller(divide_up(BLOCK_VALUES, devices), sweep->v.count);
    double *limits;
    double *values;
    NEW(&scribe->arena, limits, block * devices * QUEUES, scribe->error);
    NEW(&scribe->arena, values, block * devices, scribe->error);
    struct slab slab = scribe->slab;
    slab.start[DIM_POLICY] = policy;
    slab.count[DIM_POLICY] = 1;
    slab.count[DIM_DEVICE] = devices;
    for (slab.start[DIM_V] = 0; slab.start[DIM_V] < sweep->v.count; slab.start[DIM_V] += block) {
        slab.count[DIM_V] = smaller(block, sweep->v.count - slab.start[DIM_V]);
        for (size_t v = 0; v < slab.count[DIM_V]; v++)
            queue_limits(scribe->scenario->network, sweep->policies[policy],
                         sweep->v.values[slab.start[DIM_V] + v], limits + v * devices * QUEUES);
        for (size_t queue = 0; queue < QUEUES; queue++) {
            for (size_t i = 0; i < slab.count[DIM_V] * devices; i++)
                values[i] = limits[i * QUEUES + queue];
            TRY(results_write(scribe->results, Q_INPUT_LIMIT + queue, &slab, values,
                              scribe->error));
        }
    }
    return DRIFTSWEEP_OK;
}

static ds_status write_bounds(struct scribe *scribe, const struct network_theory *theory) {
    const struct axis v = scribe->sweep->v;
    const size_t slacks = scribe->sweep->slacks.count;
    double *values;
    NEW(&scribe->arena, values, v.count * larger(slacks, 1), scribe->error);
    for (size_t i = 0; i < v.count; i++)
        values[i] = quality_bound(theory, v.values[i]);
    TRY(put(scribe, Q_QUALITY_BOUND, values));
    for (size_t i = 0; i < v.count; i++)
        values[i] = backlog_bound(theory, v.values[i]);
    TRY(put(scribe, Q_BACKLOG_BOUND, values));
    if (!slacks)
        return DRIFTSWEEP_OK;
    for (size_t i = 0; i < slacks; i++)
        values[i] = theory->points[i].quality;
    TRY(put(scribe, Q_SLACK_QUALITY, values));
    for (size_t i = 0; i < v.count * slacks; i++)
        values[i] = slack_bound(theory, i % slacks, v.values[i / slacks]);
    return put(scribe, Q_SLACK_BOUND, values);
}

static ds_status write_network(struct scribe *scribe) {
    const struct sweep *sweep = scribe->sweep;
    const struct network *network = scribe->scenario->network;
    TRY(put_whole(scribe, Q_DEVICES, network->device_count));
    if (!sweep->record_theory)
        return DRIFTSWEEP_OK;
    struct network_theory theory;
    TRY(network_theory(&scribe->arena, network, sweep->slacks, &theory, scribe->error));
    slack_warn(&theory, scribe->scenario->label, scribe->reporter);
    TRY(put(scribe, Q_OPTIMUM, &theory.optimum));
    TRY(put_whole(scribe, Q_OPTIMUM_IS_EXACT, theory.exact));
    TRY(put(scribe, Q_DRIFT_CONSTANT, &theory.drift_constant));
    TRY(write_bounds(scribe, &theory));
    for (size_t policy = 0; sweep->record_devices && policy < sweep->policy_count; policy++)
        TRY(write_limits(scribe, policy));
    return DRIFTSWEEP_OK;
}

static ds_status write_names(struct scribe *scribe) {
    const struct problem *problem = scribe->scenario->problem;
    const uint64_t *sizes = scribe->slab.count;
    const char **names;
    NEW(&scribe->arena, names, larger(sizes[DIM_VARIABLE], sizes[DIM_CONSTRAINT]), scribe->error);
    for (size_t i = 0; i < sizes[DIM_VARIABLE]; i++)
        names[i] = i < problem->variable_count ? problem->variables[i].name : "";
    TRY(put(scribe, Q_VARIABLE_NAME, names));
    for (size_t i = 0; i < sizes[DIM_CONSTRAINT]; i++)
        names[i] = i < problem->constraint_count ? problem->constraints[i].name : "";
    return put(scribe, Q_CONSTRAINT_NAME, names);
}

static ds_status write_problem(struct scribe *scribe) {
    const struct problem *problem = scribe->scenario->problem;
    TRY(write_names(scribe));
    TRY(put(scribe, Q_OBJECTIVE_CONSTANT, &problem->constant));
    TRY(put(scribe, Q_DAMPING, &problem->standard.damping));
    if (!scribe->sweep->record_theory)
        return DRIFTSWEEP_OK;
    struct problem_theory theory;
    TRY(problem_theory(problem, &theory, scribe->error));
    TRY(put(scribe, Q_OPTIMUM, &theory.optimum));
    TRY(put(scribe, Q_OPTIMUM_WITHOUT_BOX, &theory.optimum_without_box));
    TRY(put(scribe, Q_DRIFT_CONSTANT, &theory.drift_constant));
    return put_whole(scribe, Q_FEASIBLE, theory.feasible);
}

static ds_status write_scenario(struct scribe *scribe) {
    struct buffer text = {0};
    const char *description;
    const char *hash = scribe->scenario->digest.hex;
    describe_scenario(scribe->scenario, true, &text);
    NEED(description, buffer_finish(&text, &scribe->arena), scribe->error);
    TRY(put(scribe, Q_DESCRIPTION, &description));
    TRY(put(scribe, Q_MODEL_SHA256, &hash));
    return scribe->scenario->network ? write_network(scribe) : write_problem(scribe);
}

ds_status writer_add_scenario(const struct results *results, const struct plan *plan, size_t index,
                              const struct reporter *reporter, ds_error *error) {
    struct scribe scribe = {
        results,  plan->sweep, &plan->sweep->scenarios[index], slab_of_all(&plan->shape), {0},
        reporter, error};
    scribe.slab.start[DIM_SCENARIO] = index;
    scribe.slab.count[DIM_SCENARIO] = 1;
    const ds_status status = write_scenario(&scribe);
    arena_free(&scribe.arena);
    return status;
}
