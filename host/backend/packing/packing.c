#include "backend/packing/packing.h"

#include "backend/packing/network_layout.h"
#include "backend/packing/network_state.h"
#include "backend/packing/problem_packs.h"
#include "support/integers.h"

static ds_status lay_out_by_width(struct packing *packing, const struct workload *workload,
                                  const struct target *target, ds_error *error) {
    /* A GPU's registers have 32 bits, so narrower lanes would gain it nothing. */
    const unsigned narrowest = target->layout == LAYOUT_VECTOR ? 16 : 32;
    struct member *members;
    struct member *chosen;
    TRY(profile_workload(&packing->arena, workload, &members, error));
    NEW(&packing->arena, chosen, workload->count, error);
    for (unsigned bits = narrowest; bits <= 64; bits *= 2) {
        size_t count = 0;
        for (size_t i = 0; i < workload->count; i++)
            if (larger(members[i].profile->lane_bits, narrowest) == bits)
                chosen[count++] = members[i];
        if (count)
            TRY(lay_out_networks(&packing->jobs[packing->job_count++], workload, target, bits,
                                 chosen, count, error));
    }
    return DRIFTSWEEP_OK;
}

ds_status packing_make(struct packing *packing, const struct workload *workload,
                       const struct target *target, ds_error *error) {
    *packing = (struct packing){0};
    TRY(workload->sweep->kind == NETWORK_SWEEP
            ? lay_out_by_width(packing, workload, target, error)
            : lay_out_problems(&packing->jobs[packing->job_count++], workload, target, error));
    for (struct job *job = packing->jobs; job < packing->jobs + packing->job_count; job++)
        for (size_t i = 0; i < PACK_COUNT(job); i++)
            TRY((job->variant.problem ? problem_pack_fill
                                      : network_pack_fill)(job, &JOB_PACKS(job)[i], error));
    return DRIFTSWEEP_OK;
}

uint64_t packing_launch_end(const struct packing *packing, uint64_t slot, uint64_t end) {
    for (size_t i = 0; i < packing->job_count; i++)
        end = job_launch_end(&packing->jobs[i], slot, end);
    return end;
}

bool job_ends_windows(const struct job *job, uint64_t slot, uint64_t end) {
    const uint64_t window = job->workload->sweep->window;
    return window && end / window > slot / window;
}

void job_collect_series(const struct job *job, uint64_t slot, uint64_t end) {
    if (!job_ends_windows(job, slot, end))
        return;
    const uint64_t window = job->workload->sweep->window;
    for (size_t i = 0; i < PACK_COUNT(job); i++)
        (job->variant.problem ? problem_pack_series : network_pack_series)(
            job, &JOB_PACKS(job)[i], slot / window, end / window - slot / window);
}

void packing_store(const struct packing *packing) {
    for (const struct job *job = packing->jobs; job < packing->jobs + packing->job_count; job++)
        for (size_t i = 0; i < PACK_COUNT(job); i++)
            (job->variant.problem ? problem_pack_empty : network_pack_empty)(job,
                                                                             &JOB_PACKS(job)[i]);
}

void packing_free(struct packing *packing) {
    for (size_t i = 0; i < packing->job_count; i++)
        job_free(&packing->jobs[i]);
    arena_free(&packing->arena);
    packing->job_count = 0;
}
