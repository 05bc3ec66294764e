/* Joins the shards of one sweep into one file. */
#ifndef RESULTS_MERGE_H
#define RESULTS_MERGE_H

#include "results/file.h"
#include "sweep/kind.h"

struct merge_request {
    const char *const *shard_paths;
    size_t count;
    bool is_partial;                 /* some may be missing */
    const struct kind *const *kinds; /* ends with NULL */
    const struct callbacks *callbacks;
};

/* Checks every shard first, and writes to `path` only if they are there once and whole. Shards of
 * code that different builds have cut may overlap, or leave gaps: then the file is partial, and
 * `*has_gaps` is set. */
ds_status merge_shards(const struct merge_request *request, const char *path, bool *has_gaps,
                       ds_error *error);
/* Copies all that is the same in every shard. */
ds_status copy_axes(const struct results *from, struct results *to, ds_error *error);

#endif
