#include "backend/native/native.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

#include "backend/native/variants.h"
#include "backend/packing/packing.h"
#include "support/integers.h"

struct instruction_set {
    const char *name;
    task_function *networks[2][2]; /* [seed lanes][32-bit] */
    task_function *problems;
};

/* By vector bytes / 32. */
static const struct instruction_set instruction_sets[] = {
    {"128-bit vectors",
     {{v_lanes_16_16, v_lanes_32_16}, {seed_lanes_16_16, seed_lanes_32_16}},
     problem_64_16},
#ifdef __x86_64__
    {"AVX2", {{v_lanes_16_32, v_lanes_32_32}, {seed_lanes_16_32, seed_lanes_32_32}}, problem_64_32},
    {"AVX-512",
     {{v_lanes_16_64, v_lanes_32_64}, {seed_lanes_16_64, seed_lanes_32_64}},
     problem_64_64},
#endif
};

struct native {
    struct backend backend;
    struct target target;
    struct packing packing;
    char *tapes;
};

static unsigned widest_vector(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl"))
        return 64;
    if (__builtin_cpu_supports("avx2"))
        return 32;
#endif
    return 16;
}

static task_function *function_for(const struct variant *variant) {
    const struct instruction_set *set = &instruction_sets[variant->vector_bytes / 32];
    if (variant->problem)
        return set->problems;
    return variant->lane_bits == 64 ? v_lanes_64_0
                                    : set->networks[variant->seed_lanes][variant->lane_bits == 32];
}

static ds_status load(struct backend *backend, const struct workload *workload, ds_error *error) {
    struct native *native = (struct native *)backend;
    TRY(packing_make(&native->packing, workload, &native->target, error));
    size_t bytes = BLOCK_BYTES;
    for (size_t i = 0; i < native->packing.job_count; i++)
        bytes = larger(bytes, native->packing.jobs[i].tape_bytes);
    NEED(native->tapes, aligned_alloc(BLOCK_BYTES, bytes), error);
    return DRIFTSWEEP_OK;
}

static ds_status advance(struct backend *backend, uint64_t *slot, uint64_t end, ds_error *error) {
    (void)error;
    const struct native *native = (struct native *)backend;
    end = packing_launch_end(&native->packing, *slot, end);
    for (size_t i = 0; i < native->packing.job_count; i++) {
        const struct job *job = &native->packing.jobs[i];
        const struct launch launch = {job->tables, job->state, job->series, *slot, end};
        task_function *run = function_for(&job->variant);
        const size_t tasks = TASK_COUNT(job);
#pragma omp parallel for schedule(dynamic, 1 + tasks / 4096)                                       \
    num_threads(smaller(native->target.threads, tasks))
        for (size_t task = 0; task < tasks; task++)
            run(&launch, task,
                BLOCK(char, native->tapes,
                      (size_t)omp_get_thread_num() * launch_job(&launch)->tape_blocks));
        job_collect_series(job, *slot, end);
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
    free(native->tapes);
    native->tapes = NULL;
}

static void close_native(struct backend *backend) {
    free(backend);
}

ds_status native_open(const struct backend_settings *settings, struct backend **backend,
                      ds_error *error) {
    struct native *native;
    NEED(native, calloc(1, sizeof *native), error);
    const unsigned bytes =
        (unsigned)smaller(widest_vector(), settings->vector_bytes ? settings->vector_bytes : 64);
    native->target =
        (struct target){LAYOUT_VECTOR, bytes, (unsigned)smaller(bytes, 32), settings->threads, 0};
    native->backend = (struct backend){.name = "native",
                                       .batch_bytes = cpu_batch_bytes(settings->threads),
                                       .load = load,
                                       .advance = advance,
                                       .store = store,
                                       .unload = unload,
                                       .close = close_native};
    *backend = &native->backend;
    snprintf((*backend)->device, sizeof(*backend)->device, "CPU, %s, %u thread%s",
             instruction_sets[bytes / 32].name, settings->threads,
             settings->threads == 1 ? "" : "s");
    return DRIFTSWEEP_OK;
}
