#include "engine/engine.h"

#include <math.h>
#include <stdlib.h>

#include "support/machine.h"

static const double POLL_SECONDS = 0.05;
/* After a stop, a launch has this long to end by itself, and so to keep its work. */
static const double GRACE_SECONDS = 0.8;

struct supervisor {
    struct pool pool;
    const struct callbacks *callbacks;
    struct worker *workers;
    size_t count;
    bool *told; /* [worker]: its failure was reported */
    double total_work;
    double started; /* when work was first reported, so that building kernels is left out */
    double work_at_start;
    double last_saved;
    double stopping_since;
    bool cancelled;
    bool may_end;
    const struct engine *engine;
};

static void wait_a_moment(struct pool *pool, double seconds) {
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_nsec += (long)(1e9 * seconds);
    until.tv_sec += until.tv_nsec / 1000000000;
    until.tv_nsec %= 1000000000;
    pthread_cond_timedwait(&pool->changed, &pool->mutex, &until);
}

static bool is_only_preparing(const struct supervisor *supervisor) {
    for (size_t i = 0; i < supervisor->count; i++)
        if (supervisor->workers[i].has_batch && !supervisor->workers[i].is_preparing)
            return false;
    return true;
}

static bool stands_still(const struct worker *worker) {
    return !worker->has_batch || worker->is_preparing || (worker->held && worker->halt.is_set);
}

static void halt_late_work(struct supervisor *supervisor) {
    const double now = seconds_now();
    const bool is_stopping = supervisor->pool.stopping;
    if (!is_stopping)
        supervisor->stopping_since = now;
    for (size_t i = 0; i < supervisor->count; i++) {
        struct worker *worker = &supervisor->workers[i];
        if ((worker->deadline > 0 && now > worker->deadline) ||
            (is_stopping && worker->halt.builds) ||
            now - supervisor->stopping_since > GRACE_SECONDS)
            worker->halt.is_set = true;
    }
}

/* Neither a set-up nor a driver's build, which may be part of a first launch, can be interrupted.
 * But its batch stands still, so everything can be saved at once. */
static void save_around_builds(struct supervisor *supervisor) {
    struct checkpoint *checkpoint = supervisor->pool.checkpoint;
    if (!supervisor->cancelled || supervisor->may_end)
        return;
    for (size_t i = 0; i < supervisor->count; i++)
        if (!stands_still(&supervisor->workers[i]))
            return;
    /* Once the halt is set, no C compiler starts. */
    for (size_t i = 0; i < supervisor->count; i++) {
        supervisor->workers[i].halt.is_set = true;
        atomic_thread_fence(memory_order_seq_cst);
        if (supervisor->workers[i].halt.builds)
            return;
    }
    struct batch *waiting = checkpoint->waiting;
    for (size_t i = 0; i < supervisor->count; i++) {
        struct batch *held = supervisor->workers[i].held;
        if (held) {
            held->next = checkpoint->waiting;
            checkpoint->waiting = held;
        }
    }
    supervisor->may_end = checkpoint_save(checkpoint, NULL) == DRIFTSWEEP_OK;
    checkpoint->waiting = waiting;
    for (size_t i = 0; i < supervisor->count; i++)
        if (supervisor->workers[i].held)
            supervisor->workers[i].held->next = NULL;
}

/* The caller's callbacks run without the mutex, so that a slow one holds no device up. */
static void send_state(struct supervisor *supervisor) {
    struct pool *pool = &supervisor->pool;
    if (supervisor->work_at_start <= 0) {
        supervisor->started = seconds_now();
        supervisor->work_at_start = pool->work_run;
    }
    const double rate = (pool->work_run - supervisor->work_at_start) /
                        fmax(seconds_now() - supervisor->started, 1e-9);
    const double left = fmax(pool->work_left, 0);
    const driftsweep_progress progress = {
        supervisor->total_work > 0 ? fmax(1 - left / supervisor->total_work, 0) : 1,
        fmax(rate, 0),
        rate > 0 ? left / rate : -1,
        pool->checkpoint->plan->sweep->kind->names.work_unit,
        is_only_preparing(supervisor) ? "setting up and building kernels" : "running",
        supervisor->may_end};
    pthread_mutex_unlock(&pool->mutex);
    supervisor->cancelled |= send_progress(supervisor->callbacks, &progress);
    pthread_mutex_lock(&pool->mutex);
    pool->stopping |= supervisor->cancelled;
}

static void warn_of_failures(const struct supervisor *supervisor) {
    for (size_t i = 0; i < supervisor->count; i++) {
        const struct worker *worker = &supervisor->workers[i];
        if (worker->failed && !supervisor->told[i] && supervisor->count > 1)
            WARN(supervisor->callbacks, NOWHERE,
                 "%s dropped out, and its work goes to the other devices: %s",
                 worker->backend->device, worker->error.message);
        supervisor->told[i] = worker->failed;
    }
}

