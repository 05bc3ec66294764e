/* driftsweep submit */
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "commands/backends.h"
#include "commands/common.h"
#include "slurm/queue.h"
#include "slurm/sbatch_options.h"
#include "slurm/scripts.h"
#include "support/files.h"
#include "support/format.h"
#include "support/integers.h"

struct submission {
    struct command *command;
    struct workspace workspace;
    bool *missing; /* [shard]: neither done nor queued */
    uint64_t missing_count;
    struct buffer jobs; /* struct slurm_job[] */
    size_t earlier_jobs;
    struct buffer arguments; /* const char *[] */
    struct buffer scratch;
};

static ds_status find_missing(struct submission *submission) {
    struct command *command = submission->command;
    const struct workspace *workspace = &submission->workspace;
    bool *queued;
    NEW(&command->arena, queued, workspace->shard_count, command->error);
    NEW(&command->arena, submission->missing, workspace->shard_count, command->error);
    /* The queue first: a task that ends between the two looks is then seen in one of them. */
    TRY(slurm_find_jobs(workspace, &submission->jobs, queued, command->error));
    submission->earlier_jobs = BUFFER_COUNT(&submission->jobs, struct slurm_job);
    for (uint64_t shard = 0; shard < workspace->shard_count; shard++) {
        bool whole = queued[shard];
        const char *damaged = NULL;
        if (!whole && workspace->exists)
            TRY(workspace_has_shard(workspace, shard, &whole, &damaged, command->error));
        if (damaged)
            WARN(command->callbacks, IN_FILE(damaged),
                 "this shard is damaged or foreign, so it is set aside as .damaged and run again");
        if (damaged && !command->options->dry_run) {
            const char *aside;
            NEED(aside, arena_format(&command->arena, "%s.damaged", damaged), command->error);
            TRY(file_publish(damaged, aside, true, command->error));
        }
        submission->missing[shard] = !whole;
        submission->missing_count += !whole;
    }
    return DRIFTSWEEP_OK;
}

static ds_status put_script(struct submission *submission, const char *name) {
    struct command *command = submission->command;
    struct buffer *script = &submission->scratch;
    const char *path;
    TRY(buffer_check(script, command->error));
    TRY(workspace_path(&submission->workspace, name, &path, command->error));
    if (command->options->dry_run)
        buffer_format(&command->text, "# ---- %s\n%s\n", name, script->data);
    else
        TRY(file_replace(path, script->data, script->size, command->error));
    buffer_truncate(script, 0);
    return DRIFTSWEEP_OK;
}

static ds_status put_scripts(struct submission *submission) {
    struct command *command = submission->command;
    const driftsweep_options *options = command->options;
    const char *program = options->program ? options->program : "driftsweep";
    if (strchr(program, '/'))
        NEED(program, path_absolute(&command->arena, program), command->error);
    size_t count = BUFFER_COUNT(&options->forwarded, const char *);
    const char **flags;
    NEW(&command->arena, flags, count + 2, command->error);
    memcpy(flags, buffer_string(&options->forwarded), options->forwarded.size);
    if (options->reuse) {
        flags[count++] = "--reuse";
        NEED(flags[count++], path_absolute(&command->arena, options->reuse), command->error);
    }
    write_shard_script(&submission->workspace, program, flags, count, options->requeues,
                       &submission->scratch);
    TRY(put_script(submission, "shard.sh"));
    const char *merge_flags;
    NEED(merge_flags,
         arena_format(&submission->command->arena, "%s%s", options->force ? " --force" : "",
                      options->allow_python ? " --allow-python" : ""),
         submission->command->error);
    write_merge_script(&submission->workspace, program, merge_flags, &submission->scratch);
    return put_script(submission, "merge.sh");
}

static void add_argument(struct submission *submission, const char *argument) {
    BUFFER_ADD(&submission->arguments, argument);
}

/* Moves the scratch text into the arguments. */
static void add_scratch(struct submission *submission) {
    const char *argument = buffer_finish(&submission->scratch, &submission->command->arena);
    submission->arguments.failed |= !argument;
    add_argument(submission, argument);
}

