#include "backend/reference.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct reference {
    struct backend backend;
    unsigned threads;
    const struct workload *workload;
    struct arena arena;
    struct instance *copies; /* with states of their own, so that a launch can be abandoned */
};

static size_t state_bytes(const struct instance *instance) {
    return 8 * instance->scenario->demands.state_words;
}

static ds_status load(struct backend *backend, const struct workload *workload, ds_error *error) {
    struct reference *reference = (struct reference *)backend;
    reference->workload = workload;
    NEW(&reference->arena, reference->copies, workload->count, error);
    for (size_t i = 0; i < workload->count; i++) {
        const struct instance *instance = &workload->instances[i];
        reference->copies[i] = *instance;
        NEED(reference->copies[i].state,
             arena_copy(&reference->arena, instance->state, state_bytes(instance)), error);
    }
    return DRIFTSWEEP_OK;
}

static ds_status advance(struct backend *backend, uint64_t *slot, uint64_t end, ds_error *error) {
    const struct reference *reference = (struct reference *)backend;
    const struct workload *workload = reference->workload;
    int failures = 0;
#pragma omp parallel for schedule(dynamic) num_threads(reference->threads) reduction(+ : failures)
    for (size_t i = 0; i < workload->count; i++)
        if (!workload->halt->is_set)
            failures += workload->sweep->kind->state.advance(workload, &reference->copies[i], *slot,
                                                             end, NULL) != DRIFTSWEEP_OK;
    if (workload->halt->is_set)
        return abandon_launch(backend, end - *slot, error);
    *slot = end;
    return failures ? OUT_OF_MEMORY(error) : DRIFTSWEEP_OK;
}

static ds_status store(struct backend *backend, ds_error *error) {
    (void)error;
    const struct reference *reference = (struct reference *)backend;
    for (size_t i = 0; i < reference->workload->count; i++)
        memcpy(reference->workload->instances[i].state, reference->copies[i].state,
               state_bytes(&reference->copies[i]));
    return DRIFTSWEEP_OK;
}

static void unload(struct backend *backend) {
    arena_free(&((struct reference *)backend)->arena);
}

static void close_reference(struct backend *backend) {
    free(backend);
}

ds_status reference_open(const struct backend_settings *settings, struct backend **backend,
                         ds_error *error) {
    struct reference *reference;
    NEED(reference, calloc(1, sizeof *reference), error);
    reference->threads = settings->threads;
    reference->backend = (struct backend){.name = "reference",
                                          .batch_bytes = cpu_batch_bytes(settings->threads),

                                          .load = load,
                                          .advance = advance,
                                          .store = store,
                                          .unload = unload,
                                          .close = close_reference};
    *backend = &reference->backend;
    snprintf((*backend)->device, sizeof(*backend)->device, "CPU, scalar, %u thread%s",
             settings->threads, settings->threads == 1 ? "" : "s");
    return DRIFTSWEEP_OK;
}
