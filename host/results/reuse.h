/* Copies unchanged instances out of an earlier results file. */
#ifndef RESULTS_REUSE_H
#define RESULTS_REUSE_H

#include "results/file.h"
#include "sweep/plan.h"

struct reuse {
    struct arena arena;
    const struct plan *plan;
    struct results old;
    /* For each axis, the old index of each new one, or NO_MATCH. NULL if nothing can be reused. */
    uint32_t *matches[INSTANCE_AXES];
    const struct outline **outlines; /* [old scenario], if they are code */
    uint64_t copied;
};

/* Call reuse_close whatever the status. */
ds_status reuse_open(struct reuse *reuse, const char *path, const struct plan *plan,
                     const struct callbacks *callbacks, ds_error *error);
/* Fills the results of the units' instances that the old file has, and marks them in `finished`. */
ds_status reuse_fill(struct reuse *reuse, struct span units, double *results, uint8_t *finished,
                     ds_error *error);
/* Names the input files that have changed, if any scenario could not be reused. */
void reuse_append_changes(const struct reuse *reuse, struct buffer *out);
void reuse_close(struct reuse *reuse);

#endif
