/* The options that a user passes on to sbatch. */
#ifndef SLURM_SBATCH_OPTIONS_H
#define SLURM_SBATCH_OPTIONS_H

#include "support/buffer.h"

/* `words` holds const char *. Refuses those that would break our bookkeeping, and gives the cluster
 * that they name, if any. */
ds_status check_sbatch_options(const struct buffer *words, const char **cluster, ds_error *error);
/* Adds those that suit the merge, which needs no GPU and has its own dependency. */
void append_for_merge(const struct buffer *words, struct buffer *arguments);

#endif
