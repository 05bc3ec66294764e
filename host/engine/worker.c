#include "engine/worker.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/self_test.h"
#include "support/integers.h"
#include "support/machine.h"

/* Short enough for a display's watchdog and for a prompt stop, and long enough to hide a launch. */
static const double LAUNCH_SECONDS = 0.1;
static const double FIRST_RATE = 1e7; /* cost a second */
static const double MOST_GROWTH = 8;
static const double LEAST_PATIENCE_SECONDS = 1;

static ds_status fill_batch(struct pool *pool, struct span units, struct batch **batch,
                            ds_error *error) {
    TRY(batch_make(pool->checkpoint->plan, units, batch, error));
    if (!pool->reuse)
        return DRIFTSWEEP_OK;
    pthread_mutex_lock(&pool->reuse_mutex);
    const ds_status status =
        reuse_fill(pool->reuse, units, (*batch)->results, (*batch)->finished, error);
    pthread_mutex_unlock(&pool->reuse_mutex);
    batch_settle(*batch);
    return status;
}

/* Lets go of the pool while it sets the instances up, which can be long. */
static ds_status start_batch(struct worker *worker, struct batch **batch, ds_error *error) {
    struct pool *pool = worker->pool;
    const struct plan *plan = pool->checkpoint->plan;
    struct buffer *unstarted = &pool->checkpoint->unstarted;
    struct span *front = BUFFER_ITEMS(unstarted, struct span);
    double bytes;
    const struct span units =
        plan_batch(plan, *front, worker->backend->batch_bytes, pool->batch_work, &bytes);
    front->first = units.end;
    if (front->first == front->end) {
        memmove(front, front + 1, unstarted->size - sizeof *front);
        buffer_truncate(unstarted, unstarted->size - sizeof *front);
    }
    pool->busy++;
    worker->has_batch = worker->is_preparing = true;
    pthread_mutex_unlock(&pool->mutex);
    const ds_status status = fill_batch(pool, units, batch, error);
    pthread_mutex_lock(&pool->mutex);
    worker->has_batch = worker->is_preparing = false;
    pool->busy--;
    /* A checkpoint finds what is unstarted from the gaps, so a failure here loses nothing. */
    TRY(status);
    pool->work_left -= plan_work(plan, units) - batch_work_left(*batch);
    return DRIFTSWEEP_OK;
}

static void stop_for(struct pool *pool, ds_status status, const ds_error *error) {
    if (!pool->status) {
        pool->status = status;
        pool->error = *error;
    }
    pool->stopping = true;
}

/* Gives NULL when this worker should end. With nothing to take, it waits for those still busy,
 * since one of them may fail and hand its batch back. */
static struct batch *take_batch(struct worker *worker) {
    struct pool *pool = worker->pool;
    struct checkpoint *checkpoint = pool->checkpoint;
    while (!pool->stopping &&
           (pool->pausing || (pool->busy && !checkpoint->waiting && !checkpoint->unstarted.size)))
        pthread_cond_wait(&pool->changed, &pool->mutex);
    struct batch *batch = pool->stopping ? NULL : checkpoint->waiting;
    if (batch) {
        checkpoint->waiting = batch->next;
        batch->next = NULL;
    } else if (!pool->stopping && checkpoint->unstarted.size) {
        ds_error error;
        const ds_status status = start_batch(worker, &batch, &error);
        if (status) {
            stop_for(pool, status, &error);
            batch_free(batch);
            return NULL;
        }
    }
    return batch;
}

/* Counts the work, and says whether to carry on. */
static bool count_work(struct pool *pool, double work) {
    pthread_mutex_lock(&pool->mutex);
    pool->work_left -= work;
    pool->work_run += work;
    const bool carry_on = !pool->pausing && !pool->stopping;
    pthread_mutex_unlock(&pool->mutex);
    return carry_on;
}

static void set_launching(struct worker *worker, struct batch *batch, double deadline) {
    pthread_mutex_lock(&worker->pool->mutex);
    worker->held = batch;
    worker->deadline = deadline;
    if (!worker->pool->stopping)
        worker->halt.is_set = false;
    pthread_mutex_unlock(&worker->pool->mutex);
}

