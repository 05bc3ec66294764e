#include "commands/option_table.h"

#include <string.h>

#include "input/names.h"
#include "input/number.h"
#include "kinds/kinds.h"

enum { MOST_THREADS = 4096, MOST_SHARDS = 1000000 };

static ds_status set_text(const struct option_setting *setting) {
    *(const char **)setting->member = setting->value;
    return DRIFTSWEEP_OK;
}

static ds_status add_text(const struct option_setting *setting) {
    BUFFER_ADD(setting->member, setting->value);
    return buffer_check(setting->member, setting->error);
}

static ds_status choose(const struct option_setting *setting, const char *const *names,
                        size_t *choice) {
    return name_choose(setting->value, names, NOWHERE, setting->flag, choice, setting->error);
}

static ds_status set_switch(const struct option_setting *setting) {
    size_t truth;
    TRY(choose(setting, (const char *const[]){"false", "true", NULL}, &truth));
    *(bool *)setting->member = truth;
    return DRIFTSWEEP_OK;
}

static ds_status set_backend(const struct option_setting *setting) {
    static const char *const names[] = {[BACKEND_AUTO] = "auto",
                                        [BACKEND_OPENCL] = "opencl",
                                        [BACKEND_NATIVE] = "native",
                                        [BACKEND_REFERENCE] = "reference",
                                        NULL};
    size_t choice;
    TRY(choose(setting, names, &choice));
    *(enum backend_choice *)setting->member = (enum backend_choice)choice;
    return DRIFTSWEEP_OK;
}

static ds_status set_layout(const struct option_setting *setting) {
    size_t choice;
    TRY(choose(setting, layout_names, &choice));
    *(enum layout *)setting->member = (enum layout)choice;
    return DRIFTSWEEP_OK;
}

static ds_status set_emit(const struct option_setting *setting) {
    size_t choice;
    TRY(choose(setting, (const char *const[]){"code", "c", NULL}, &choice));
    *(enum emitted *)setting->member = choice ? EMIT_C : EMIT_CODE;
    return DRIFTSWEEP_OK;
}

static ds_status set_vector_bits(const struct option_setting *setting) {
    size_t choice;
    TRY(choose(setting, (const char *const[]){"128", "256", "512", NULL}, &choice));
    *(unsigned *)setting->member = 16U << choice;
    return DRIFTSWEEP_OK;
}

static ds_status read_count(const struct option_setting *setting, uint64_t most, uint64_t *count) {
    return number_read_whole(setting->value, NOWHERE, setting->flag, 1, most, count,
                             setting->error);
}

static ds_status set_threads(const struct option_setting *setting) {
    uint64_t threads;
    TRY(read_count(setting, MOST_THREADS, &threads));
    *(unsigned *)setting->member = (unsigned)threads;
    return DRIFTSWEEP_OK;
}

static ds_status set_slots(const struct option_setting *setting) {
    return read_count(setting, MOST_SLOTS, setting->member);
}

static ds_status set_shards(const struct option_setting *setting) {
    return read_count(setting, MOST_SHARDS, setting->member);
}

static ds_status set_requeues(const struct option_setting *setting) {
    return number_read_whole(setting->value, NOWHERE, setting->flag, 0, 10000, setting->member,
                             setting->error);
}

static ds_status set_seconds(const struct option_setting *setting) {
    return number_read_real(setting->value, NOWHERE, setting->flag, 0, 1e9, setting->member,
                            setting->error);
}

static ds_status set_mebibytes(const struct option_setting *setting) {
    double *bytes = setting->member;
    TRY(number_read_real(setting->value, NOWHERE, setting->flag, 1e-6, 16384, bytes,
                         setting->error));
    *bytes *= 1 << 20;
    return DRIFTSWEEP_OK;
}

static ds_status set_shard(const struct option_setting *setting) {
    char *slash = strchr(setting->value, '/');
    if (!slash)
        return REFUSE(setting->error, NOWHERE, "--shard must be I/N, such as 0/8, not '%.60s'",
                      setting->value);
    *slash = '\0';
    struct shard_choice shard = {.given = true};
    TRY(number_read_whole(slash + 1, NOWHERE, "the N of --shard I/N", 1, MOST_SHARDS, &shard.count,
                          setting->error));
    TRY(number_read_whole(setting->value, NOWHERE, "the I of --shard I/N", 0, shard.count - 1,
                          &shard.index, setting->error));
    *(struct shard_choice *)setting->member = shard;
    return DRIFTSWEEP_OK;
}

#define AT(member) offsetof(driftsweep_options, member)
enum {
    CHECKS = 1U << CHECK,
    SHOWS = 1U << SHOW,
    TRACES = 1U << TRACE,
    SUBMITS = 1U << SUBMIT,
    RUNS = 1U << RUN | SUBMITS,
    READS_SWEEP = RUNS | CHECKS | TRACES,
    WRITES = RUNS | 1U << MERGE,
};

