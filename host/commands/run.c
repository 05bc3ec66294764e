/* driftsweep run */
#include "commands/run.h"

#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "commands/backends.h"
#include "commands/summary.h"
#include "engine/engine.h"
#include "support/files.h"
#include "support/format.h"
#include "support/machine.h"

struct run {
    struct command *command;
    struct results_header header;
    struct checkpoint checkpoint;
    struct reuse reuse;
    struct buffer edited; /* the files that kept some of it from being reused */
    struct backends backends;
    struct engine engine;
};

/* The journal and the results file are both on disk until the file is whole. */
static ds_status check_space(const struct run *run) {
    const struct checkpoint *checkpoint = &run->checkpoint;
    const double needed =
        2 * plan_file_bytes(checkpoint->plan, run->header.units) - (double)checkpoint->journal.size;
    const double available = (double)free_space(checkpoint->folder);
    if (needed > available)
        return FAIL(run->command->error,
                    "%s needs about %s of disk while it is written, but only %s is free",
                    run->command->output, bytes_text(needed).text, bytes_text(available).text);
    return DRIFTSWEEP_OK;
}

static ds_status prepare(struct run *run) {
    struct command *command = run->command;
    const driftsweep_options *options = command->options;
    const struct plan *plan = &command->plan;
    ds_error *error = command->error;
    run->header = (struct results_header){
        .is_shard = options->shard.given,
        .shard_index = options->shard.index,
        .shard_count = options->shard.count,
        .units = plan_shard(plan, options->shard.index, options->shard.count)};
    TRY(checkpoint_adopt_cut(command->output, &command->plan, &run->header, error));
    struct run_identity identity = {.v_slice = plan->partition.v_slice, .units = run->header.units};
    TRY(fingerprint_take(&command->sweep, BY_MEANING, &identity.fingerprint, error));
    TRY(hash_sweep(&command->sweep, &run->header.sweep, error));
    if (options->reuse) {
        TRY(send_phase(command->callbacks, "checking the file to reuse", 0, true, error));
        TRY(reuse_open(&run->reuse, options->reuse, plan, command->callbacks, error));
        reuse_append_changes(&run->reuse, &run->edited);
    }
    TRY(checkpoint_open(&run->checkpoint, command->output, plan, &identity, options->force,
                        command->callbacks, error));
    /* Another run may have finished between the first look and the lock. */
    TRY(check_output(command->output, options->force, error));
    TRY(check_space(run));
    const double share_left =
        checkpoint_work_left(&run->checkpoint) / (plan_work(plan, identity.units) + 1e-9);
    if (run->checkpoint.saved)
        NOTE_UNLESS_QUIET(options, "resuming from %s, with %s%% done", run->checkpoint.folder,
                          rounded_text(100 * (1 - share_left), 3).text);
    run->engine = (struct engine){.settings = options->engine_settings,
                                  .checkpoint = &run->checkpoint,
                                  .header = run->header,
                                  .reuse = options->reuse ? &run->reuse : NULL,
                                  .callbacks = command->callbacks};
    run->engine.settings.threads = backend_settings_of(options).threads;
    /* Its cut and its files' hashes may be needed to resume, however this run ends. */
    if (command->sweep.kind->code)
        TRY(engine_save_outline(&run->engine, error));
    const ds_status status =
        backends_open(options, plan, identity.units, share_left, &run->backends, error);
    if (status == DRIFTSWEEP_STOPPED && error)
        error_write(error, NOWHERE, "%s; nothing is lost, and the same command carries on",
                    error->message);
    return status;
}

static void warn_of_first_release(const struct command *command, const struct results *results) {
    const struct code_rules *code = command->sweep.kind->code;
    if (code && !*results->header.sweep.meaning.hex)
        WARN(command->callbacks, IN_FILE(results->path), "%s", code->first_release);
}

static ds_status compute_and_write(struct run *run) {
    const struct command *command = run->command;
    ds_error *error = command->error;
    ds_status status = engine_run(&run->engine, run->backends.list, run->backends.count, error);
    while (run->engine.out_of_devices && backends_can_move(&run->backends)) {
        TRY(backends_move(command->options, &run->backends, error));
        status = engine_run(&run->engine, run->backends.list, run->backends.count, error);
    }
    TRY(status);
    run->engine.header.provenance = run->checkpoint.provenance;
    if (run->reuse.copied) {
        const struct provenance *old = &run->reuse.old.header.provenance;
        provenance_add(&run->engine.header.provenance, old->backend, old->device);
        warn_of_first_release(command, &run->reuse.old);
    }
    TRY(engine_write_results(&run->engine, error));
    /* It is too late to stop, so the answer is not heeded. */
    send_phase(command->callbacks, "writing", 1, false, NULL);
    return file_publish(run->checkpoint.results_path, command->output, command->options->force,
                        error);
}

/* Saves what there is, and says how things stand. */
static ds_status stop_early(struct run *run, ds_status status) {
    struct checkpoint *checkpoint = &run->checkpoint;
    ds_error *error = run->command->error;
    /* On a full disk, this may be just the room that the checkpoint needs. */
    unlink(checkpoint->results_path);
    if (status == DRIFTSWEEP_STOPPED) {
        TRY(engine_save(&run->engine, error));
        error_write(error, NOWHERE, "stopped early");
    } else if (run->engine.work_run > 0) {
        engine_save(&run->engine, NULL);
    }
    if (checkpoint->saved)
        error_write(error, NOWHERE, "%s; the same command resumes from %s", error->message,
                    checkpoint->folder);
    return status;
}