static ds_status launch(struct worker *worker, struct batch *batch, uint64_t *slot, uint64_t end,
                        double deadline) {
    set_launching(worker, batch, deadline);
    const ds_status status = worker->backend->advance(worker->backend, slot, end, &worker->error);
    set_launching(worker, NULL, 0);
    return status;
}

static ds_status launch_for_test(void *worker, struct batch *batch, uint64_t *slot, uint64_t end) {
    return launch(worker, batch, slot, end, 0);
}

static void move_states(struct batch *batch, const uint64_t *from, uint64_t *to) {
    for (size_t i = 0; i < batch->running_count; i++)
        batch->running[i].state = to + ((const uint64_t *)batch->running[i].state - from);
}

/* The backend keeps what it has loaded, and so it may store only into a copy of the states. */
static ds_status look_at_part(struct worker *worker, struct batch *batch, uint64_t slot) {
    const size_t bytes = batch->state_words * sizeof *batch->states;
    uint64_t *copy;
    NEED(copy, malloc(bytes), &worker->error);
    memcpy(copy, batch->states, bytes);
    move_states(batch, batch->states, copy);
    const ds_status status = worker->backend->store(worker->backend, &worker->error);
    if (!status)
        batch_end_parts(batch, slot);
    move_states(batch, copy, batch->states);
    free(copy);
    return status;
}

/* Launches at least once, so that a run advances however often it is paused. */
static ds_status launch_until(struct worker *worker, struct batch *batch, uint64_t *slot,
                              bool *carry_on) {
    struct backend *backend = worker->backend;
    const uint64_t fixed = worker->pool->settings.slots_per_launch;
    const uint64_t stop = batch_next_stop(batch);
    const double slot_work = batch_slot_work(batch);
    const double slot_cost = batch_slot_cost(batch);
    /* Afresh for each load: a rate measured on a full device says nothing of a nearly empty one. */
    double rate = FIRST_RATE;
    const double loaded = seconds_now();
    while (*slot < stop && *carry_on) {
        const uint64_t first = *slot;
        const uint64_t slots =
            fixed ? fixed : (uint64_t)fmin(ceil(rate * LAUNCH_SECONDS / slot_cost), MOST_SLOTS);
        const double start = seconds_now();
        const uint64_t end = smaller(stop, batch_launch_end(batch, first, slots));
        /* Abandoning it would lose all since the load, so it gets as long again. */
        const double patience = fmax(start - loaded, LEAST_PATIENCE_SECONDS);
        TRY(launch(worker, batch, slot, end, fixed || end == first + 1 ? 0 : start + patience));
        const double done = (double)(*slot - first);
        rate = fmin(slot_cost * done / fmax(seconds_now() - start, 1e-6), MOST_GROWTH * rate);
        *carry_on = count_work(worker->pool, slot_work * done);
        if (*slot < stop && *carry_on && *slot == batch_next_part_end(batch, first))
            TRY(look_at_part(worker, batch, *slot));
    }
    return backend->store(backend, &worker->error);
}

static void set_preparing(struct worker *worker, struct batch *batch) {
    pthread_mutex_lock(&worker->pool->mutex);
    worker->held = batch;
    worker->is_preparing = batch;
    pthread_mutex_unlock(&worker->pool->mutex);
}

struct apart {
    struct pool *pool;
    struct batch *batch;
};

static bool end_apart(void *context, const struct instance *instance) {
    const struct apart *apart = context;
    const double slots = (double)apart->batch->plan->sweep->slots[instance->v];
    batch_finish(apart->batch, instance);
    return count_work(apart->pool, instance->scenario->demands.work * slots);
}

/* These come first, so that a backend never sees one. Says whether none is left. */
static bool run_apart(struct worker *worker, struct batch *batch) {
    struct pool *pool = worker->pool;
    if (!batch_runs_apart(batch))
        return true;
    set_launching(worker, NULL, 0);
    const struct workload workload = batch_workload(batch, &worker->halt);
    const struct runner runner = {pool->settings.threads, end_apart, &(struct apart){pool, batch}};
    ds_error error;
    const ds_status status = batch->plan->sweep->kind->state.run_apart(&workload, &runner, &error);
    batch_settle(batch);
    pthread_mutex_lock(&pool->mutex);
    if (status)
        stop_for(pool, status, &error);
    provenance_add(&pool->checkpoint->provenance, "python", "CPython");
    pthread_mutex_unlock(&pool->mutex);
    return !batch_runs_apart(batch) && count_work(pool, 0);
}

