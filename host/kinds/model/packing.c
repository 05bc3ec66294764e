/* A dispatch for each compiled model: its kernel, its tasks, and its instances' states in lanes. */
#include <stdlib.h>

#include "compiler/generate/generate.h"
#include "compiler/generate/look_ahead.h"
#include "compiler/generate/metering.h"
#include "kinds/model/lanes.h"
#include "support/integers.h"

extern const char model_kernel_source[];

enum { TAPE_BYTES = 24 << 10, TAPE_SLOTS = 128, MOST_TASK_PACKS = 8, TASKS_FOR_A_THREAD = 4 };

struct packed_model {
    struct lane_plan lanes;
    const struct code *code; /* of the kernel. Its state is laid out like the model's. */
    struct placements placements;
};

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

static uint32_t add_tape_entries(struct dispatch *dispatch, const struct model *model) {
    const struct code *code = &model->compiled->code;
    const uint32_t at = dispatch_add_table(dispatch, NULL, 0, 16);
    for (size_t i = 0; i < code->draw_count; i++) {
        const struct draw *draw = code->draws[i];
        for (uint32_t k = 0; k < draw->count * draw->taped_visits; k++) {
            const struct stream stream =
                draw_stream(draw, model->links, k % draw->count, k / draw->count);
            const struct tape_entry entry = {stream.first_name, stream.second_name, stream.kind,
                                             draw->law};
            dispatch_add_table(dispatch, &entry, sizeof entry, 4);
        }
    }
    return at;
}

/* NULL for a variable that is the same in every instance, or that does not outlive a slot. */
static double *words_of(const struct dispatch *dispatch, const struct instance *instance,
                        const struct variable *variable) {
    if (variable->storage == STORED_INPUT)
        return (double *)input_values(dispatch->workload->sweep, instance, variable->input);
    return variable->is_state ? (double *)instance->state + variable->offset : NULL;
}

static bool look_ahead_alike(const struct dispatch *dispatch, const struct lane_pack *a,
                             const struct lane_pack *b) {
    const struct packed_model *packed = dispatch->packs;
    const size_t lanes = packed->lanes.variant.shared_seed ? 1 : packed->lanes.width;
    for (size_t i = 0; i < packed->code->variable_count; i++) {
        const struct variable *variable = packed->code->variables[i];
        for (size_t lane = 0; variable->is_read_ahead && lane < lanes; lane++) {
            const double *ours = words_of(dispatch, lane_instance(a, lane), variable);
            const double *theirs = words_of(dispatch, lane_instance(b, lane), variable);
            if (ours != theirs && memcmp(ours, theirs, variable->size * sizeof *ours) != 0)
                return false;
        }
    }
    return true;
}

/* A task takes as many packs as can share its draws, while there are tasks enough for the threads.
 */
static void add_tasks(struct dispatch *dispatch, const struct target *target,
                      struct model_task *tasks) {
    const struct packed_model *packed = dispatch->packs;
    const struct lane_plan *lanes = &packed->lanes;
    const size_t entries = packed->code->tape_entries;
    const size_t round_bytes = 4 * entries * lanes->width * sizeof(double);
    const size_t round_slots = lanes->variant.shared_seed ? 4 * lanes->width : 4;
    const bool is_gpu = is_for_gpu(&dispatch->geometry);
    const size_t rounds =
        larger(smaller(TAPE_BYTES / larger(round_bytes, 1), TAPE_SLOTS / round_slots), 1);
    const size_t most_packs =
        is_gpu
            ? 1
            : smaller(divide_up(lanes->count, target->threads == 1
                                                  ? 1
                                                  : TASKS_FOR_A_THREAD * (size_t)target->threads),
                      MOST_TASK_PACKS);
    struct model_task task = {
        .entry_count = (uint32_t)model_of(lanes->packs->instances[0])->compiled->code.tape_entries,
        .tape_rounds = (uint32_t)rounds,
        .work_at = (uint32_t)divide_up(rounds * round_bytes, BLOCK_BYTES)};
    dispatch->thread_scratch_bytes =
        round_up((size_t)task.work_at * BLOCK_BYTES +
                     packed->placements.work_fields * lanes->width * sizeof(double),
                 BLOCK_BYTES);
    for (size_t first = 0; first < lanes->count; first += task.pack_count) {
        const struct lane_pack *packs = lanes->packs + first;
        const struct model *model = model_of(packs->instances[0]);
        if (!first || strcmp(model->fixed_inputs.hex,
                             model_of(packs[-1].instances[0])->fixed_inputs.hex) != 0)
            task.entries_at = add_tape_entries(dispatch, model);
        task.seeds_at = dispatch_add_table(dispatch, NULL, 0, BLOCK_BYTES);
        for (size_t lane = 0; lane < lanes->width; lane++)
            dispatch_add_table(dispatch, &lane_instance(packs, lane)->seed, sizeof(uint64_t), 8);
        task.packs_at = dispatch_add_table(dispatch, NULL, 0, 4);
        for (task.pack_count = 0; task.pack_count < smaller(most_packs, lanes->count - first) &&
                                  share_a_tape(packs, packs + task.pack_count, lanes->width);
             task.pack_count++) {
            const struct lane_pack *pack = packs + task.pack_count;
            struct model_pack entry = pack->entry;
            entry.looks_ahead = packed->code->ahead &&
                                (pack == packs || !look_ahead_alike(dispatch, pack - 1, pack));
            dispatch_add_table(dispatch, &entry, sizeof entry, 4);
        }
        tasks[dispatch->task_count++] = task;
    }
    dispatch->group_count = dispatch->task_count;
    if (is_gpu)
        dispatch->scratch_bytes = dispatch->group_count * dispatch->thread_scratch_bytes;
}

