#include "kinds/model/lanes.h"

#include <stdlib.h>

#include "support/integers.h"

/* Lanes that each make their own draws are worth about this share of lanes that share theirs. */
static const double WORTH_OF_OWN_DRAWS = 0.6;

static int compare(uint64_t a, uint64_t b) {
    return (a > b) - (a < b);
}

static int compare_fixed(const struct instance *a, const struct instance *b) {
    return a->scenario == b->scenario
               ? 0
               : strcmp(model_of(a)->fixed_inputs.hex, model_of(b)->fixed_inputs.hex);
}

/* Lanes of one pack have the same policy and fixed inputs, and may have to have the same seed. */
static int compare_groups(const struct instance *a, const struct instance *b, bool by_seed) {
    const int fixed = compare_fixed(a, b);
    if (fixed)
        return fixed;
    return by_seed && a->seed != b->seed ? compare(a->seed, b->seed)
           : a->policy != b->policy      ? compare(a->policy, b->policy)
                                         : compare((uint64_t)model_of(a)->policy_words[a->policy],
                                                   (uint64_t)model_of(b)->policy_words[b->policy]);
}

static int compare_instances(const void *left, const void *right, void *by_seed) {
    const struct instance *a = *(const struct instance *const *)left;
    const struct instance *b = *(const struct instance *const *)right;
    int order = compare_groups(a, b, *(bool *)by_seed);
    order = order ? order : compare((uintptr_t)a->scenario, (uintptr_t)b->scenario);
    order = order || *(bool *)by_seed ? order : compare(a->v, b->v);
    return order ? order : compare((uintptr_t)a, (uintptr_t)b);
}

static int compare_tapes(const struct lane_pack *a, const struct lane_pack *b, size_t width) {
    int order = compare_fixed(a->instances[0], b->instances[0]);
    for (size_t lane = 0; lane < width && !order; lane++)
        order = compare(lane_instance(a, lane)->seed, lane_instance(b, lane)->seed);
    return order;
}

bool share_a_tape(const struct lane_pack *a, const struct lane_pack *b, size_t width) {
    return compare_tapes(a, b, width) == 0;
}

static int compare_packs(const void *left, const void *right, void *width) {
    const struct lane_pack *a = left;
    const struct lane_pack *b = right;
    const int order = compare_tapes(a, b, *(size_t *)width);
    return order ? order : compare((uintptr_t)a->instances, (uintptr_t)b->instances);
}

static void cut_packs(struct lane_plan *plan, const struct instance **instances, size_t count,
                      bool by_seed, size_t most) {
    qsort_r(instances, count, sizeof *instances, compare_instances, &by_seed);
    plan->variant.shared_seed = by_seed;
    plan->count = 0;
    for (size_t i = 0; i < count; i++) {
        if (!i || plan->packs[plan->count - 1].count == most ||
            compare_groups(instances[i - 1], instances[i], by_seed))
            plan->packs[plan->count++] = (struct lane_pack){.instances = instances + i};
        plan->packs[plan->count - 1].count++;
    }
}

const double *input_values(const struct sweep *sweep, const struct instance *instance,
                           uint32_t input) {
    const struct model *model = model_of(instance);
    if (input == INPUT_V)
        return &sweep->v.values[instance->v];
    if (input == INPUT_EPSILON)
        return &sweep->epsilons[instance->v];
    return input == INPUT_POLICY ? &model->policy_words[instance->policy]
                                 : model->request.inputs[input].values;
}

double *words_of(const struct dispatch *dispatch, const struct instance *instance,
                 const struct variable *variable) {
    if (variable->storage == STORED_INPUT)
        return (double *)input_values(dispatch->workload->sweep, instance, variable->input);
    return variable->is_state ? (double *)instance->state + variable->offset : NULL;
}

static bool differs_in_a_pack(const struct sweep *sweep, const struct lane_plan *plan,
                              const struct variable *input) {
    const size_t count = input->size;
    for (const struct lane_pack *pack = plan->packs;
         count <= LARGEST_LANE_INPUT && pack < plan->packs + plan->count; pack++)
        for (size_t lane = 1; lane < pack->count; lane++)
            if (memcmp(input_values(sweep, pack->instances[0], input->input),
                       input_values(sweep, pack->instances[lane], input->input),
                       count * sizeof(double)) != 0)
                return true;
    return false;
}

ds_status plan_lanes(struct dispatch *dispatch, const struct target *target,
                     const struct instance **instances, size_t count, struct lane_plan *plan,
                     ds_error *error) {
    const struct model *model = model_of(instances[0]);
    const size_t lanes = larger(dispatch->geometry.vector_bytes / sizeof(double), 1);
    *plan = (struct lane_plan){.width = lanes * dispatch->geometry.group_lanes,
                               .variant = {.lanes = (unsigned)lanes, .abreast = 1}};
    /* With room for a spare pack beside each. */
    NEW(&dispatch->arena, plan->packs, 2 * count, error);
    cut_packs(plan, instances, count, true, plan->width);
    const size_t shared_packs = plan->count;
    /* Lanes gain nothing by sharing a vector while there is a thread for each instance. */
    const bool is_alone =
        lanes > 1 && (target->filling == FILL_WITH_ELEMENTS || count <= target->threads);
    plan->variant.masks_state = is_alone && target->filling == FILL_WITH_INSTANCES;
    if (is_alone) {
        cut_packs(plan, instances, count, true, 1);
    } else if ((double)divide_up(count, plan->width) < WORTH_OF_OWN_DRAWS * (double)shared_packs) {
        cut_packs(plan, instances, count, false, plan->width);
        if ((double)plan->count >= WORTH_OF_OWN_DRAWS * (double)shared_packs)
            cut_packs(plan, instances, count, true, plan->width);
    }
    qsort_r(plan->packs, plan->count, sizeof *plan->packs, compare_packs, &plan->width);

    const struct code *code = &model->compiled->code;
    bool *input_varies;
    NEW(&dispatch->arena, input_varies, model->request.input_count, error);
    plan->variant.input_varies = input_varies;
    for (size_t i = 0; i < code->variable_count; i++)
        if (code->variables[i]->storage == STORED_INPUT)
            input_varies[code->variables[i]->input] =
                differs_in_a_pack(dispatch->workload->sweep, plan, code->variables[i]);
    return DRIFTSWEEP_OK;
}
