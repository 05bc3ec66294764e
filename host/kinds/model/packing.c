/* A dispatch for each compiled model: its kernel, its tasks, and its instances' states in lanes. */
#include <stdlib.h>

#include "kinds/model/packed.h"
#include "support/integers.h"

/* Long arrays are stored once, however many packs read them. */
static ds_status add_values(struct dispatch *dispatch, const double *values, size_t count,
                            uint32_t *at, ds_error *error) {
    const size_t known = count ? lookup_get(&dispatch->shared, &values, sizeof values) : NOT_FOUND;
    *at = known == NOT_FOUND ? dispatch_add_table(dispatch, count ? values : NULL,
                                                  larger(count, 1) * sizeof *values, 8)
                             : (uint32_t)known;
    return known == NOT_FOUND && count
               ? lookup_put(&dispatch->shared, &values, sizeof values, *at, error)
               : DRIFTSWEEP_OK;
}

static ds_status lay_out_pack(struct dispatch *dispatch, struct lane_pack *pack,
                              uint32_t *positions, ds_error *error) {
    const struct packed_model *packed = dispatch->packs;
    const struct placements *placements = &packed->placements;
    const struct code *code = placements->code;
    const size_t field_bytes = packed->lanes.width * sizeof(double);
    for (size_t i = 0; i < code->variable_count; i++) {
        const struct variable *variable = code->variables[i];
        if (placements->variables[i].backing == BACKED_BY_TABLES)
            TRY(add_values(
                dispatch,
                variable->storage == STORED_INPUT
                    ? input_values(dispatch->workload->sweep, pack->instances[0], variable->input)
                    : variable->values,
                variable->size, &positions[placements->variables[i].at], error));
    }
    size_t recorded = 0;
    for (size_t i = 0; i < code->record_count; i++)
        recorded += shape_count(code->records[i].shape);
    pack->entry.inputs_at =
        dispatch_add_table(dispatch, positions, placements->table_count * sizeof *positions, 4);
    pack->entry.fields_at = dispatch_reserve_state(dispatch, placements->fields * field_bytes);
    pack->entry.shared_at =
        dispatch_reserve_state(dispatch, placements->shared_words * sizeof(double));
    pack->entry.series_at = dispatch_reserve_series(dispatch, recorded * field_bytes);
    return DRIFTSWEEP_OK;
}

static void move_words(double *words, double *packed, size_t count, size_t stride, bool inward) {
    for (size_t i = 0; i < count; i++) {
        if (inward)
            packed[i * stride] = words[i];
        else
            words[i] = packed[i * stride];
    }
}

/* To the sums as they were packed. `leader` is the pack that looked ahead for this one. */
static void add_tallies(const struct dispatch *dispatch, const struct lane_pack *leader,
                        size_t lane, double *state) {
    const struct packed_model *packed = dispatch->packs;
    const size_t width = packed->lanes.width;
    const double *fields = BLOCK(double, dispatch->state, leader->entry.fields_at);
    for (size_t i = 0; i < packed->code->variable_count; i++) {
        const struct variable *tallied = packed->code->variables[i]->tallied;
        for (size_t own = 0; tallied && own < width; own++)
            if (own == lane || packed->lanes.variant.shared_seed)
                state[tallied->offset] += fields[packed->placements.variables[i].at * width + own];
    }
}

static void derive_totals(const struct code *code, double *state) {
    for (const struct record *record = code->records; record < code->records + code->record_count;
         record++) {
        for (size_t i = 0; record->is_only_summed && i < shape_count(record->shape); i++) {
            const double sum = state[record->totals[TOTAL_SUM]->offset + i];
            state[record->totals[TOTAL_SQUARES]->offset + i] = sum;
            state[record->totals[TOTAL_PEAK]->offset + i] = sum > 0;
        }
    }
}

static void move_lane(const struct dispatch *dispatch, const struct lane_pack *pack, size_t lane,
                      bool inward) {
    const struct packed_model *packed = dispatch->packs;
    const struct code *code = packed->code;
    const size_t width = packed->lanes.width;
    const struct instance *instance = lane_instance(pack, lane);
    double *state = instance->state;
    double *fields = BLOCK(double, dispatch->state, pack->entry.fields_at) + lane;
    double *shared = BLOCK(double, dispatch->state, pack->entry.shared_at);
    move_words(state, fields, FAULT_WORDS, width, inward);
    for (size_t i = 0; i < code->variable_count; i++) {
        const struct variable *variable = code->variables[i];
        const struct placement *placement = &packed->placements.variables[i];
        double *words = words_of(dispatch, instance, variable);
        if (variable->tallied || !(inward || placement->is_stored))
            continue;
        if (placement->backing == BACKED_BY_SHARED)
            move_words(words, shared + placement->at, variable->size, 1, inward);
        else if (placement->backing == BACKED_BY_FIELDS)
            move_words(words, fields + placement->at * width, variable->size, width, inward);
    }
}

