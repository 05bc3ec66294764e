/* Groups packs into tasks, each with a tape. */
#include "kinds/model/packed.h"
#include "support/integers.h"

enum { TAPE_BYTES = 24 << 10, TAPE_SLOTS = 128, MOST_TASK_PACKS = 8, TASKS_FOR_A_THREAD = 4 };

static uint32_t add_tape_entries(struct dispatch *dispatch, const struct model *model,
                                 size_t count) {
    const struct code *code = &model->compiled->code;
    const uint32_t at =
        dispatch_add_table(dispatch, NULL, ENTRY_WORDS * count * sizeof(uint32_t), BLOCK_BYTES);
    uint32_t *words = dispatch_draft_at(dispatch, at);
    for (size_t i = 0; words && i < code->draw_count; i++) {
        const struct draw *draw = code->draws[i];
        for (uint32_t k = 0; k < draw->count * draw->taped_visits; k++, words++) {
            const struct stream stream =
                draw_stream(draw, model->links, k % draw->count, k / draw->count);
            words[ENTRY_FIRST_NAME * count] = stream.first_name;
            words[ENTRY_SECOND_NAME * count] = stream.second_name;
            words[ENTRY_KIND * count] = stream.kind;
            words[ENTRY_LAW * count] = draw->law;
        }
    }
    return at;
}

bool share_a_whole_tape(const struct dispatch *dispatch, const struct lane_pack *a,
                        const struct lane_pack *b) {
    const struct packed_model *packed = dispatch->packs;
    if (!share_a_tape(a, b, packed->lanes.width))
        return false;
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
static size_t most_packs(const struct dispatch *dispatch, unsigned threads) {
    const struct lane_plan *lanes = &((const struct packed_model *)dispatch->packs)->lanes;
    if (is_for_gpu(&dispatch->geometry))
        return 1;
    const size_t tasks = threads == 1 ? 1 : TASKS_FOR_A_THREAD * (size_t)threads;
    return round_up(smaller(divide_up(lanes->count, tasks), MOST_TASK_PACKS),
                    lanes->variant.abreast);
}

/* Gives a task with the size of its tape, and sets that of the scratch. */
static struct model_task lay_out_scratch(struct dispatch *dispatch) {
    const struct packed_model *packed = dispatch->packs;
    const struct variant *variant = &packed->lanes.variant;
    const size_t width = packed->lanes.width;
    const size_t stride = (variant->tape_by_entry ? 1 : width) * sizeof(double);
    const size_t round_bytes = 4 * packed->tape_entries * stride;
    const size_t round_slots = variant->shared_seed && !variant->tape_by_entry ? 4 * width : 4;
    const size_t rounds =
        variant->shared_seed && variant->lanes == 1
            ? 1
            : larger(smaller(TAPE_BYTES / larger(round_bytes, 1), TAPE_SLOTS / round_slots), 1);
    /* A vector of draws may start at the last entry. */
    const size_t tape_bytes =
        round_up(rounds * round_bytes + (variant->lanes - 1) * stride, BLOCK_BYTES);
    dispatch->thread_scratch_bytes =
        round_up(tape_bytes + packed->placements.work_fields * width * sizeof(double), BLOCK_BYTES);
    return (struct model_task){.entry_count = (uint32_t)packed->drawn_entries,
                               .tape_rounds = (uint32_t)rounds,
                               .work_at = (uint32_t)(tape_bytes / BLOCK_BYTES)};
}

/* Gives how many it took. */
static uint32_t add_packs(struct dispatch *dispatch, struct lane_pack *packs, size_t most) {
    const struct packed_model *packed = dispatch->packs;
    uint32_t count = 0;
    for (; count < most && share_a_tape(packs, packs + count, packed->lanes.width); count++) {
        struct lane_pack *pack = packs + count;
        pack->entry.looks_ahead =
            packed->code->ahead && (!count || !share_a_whole_tape(dispatch, pack - 1, pack));
        dispatch_add_table(dispatch, &pack->entry, sizeof pack->entry, 4);
    }
    return count;
}

void add_tasks(struct dispatch *dispatch, const struct target *target, struct model_task *tasks) {
    const struct packed_model *packed = dispatch->packs;
    const struct lane_plan *lanes = &packed->lanes;
    const size_t most = most_packs(dispatch, target->threads);
    struct model_task task = lay_out_scratch(dispatch);
    for (size_t first = 0; first < lanes->count; first += task.pack_count) {
        struct lane_pack *packs = lanes->packs + first;
        const struct model *model = model_of(packs->instances[0]);
        if (!first || strcmp(model->fixed_inputs.hex,
                             model_of(packs[-1].instances[0])->fixed_inputs.hex) != 0)
            task.entries_at = add_tape_entries(dispatch, model, task.entry_count);
        task.seeds_at = dispatch_add_table(dispatch, NULL, 0, BLOCK_BYTES);
        for (size_t lane = 0; lane < lanes->width; lane++)
            dispatch_add_table(dispatch, &lane_instance(packs, lane)->seed, sizeof(uint64_t), 8);
        task.packs_at = dispatch_add_table(dispatch, NULL, 0, 4);
        task.pack_count = add_packs(dispatch, packs, smaller(most, lanes->count - first));
        tasks[dispatch->task_count++] = task;
    }
    dispatch->group_count = dispatch->task_count;
    if (is_for_gpu(&dispatch->geometry))
        dispatch->scratch_bytes = dispatch->group_count * dispatch->thread_scratch_bytes;
}
