/* Times a backend on the opening slots of some units, and throws the work away. */
#ifndef ENGINE_TRIAL_H
#define ENGINE_TRIAL_H

#include "engine/batch.h"

/* Launches grow until `is_enough`, which is told the seconds so far and the last launch's rate. */
struct trial {
    const struct callbacks *callbacks;
    bool (*is_enough)(const struct trial *trial, double seconds);
    const void *context;
    double cost_rate; /* a second */
    double work_rate;
};

/* It takes only as many of the units as fill the backend. */
ds_status run_trial(struct backend *backend, const struct plan *plan, struct span units,
                    struct trial *trial, ds_error *error);

#endif
