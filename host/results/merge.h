/* Joins the shards of one sweep into one file. */
#ifndef RESULTS_MERGE_H
#define RESULTS_MERGE_H

#include "support/callbacks.h"

/* Checks every shard first, and writes to `path` only if they are all there, once, and whole. */
ds_status merge_shards(const char *const *shard_paths, size_t count, const char *path,
                       const struct callbacks *callbacks, ds_error *error);

#endif
