/* Packs linear programs: lanes are values of V. */
#include "kernels/program/tables.h"
#include "kinds/program/program.h"
#include "support/integers.h"

/* From kinds/kernels.cmake. The functions are named by their vectors' bytes. */
extern const char program_kernel_source[];
task_function problem_16, problem_32, problem_64;

struct pack {
    struct pack_entry entry;
    size_t count;
    const struct instance **instances; /* [count] */
};

static size_t lanes_of(const struct geometry *geometry) {
    return geometry->vector_bytes ? geometry->vector_bytes / sizeof(double) * PROBLEM_VECTORS
                                  : geometry->group_lanes;
}

/* Gives what every pack of this problem has in common. */
static struct pack_entry add_matrix(struct dispatch *dispatch, const struct problem *problem) {
    const struct standard_form *form = &problem->standard;
    const uint32_t entries = form->rows.starts[form->rows.count];
    struct pack_entry pack = {.variable_count = (uint32_t)problem->variable_count,
                              .row_count = (uint32_t)form->rows.count};
    pack.constraints_at = dispatch_add_table(dispatch, NULL, 0, 8);
    for (size_t j = 0; j < form->rows.count; j++) {
        const struct constraint_entry entry = {
            form->bounds[j], form->row_steps ? form->row_steps[j] : 0,
            entries + form->rows.starts[j], entries + form->rows.starts[j + 1]};
        dispatch_add_table(dispatch, &entry, sizeof entry, 8);
    }
    pack.values_at =
        dispatch_add_table(dispatch, form->columns.values, entries * sizeof(double), 8);
    dispatch_add_table(dispatch, form->rows.values, entries * sizeof(double), 8);
    pack.indices_at =
        dispatch_add_table(dispatch, form->columns.indices, entries * sizeof(uint32_t), 4);
    dispatch_add_table(dispatch, form->rows.indices, entries * sizeof(uint32_t), 4);
    return pack;
}

static uint32_t add_variables(struct dispatch *dispatch, const struct problem *problem,
                              uint32_t policy) {
    const struct standard_form *form = &problem->standard;
    const uint32_t at = dispatch_add_table(dispatch, NULL, 0, 8);
    for (size_t i = 0; i < problem->variable_count; i++) {
        const struct variable_entry entry = {form->costs[i], form->widths[i],
                                             problem_step_scale(problem, policy, i),
                                             form->columns.starts[i], form->columns.starts[i + 1]};
        dispatch_add_table(dispatch, &entry, sizeof entry, 8);
    }
    return at;
}

static ds_status open_pack(struct dispatch *dispatch, const struct problem *problem,
                           struct pack_entry entry, struct pack **pack, ds_error *error) {
    const size_t lanes = lanes_of(&dispatch->geometry);
    const size_t field_bytes = lanes * sizeof(double);
    entry.fields_at =
        dispatch_reserve_state(dispatch, (1 + problem_state_words(problem)) * field_bytes);
    entry.series_at = dispatch_reserve_series(dispatch, problem->variable_count * field_bytes);
    *pack = (struct pack *)dispatch->packs + dispatch->task_count++;
    (*pack)->entry = entry;
    NEW(&dispatch->arena, (*pack)->instances, lanes, error);
    return DRIFTSWEEP_OK;
}

static ds_status add_problem(struct dispatch *dispatch, const struct instance *first,
                             const struct instance *end, ds_error *error) {
    const struct sweep *sweep = dispatch->workload->sweep;
    const struct problem *problem = first->scenario->body;
    struct pack_entry entry = add_matrix(dispatch, problem);
    dispatch->most_items = larger(dispatch->most_items, problem->variable_count);
    for (size_t i = 0; i < sweep->policy_count; i++) {
        struct pack *pack = NULL;
        entry.is_proximal = sweep->policies[i] == PROGRAM_PROXIMAL;
        entry.variables_at = add_variables(dispatch, problem, sweep->policies[i]);
        for (const struct instance *instance = first; instance < end; instance++) {
            if (instance->policy != sweep->policies[i])
                continue;
            if (!pack || pack->count == lanes_of(&dispatch->geometry))
                TRY(open_pack(dispatch, problem, entry, &pack, error));
            pack->instances[pack->count++] = instance;
        }
    }
    return DRIFTSWEEP_OK;
}

