/* The folder OUT.h5.shards: the frozen sweep and inputs, the job scripts, the logs and shards. */
#ifndef SLURM_WORKSPACE_H
#define SLURM_WORKSPACE_H

#include "sweep/fingerprint.h"

struct workspace {
    struct arena *arena;
    const char *output; /* absolute, like the rest */
    const char *folder;
    uint64_t shard_count;
    struct fingerprint fingerprint; /* by meaning */
    struct sweep_hashes hashes;
    const char *cluster; /* that its jobs go to, or NULL for the local one */
    bool exists;
};

/* Writes nothing. Refuses a folder that was made for another sweep or number of shards. */
ds_status workspace_find(struct workspace *workspace, struct arena *arena, const char *output,
                         const struct sweep *sweep, uint64_t shard_count, ds_error *error);
/* Refuses a cluster other than the one that the folder was made for. */
ds_status workspace_agree_on_cluster(const struct workspace *workspace, ds_error *error);
/* Makes the folder and copies the sweep and its input files into it, unless it exists. */
ds_status workspace_freeze(const struct workspace *workspace, const struct sweep *sweep,
                           ds_error *error);
ds_status workspace_path(const struct workspace *workspace, const char *name, const char **path,
                         ds_error *error);
/* Whether a shard's file is there and whole. One that is there but damaged is named in `damaged`.
 */
ds_status workspace_has_shard(const struct workspace *workspace, uint64_t index, bool *whole,
                              const char **damaged, ds_error *error);

#endif
