#include "engine/self_test.h"

#include <math.h>
#include <string.h>

#include "support/integers.h"

enum {
    MOST_UNITS = 64,
    MOST_BYTES = 8 << 20,
    SAMPLES = 7,
    SAMPLE_WORK = 4000,
    FEWEST_SLOTS = 6,
    MOST_TEST_SLOTS = 200
};

static ds_status run_on(struct backend *backend, const struct workload *workload, uint64_t end,
                        ds_error *error) {
    TRY(backend->load(backend, workload, error));
    for (uint64_t slot = 0; slot < end;)
        TRY(backend->advance(backend, &slot, end, error));
    return backend->store(backend, error);
}

static ds_status compare(struct backend *backend, struct batch *batch, ds_error *error) {
    const struct workload workload = batch_workload(batch);
    const struct kind *kind = workload.sweep->kind;
    const double slots = SAMPLE_WORK * (double)batch->count / batch_slot_work(batch);
    const uint64_t end =
        smaller(batch_next_stop(batch), (uint64_t)fmin(fmax(slots, FEWEST_SLOTS), MOST_TEST_SLOTS));
    const ds_status status = run_on(backend, &workload, end, error);
    backend->unload(backend);
    TRY(status);
    for (size_t i = 0; i < SAMPLES; i++) {
        const struct instance *tested = &batch->running[(batch->count - 1) * i / (SAMPLES - 1)];
        const size_t size = tested->scenario->demands.state_words;
        struct instance expected = *tested;
        NEED(expected.state, arena_allocate(&batch->arena, size, 8), error);
        if (kind->start)
            kind->start(expected.scenario, expected.seed, expected.state);
        TRY(kind->advance(batch->plan, &expected, 0, end, error));
        if (memcmp(expected.state, tested->state, 8 * size) != 0)
            return FAIL(error,
                        "it failed its self-test: its results differ from the reference backend's");
    }
    return DRIFTSWEEP_OK;
}

ds_status self_test(struct backend *backend, const struct plan *plan, struct span units,
                    ds_error *error) {
    if (backend->is_reference)
        return DRIFTSWEEP_OK;
    double bytes;
    units.end = smaller(units.end, units.first + MOST_UNITS);
    struct batch *batch;
    TRY(batch_make(plan, plan_batch(plan, units, MOST_BYTES, INFINITY, &bytes), &batch, error));
    const ds_status status = compare(backend, batch, error);
    batch_free(batch);
    return status;
}
