#include "engine/self_test.h"

#include <math.h>
#include <string.h>

#include "support/integers.h"

enum {
    SAMPLES = 7,
    SAMPLE_COST = 20000,
    FEWEST_SLOTS = 6,
    MOST_TEST_SLOTS = 200,
    LONGEST_SLOT = 1000000
};

static ds_status compare(const struct workload *workload, const struct batch *batch,
                         const struct instance *tested, const uint64_t *before, uint64_t end,
                         struct arena *arena, ds_error *error) {
    const size_t bytes = 8 * tested->scenario->demands.state_words;
    struct instance expected = *tested;
    NEED(expected.state,
         arena_copy(arena, before + ((const uint64_t *)tested->state - batch->states), bytes),
         error);
    NEW(arena, expected.results, batch->plan->schema.result_width, error);
    TRY(batch->plan->sweep->kind->state.advance(workload, &expected, batch->slot, end, error));
    if (workload->halt->is_set)
        return DRIFTSWEEP_STOPPED;
    if (memcmp(expected.state, tested->state, bytes) != 0)
        return FAIL(error,
                    "it failed its self-test: its results differ from the reference backend's");
    return DRIFTSWEEP_OK;
}

static ds_status run_and_compare(struct backend *backend, const struct launcher *launcher,
                                 struct batch *batch, const uint64_t *before, uint64_t end,
                                 struct arena *arena, ds_error *error) {
    for (uint64_t slot = batch->slot; slot < end;)
        TRY(launcher ? launcher->launch(launcher->context, batch, &slot, end)
                     : backend->advance(backend, &slot, end, error));
    TRY(backend->store(backend, error));
    const size_t samples = smaller(SAMPLES, batch->running_count);
    for (size_t i = 0; i < samples; i++)
        TRY(compare(backend->packing->workload, batch,
                    &batch->running[(batch->running_count - 1) * i / larger(samples - 1, 1)],
                    before, end, arena, error));
    for (size_t i = 0; backend->packing->count > 1 && i < backend->packing->count; i++)
        TRY(compare(backend->packing->workload, batch, backend->packing->dispatches[i]->sample,
                    before, end, arena, error));
    return DRIFTSWEEP_OK;
}

/* Marks the kernels as tested if `passed`, and says whether any was new. */
static ds_status look_up_kernels(const struct packing *packing, struct lookup *tested, bool passed,
                                 bool *any_new, ds_error *error) {
    for (size_t i = 0; i < packing->count; i++) {
        struct digest digest;
        TRY(kernel_digest(&packing->dispatches[i]->kernel, "", &digest, error));
        *any_new |= lookup_get_text(tested, digest.hex) == NOT_FOUND;
        if (passed)
            TRY(lookup_put_text(tested, digest.hex, 0, error));
    }
    return DRIFTSWEEP_OK;
}

ds_status self_test(struct backend *backend, const struct launcher *launcher, struct batch *batch,
                    struct lookup *tested, bool rewinds, uint64_t *slot, ds_error *error) {
    bool any_new = false;
    if (backend->packing)
        TRY(look_up_kernels(backend->packing, tested, false, &any_new, error));
    if (!any_new)
        return DRIFTSWEEP_OK;
    const double cost = batch_slot_cost(batch) / (double)batch->running_count;
    const double slots =
        cost > LONGEST_SLOT ? 1 : fmin(fmax(SAMPLE_COST / cost, FEWEST_SLOTS), MOST_TEST_SLOTS);
    const uint64_t end =
        smaller(batch_next_stop(batch), batch_launch_end(batch, batch->slot, (uint64_t)slots));
    struct arena arena = {0};
    const uint64_t *before;
    NEED(before, arena_copy(&arena, batch->states, 8 * batch->state_words), error);
    ds_status status = run_and_compare(backend, launcher, batch, before, end, &arena, error);
    if (!status)
        status = look_up_kernels(backend->packing, tested, true, &any_new, error);
    if (status || rewinds)
        memcpy(batch->states, before, 8 * batch->state_words);
    if (!status)
        *slot = end;
    arena_free(&arena);
    return status;
}
