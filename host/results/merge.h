/* Joins the shards of one sweep into one file. */
#ifndef RESULTS_MERGE_H
#define RESULTS_MERGE_H

#include "results/file.h"
#include "support/callbacks.h"

/* Checks every shard first, and writes to `path` only if they are there once and whole. With
 * `is_partial`, some may be missing. */
ds_status merge_shards(const char *const *shard_paths, size_t count, const char *path,
                       bool is_partial, const struct callbacks *callbacks, ds_error *error);
/* Copies all that is the same in every shard. */
ds_status copy_axes(const struct results *from, const struct results *to, ds_error *error);

#endif
