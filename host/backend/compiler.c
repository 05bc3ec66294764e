#include "backend/compiler.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "support/arithmetic.h"
#include "support/cache.h"
#include "support/files.h"
#include "support/machine.h"
#include "support/process.h"

extern const char probe_source[];

enum { MOST_WORDS = 100, MOST_LIBRARY_BYTES = 1 << 28 };

/* These come after any in CC, so that those cannot change a result. */
static const char FLAGS[] = "-std=gnu11 -O2 -w -shared -fPIC -fno-fast-math "
                            "-fno-unsafe-math-optimizations -ffp-contract=off "
                            "-fno-math-errno -fno-trapping-math";

struct loaded_library {
    struct digest digest;
    void *handle;
    task_function *function;
    bool is_probe;
};

static const char *compiler_command(void) {
    const char *chosen = getenv("CC");
    return chosen && chosen[strspn(chosen, " ")] ? chosen : "cc";
}

/* Runs the compiler. `flags` is split at spaces, and `paths` is not. */
static ds_status run_compiler(struct arena *arena, const char *flags, const char *const *paths,
                              const struct process_setting *setting, struct buffer *output,
                              ds_error *error) {
    const char *words[MOST_WORDS + 8] = {0};
    size_t count = 0;
    char *line;
    char *rest;
    NEED(line, arena_format(arena, "%s %s", compiler_command(), flags), error);
    for (char *word = strtok_r(line, " ", &rest); word && count < MOST_WORDS;
         word = strtok_r(NULL, " ", &rest))
        words[count++] = word;
    for (; paths && *paths; paths++)
        words[count++] = *paths;
    return process_run(words, setting, output, error);
}

/* A library ends with the hash of its key and of all that comes before. */
static ds_status seal_of(const struct digest *key, const char *bytes, size_t size,
                         struct digest *seal, ds_error *error) {
    struct buffer both = {0};
    buffer_text(&both, key->hex);
    buffer_append(&both, bytes, size);
    return digest_buffer(&both, seal, error);
}

static bool is_sound(const char *path, const struct digest *key) {
    struct buffer bytes = {0};
    struct digest seal;
    const bool sound = !file_read(path, MOST_LIBRARY_BYTES, NOWHERE, &bytes, NULL) &&
                       bytes.size > sizeof seal &&
                       !seal_of(key, bytes.data, bytes.size - sizeof seal, &seal, NULL) &&
                       memcmp(&seal, bytes.data + bytes.size - sizeof seal, sizeof seal) == 0;
    buffer_free(&bytes);
    return sound;
}

static void add_to_cache(const char *built, const char *cached, const struct digest *key) {
    struct buffer bytes = {0};
    struct digest seal;
    if (!file_read(built, MOST_LIBRARY_BYTES, NOWHERE, &bytes, NULL) &&
        !seal_of(key, bytes.data, bytes.size, &seal, NULL)) {
        BUFFER_ADD(&bytes, seal);
        if (!bytes.failed)
            file_replace(cached, bytes.data, bytes.size, NULL);
    }
    buffer_free(&bytes);
}

static ds_status open_library(const char *path, struct loaded_library *library, ds_error *error) {
    library->handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    arithmetic_reset();
    void *symbol = library->handle ? dlsym(library->handle, "advance_task") : NULL;
    memcpy(&library->function, &symbol, sizeof symbol);
    return symbol ? DRIFTSWEEP_OK
                  : FAIL(error,
                         "cannot load a compiled kernel: %s; set TMPDIR to a folder where programs "
                         "may run",
                         dlerror());
}

static ds_status check_arithmetic(struct arena *arena, const struct loaded_library *library,
                                  ds_error *error) {
    uint32_t (*probe)(uint64_t);
    const void *symbol = dlsym(library->handle, "probe_arithmetic");
    const char *who;
    NEED(who, arena_format(arena, "the C compiler '%s'", compiler_command()), error);
    if (!symbol)
        return FAIL(error, "%s has left a function out of a kernel", who);
    memcpy(&probe, &symbol, sizeof symbol);
    return arithmetic_check(probe(0), who, error);
}

/* Builds in a folder of its own, and loads from the cache if that takes the library. */
static ds_status build_library(struct arena *arena, const char *text, const char *flags,
                               const char *cached, struct loaded_library *library,
                               struct halt *halt, ds_error *error) {
    const char *folder;
    TRY(folder_make_temporary(arena, &folder, error));
    /* So that a compiler that is ended leaves nothing elsewhere. */
    const struct process_setting setting = {(const char *[]){"TMPDIR=", NULL},
                                            arena_format(arena, "TMPDIR=%s", folder), halt};
    const char *source = arena_format(arena, "%s/kernel.c", folder);
    const char *built = arena_format(arena, "%s/kernel.so", folder);
    struct buffer output = {0};
    ds_status status =
        source && built ? file_replace(source, text, strlen(text), error) : OUT_OF_MEMORY(error);
    const bool is_written = !status;
    if (is_written)
        status = run_compiler(arena, flags, (const char *[]){source, "-o", built, "-lm", NULL},
                              &setting, &output, error);
    const bool keeps_source = is_written && status && !halt->is_set && !library->is_probe;
    if (keeps_source && error)
        error_write(error, NOWHERE, "a kernel did not build, and its source is kept as %s: %s",
                    source, error->message);
    if (!status && cached)
        add_to_cache(built, cached, &library->digest);
    if (!status &&
        !(cached && is_sound(cached, &library->digest) && !open_library(cached, library, NULL)))
        status = open_library(built, library, error);
    buffer_free(&output);
    if (!keeps_source)
        folder_remove(folder);
    return status;
}