/* The user's options come after our defaults, and before what the job cannot do without. */
static void begin_sbatch(struct submission *submission, bool is_merge) {
    const driftsweep_options *options = submission->command->options;
    const struct buffer *theirs = is_merge ? &options->merge_options : &options->sbatch;
    buffer_truncate(&submission->arguments, 0);
    add_argument(submission, "sbatch");
    add_argument(submission, "--parsable");
    buffer_text(&submission->scratch, "--output=");
    for (const char *c = submission->workspace.folder; *c; c++)
        buffer_append(&submission->scratch, *c == '%' ? "%%" : c, *c == '%' ? 2 : 1);
    buffer_format(&submission->scratch, "/logs/%s", is_merge ? "merge-%j.log" : "%A_%a.log");
    add_scratch(submission);
    if (is_merge)
        append_for_merge(&options->sbatch, &submission->arguments);
    buffer_append(&submission->arguments, theirs->data, theirs->size);
}

static ds_status end_sbatch(struct submission *submission, const char *script, uint64_t offset) {
    struct command *command = submission->command;
    TRY(workspace_path(&submission->workspace, script, &script, command->error));
    add_argument(submission, script);
    if (offset != MERGE_JOB) {
        buffer_format(&submission->scratch, "%" PRIu64, offset);
        add_scratch(submission);
    }
    add_argument(submission, NULL);
    TRY(buffer_check(&submission->arguments, command->error));
    const char *const *arguments = BUFFER_ITEMS(&submission->arguments, const char *);
    if (!command->options->dry_run)
        return slurm_submit(&submission->workspace, arguments, offset, &submission->jobs,
                            command->error);
    for (; *arguments; arguments++) {
        append_shell_word(&command->text, *arguments);
        buffer_text(&command->text, arguments[1] ? " " : "\n");
    }
    const struct slurm_job unsent = {0, offset, true};
    BUFFER_ADD(&submission->jobs, unsent);
    return buffer_check(&submission->jobs, command->error);
}

/* Several arrays would each run that many at once, so each waits for the one before. */
static void add_throttle(struct submission *submission) {
    const struct slurm_job *jobs = BUFFER_ITEMS(&submission->jobs, struct slurm_job);
    size_t count = BUFFER_COUNT(&submission->jobs, struct slurm_job);
    while (count && (!jobs[count - 1].active || jobs[count - 1].offset == MERGE_JOB))
        count--;
    if (!count)
        return;
    if (jobs[count - 1].id)
        buffer_format(&submission->scratch, "--dependency=afterany:%" PRIu64, jobs[count - 1].id);
    else
        buffer_text(&submission->scratch, "--dependency=afterany:ARRAY_JOB");
    add_scratch(submission);
}

/* Sends missing shards from `*next` towards `end` as one array, numbered from there, and moves it
 * on. */
static ds_status submit_array(struct submission *submission, uint64_t *next, uint64_t end) {
    enum { LONGEST_ARRAY_TEXT = 4000 }; /* Slurm stops at 4,096 bytes */
    const uint64_t offset = *next;
    const uint64_t at_once = submission->command->options->at_once;
    const bool *missing = submission->missing + offset;
    uint64_t count = end - offset;
    *next = end;
    if (!memchr(missing, true, count))
        return DRIFTSWEEP_OK;
    begin_sbatch(submission, false);
    struct buffer *array = &submission->scratch;
    for (uint64_t i = 0; i < count; i++) {
        const bool starts = missing[i] && (i == 0 || !missing[i - 1]);
        if (starts && array->size > LONGEST_ARRAY_TEXT)
            count = i;
        else if (starts)
            buffer_format(array, "%s%" PRIu64, array->size ? "," : "--array=", i);
        else if (missing[i] && (i + 1 == count || !missing[i + 1]))
            buffer_format(array, "-%" PRIu64, i);
    }
    *next = offset + count;
    if (at_once)
        buffer_format(array, "%%%" PRIu64, at_once);
    add_scratch(submission);
    if (at_once)
        add_throttle(submission);
    return end_sbatch(submission, "shard.sh", offset);
}

/* An earlier array may hold the very failures that are being run again, so the merge waits only
 * for its end. A merge that is still waiting on it alone would start too soon. */
