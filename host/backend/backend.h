/* A backend advances instances, and is five functions. */
#ifndef BACKEND_BACKEND_H
#define BACKEND_BACKEND_H

#include "sweep/kind.h"

struct backend_settings {
    unsigned threads;
    enum layout layout;
    unsigned vector_bytes; /* the most to use; 0 for what the CPU has */
};

struct backend {
    const char *name;
    char device[200];
    double batch_bytes;            /* the memory that suits a batch here */
    unsigned threads;              /* of a CPU */
    double items_to_fill;          /* work-items; 0 for a CPU */
    const struct packing *packing; /* of what is loaded; NULL if it runs no kernels */
    ds_status (*load)(struct backend *backend, const struct workload *workload, ds_error *error);
    /* One launch from `*slot`, which it moves on: to `end`, unless its buffers hold fewer slots. */
    ds_status (*advance)(struct backend *backend, uint64_t *slot, uint64_t end, ds_error *error);
    /* Updates every state, or on failure none. The states must be as they were at the load. */
    ds_status (*store)(struct backend *backend, ds_error *error);
    /* Follows every load, even one that failed. */
    void (*unload)(struct backend *backend);
    void (*close)(struct backend *backend);

    /* Set by a failure that the backend will now avoid, or that a smaller batch would. */
    bool may_retry;
    bool wants_less;
    uint64_t abandoned_slots; /* the failure was a launch of so many, which ran too long */
    bool lacks_time;          /* the device cannot run even one slot in a launch */
};

/* What is loaded is spoilt, but the states as they were last stored are not. */
static inline ds_status abandon_launch(struct backend *backend, uint64_t slots, ds_error *error) {
    backend->abandoned_slots = slots;
    return FAIL(error, "a launch ran too long");
}

/* Small enough to keep a run's memory low, and large enough for every core to have work. */
static inline double cpu_batch_bytes(unsigned threads) {
    return (64.0 + 16.0 * threads) * (1 << 20);
}

#endif
