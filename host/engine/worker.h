/* A thread for each device, taking batches from a shared pool as it becomes free. */
#ifndef ENGINE_WORKER_H
#define ENGINE_WORKER_H

#include <pthread.h>

#include "engine/checkpoint.h"
#include "results/reuse.h"

struct engine_settings {
    uint64_t slots_per_launch; /* 0 sizes launches by the clock */
    double batch_bytes;        /* 0 leaves it to each backend */
    double checkpoint_seconds;
    unsigned threads; /* for instances that run apart */
};

/* The mutex guards everything that changes here, and the checkpoint. */
struct pool {
    pthread_mutex_t mutex;
    pthread_mutex_t reuse_mutex; /* guards the reuse, and so all use of HDF5 */
    pthread_cond_t changed;
    struct engine_settings settings;
    struct checkpoint *checkpoint;
    struct reuse *reuse; /* or NULL */
    double batch_work;   /* the most for one batch, so that several devices can share */
    double work_left;
    double work_run;  /* by this call, and not reused */
    size_t alive;     /* workers */
    size_t busy;      /* workers that hold a batch */
    bool pausing;     /* workers hand their batches back, and wait */
    bool stopping;    /* workers hand their batches back, and end */
    ds_status status; /* of what is no device's fault, such as a full disk */
    ds_error error;
};

struct worker {
    struct pool *pool;
    struct backend *backend;
    pthread_t thread;
    struct lookup tested; /* kernels, by their digests */
    bool is_preparing;    /* it is setting up or building */
    bool has_batch;
    struct batch *held; /* while it is loaded or launched, and so its states stand still */
    struct halt halt;
    double deadline; /* of the launch that is running, or 0 */
    bool failed;
    ds_error error;
};

/* The thread's function. It takes a struct worker. */
void *worker_run(void *argument);

#endif
