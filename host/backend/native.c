#include "backend/native.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

#include "backend/compiler.h"
#include "support/integers.h"
#include "support/machine.h"

struct native {
    struct backend backend;
    struct target target;
    struct packing packing;
    struct compiler compiler;
    char *scratch;
};

static ds_status load(struct backend *backend, const struct workload *workload, ds_error *error) {
    struct native *native = (struct native *)backend;
    TRY(packing_make(&native->packing, workload, &native->target, error));
    size_t bytes = BLOCK_BYTES;
    for (size_t i = 0; i < native->packing.count; i++) {
        struct dispatch *dispatch = native->packing.dispatches[i];
        if (!dispatch->kernel.built_in)
            TRY(compiler_build(&native->compiler, dispatch, workload->halt, error));
        bytes = larger(bytes, dispatch->scratch_bytes);
    }
    NEED(native->scratch, aligned_alloc(BLOCK_BYTES, bytes), error);
    return DRIFTSWEEP_OK;
}

static ds_status advance(struct backend *backend, uint64_t *slot, uint64_t end, ds_error *error) {
    const struct native *native = (struct native *)backend;
    const volatile uint32_t *is_halted = &native->packing.workload->halt->is_set;
    end = packing_launch_end(&native->packing, *slot, end);
    for (size_t i = 0; i < native->packing.count; i++) {
        const struct dispatch *dispatch = native->packing.dispatches[i];
        const struct launch launch = {
            dispatch->tables, dispatch->state, dispatch->series, *slot, end, is_halted};
        const size_t tasks = dispatch->task_count;
        const size_t blocks = launch_header(&launch)->scratch_blocks;
#pragma omp parallel for schedule(dynamic, 1 + tasks / 4096)                                       \
    num_threads(smaller(native->target.threads, tasks))
        for (size_t task = 0; task < tasks; task++)
            if (!*is_halted)
                dispatch->kernel.built_in(
                    &launch, task,
                    BLOCK(char, native->scratch, (size_t)omp_get_thread_num() * blocks));
        if (*is_halted)
            return abandon_launch(backend, end - *slot, error);
        launch_collect_series(dispatch, *slot, end);
    }
    *slot = end;
    return DRIFTSWEEP_OK;
}

static ds_status store(struct backend *backend, ds_error *error) {
    (void)error;
    packing_store(&((struct native *)backend)->packing);
    return DRIFTSWEEP_OK;
}

static void unload(struct backend *backend) {
    struct native *native = (struct native *)backend;
    packing_free(&native->packing);
    free(native->scratch);
    native->scratch = NULL;
}

static void close_native(struct backend *backend) {
    compiler_close(&((struct native *)backend)->compiler);
    free(backend);
}

struct target native_target(const struct backend_settings *settings) {
    const unsigned bytes =
        (unsigned)smaller(widest_vector(), settings->vector_bytes ? settings->vector_bytes : 64);
    return (struct target){.layout = LAYOUT_VECTOR,
                           .filling = filling_of(settings->layout),
                           .widest_vector = bytes,
                           .narrowest_vector = (unsigned)smaller(bytes, 32),
                           .threads = settings->threads};
}

ds_status native_open(const struct backend_settings *settings, struct backend **backend,
                      ds_error *error) {
    struct native *native;
    NEED(native, calloc(1, sizeof *native), error);
    native->target = native_target(settings);
    const unsigned bytes = native->target.widest_vector;
    native->backend = (struct backend){.name = "native",
                                       .batch_bytes = cpu_batch_bytes(settings->threads),
                                       .threads = settings->threads,
                                       .packing = &native->packing,
                                       .load = load,
                                       .advance = advance,
                                       .store = store,
                                       .unload = unload,
                                       .close = close_native};
    *backend = &native->backend;
    snprintf((*backend)->device, sizeof(*backend)->device, "CPU, %s, %u thread%s",
             bytes == 64   ? "AVX-512"
             : bytes == 32 ? "AVX2"
                           : "128-bit vectors",
             settings->threads, settings->threads == 1 ? "" : "s");
    return DRIFTSWEEP_OK;
}
