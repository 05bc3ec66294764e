/* A workload packed for the kernels: a job for each width of lane that it needs. The native and
 * OpenCL backends differ only in where they run these buffers. */
#ifndef BACKEND_PACKING_PACKING_H
#define BACKEND_PACKING_PACKING_H

#include "backend/packing/job.h"

enum { MOST_JOBS = 3 };

struct packing {
    struct arena arena;
    size_t job_count;
    struct job jobs[MOST_JOBS];
};

/* Call packing_free whatever the status. */
ds_status packing_make(struct packing *packing, const struct workload *workload,
                       const struct target *target, ds_error *error);
uint64_t packing_launch_end(const struct packing *packing, uint64_t slot, uint64_t end);
bool job_ends_windows(const struct job *job, uint64_t slot, uint64_t end);
/* Closes the windows that a launch over slot <= t < end has left in the series buffer. */
void job_collect_series(const struct job *job, uint64_t slot, uint64_t end);
void packing_store(const struct packing *packing);
void packing_free(struct packing *packing);

#endif
