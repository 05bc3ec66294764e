/* The options of every command, as driftsweep_options_set leaves them. */
#ifndef COMMANDS_OPTIONS_H
#define COMMANDS_OPTIONS_H

#include "engine/worker.h"

enum backend_choice { BACKEND_AUTO, BACKEND_OPENCL, BACKEND_NATIVE, BACKEND_REFERENCE };

/* The whole sweep is shard 0 of 1. */
struct shard_choice {
    bool given;
    uint64_t index;
    uint64_t count;
};

/* Texts are NULL, and numbers 0, until they are set. */
enum emitted { EMIT_NOTHING, EMIT_CODE, EMIT_C };

struct driftsweep_options {
    struct arena arena;
    struct callbacks callbacks;
    struct buffer overrides; /* const char *[] */
    const char *inputs;
    bool allow_python;

    enum backend_choice backend;
    const char *devices;
    struct backend_settings backend_settings;
    struct engine_settings engine_settings;
    struct shard_choice shard;
    const char *reuse;
    bool cached;
    bool partial;
    bool force;
    bool quiet;
    bool csv;
    bool arrays;
    bool test;
    enum emitted emit;

    const char *scenario; /* these five pick what `trace` prints */
    const char *policy;
    const char *v;
    const char *seed;
    uint64_t slots;

    uint64_t shards;
    uint64_t at_once;
    uint64_t requeues;
    struct buffer merge_options; /* const char *[] */
    bool dry_run;
    const char *program;
    struct buffer sbatch;    /* const char *[] */
    struct buffer forwarded; /* const char *[]: the flags that each shard's run gets */
};

/* Never NULL. */
const driftsweep_options *options_or_defaults(const driftsweep_options *options);

#endif