/* On failure the batch stands where it was last stored, ready for another device. */
static ds_status run_batch(struct worker *worker, struct batch *batch) {
    struct backend *backend = worker->backend;
    /* Launches of a set length do all of the work, and the self-test none. */
    const bool is_fixed = worker->pool->settings.slots_per_launch;
    for (bool carry_on = run_apart(worker, batch); batch->running_count && carry_on;) {
        const struct workload workload = batch_workload(batch, &worker->halt);
        uint64_t slot = batch->slot;
        set_preparing(worker, batch);
        ds_status status = backend->load(backend, &workload, &worker->error);
        set_preparing(worker, NULL);
        if (!status)
            status = self_test(backend, &(struct launcher){launch_for_test, worker}, batch,
                               &worker->tested, is_fixed, &slot, &worker->error);
        if (slot > batch->slot && is_fixed)
            slot = batch->slot;
        else if (slot > batch->slot)
            carry_on =
                count_work(worker->pool, batch_slot_work(batch) * (double)(slot - batch->slot));
        else if (!status)
            status = launch_until(worker, batch, &slot, &carry_on);
        backend->unload(backend);
        if (backend->abandoned_slots) {
            const uint64_t slots = backend->abandoned_slots;
            batch->caution =
                (struct caution){{slot, slot + slots}, divide_up(slots, (uint64_t)MOST_GROWTH)};
        }
        if (status) {
            backend->may_retry |= backend->abandoned_slots || worker->halt.is_set;
            count_work(worker->pool, -batch_slot_work(batch) * (double)(slot - batch->slot));
            return status;
        }
        if (slot > batch->slot)
            batch_end_parts(batch, slot);
        batch->slot = slot;
        batch_settle(batch);
    }
    return DRIFTSWEEP_OK;
}

static void hand_back(const struct worker *worker, struct batch *batch) {
    struct checkpoint *checkpoint = worker->pool->checkpoint;
    if (!batch->running_count) {
        ds_error error;
        const ds_status status =
            journal_append(&checkpoint->journal, batch->units, batch->results, &error);
        if (!status) {
            batch_free(batch);
            return;
        }
        stop_for(worker->pool, status, &error);
    }
    batch->next = checkpoint->waiting;
    checkpoint->waiting = batch;
}

void *worker_run(void *argument) {
    struct worker *worker = argument;
    struct pool *pool = worker->pool;
    if (pool->settings.batch_bytes > 0)
        worker->backend->batch_bytes = pool->settings.batch_bytes;
    pthread_mutex_lock(&pool->mutex);
    for (struct batch *batch; !worker->failed && (batch = take_batch(worker));) {
        const uint64_t first_slot = batch->slot;
        worker->has_batch = true;
        pool->busy++;
        pthread_mutex_unlock(&pool->mutex);
        struct backend *backend = worker->backend;
        backend->may_retry = backend->wants_less = false;
        backend->abandoned_slots = 0;
        const ds_status status = run_batch(worker, batch);
        const bool has_advanced = batch->slot > first_slot;
        if (status && backend->wants_less && batch->units.end - batch->units.first > 1)
            backend->may_retry = !batch_halve(&batch, &worker->error);
        pthread_mutex_lock(&pool->mutex);
        if (has_advanced)
            provenance_add(&pool->checkpoint->provenance, worker->backend->name,
                           worker->backend->device);
        worker->failed = status && !worker->backend->may_retry;
        while (batch) {
            struct batch *next = batch->next;
            batch->next = NULL;
            hand_back(worker, batch);
            batch = next;
        }
        worker->has_batch = false;
        pool->busy--;
        pthread_cond_broadcast(&pool->changed);
    }
    lookup_free(&worker->tested);
    pool->alive--;
    pthread_cond_broadcast(&pool->changed);
    pthread_mutex_unlock(&pool->mutex);
    return NULL;
}