static struct geometry choose_geometry(const struct workload *workload,
                                       const struct target *target) {
    double variables = 0;
    size_t groups = 0;
    for (size_t i = 0; i < workload->count; i++) {
        const struct scenario *scenario = workload->instances[i].scenario;
        variables += scenario->demands.work;
        if (i == 0 || scenario != workload->instances[i - 1].scenario)
            groups += workload->sweep->policy_count;
    }
    struct geometry geometry =
        geometry_for(target, variables / (double)workload->count, (double)workload->count);
    /* Narrower packs pay when wide ones would be half empty, or too few for the threads. */
    while (geometry.vector_bytes > target->narrowest_vector &&
           2 * workload->count <= lanes_of(&geometry) * larger(groups, target->threads))
        geometry.vector_bytes /= 2;
    return geometry;
}

/* After V, a pack's fields are the words of its instances' states, in the same order. */
static void move_states(const struct dispatch *dispatch, bool inward) {
    const size_t lanes = lanes_of(&dispatch->geometry);
    const struct pack *packs = dispatch->packs;
    for (const struct pack *pack = packs; pack < packs + dispatch->task_count; pack++) {
        /* An empty lane repeats the first, so that it cannot wander into slow numbers. */
        for (size_t lane = 0; lane < (inward ? lanes : pack->count); lane++) {
            const struct instance *instance = pack->instances[lane < pack->count ? lane : 0];
            double *fields = BLOCK(double, dispatch->state, pack->entry.fields_at) + lane;
            double *state = instance->state;
            fields[0] = dispatch->workload->sweep->v.values[instance->v];
            for (size_t i = 0; i < instance->scenario->demands.state_words; i++) {
                if (inward)
                    fields[(1 + i) * lanes] = state[i];
                else
                    state[i] = fields[(1 + i) * lanes];
            }
        }
    }
}

ds_status program_pack(struct packing *packing, ds_error *error) {
    /* By vector bytes / 32. */
    static task_function *const built_in[3] = {
        problem_16,
#ifdef __x86_64__
        problem_32,
        problem_64,
#endif
    };
    const struct workload *workload = packing->workload;
    struct dispatch *dispatch;
    struct pack *packs;
    TRY(packing_add(packing, choose_geometry(workload, packing->target), &dispatch, error));
    NEW(&dispatch->arena, packs, workload->count, error);
    dispatch->packs = packs;
    dispatch->sample = workload->instances;
    const struct instance *last = workload->instances + workload->count;
    for (const struct instance *first = workload->instances, *end = first; first < last;
         first = end) {
        while (end < last && end->scenario == first->scenario)
            end++;
        TRY(add_problem(dispatch, first, end, error));
    }
    const uint32_t tasks_at = dispatch_add_table(dispatch, NULL, 0, 4);
    for (size_t i = 0; i < dispatch->task_count; i++)
        dispatch_add_table(dispatch, &packs[i].entry, sizeof packs[i].entry, 4);
    dispatch->group_count = dispatch->task_count;
    dispatch_set_kernel(dispatch, program_kernel_source, "%s", "");
    dispatch->kernel.built_in = built_in[dispatch->geometry.vector_bytes / 32];
    TRY(dispatch_allocate(dispatch, packing->target, tasks_at, 0, error));
    move_states(dispatch, true);
    return DRIFTSWEEP_OK;
}

void program_collect_series(const struct dispatch *dispatch, uint64_t first, size_t count) {
    const struct pack *packs = dispatch->packs;
    for (const struct pack *pack = packs; pack < packs + dispatch->task_count; pack++) {
        for (size_t window = 0; window < count; window++) {
            const double *sums =
                BLOCK(const double, dispatch_window(dispatch, window), pack->entry.series_at);
            for (size_t lane = 0; lane < pack->count; lane++)
                program_close_window(dispatch->workload->plan, pack->instances[lane],
                                     first + window, sums + lane, lanes_of(&dispatch->geometry));
        }
    }
}

void program_unpack(const struct dispatch *dispatch) {
    move_states(dispatch, false);
}