static void save_if_due(struct supervisor *supervisor) {
    struct pool *pool = &supervisor->pool;
    if (pool->pausing && !pool->busy && !pool->stopping) {
        pool->status = engine_save(supervisor->engine, &pool->error);
        pool->stopping = pool->status != DRIFTSWEEP_OK;
        pool->pausing = false;
        supervisor->last_saved = seconds_now();
    } else if (pool->busy &&
               seconds_now() - supervisor->last_saved >= pool->settings.checkpoint_seconds) {
        pool->pausing = true;
    }
}

static void supervise(struct supervisor *supervisor) {
    struct pool *pool = &supervisor->pool;
    pthread_mutex_lock(&pool->mutex);
    send_state(supervisor);
    for (size_t i = 0; i < supervisor->count; i++) {
        if (pthread_create(&supervisor->workers[i].thread, NULL, worker_run,
                           &supervisor->workers[i]) != 0) {
            pool->status = FAIL(&pool->error, "cannot start a thread");
            pool->stopping = true;
            supervisor->count = i;
            break;
        }
        pool->alive++;
    }
    for (double reported = seconds_now(); pool->alive;) {
        wait_a_moment(pool, fmin(POLL_SECONDS, fmax(pool->settings.checkpoint_seconds, 0.001)));
        warn_of_failures(supervisor);
        if (seconds_now() - reported >= POLL_SECONDS) {
            send_state(supervisor);
            reported = seconds_now();
        }
        halt_late_work(supervisor);
        save_around_builds(supervisor);
        save_if_due(supervisor);
        pthread_cond_broadcast(&pool->changed);
    }
    pthread_mutex_unlock(&pool->mutex);
    for (size_t i = 0; i < supervisor->count; i++)
        pthread_join(supervisor->workers[i].thread, NULL);
    warn_of_failures(supervisor);
}

static ds_status outcome(struct engine *engine, const struct supervisor *supervisor,
                         ds_error *error) {
    if (supervisor->pool.status) {
        error_write(error, NOWHERE, "%s", supervisor->pool.error.message);
        return supervisor->pool.status;
    }
    if (supervisor->cancelled)
        return DRIFTSWEEP_STOPPED;
    if (!engine->checkpoint->waiting && !engine->checkpoint->unstarted.size)
        return DRIFTSWEEP_OK;
    engine->out_of_devices = true;
    return FAIL(error, "%s: %s",
                supervisor->count > 1 ? "every device failed"
                                      : supervisor->workers->backend->device,
                supervisor->workers->error.message);
}

/* A few batches each let a fast device take more. But a GPU that is not full takes as long for a
 * small batch as for a large one, and then gets just one. */
static double count_batches(const struct checkpoint *checkpoint, struct backend *const *backends,
                            size_t count) {
    double to_fill = 0;
    for (size_t i = 0; i < count; i++)
        to_fill += backends[i]->items_to_fill;
    const double fills =
        plan_items(checkpoint->plan, checkpoint->identity.units) / fmax(to_fill, 1);
    return (double)count * fmin(fmax(floor(fills), 1), 3);
}

static ds_status run_workers(struct engine *engine, struct backend *const *backends, size_t count,
                             struct arena *arena, ds_error *error) {
    struct checkpoint *checkpoint = engine->checkpoint;
    const double left = checkpoint_work_left(checkpoint);
    struct supervisor supervisor = {
        .pool = {.mutex = PTHREAD_MUTEX_INITIALIZER,
                 .settings = engine->settings,
                 .checkpoint = checkpoint,
                 .reuse = engine->reuse,
                 .reuse_mutex = PTHREAD_MUTEX_INITIALIZER,
                 .batch_work =
                     count > 1 ? left / count_batches(checkpoint, backends, count) : INFINITY,
                 .work_left = left},
        .callbacks = engine->callbacks,
        .engine = engine,
        .count = count,
        .total_work = plan_work(checkpoint->plan, checkpoint->identity.units),
        .last_saved = seconds_now(),
        .stopping_since = seconds_now(),
    };
    NEW(arena, supervisor.workers, count, error);
    NEW(arena, supervisor.told, count, error);
    for (size_t i = 0; i < count; i++)
        supervisor.workers[i] = (struct worker){.pool = &supervisor.pool, .backend = backends[i]};
    pthread_condattr_t steady;
    pthread_condattr_init(&steady);
    pthread_condattr_setclock(&steady, CLOCK_MONOTONIC);
    pthread_cond_init(&supervisor.pool.changed, &steady);
    pthread_condattr_destroy(&steady);
    supervise(&supervisor);
    pthread_cond_destroy(&supervisor.pool.changed);
    engine->work_run += supervisor.pool.work_run;
    return outcome(engine, &supervisor, error);
}

ds_status engine_run(struct engine *engine, struct backend *const *backends, size_t count,
                     ds_error *error) {
    struct arena arena = {0};
    engine->out_of_devices = false;
    const ds_status status = run_workers(engine, backends, count, &arena, error);
    arena_free(&arena);
    return status;
}
