/* The two job scripts. Every path and option in them is quoted as text. */
#ifndef SLURM_SCRIPTS_H
#define SLURM_SCRIPTS_H

#include "slurm/workspace.h"

/* Its argument is the offset to add to the array's task number. */
void write_shard_script(const struct workspace *workspace, const char *program,
                        const char *const *flags, size_t flag_count, uint64_t requeues,
                        struct buffer *script);
void write_merge_script(const struct workspace *workspace, const char *program, const char *flags,
                        struct buffer *script);

#endif
