#include "slurm/scripts.h"

#include <inttypes.h>

#include "support/format.h"

static void begin(const struct workspace *workspace, const char *directives,
                  struct buffer *script) {
    buffer_format(script, "#!/bin/sh\n%sset -eu\ncd ", directives);
    append_shell_word(script, workspace->folder);
    buffer_text(script, "\n");
}

void write_shard_script(const struct workspace *workspace, const char *program,
                        const char *const *flags, size_t flag_count, struct buffer *script) {
    begin(workspace,
          "#SBATCH --job-name=driftsweep\n"
          "#SBATCH --requeue\n"
          "#SBATCH --open-mode=append\n"
          "#SBATCH --signal=B:USR1@60\n",
          script);
    buffer_text(script,
                "shard=$((SLURM_ARRAY_TASK_ID + ${1:-0}))\n"
                "# A task can be requeued just after it has finished.\n"
                "if [ -e \"shard-$shard.h5\" ]; then exit 0; fi\n"
                "# Kernel caches race on shared home directories.\n"
                "cache=\"${TMPDIR:-/tmp}/driftsweep-cache-$(id -u)-$SLURM_JOB_ID\"\n"
                "export XDG_CACHE_HOME=\"$cache\" POCL_CACHE_DIR=\"$cache/pocl\" "
                "CUDA_CACHE_PATH=\"$cache/cuda\"\n"
                "# exec lets Slurm's signals reach the program, which saves a checkpoint at once.\n"
                "exec ");
    append_shell_word(script, program);
    /* The count is written out, since SLURM_ARRAY_TASK_COUNT describes only one submission. */
    buffer_format(script,
                  " run sweep.yaml --inputs inputs --shard \"$shard/%" PRIu64
                  "\" -o \"shard-$shard.h5\"",
                  workspace->shard_count);
    for (size_t i = 0; i < flag_count; i++) {
        buffer_text(script, " ");
        append_shell_word(script, flags[i]);
    }
    buffer_text(script, "\n");
}

void write_merge_script(const struct workspace *workspace, const char *program, bool force,
                        struct buffer *script) {
    begin(workspace, "#SBATCH --job-name=driftsweep-merge\n", script);
    buffer_text(script, "exec ");
    append_shell_word(script, program);
    buffer_text(script, force ? " merge --force -o " : " merge -o ");
    append_shell_word(script, workspace->output);
    buffer_text(script, " shard-*.h5\n");
}
