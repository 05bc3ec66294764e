#include "backend/packing/problem_packs.h"

#include "kernels/problem_layout.h"
#include "plan/tally.h"
#include "support/integers.h"

static uint32_t add_problem_tables(struct job *job, const struct problem *problem) {
    const struct standard_form *form = &problem->standard;
    const uint32_t entries = form->rows.starts[form->rows.count];
    struct problem_table table = {.variable_count = (uint32_t)problem->variable_count,
                                  .row_count = (uint32_t)form->rows.count};
    table.variables_at = job_add_table(job, NULL, 0, 8);
    for (size_t i = 0; i < problem->variable_count; i++) {
        struct variable_entry entry = {form->costs[i],
                                       form->widths[i],
                                       {0},
                                       form->columns.starts[i],
                                       form->columns.starts[i + 1]};
        for (uint32_t policy = 0; policy < POLICIES; policy++)
            entry.denominator[policy] = problem_denominator(problem, policy, i);
        job_add_table(job, &entry, sizeof entry, 8);
    }
    table.constraints_at = job_add_table(job, NULL, 0, 8);
    for (size_t j = 0; j < form->rows.count; j++) {
        const struct constraint_entry entry = {form->bounds[j], entries + form->rows.starts[j],
                                               entries + form->rows.starts[j + 1]};
        job_add_table(job, &entry, sizeof entry, 8);
    }
    table.values_at = job_add_table(job, form->columns.values, entries * sizeof(double), 8);
    job_add_table(job, form->rows.values, entries * sizeof(double), 8);
    table.indices_at = job_add_table(job, form->columns.indices, entries * sizeof(uint32_t), 4);
    job_add_table(job, form->rows.indices, entries * sizeof(uint32_t), 4);
    return job_add_table(job, &table, sizeof table, 4);
}

static ds_status add_pack(struct job *job, const struct instance *instance, uint32_t table_at,
                          ds_error *error) {
    const size_t row_bytes = job->lanes * sizeof(double);
    const size_t variables = instance->scenario->problem->variable_count;
    const uint32_t number = (uint32_t)PACK_COUNT(job);
    struct pack pack = {.scenario = instance->scenario, .policy = instance->policy, .tile = number};
    NEW(&job->arena, pack.lanes, job->lanes, error);
    const struct task_entry task = {.scenario_at = table_at, .first_tile = number, .tile_count = 1};
    const struct tile_entry tile = {
        .task = number,
        .policy = instance->policy,
        .pack_count = 1,
        .rows_at = job_reserve_state(job, (1 + tally_size(instance->scenario)) * row_bytes),
        .series_at = (uint32_t)divide_up(variables * row_bytes, BLOCK_BYTES)};
    BUFFER_ADD(&job->tasks, task);
    BUFFER_ADD(&job->tiles, tile);
    BUFFER_ADD(&job->packs, pack);
    job->most_members = larger(job->most_members, variables);
    return buffer_check(&job->packs, error);
}

static struct variant choose_variant(const struct workload *workload, const struct target *target) {
    double variables = 0;
    size_t groups = 0;
    for (size_t i = 0; i < workload->count; i++) {
        const struct scenario *scenario = workload->instances[i].scenario;
        variables += (double)scenario->problem->variable_count;
        groups += i == 0 || scenario != workload->instances[i - 1].scenario
                      ? workload->sweep->policy_count
                      : 0;
    }
    struct variant variant =
        variant_for(target, variables / (double)workload->count, (double)workload->count);
    variant.problem = true;
    variant.lane_bits = 64;
    /* Narrower packs pay when wide ones would be half empty, or too few for the threads. */
    while (variant.vector_bytes > target->narrowest_vector &&
           2 * workload->count <= variant_lanes(&variant) * larger(groups, target->threads))
        variant.vector_bytes /= 2;
    return variant;
}

ds_status lay_out_problems(struct job *job, const struct workload *workload,
                           const struct target *target, ds_error *error) {
    job_start(job, workload, choose_variant(workload, target));
    const struct instance *last = workload->instances + workload->count;
    for (const struct instance *first = workload->instances, *end = first; first < last;
         first = end) {
        while (end < last && end->scenario == first->scenario)
            end++;
        const uint32_t table_at = add_problem_tables(job, first->scenario->problem);
        for (uint32_t policy = 0; policy < POLICIES; policy++) {
            size_t seated = 0;
            for (const struct instance *instance = first; instance < end; instance++) {
                if (instance->policy != policy)
                    continue;
                if (seated % job->lanes == 0)
                    TRY(add_pack(job, instance, table_at, error));
                JOB_PACKS(job)
                [PACK_COUNT(job) - 1].lanes[seated++ % job->lanes].instance = instance;
            }
        }
    }
    return job_seal(job, target, error);
}

/* After V, a pack's rows are a tally's words in the same order. */
static void move_state(const struct job *job, const struct pack *pack, bool inward) {
    double *rows = BLOCK(double, job->state, JOB_TILES(job)[pack->tile].rows_at);
    const size_t size = tally_size(pack->scenario);
    for (size_t lane = 0; lane < job->lanes && pack->lanes[lane].instance; lane++) {
        const struct instance *instance = pack->lanes[lane].instance;
        double *tally = instance->tally;
        rows[lane] = job->workload->sweep->v.values[instance->v];
        for (size_t i = 0; i < size; i++) {
            double *packed = &rows[(1 + i) * job->lanes + lane];
            *(inward ? packed : &tally[i]) = inward ? tally[i] : *packed;
        }
    }
}

ds_status problem_pack_fill(struct job *job, struct pack *pack, ds_error *error) {
    if (job->workload->sweep->window)
        NEW(&job->arena, pack->window, tally_window_size(pack->scenario), error);
    move_state(job, pack, true);
    return DRIFTSWEEP_OK;
}

void problem_pack_series(const struct job *job, const struct pack *pack, uint64_t first,
                         size_t count) {
    const double *records = BLOCK(double, job->series, JOB_TILES(job)[pack->tile].series_at);
    const size_t variables = tally_window_size(pack->scenario);
    for (size_t lane = 0; lane < job->lanes && pack->lanes[lane].instance; lane++) {
        for (size_t window = 0; window < count; window++) {
            for (size_t i = 0; i < variables; i++)
                pack->window[i] = records[(window * variables + i) * job->lanes + lane];
            job->workload->close_window(job->workload->context, pack->lanes[lane].instance,
                                        first + window, pack->window);
        }
    }
}

void problem_pack_empty(const struct job *job, const struct pack *pack) {
    move_state(job, pack, false);
}
