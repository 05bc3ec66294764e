#include "slurm/queue.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/files.h"
#include "support/process.h"

enum { DEFAULT_ARRAY_SIZE = 1001 };

/* These would change what the commands list, or pass an interactive job's settings on. The first
 * few ask for GPUs, which only the merge must be spared. */
static const char *const unwanted[] = {"SBATCH_GRES",
                                       "SBATCH_GPU",
                                       "SBATCH_MEM_PER_GPU",
                                       "SBATCH_CPUS_PER_GPU",
                                       "SQUEUE_",
                                       "SCANCEL_",
                                       "SCONTROL_",
                                       "SLURM_CPUS_PER_TASK=",
                                       "SLURM_TRES_PER_TASK=",
                                       "SBATCH_ARRAY_INX=",
                                       "SBATCH_WAIT=",
                                       "SBATCH_SIGNAL=",
                                       NULL};
enum { GPU_VARIABLES = 4, MOST_WORDS = 10 };

/* Runs one of Slurm's commands on the workspace's cluster. */
static ds_status ask(const struct workspace *workspace, const char *const *words,
                     struct buffer *output, ds_error *error) {
    const char *all[MOST_WORDS] = {*words, "--clusters", workspace->cluster};
    for (size_t count = workspace->cluster ? 3 : 1; (all[count++] = *++words);) {
    }
    return process_run(all, &(struct process_setting){.unset = unwanted}, output, error);
}

static uint64_t setting_in(const struct buffer *configuration, const char *name) {
    const char *line = strstr(buffer_string(configuration), name);
    return line && strchr(line, '=') ? strtoull(strchr(line, '=') + 1, NULL, 10) : 0;
}

uint64_t slurm_array_size(const struct workspace *workspace) {
    struct buffer output = {0};
    if (ask(workspace, (const char *const[]){"scontrol", "show", "config", NULL}, &output, NULL))
        buffer_truncate(&output, 0);
    const uint64_t indices = setting_in(&output, "\nMaxArraySize");
    const uint64_t tasks = setting_in(&output, "max_array_tasks");
    buffer_free(&output);
    const uint64_t size = indices ? indices : DEFAULT_ARRAY_SIZE;
    return tasks && tasks < size ? tasks : size;
}

/* Reads a line that starts with up to two numbers, and gives the next line, or NULL at the end.
 * A number that is not there reads as UINT64_MAX. */
static const char *read_pair(const char *line, uint64_t pair[2]) {
    if (!*line)
        return NULL;
    for (size_t i = 0; i < 2; i++) {
        pair[i] = *line >= '0' && *line <= '9' ? strtoull(line, NULL, 10) : UINT64_MAX;
        line += strspn(line, "0123456789");
        line += *line == ' ';
    }
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

static ds_status find_jobs(const struct workspace *workspace, struct buffer *jobs, bool *queued,
                           struct buffer *text, ds_error *error) {
    const char *path;
    TRY(workspace_path(workspace, "jobs", &path, error));
    if (!file_exists(path))
        return DRIFTSWEEP_OK;
    TRY(file_read(path, 1 << 24, NOWHERE, text, error));
    uint64_t pair[2];
    for (const char *line = buffer_string(text); (line = read_pair(line, pair));) {
        const struct slurm_job job = {pair[0], pair[1], false};
        BUFFER_ADD(jobs, job);
    }
    TRY(buffer_check(jobs, error));
    char user[32];
    snprintf(user, sizeof user, "--user=%lu", (unsigned long)getuid());
    buffer_truncate(text, 0);
    TRY(ask(workspace,
            (const char *const[]){"squeue", "--noheader", "--all", "--array", user,
                                  "--format=%F %K", NULL},
            text, error));
    for (const char *line = buffer_string(text); (line = read_pair(line, pair));) {
        for (size_t i = 0; i < BUFFER_COUNT(jobs, struct slurm_job); i++) {
            struct slurm_job *job = &BUFFER_ITEMS(jobs, struct slurm_job)[i];
            job->active |= job->id == pair[0];
            if (job->id == pair[0] && job->offset < workspace->shard_count &&
                pair[1] < workspace->shard_count - job->offset)
                queued[job->offset + pair[1]] = true;
        }
    }
    return DRIFTSWEEP_OK;
}

ds_status slurm_find_jobs(const struct workspace *workspace, struct buffer *jobs, bool *queued,
                          ds_error *error) {
    struct buffer text = {0};
    const ds_status status = find_jobs(workspace, jobs, queued, &text, error);
    buffer_free(&text);
    return status;
}

static ds_status submit(const struct workspace *workspace, const char *const *arguments,
                        uint64_t offset, struct buffer *jobs, struct buffer *text,
                        ds_error *error) {
    const struct process_setting setting = {.unset = unwanted +
                                                     (offset == MERGE_JOB ? 0 : GPU_VARIABLES)};
    if (process_run(arguments, &setting, text, error))
        return strstr(buffer_string(text), "MaxSubmit")
                   ? FAIL(error,
                          "%s\nThat limit counts every task: use fewer --shards, or repeat this "
                          "command as tasks end",
                          error->message)
                   : DRIFTSWEEP_FAILED;
    /* A site's plugins may print notices around the job's number. */
    struct slurm_job job = {UINT64_MAX, offset, true};
    uint64_t pair[2];
    for (const char *line = buffer_string(text); (line = read_pair(line, pair));)
        job.id = pair[0] != UINT64_MAX ? pair[0] : job.id;
    if (job.id == UINT64_MAX)
        return FAIL(error, "sbatch gave no job number: %s", buffer_string(text));
    BUFFER_ADD(jobs, job);
    TRY(buffer_check(jobs, error));
    buffer_truncate(text, 0);
    for (size_t i = 0; i < BUFFER_COUNT(jobs, struct slurm_job); i++) {
        const struct slurm_job *known = &BUFFER_ITEMS(jobs, struct slurm_job)[i];
        if (known->active && known->offset == MERGE_JOB)
            buffer_format(text, "%" PRIu64 " merge\n", known->id);
        else if (known->active)
            buffer_format(text, "%" PRIu64 " %" PRIu64 "\n", known->id, known->offset);
    }
    const char *path;
    TRY(buffer_check(text, error));
    TRY(workspace_path(workspace, "jobs", &path, error));
    return file_replace(path, text->data, text->size, error);
}

ds_status slurm_submit(const struct workspace *workspace, const char *const *arguments,
                       uint64_t offset, struct buffer *jobs, ds_error *error) {
    struct buffer text = {0};
    const ds_status status = submit(workspace, arguments, offset, jobs, &text, error);
    buffer_free(&text);
    return status;
}

/* A job that has just ended cannot be cancelled, and need not be. */
void slurm_cancel(const struct workspace *workspace, uint64_t id) {
    char number[32];
    struct buffer output = {0};
    snprintf(number, sizeof number, "%" PRIu64, id);
    ask(workspace, (const char *const[]){"scancel", "--state=PENDING", number, NULL}, &output,
        NULL);
    buffer_free(&output);
}