static ds_status identify(struct compiler *compiler, struct arena *arena, struct halt *halt,
                          ds_error *error) {
    if (compiler->identity.size)
        return DRIFTSWEEP_OK;
    struct utsname machine;
    if (run_compiler(arena, "--version", NULL, &(struct process_setting){.halt = halt},
                     &compiler->identity, error)) {
        buffer_free(&compiler->identity);
        return FAIL(error, "there is no C compiler (%s); set CC to one",
                    error ? error->message : "");
    }
    buffer_format(&compiler->identity, "%s %s %s %s", compiler_command(), FLAGS,
                  uname(&machine) == 0 ? machine.machine : "", probe_source);
    return buffer_check(&compiler->identity, error);
}

static const char *vector_flags(unsigned bytes) {
    return bytes == 64 ? "-mavx512bw -mavx512dq -mavx512vl" : bytes == 32 ? "-mavx2" : "";
}

static ds_status find_or_build(struct compiler *compiler, struct dispatch *dispatch,
                               struct halt *halt, ds_error *error) {
    struct arena *arena = &dispatch->arena;
    struct kernel *kernel = &dispatch->kernel;
    struct loaded_library library = {.is_probe = !dispatch->workload};
    TRY(identify(compiler, arena, halt, error));
    TRY(kernel_digest(kernel, compiler->identity.data, &library.digest, error));
    for (size_t i = 0; i < BUFFER_COUNT(&compiler->loaded, struct loaded_library); i++) {
        const struct loaded_library *known =
            &BUFFER_ITEMS(&compiler->loaded, struct loaded_library)[i];
        kernel->built_in = known->function;
        if (strcmp(known->digest.hex, library.digest.hex) == 0)
            return DRIFTSWEEP_OK;
    }
    const char *folder = cache_folder(arena);
    const char *cached =
        folder ? arena_format(arena, "%s/%s.so", folder, library.digest.hex) : NULL;
    const char *flags;
    NEED(flags,
         arena_format(arena, "%s %s %s", FLAGS, vector_flags(dispatch->geometry.vector_bytes),
                      kernel->options),
         error);
    const char *text;
    NEED(text, arena_format(arena, "%s\n%s", kernel->source, probe_source), error);
    if (!cached || !is_sound(cached, &library.digest) || open_library(cached, &library, NULL))
        TRY(build_library(arena, text, flags, cached, &library, halt, error));
    const ds_status status = check_arithmetic(arena, &library, error);
    if (status) {
        /* The compiler may have been mended by the next run. */
        if (cached)
            unlink(cached);
        dlclose(library.handle);
        return status;
    }
    kernel->built_in = library.function;
    BUFFER_ADD(&compiler->loaded, library);
    return buffer_check(&compiler->loaded, error);
}

ds_status compiler_build(struct compiler *compiler, struct dispatch *dispatch, struct halt *halt,
                         ds_error *error) {
    halt->builds++;
    const ds_status status =
        must_halt(halt) ? DRIFTSWEEP_STOPPED : find_or_build(compiler, dispatch, halt, error);
    halt->builds--;
    if (!status || !halt->is_set)
        return status;
    error_write(error, NOWHERE, "stopped early, while the C compiler ran");
    return DRIFTSWEEP_STOPPED;
}

ds_status compiler_probe(const struct callbacks *callbacks, ds_error *error) {
    struct halt halt = {.callbacks = callbacks, .phase = "testing the C compiler"};
    struct compiler compiler = {0};
    struct dispatch dispatch = {.geometry.vector_bytes = widest_vector(),
                                .kernel.source = "#include <math.h>\nvoid advance_task(void) {}\n"};
    const ds_status status = compiler_build(&compiler, &dispatch, &halt, error);
    compiler_close(&compiler);
    dispatch_free(&dispatch);
    return status;
}

void compiler_close(struct compiler *compiler) {
    for (size_t i = 0; i < BUFFER_COUNT(&compiler->loaded, struct loaded_library); i++)
        dlclose(BUFFER_ITEMS(&compiler->loaded, struct loaded_library)[i].handle);
    buffer_free(&compiler->loaded);
    buffer_free(&compiler->identity);
}
