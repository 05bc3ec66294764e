/* Packs linear programs: lanes are values of V. */
#ifndef BACKEND_PACKING_PROBLEM_PACKS_H
#define BACKEND_PACKING_PROBLEM_PACKS_H

#include "backend/packing/job.h"

/* These four do for problems what their namesakes do for networks. */
ds_status lay_out_problems(struct job *job, const struct workload *workload,
                           const struct target *target, ds_error *error);
ds_status problem_pack_fill(struct job *job, struct pack *pack, ds_error *error);
void problem_pack_series(const struct job *job, const struct pack *pack, uint64_t first,
                         size_t count);
void problem_pack_empty(const struct job *job, const struct pack *pack);

#endif