static const struct option options[] = {
    {"set", "KEY=VALUE", READS_SWEEP, false, add_text, AT(overrides),
     "change a dotted key of the sweep; may be repeated"},
    {"allow-python", NULL, READS_SWEEP | WRITES, true, set_switch, AT(allow_python),
     "run models that do not compile in CPython"},
    {"shards", "N", SUBMITS, false, set_shards, AT(shards),
     "how many array tasks to split the sweep into"},
    {"at-once", "N", SUBMITS, false, set_shards, AT(at_once),
     "run at most this many tasks at a time"},
    {"requeues", "N", SUBMITS, false, set_requeues, AT(requeues),
     "how often a task may requeue itself (default 20)"},
    {"merge-option", "OPTION", SUBMITS, false, add_text, AT(merge_options),
     "an sbatch option for the merge alone; may be repeated"},
    {"dry-run", NULL, SUBMITS, false, set_switch, AT(dry_run),
     "print the scripts and commands, and change nothing"},
    {"backend", "NAME", RUNS, true, set_backend, AT(backend),
     "auto (the default), opencl, native or reference"},
    {"device", "LIST|all", RUNS, true, set_text, AT(devices),
     "OpenCL devices, numbered as by `driftsweep devices`"},
    {"threads", "N", RUNS | CHECKS, true, set_threads, AT(backend_settings.threads),
     "CPU threads (default: the cores that it may use)"},
    {"shard", "I/N", 1U << RUN, false, set_shard, AT(shard),
     "run only share I of N, counting from 0"},
    {"reuse", "OLD.h5", RUNS, false, set_text, AT(reuse),
     "copy unchanged instances from earlier results"},
    {"checkpoint-every", "SECONDS", RUNS, true, set_seconds, AT(engine_settings.checkpoint_seconds),
     "time between checkpoints (default 60)"},
    {"cached", NULL, 1U << RUN, false, set_switch, AT(cached),
     "do nothing if OUT.h5 already holds this very sweep"},
    {"partial", NULL, 1U << MERGE, false, set_switch, AT(partial),
     "write what there is, if shards are missing"},
    {"force", NULL, WRITES, false, set_switch, AT(force), "replace an existing OUT.h5"},
    {"quiet", NULL, WRITES, false, set_switch, AT(quiet), "print only warnings and errors"},
    {"slots-per-launch", "N", RUNS, true, set_slots, AT(engine_settings.slots_per_launch),
     "slots in a kernel launch (default: 0.1 s worth)"},
    {"layout", "NAME", RUNS, true, set_layout, AT(backend_settings.layout),
     "auto; on CPUs vector or single; on GPUs instance or device"},
    {"vector-bits", "N", RUNS, true, set_vector_bits, AT(backend_settings.vector_bytes),
     "widest CPU vectors to use: 128, 256 or 512"},
    {"batch-memory", "MIB", RUNS | CHECKS, true, set_mebibytes, AT(engine_settings.batch_bytes),
     "memory for each device's batch"},
    {"inputs", "FOLDER", READS_SWEEP, false, set_text, AT(inputs),
     "read input files from a folder that submit froze"},
    {"program", "PATH", SUBMITS, false, set_text, AT(program),
     "the driftsweep that jobs run (default: this one)"},
    {"sbatch", "OPTION", 0, false, add_text, AT(sbatch), "on the command line, the words after --"},
    {"test", NULL, 1U << DEVICES, false, set_switch, AT(test),
     "check each device against the reference, and time it"},
    {"emit", "WHAT", CHECKS, false, set_emit, AT(emit),
     "print a model's typed `code`, or its generated `c`"},
    {"csv", NULL, SHOWS, false, set_switch, AT(csv), "print a row for each instance, as CSV"},
    {"arrays", NULL, SHOWS, false, set_switch, AT(arrays),
     "with --csv, add a column for each element of an array"},
    {"policy", "P", TRACES, false, set_text, AT(policy), "any policy, not only the sweep's"},
    {"V", "V", TRACES, false, set_text, AT(v), "any value, not only the sweep's"},
    {"seed", "S", TRACES, false, set_text, AT(seed), "any seed, not only the sweep's"},
    {"slots", "N", TRACES, false, set_slots, AT(slots), "how many slots to print"},
};

bool option_at(size_t index, struct option *option) {
    if (index < COUNT_OF(options)) {
        *option = options[index];
        return true;
    }
    const struct kind *kind = all_kinds[index - COUNT_OF(options)];
    if (kind)
        *option = (struct option){kind->names.scenario,
                                  "LABEL",
                                  TRACES,
                                  false,
                                  set_text,
                                  AT(scenario),
                                  "which one; all of these default to the sweep's first"};
    return kind;
}
