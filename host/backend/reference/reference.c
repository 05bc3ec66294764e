#include "backend/reference/reference.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "backend/reference/iteration.h"
#include "backend/reference/slot.h"

struct reference {
    struct backend backend;
    unsigned threads;
    const struct workload *workload;
};

static void run_slots(const struct workload *workload, const struct instance *instance,
                      uint64_t first, uint64_t end, struct slot_record *record) {
    const struct scenario *scenario = instance->scenario;
    const uint64_t window = workload->sweep->window;
    const struct control control = {instance->policy, workload->sweep->v.values[instance->v],
                                    instance->seed};
    void *sums = tally_window(scenario, instance->tally);
    for (uint64_t slot = first; slot < end; slot++) {
        if (scenario->network) {
            const struct network_tally tally = network_tally(scenario->network, instance->tally);
            reference_slot(scenario->network, control, slot, &tally, record);
        } else {
            const struct problem_tally tally = problem_tally(scenario->problem, instance->tally);
            reference_iteration(scenario->problem, control.policy, control.v, window != 0, &tally);
        }
        if (window && (slot + 1) % window == 0) {
            workload->close_window(workload->context, instance, slot / window, sums);
            memset(sums, 0, 8 * tally_window_size(scenario));
        }
    }
}

ds_status reference_advance(const struct workload *workload, const struct instance *instance,
                            uint64_t first, uint64_t end, ds_error *error) {
    struct arena arena = {0};
    struct slot_record record;
    const struct network *network = instance->scenario->network;
    ds_status status = network ? slot_record_make(&arena, network, &record, error) : DRIFTSWEEP_OK;
    if (!status)
        run_slots(workload, instance, first, end, &record);
    arena_free(&arena);
    return status;
}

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
        failures +=
            reference_advance(workload, &workload->instances[i], *slot, end, NULL) != DRIFTSWEEP_OK;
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
                                          .is_reference = true,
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
