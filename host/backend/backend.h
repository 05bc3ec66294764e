/* A backend advances instances, and is five functions. */
#ifndef BACKEND_BACKEND_H
#define BACKEND_BACKEND_H

#include "model/sweep.h"

struct instance {
    const struct scenario *scenario;
    uint64_t unit;
    uint64_t seed;
    uint32_t policy; /* enum policy */
    uint32_t v;      /* index */
    void *tally;
    double *row; /* for the workload's owner */
};

/* Instances that all stand at the same slot, in unit order, and in a unit by policy and then by
 * ascending V. It must outlive its time on a backend. */
struct workload {
    const struct sweep *sweep;
    const struct instance *instances;
    size_t count;
    uint64_t slot;
    /* Gets each series window as it ends, laid out like a tally's. It may be called for several
     * instances at once, and again for the same window after a failure. */
    void (*close_window)(const void *context, const struct instance *instance, uint64_t window,
                         const void *sums);
    const void *context;
};

/* How instances map to work-items. */
enum layout { LAYOUT_AUTO, LAYOUT_VECTOR, LAYOUT_INSTANCE, LAYOUT_DEVICE };

struct backend_settings {
    unsigned threads;
    enum layout layout;
    unsigned vector_bytes; /* the most to use; 0 for what the CPU has */
};

struct backend {
    const char *name;
    char device[200];
    double batch_bytes; /* the memory that suits a batch here */
    bool is_reference;
    ds_status (*load)(struct backend *backend, const struct workload *workload, ds_error *error);
    /* One launch from `*slot`, which it moves on: to `end`, unless its buffers hold fewer slots. */
    ds_status (*advance)(struct backend *backend, uint64_t *slot, uint64_t end, ds_error *error);
    /* Updates every tally, or on failure none. Call it at most once for each load. */
    ds_status (*store)(struct backend *backend, ds_error *error);
    /* Follows every load, even one that failed. */
    void (*unload)(struct backend *backend);
    void (*close)(struct backend *backend);

    bool may_retry; /* set by a launch that failed in a way that the backend will now avoid */
};

/* Small enough to keep a run's memory low, and large enough for every core to have work. */
static inline double cpu_batch_bytes(unsigned threads) {
    return (64.0 + 16.0 * threads) * (1 << 20);
}

#endif