static ds_status submit_merge(struct submission *submission) {
    struct buffer *dependency = &submission->scratch;
    begin_sbatch(submission, true);
    for (size_t i = 0; i < BUFFER_COUNT(&submission->jobs, struct slurm_job); i++) {
        const struct slurm_job *job = &BUFFER_ITEMS(&submission->jobs, struct slurm_job)[i];
        if (job->active && job->offset == MERGE_JOB && !submission->command->options->dry_run)
            slurm_cancel(&submission->workspace, job->id);
        if (!job->active || job->offset == MERGE_JOB)
            continue;
        buffer_format(dependency, "%s%s:", dependency->size ? "," : "--dependency=",
                      i < submission->earlier_jobs ? "afterany" : "afterok");
        if (job->id)
            buffer_format(dependency, "%" PRIu64, job->id);
        else
            buffer_text(dependency, "ARRAY_JOB");
    }
    if (dependency->size) {
        add_scratch(submission);
        add_argument(submission, "--kill-on-invalid-dep=yes");
    }
    return end_sbatch(submission, "merge.sh", MERGE_JOB);
}

static bool merge_is_queued(const struct submission *submission) {
    for (size_t i = 0; i < submission->earlier_jobs; i++) {
        const struct slurm_job *job = &BUFFER_ITEMS(&submission->jobs, struct slurm_job)[i];
        if (job->active && job->offset == MERGE_JOB)
            return true;
    }
    return false;
}

/* Each task would refuse these, long after we had gone. */
static ds_status check_task_options(const struct command *command) {
    TRY(check_backend_options(command->options, command->error));
    if (!command->options->reuse)
        return DRIFTSWEEP_OK;
    struct results old;
    return results_close(&old, results_open(&old, command->options->reuse, true, command->error),
                         command->error);
}

static ds_status submit(struct submission *submission) {
    struct command *command = submission->command;
    const driftsweep_options *options = command->options;
    const uint64_t count = options->shards;
    const uint64_t units = partition_units(&command->plan.partition);
    if (command->sweep.kind->commands.warn_early)
        command->sweep.kind->commands.warn_early(&command->sweep, command->callbacks);
    if (count > units)
        WARN(command->callbacks, NOWHERE,
             "this sweep splits into only %" PRIu64
             " part%s that share no draws, so some shards will be empty",
             units, plural(units));
    TRY(workspace_find(&submission->workspace, &command->arena, command->output, &command->sweep,
                       count, command->error));
    TRY(check_sbatch_options(&options->sbatch, &submission->workspace.cluster, command->error));
    TRY(check_sbatch_options(&options->merge_options, &(const char *){NULL}, command->error));
    TRY(check_task_options(command));
    TRY(workspace_agree_on_cluster(&submission->workspace, command->error));
    TRY(find_missing(submission));
    if (!submission->missing_count && merge_is_queued(submission)) {
        NOTE_UNLESS_QUIET(options,
                          "nothing is missing: every shard is done or queued, and so is the merge");
        return DRIFTSWEEP_OK;
    }
    if (!options->dry_run)
        TRY(workspace_freeze(&submission->workspace, &command->sweep, command->error));
    TRY(put_scripts(submission));
    for (uint64_t offset = 0, size = slurm_array_size(&submission->workspace); offset < count;)
        TRY(submit_array(submission, &offset, smaller(offset + size, count)));
    TRY(submit_merge(submission));
    if (options->dry_run)
        return DRIFTSWEEP_OK;
    for (size_t i = submission->earlier_jobs; i < BUFFER_COUNT(&submission->jobs, struct slurm_job);
         i++) {
        const struct slurm_job *job = &BUFFER_ITEMS(&submission->jobs, struct slurm_job)[i];
        buffer_format(&command->text, "%s job %" PRIu64 "\n",
                      job->offset == MERGE_JOB ? "merge" : "array", job->id);
    }
    NOTE_UNLESS_QUIET(options,
                      "submitted %" PRIu64 " of %" PRIu64
                      " shards and their merge; the logs are in %s/logs",
                      submission->missing_count, count, submission->workspace.folder);
    return DRIFTSWEEP_OK;
}

static ds_status submit_sweep(struct command *command) {
    struct submission submission = {.command = command};
    const ds_status status = submit(&submission);
    buffer_free(&submission.jobs);
    buffer_free(&submission.arguments);
    buffer_free(&submission.scratch);
    return status;
}

driftsweep_status driftsweep_submit(const char *sweep_path, const char *output_path,
                                    const driftsweep_options *options, driftsweep_error *error) {
    options = options_or_defaults(options);
    if (!options->shards)
        return REFUSE(error, NOWHERE, "submit needs --shards N");
    TRY(check_output(output_path, options->force, error));
    return command_run((struct sweep_origin){.path = sweep_path}, output_path, options,
                       submit_sweep, error);
}
