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
                        const char *const *flags, size_t flag_count, uint64_t requeues,
                        struct buffer *script) {
    begin(workspace,
          "#SBATCH --job-name=driftsweep\n"
          "#SBATCH --requeue\n"
          "#SBATCH --open-mode=append\n"
          "#SBATCH --signal=B:USR1@60\n",
          script);
    buffer_text(
        script,
        "shard=$((SLURM_ARRAY_TASK_ID + ${1:-0}))\n"
        "# A task can be requeued just after it has finished.\n"
        "if [ -e \"shard-$shard.h5\" ]; then exit 0; fi\n"
        "# Kernel caches race on shared home directories.\n"
        "cache=\"${TMPDIR:-/tmp}/driftsweep-cache-$(id -u)-$SLURM_JOB_ID\"\n"
        "export XDG_CACHE_HOME=\"$cache\" POCL_CACHE_DIR=\"$cache/pocl\" "
        "CUDA_CACHE_PATH=\"$cache/cuda\"\n"
        "# Slurm signals only this shell. The program then saves a checkpoint, and exits with 75.\n"
        "trap 'signalled=1; kill -TERM \"$!\" || true' USR1 TERM\n");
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
    buffer_format(
        script,
        " &\n"
        "status=0\n"
        "wait \"$!\" || status=$?\n"
        "while [ -n \"${signalled:-}\" ] && [ \"$status\" -gt 128 ] && [ -e \"/proc/$!\" ]; do\n"
        "  status=0\n"
        "  wait \"$!\" || status=$?\n"
        "done\n"
        "# A task that was cancelled is no longer RUNNING, and must stay cancelled.\n"
        "if [ \"$status\" != 0 ] && [ -n \"${signalled:-}\" ] && [ \"${SLURM_RESTART_COUNT:-0}\" "
        "-lt %" PRIu64 " ]; then\n"
        "  task=\"${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID\"\n"
        "  if scontrol show job \"$task\" | grep -q JobState=RUNNING; then scontrol requeue "
        "\"$task\"; fi\n"
        "fi\n"
        "exit \"$status\"\n",
        requeues);
}

void write_merge_script(const struct workspace *workspace, const char *program, const char *flags,
                        struct buffer *script) {
    begin(workspace, "#SBATCH --job-name=driftsweep-merge\n", script);
    buffer_text(script, "exec ");
    append_shell_word(script, program);
    buffer_format(script, " merge%s -o ", flags);
    append_shell_word(script, workspace->output);
    buffer_text(script, " shard-*.h5\n");
}
