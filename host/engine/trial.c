#include "engine/trial.h"

#include <math.h>
#include <pthread.h>

#include "support/integers.h"
#include "support/machine.h"

/* Enough that a CPU's threads all have full vectors, and that those share their draws. */
enum { UNITS_FOR_A_THREAD = 2, INSTANCES_FOR_A_THREAD = 64 };

static const char PHASE[] = "timing the opening slots";
static const double LONGEST_LAUNCH_SECONDS = 0.05;
static const double PATIENCE_SECONDS = 0.5;

static struct span sample_of(const struct backend *backend, const struct plan *plan,
                             struct span units) {
    double bytes;
    const struct span batch = plan_batch(plan, units, backend->batch_bytes, INFINITY, &bytes);
    struct span sample = {batch.first,
                          batch.first + (uint64_t)UNITS_FOR_A_THREAD * backend->threads};
    if (backend->items_to_fill > 0)
        return batch;
    while (sample.end < batch.end && partition_instances(&plan->partition, sample) <
                                         (uint64_t)INSTANCES_FOR_A_THREAD * backend->threads)
        sample.end += sample.end - sample.first;
    return sample.end < batch.end ? sample : batch;
}

/* A model's slots may suddenly grow dear, so a thread halts a launch that is long overdue. */
struct watchdog {
    struct halt halt;
    _Atomic double deadline; /* 0 between launches, and negative to end the thread */
};

static void *watch(void *argument) {
    struct watchdog *watchdog = argument;
    for (double deadline; (deadline = watchdog->deadline) >= 0; sleep_seconds(0.001))
        if (deadline > 0 && seconds_now() > deadline)
            watchdog->halt.is_set = true;
    return NULL;
}

static ds_status time_launches(struct backend *backend, const struct batch *batch,
                               struct watchdog *watchdog, struct trial *trial, ds_error *error) {
    uint64_t horizon = MOST_SLOTS;
    for (size_t i = 0; i < batch->running_count; i++)
        horizon = smaller(horizon, batch->plan->sweep->slots[batch->running[i].v]);
    double spent = 0;
    for (uint64_t slot = 0, slots = 1; slot < horizon;) {
        /* A driver may leave a kernel's build to its first launch. */
        TRY(send_phase(trial->callbacks, PHASE, 0, true, error));
        const uint64_t first = slot;
        const double start = seconds_now();
        watchdog->deadline = first ? start + PATIENCE_SECONDS : 0;
        const ds_status status =
            backend->advance(backend, &slot, smaller(slot + slots, horizon), error);
        watchdog->deadline = 0;
        /* The launches before one that was given up still tell the rate. */
        if (status)
            return first && backend->abandoned_slots ? DRIFTSWEEP_OK : status;
        const double seconds = fmax(seconds_now() - start, 1e-9);
        const double slot_rate = (double)(slot - first) / seconds;
        /* The horizon may cut the last launch too short to tell. */
        if (slot < horizon || !first) {
            trial->cost_rate = batch_slot_cost(batch) * slot_rate;
            trial->work_rate = batch_slot_work(batch) * slot_rate;
        }
        spent += first ? seconds : 0;
        if (trial->is_enough(trial, spent))
            break;
        slots = seconds < LONGEST_LAUNCH_SECONDS ? smaller(2 * slots, horizon) : slots;
    }
    return DRIFTSWEEP_OK;
}

static ds_status try_units(struct backend *backend, const struct plan *plan, struct span units,
                           struct trial *trial, ds_error *error) {
    struct batch *batch;
    TRY(send_phase(trial->callbacks, PHASE, 0, true, error));
    TRY(batch_make(plan, units, &batch, error));
    /* The C compiler asks the callbacks itself. A driver cannot be stopped, but loses nothing. */
    struct watchdog watchdog = {.halt = {.callbacks = trial->callbacks, .phase = PHASE}};
    const struct workload workload = batch_workload(batch, &watchdog.halt);
    ds_status status = batch_runs_apart(batch) ? FAIL(error, "some of it runs in CPython")
                                               : backend->load(backend, &workload, error);
    pthread_t thread;
    if (!status && pthread_create(&thread, NULL, watch, &watchdog) != 0)
        status = FAIL(error, "cannot start a thread");
    if (!status) {
        status = time_launches(backend, batch, &watchdog, trial, error);
        watchdog.deadline = -1;
        pthread_join(thread, NULL);
    }
    backend->unload(backend);
    batch_free(batch);
    return status;
}

ds_status run_trial(struct backend *backend, const struct plan *plan, struct span units,
                    struct trial *trial, ds_error *error) {
    for (units = sample_of(backend, plan, units);;) {
        backend->may_retry = backend->wants_less = false;
        backend->abandoned_slots = 0;
        const ds_status status = try_units(backend, plan, units, trial, error);
        const bool can_halve = backend->wants_less && units.end - units.first > 1;
        if (status != DRIFTSWEEP_FAILED || !(can_halve || backend->may_retry))
            return status;
        units.end -= can_halve ? (units.end - units.first) / 2 : 0;
    }
}
