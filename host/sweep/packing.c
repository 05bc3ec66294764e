#include "sweep/packing.h"

#include "support/integers.h"
#include "sweep/kind.h"

ds_status packing_make(struct packing *packing, const struct workload *workload,
                       const struct target *target, ds_error *error) {
    *packing = (struct packing){.workload = workload, .target = target};
    NEW(&packing->arena, packing->dispatches, workload->count, error);
    return workload->sweep->kind->kernels.pack(packing, error);
}

ds_status packing_add(struct packing *packing, struct geometry geometry, struct dispatch **dispatch,
                      ds_error *error) {
    NEW(&packing->arena, *dispatch, 1, error);
    **dispatch = (struct dispatch){.workload = packing->workload, .geometry = geometry};
    packing->dispatches[packing->count++] = *dispatch;
    return DRIFTSWEEP_OK;
}

uint64_t packing_launch_end(const struct packing *packing, uint64_t slot, uint64_t end) {
    const uint64_t window = packing->workload->sweep->window;
    for (size_t i = 0; i < packing->count; i++) {
        const struct dispatch *dispatch = packing->dispatches[i];
        if (dispatch->launch_slots)
            end = smaller(end, slot - slot % 4 + dispatch->launch_slots);
        if (window)
            end = smaller(end, (slot / window + dispatch->launch_windows) * window);
    }
    return end;
}

bool launch_ends_windows(const struct dispatch *dispatch, uint64_t slot, uint64_t end) {
    const uint64_t window = dispatch->workload->sweep->window;
    return window && end / window > slot / window;
}

void launch_collect_series(const struct dispatch *dispatch, uint64_t slot, uint64_t end) {
    const struct sweep *sweep = dispatch->workload->sweep;
    if (launch_ends_windows(dispatch, slot, end))
        sweep->kind->kernels.collect_series(dispatch, slot / sweep->window,
                                            end / sweep->window - slot / sweep->window);
}

void packing_store(const struct packing *packing) {
    for (size_t i = 0; i < packing->count; i++)
        packing->workload->sweep->kind->kernels.unpack(packing->dispatches[i]);
}

void packing_free(struct packing *packing) {
    for (size_t i = 0; i < packing->count; i++)
        dispatch_free(packing->dispatches[i]);
    arena_free(&packing->arena);
    packing->count = 0;
}