static void append_flag(struct buffer *words, const char *flag, const char *value) {
    buffer_format(words, " %s ", flag);
    append_shell_word(words, value);
}

/* What gives this very sweep to another command. One that cannot be read again is in the results.
 */
static void append_sweep_words(const struct command *command, struct buffer *words) {
    const driftsweep_options *options = command->options;
    struct stat about;
    const bool is_file = !command->is_stored && stat(command->sweep.path, &about) == 0 &&
                         S_ISREG(about.st_mode) &&
                         strncmp(command->sweep.path, "/dev/", strlen("/dev/")) != 0;
    append_path_word(words, is_file ? command->sweep.path : command->output);
    for (size_t i = 0; is_file && i < BUFFER_COUNT(&options->overrides, const char *); i++)
        append_flag(words, "--set", BUFFER_ITEMS(&options->overrides, const char *)[i]);
    if (options->inputs)
        append_flag(words, "--inputs", options->inputs);
}

static ds_status print_summary(const struct command *command) {
    const driftsweep_options *options = command->options;
    struct results results;
    struct buffer words = {0};
    append_sweep_words(command, &words);
    ds_status status = results_open(&results, command->output, false, command->error);
    if (!status)
        status = summarise(&results,
                           (struct summary_request){options->quiet ? WARNINGS_ONLY : SHORT_TABLE,
                                                    buffer_string(&words), NULL},
                           command->callbacks, command->error);
    buffer_free(&words);
    return results_close(&results, status, command->error);
}

static ds_status announce_done(struct run *run, double seconds) {
    struct command *command = run->command;
    const driftsweep_options *options = command->options;
    const uint64_t count = partition_instances(&command->plan.partition, run->header.units);
    if (options->reuse)
        NOTE_UNLESS_QUIET(options, "reused %" PRIu64 " of %" PRIu64 " instances from %s%s%s",
                          run->reuse.copied, count, options->reuse,
                          run->edited.size ? "; edited since: " : "", buffer_string(&run->edited));
    NOTE_UNLESS_QUIET(options, "wrote %s: %" PRIu64 " instance%s in %s s, %s %s a second",
                      command->output, count, plural(count), rounded_text(seconds, 3).text,
                      scientific_text(run->engine.work_run / seconds, 3).text,
                      command->sweep.kind->names.work_unit);
    return print_summary(command);
}

/* These change no number, and so no hash. */
static bool has_same_labels(const struct schema *ours, const struct schema *theirs) {
    bool is_same = true;
    for (size_t i = 0; i < schema_count(ours); i++) {
        const struct quantity *a = schema_at(ours, i);
        const struct quantity *b = schema_find(theirs, a->name);
        is_same &= !b || (a->is_cumulative == b->is_cumulative && strcmp(a->units, b->units) == 0 &&
                          strcmp(a->label ? a->label : "", b->label ? b->label : "") == 0);
    }
    return is_same;
}

static ds_status holds_sweep(const struct command *command, bool *holds) {
    const struct shard_choice *shard = &command->options->shard;
    struct sweep_hashes hashes;
    TRY(hash_sweep(&command->sweep, &hashes, command->error));
    struct results old;
    const struct results_header *header = &old.header;
    *holds = !results_open(&old, command->output, true, NULL) && !old.is_unsealed &&
             !header->missing_count && same_sweep(&header->sweep, &hashes) &&
             has_same_labels(&command->plan.schema, old.schema) &&
             header->is_shard == shard->given &&
             (!shard->given ||
              (header->shard_index == shard->index && header->shard_count == shard->count));
    if (*holds)
        warn_of_first_release(command, &old);
    return results_close(&old, DRIFTSWEEP_OK, command->error);
}

ds_status run_sweep(struct command *command) {
    bool is_cached = false;
    if (command->options->cached)
        TRY(holds_sweep(command, &is_cached));
    if (is_cached) {
        NOTE_UNLESS_QUIET(command->options, "kept %s, which already holds this sweep",
                          command->output);
        return print_summary(command);
    }
    TRY(check_output(command->output, command->options->force, command->error));
    const double start = seconds_now();
    struct run run = {.command = command};
    ds_status status = prepare(&run);
    if (!status) {
        status = compute_and_write(&run);
        status = status ? stop_early(&run, status) : status;
    }
    backends_close(&run.backends);
    checkpoint_close(&run.checkpoint, !status);
    reuse_close(&run.reuse);
    if (!status)
        status = announce_done(&run, seconds_now() - start);
    buffer_free(&run.edited);
    return status;
}

driftsweep_status driftsweep_run(const char *sweep_path, const char *output_path,
                                 const driftsweep_options *options, driftsweep_error *error) {
    TRY(check_output(output_path,
                     options_or_defaults(options)->force || options_or_defaults(options)->cached,
                     error));
    return command_run((struct sweep_origin){.path = sweep_path}, output_path, options, run_sweep,
                       error);
}