static ds_status pack_model(struct packing *packing, const struct instance **instances,
                            size_t count, ds_error *error) {
    struct target target = *packing->target;
    target.layout = target.layout == LAYOUT_VECTOR ? LAYOUT_VECTOR : LAYOUT_INSTANCE;
    struct dispatch *dispatch;
    struct packed_model *packed;
    TRY(packing_add(packing, geometry_for(&target, 1, (double)count), &dispatch, error));
    NEW(&dispatch->arena, packed, 1, error);
    dispatch->packs = packed;
    dispatch->sample = instances[count - 1];
    struct lane_plan *lanes = &packed->lanes;
    TRY(plan_lanes(dispatch, &target, instances, count, lanes, error));
    TRY(fit_kernel(dispatch, &target, error));

    uint32_t *positions;
    struct model_task *tasks;
    NEW(&dispatch->arena, positions, packed->placements.table_count, error);
    NEW(&dispatch->arena, tasks, lanes->count, error);
    for (size_t i = 0; i < lanes->count; i++)
        TRY(lay_out_pack(dispatch, &lanes->packs[i], positions, error));
    add_tasks(dispatch, &target, tasks);
    /* A vector may start at the last element of a table. */
    dispatch_add_table(dispatch, NULL, BLOCK_BYTES, 4);
    TRY(dispatch_allocate(
        dispatch, &target,
        dispatch_add_table(dispatch, tasks, dispatch->task_count * sizeof *tasks, 4), 0, error));
    for (size_t i = 0; i < lanes->count; i++)
        for (size_t lane = 0; lane < lanes->width; lane++)
            move_lane(dispatch, &lanes->packs[i], lane, true);
    return DRIFTSWEEP_OK;
}

static int compare_code(const void *left, const void *right) {
    const struct compiled_model *a = model_of(*(const struct instance *const *)left)->compiled;
    const struct compiled_model *b = model_of(*(const struct instance *const *)right)->compiled;
    return a == b ? 0 : strcmp(a->digest.hex, b->digest.hex);
}

ds_status model_pack(struct packing *packing, ds_error *error) {
    const struct workload *workload = packing->workload;
    const struct instance **running;
    size_t count = 0;
    NEW(&packing->arena, running, workload->count, error);
    for (size_t i = 0; i < workload->count; i++)
        if (((const double *)workload->instances[i].state)[FAULT_CODE] == 0)
            running[count++] = &workload->instances[i];
    qsort(running, count, sizeof *running, compare_code);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && compare_code(running + first, running + end) == 0)
            end++;
        TRY(pack_model(packing, running + first, end - first, error));
    }
    return DRIFTSWEEP_OK;
}

void model_collect_series(const struct dispatch *dispatch, uint64_t first, size_t count) {
    const struct lane_plan *lanes = &((const struct packed_model *)dispatch->packs)->lanes;
    for (const struct lane_pack *pack = lanes->packs; pack < lanes->packs + lanes->count; pack++) {
        for (size_t window = 0; window < count; window++) {
            const double *sums =
                BLOCK(const double, dispatch_window(dispatch, window), pack->entry.series_at);
            for (size_t lane = 0; lane < pack->count && !pack->is_spare; lane++)
                model_close_window(dispatch->workload->plan, pack->instances[lane], first + window,
                                   sums + lane, lanes->width);
        }
    }
}

void model_unpack(const struct dispatch *dispatch) {
    const struct packed_model *packed = dispatch->packs;
    const struct lane_plan *lanes = &packed->lanes;
    const struct lane_pack *leader = NULL;
    for (const struct lane_pack *pack = lanes->packs; pack < lanes->packs + lanes->count; pack++) {
        leader = pack->entry.looks_ahead ? pack : leader;
        for (size_t lane = 0; lane < pack->count && !pack->is_spare; lane++) {
            const struct instance *instance = pack->instances[lane];
            move_lane(dispatch, pack, lane, false);
            if (leader)
                add_tallies(dispatch, leader, lane, instance->state);
            derive_totals(packed->code, instance->state);
            normalise_state(&model_of(instance)->compiled->code, instance->state);
        }
    }
}
