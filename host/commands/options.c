#include "commands/options.h"

#include <stdlib.h>
#include <string.h>

#include "input/names.h"
#include "input/number.h"
#include "support/version.h"

enum { MOST_THREADS = 4096, MOST_SHARDS = 1000000 };

/* Those before SET say how to run, and `submit` passes them on to each shard. */
enum option {
    BACKEND,
    DEVICE,
    THREADS,
    SLOTS_PER_LAUNCH,
    CHECKPOINT_EVERY,
    LAYOUT,
    VECTOR_BITS,
    BATCH_MEMORY,
    SET,
    INPUTS,
    SHARD,
    REUSE,
    FORCE,
    QUIET,
    CSV,
    TOPOLOGY,
    PROBLEM,
    POLICY,
    V,
    SEED,
    SLOTS,
    SHARDS,
    DRY_RUN,
    PROGRAM,
    SBATCH,
};
static const char *const option_names[] = {"backend",
                                           "device",
                                           "threads",
                                           "slots-per-launch",
                                           "checkpoint-every",
                                           "layout",
                                           "vector-bits",
                                           "batch-memory",
                                           "set",
                                           "inputs",
                                           "shard",
                                           "reuse",
                                           "force",
                                           "quiet",
                                           "csv",
                                           "topology",
                                           "problem",
                                           "policy",
                                           "V",
                                           "seed",
                                           "slots",
                                           "shards",
                                           "dry-run",
                                           "program",
                                           "sbatch",
                                           NULL};

static const driftsweep_options defaults = {.engine_settings = {.checkpoint_seconds = 60}};

const driftsweep_options *options_or_defaults(const driftsweep_options *options) {
    return options ? options : &defaults;
}

const char *driftsweep_version(void) {
    return program_version;
}

driftsweep_options *driftsweep_options_new(void) {
    driftsweep_options *options = malloc(sizeof *options);
    if (options)
        *options = defaults;
    return options;
}

void driftsweep_options_free(driftsweep_options *options) {
    if (!options)
        return;
    arena_free(&options->arena);
    buffer_free(&options->overrides);
    buffer_free(&options->sbatch);
    buffer_free(&options->forwarded);
    free(options);
}

void driftsweep_on_text(driftsweep_options *options, driftsweep_text_callback *callback,
                        void *context) {
    options->reporter.on_text = callback;
    options->reporter.text_context = context;
}

void driftsweep_on_progress(driftsweep_options *options, driftsweep_progress_callback *callback,
                            void *context) {
    options->reporter.on_progress = callback;
    options->reporter.progress_context = context;
}

static ds_status add_text(struct buffer *list, const char *text, ds_error *error) {
    BUFFER_ADD(list, text);
    return buffer_check(list, error);
}

static ds_status set_shard(driftsweep_options *options, char *value, ds_error *error) {
    char *slash = strchr(value, '/');
    if (!slash)
        return REFUSE(error, NOWHERE, "--shard must be I/N, such as 0/8, not '%.60s'", value);
    *slash = '\0';
    uint64_t count;
    TRY(number_read_whole(slash + 1, NOWHERE, "the N of --shard I/N", 1, MOST_SHARDS, &count,
                          error));
    TRY(number_read_whole(value, NOWHERE, "the I of --shard I/N", 0, count - 1,
                          &options->shard_index, error));
    options->shard_count = count;
    return DRIFTSWEEP_OK;
}

static ds_status set_run_option(driftsweep_options *options, enum option option, const char *flag,
                                const char *value, ds_error *error) {
    static const char *const backends[] = {"auto", "opencl", "native", "reference", NULL};
    static const char *const layouts[] = {"auto", "vector", "instance", "device", NULL};
    static const char *const widths[] = {"128", "256", "512", NULL};
    struct engine_settings *engine = &options->engine_settings;
    size_t choice;
    uint64_t threads;
    switch (option) {
    case BACKEND:
        TRY(name_choose(value, backends, NOWHERE, flag, &choice, error));
        options->backend = (enum backend_choice)choice;
        return DRIFTSWEEP_OK;
    case LAYOUT:
        TRY(name_choose(value, layouts, NOWHERE, flag, &choice, error));
        options->backend_settings.layout = (enum layout)choice;
        return DRIFTSWEEP_OK;
    case VECTOR_BITS:
        TRY(name_choose(value, widths, NOWHERE, flag, &choice, error));
        options->backend_settings.vector_bytes = 16U << choice;
        return DRIFTSWEEP_OK;
    case THREADS:
        TRY(number_read_whole(value, NOWHERE, flag, 1, MOST_THREADS, &threads, error));
        options->backend_settings.threads = (unsigned)threads;
        return DRIFTSWEEP_OK;
    case SLOTS_PER_LAUNCH:
        return number_read_whole(value, NOWHERE, flag, 1, MOST_SLOTS, &engine->slots_per_launch,
                                 error);
    case CHECKPOINT_EVERY:
        return number_read_real(value, NOWHERE, flag, 0, 1e9, &engine->checkpoint_seconds, error);
    case BATCH_MEMORY:
        TRY(number_read_real(value, NOWHERE, flag, 1e-6, 16384, &engine->batch_bytes, error));
        engine->batch_bytes *= 1 << 20;
        return DRIFTSWEEP_OK;
    default:
        options->devices = value;
        return DRIFTSWEEP_OK;
    }
}

static ds_status set_other_option(driftsweep_options *options, enum option option, const char *flag,
                                  char *value, ds_error *error) {
    static const char *const truths[] = {"false", "true", NULL};
    bool *const switches[SBATCH] = {[FORCE] = &options->force,
                                    [QUIET] = &options->quiet,
                                    [CSV] = &options->csv,
                                    [DRY_RUN] = &options->dry_run};
    const char **const texts[SBATCH] = {
        [INPUTS] = &options->inputs,     [REUSE] = &options->reuse,
        [TOPOLOGY] = &options->topology, [PROBLEM] = &options->topology,
        [POLICY] = &options->policy,     [V] = &options->v,
        [SEED] = &options->seed,         [PROGRAM] = &options->program};
    if (option == SET || option == SBATCH)
        return add_text(option == SET ? &options->overrides : &options->sbatch, value, error);
    if (texts[option]) {
        *texts[option] = value;
        return DRIFTSWEEP_OK;
    }
    if (switches[option]) {
        size_t truth;
        TRY(name_choose(value, truths, NOWHERE, flag, &truth, error));
        *switches[option] = truth;
        return DRIFTSWEEP_OK;
    }
    if (option == SHARD)
        return set_shard(options, value, error);
    return option == SLOTS
               ? number_read_whole(value, NOWHERE, flag, 1, MOST_SLOTS, &options->slots, error)
               : number_read_whole(value, NOWHERE, flag, 1, MOST_SHARDS, &options->shards, error);
}

driftsweep_status driftsweep_options_set(driftsweep_options *options, const char *name,
                                         const char *value, driftsweep_error *error) {
    if (!options || !name || !value)
        return REFUSE(error, NOWHERE, "an option needs options to go in, a name and a value");
    size_t option;
    TRY(name_choose(name, option_names, NOWHERE, "option", &option, error));
    const char *flag;
    char *kept;
    NEED(flag, arena_format(&options->arena, "--%s", option_names[option]), error);
    NEED(kept, arena_copy(&options->arena, value, strlen(value)), error);
    if (option >= SET)
        return set_other_option(options, (enum option)option, flag, kept, error);
    TRY(set_run_option(options, (enum option)option, flag, kept, error));
    TRY(add_text(&options->forwarded, flag, error));
    return add_text(&options->forwarded, kept, error);
}
