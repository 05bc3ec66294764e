#include "backend/reference.h"

#include <stdio.h>
#include <stdlib.h>

struct reference {
    struct backend backend;
    unsigned threads;
    const struct workload *workload;
};

static ds_status load(struct backend *backend, const struct workload *workload, ds_error *error) {
    (void)error;
    ((struct reference *)backend)->workload = workload;
    return DRIFTSWEEP_OK;
}

static ds_status advance(struct backend *backend, uint64_t *slot, uint64_t end, ds_error *error) {
    const struct reference *reference = (struct reference *)backend;
    const struct workload *workload = reference->workload;
    int failures = 0;
#pragma omp parallel for schedule(dynamic) num_threads(reference->threads) reduction(+ : failures)
    for (size_t i = 0; i < workload->count; i++)
        failures += workload->sweep->kind->advance(workload->plan, &workload->instances[i], *slot,
                                                   end, NULL) != DRIFTSWEEP_OK;
    *slot = end;
    return failures ? OUT_OF_MEMORY(error) : DRIFTSWEEP_OK;
}

static ds_status store(struct backend *backend, ds_error *error) {
    (void)backend;
    (void)error;
    return DRIFTSWEEP_OK;
}

static void unload(struct backend *backend) {
    ((struct reference *)backend)->workload = NULL;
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
