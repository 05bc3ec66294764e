/* What Slurm says of its limits, and of the jobs that a workspace has already submitted. */
#ifndef SLURM_QUEUE_H
#define SLURM_QUEUE_H

#include "slurm/workspace.h"

#define MERGE_JOB UINT64_MAX

struct slurm_job {
    uint64_t id;
    uint64_t offset; /* of an array's shards; or MERGE_JOB */
    bool active;
};

/* The most tasks in an array. Slurm's default if it cannot be asked. */
uint64_t slurm_array_size(const struct workspace *workspace);
/* Fills `jobs` with struct slurm_job, and marks in `queued` each shard that is waiting or running.
 */
ds_status slurm_find_jobs(const struct workspace *workspace, struct buffer *jobs, bool *queued,
                          ds_error *error);
/* Runs sbatch, and records the job in `jobs` and in the workspace. */
ds_status slurm_submit(const struct workspace *workspace, const char *const *arguments,
                       uint64_t offset, struct buffer *jobs, ds_error *error);
void slurm_cancel(const struct workspace *workspace, uint64_t id);

#endif