static void move_words(double *words, double *packed, size_t count, size_t stride, bool inward) {
    for (size_t i = 0; i < count; i++) {
        if (inward)
            packed[i * stride] = words[i];
        else
            words[i] = packed[i * stride];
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
        if (placement->backing == BACKED_BY_SHARED)
            move_words(words, shared + placement->at, variable->size, 1, inward);
        else if (placement->backing == BACKED_BY_FIELDS && (variable->is_state || inward))
            move_words(words, fields + placement->at * width, variable->size, width, inward);
    }
    if (!inward)
        normalise_state(code, state);
}

static ds_status set_kernel(struct dispatch *dispatch, const char *quoted, ds_error *error) {
    const struct packed_model *packed = dispatch->packs;
    const struct code *code = packed->code;
    struct buffer text = {0};
    const char *source;
    buffer_text(&text, model_kernel_source);
    generate_kernel(&packed->placements, quoted, &text);
    NEED(source, buffer_finish(&text, &dispatch->arena), error);
    unsigned laws = 0;
    for (size_t i = 0; i < code->draw_count; i++)
        laws |= 1U << code->draws[i]->law;
    dispatch->is_metered = needs_metering(code);
    dispatch_set_kernel(
        dispatch, source,
        "-DMETERED=%d -DSHARED_SEED=%d -DHAS_LOG=%u -DHAS_NORMAL=%u -DTAPE_ENTRIES=%zu",
        dispatch->is_metered, packed->lanes.variant.shared_seed, laws >> TAPE_LOG & 1,
        laws >> TAPE_NORMAL & 1, code->tape_entries);
    return DRIFTSWEEP_OK;
}

static void fit_code(struct source *source, void *context) {
    struct packed_model *packed = context;
    const struct variant *variant = &packed->lanes.variant;
    /* A work-item with a seed of its own has no one to share the work with. */
    if (variant->shared_seed || variant->lanes > 1)
        packed->code = look_ahead(source, packed->code, variant->input_varies);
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
    TRY(plan_lanes(dispatch, target.threads, instances, count, lanes, error));
    struct source source = source_of(model_of(instances[0])->file, &dispatch->arena, error);
    packed->code = &model_of(instances[0])->compiled->code;
    TRY(source_run(&source, fit_code, packed));
    TRY(place_variables(&dispatch->arena, packed->code, lanes->variant, &packed->placements,
                        error));
    TRY(set_kernel(dispatch, target.quotes_lines ? model_of(instances[0])->file->text : NULL,
                   error));

    uint32_t *positions;
    struct model_task *tasks;
    NEW(&dispatch->arena, positions, packed->placements.table_count, error);
    NEW(&dispatch->arena, tasks, lanes->count, error);
    for (size_t i = 0; i < lanes->count; i++)
        TRY(lay_out_pack(dispatch, &lanes->packs[i], positions, error));
    add_tasks(dispatch, &target, tasks);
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
            for (size_t lane = 0; lane < pack->count; lane++)
                model_close_window(dispatch->workload->plan, pack->instances[lane], first + window,
                                   sums + lane, lanes->width);
        }
    }
}

void model_unpack(const struct dispatch *dispatch) {
    const struct lane_plan *lanes = &((const struct packed_model *)dispatch->packs)->lanes;
    for (size_t i = 0; i < lanes->count; i++)
        for (size_t lane = 0; lane < lanes->packs[i].count; lane++)
            move_lane(dispatch, &lanes->packs[i], lane, false);
}
