/* A workload packed for the kernels: a dispatch for each build of them that it needs. */
#ifndef SWEEP_PACKING_H
#define SWEEP_PACKING_H

#include "sweep/dispatch.h"

struct packing {
    struct arena arena;
    const struct workload *workload;
    const struct target *target;
    size_t count;
    struct dispatch **dispatches;
};

/* Call packing_free whatever the status. */
ds_status packing_make(struct packing *packing, const struct workload *workload,
                       const struct target *target, ds_error *error);
/* For a kind's `pack`: adds an empty dispatch. */
ds_status packing_add(struct packing *packing, struct geometry geometry, struct dispatch **dispatch,
                      ds_error *error);
/* Where a launch from `slot` towards `end` must stop for its draws and its series to fit. */
uint64_t packing_launch_end(const struct packing *packing, uint64_t slot, uint64_t end);
bool launch_ends_windows(const struct dispatch *dispatch, uint64_t slot, uint64_t end);
/* Takes the windows that a launch over slot <= t < end has left in the series buffer. */
void launch_collect_series(const struct dispatch *dispatch, uint64_t slot, uint64_t end);
void packing_store(const struct packing *packing);
void packing_free(struct packing *packing);

#endif
