/* The five functions of the OpenCL backend. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "backend/opencl/launch.h"
#include "support/integers.h"

static const double GPU_BATCH_BYTES = 1024.0 * (1 << 20);
static const double MOST_TAPE_BYTES = 256.0 * (1 << 20);

struct opencl {
    struct backend backend;
    struct context context;
    struct packing packing;
    uint64_t longest_launch;    /* lowered each time that the driver cuts one short */
    struct resident *residents; /* [dispatch] */
};

static double packed_bytes(const struct packing *packing) {
    double bytes = 0;
    for (size_t i = 0; i < packing->count; i++) {
        const struct dispatch *dispatch = packing->dispatches[i];
        bytes += (double)(dispatch->table_bytes + dispatch->state_bytes + dispatch->scratch_bytes);
    }
    return bytes;
}

static bool has_several_units(const struct workload *workload) {
    return workload->instances[0].unit != workload->instances[workload->count - 1].unit;
}

static ds_status load(struct backend *backend, const struct workload *workload, ds_error *error) {
    struct opencl *opencl = (struct opencl *)backend;
    struct target *target = &opencl->context.target;
    target->tape_bytes = (size_t)fmin(backend->batch_bytes / 2, MOST_TAPE_BYTES);
    TRY(packing_make(&opencl->packing, workload, target, error));
    /* A plan cannot know how wide a tape will be. */
    backend->wants_less = target->layout != LAYOUT_VECTOR &&
                          packed_bytes(&opencl->packing) > fmax(backend->batch_bytes, 1 << 20) &&
                          has_several_units(workload);
    if (backend->wants_less)
        return FAIL(error, "the batch is past its budget of memory");
    NEW(&opencl->packing.arena, opencl->residents, opencl->packing.count, error);
    for (size_t i = 0; i < opencl->packing.count; i++) {
        const struct dispatch *dispatch = opencl->packing.dispatches[i];
        struct resident *resident = &opencl->residents[i];
        const ds_status status = resident_upload(&opencl->context, dispatch, resident, error);
        backend->wants_less = resident->lacks_memory;
        TRY(status);
        const size_t group = dispatch->most_items * dispatch->geometry.group_lanes;
        if (dispatch->needs_all_items && group > resident->kernels.largest_group) {
            target->largest_group = smaller(group - 1, resident->kernels.largest_group);
            backend->may_retry = true;
            return FAIL(error, "its work-groups are too small for a kernel");
        }
    }
    return DRIFTSWEEP_OK;
}

/* Fewer instances take less time, if they are more than the device runs at once. */
static ds_status refuse_long_slot(struct opencl *opencl, const struct dispatch *dispatch,
                                  ds_error *error) {
    const struct workload *workload = dispatch->workload;
    struct backend *backend = &opencl->backend;
    const double at_once = backend->items_to_fill > 0
                               ? backend->items_to_fill / dispatch->geometry.group_lanes
                               : opencl->context.target.threads;
    backend->wants_less = (double)dispatch->task_count > at_once && has_several_units(workload);
    backend->lacks_time = !backend->wants_less;
    return FAIL(error, "one slot of a model takes too long for a launch");
}

static ds_status advance(struct backend *backend, uint64_t *slot, uint64_t end, ds_error *error) {
    struct opencl *opencl = (struct opencl *)backend;
    for (size_t i = 0; i < opencl->packing.count; i++) {
        const struct resident *resident = &opencl->residents[i];
        if (resident->dispatch->is_metered)
            end = smaller(
                end, *slot + fuel_range(resident->kernels.gauge, resident->dispatch->task_count));
    }
    end = packing_launch_end(&opencl->packing, *slot, smaller(end, *slot + opencl->longest_launch));
    for (size_t i = 0; i < opencl->packing.count; i++) {
        struct resident *resident = &opencl->residents[i];
        const ds_status status = resident_launch(&opencl->context, resident, *slot, end, error);
        backend->wants_less = resident->lacks_memory;
        TRY(status);
        if (resident->cut_short) {
            opencl->longest_launch = (end - *slot) / 4;
            backend->may_retry = opencl->longest_launch > 0;
            return FAIL(error, "its driver cannot finish even a launch of a few slots");
        }
        if (resident->lacks_time)
            return refuse_long_slot(opencl, resident->dispatch, error);
        if (resident->ran_dry)
            return abandon_launch(backend, end - *slot, error);
        if (launch_ends_windows(resident->dispatch, *slot, end))
            TRY(resident_download(&opencl->context, resident, SERIES_BUFFER, error));
        launch_collect_series(resident->dispatch, *slot, end);
    }
    *slot = end;
    return DRIFTSWEEP_OK;
}

static ds_status store(struct backend *backend, ds_error *error) {
    struct opencl *opencl = (struct opencl *)backend;
    for (size_t i = 0; i < opencl->packing.count; i++)
        TRY(resident_download(&opencl->context, &opencl->residents[i], STATE_BUFFER, error));
    packing_store(&opencl->packing);
    return DRIFTSWEEP_OK;
}

static void unload(struct backend *backend) {
    struct opencl *opencl = (struct opencl *)backend;
    for (size_t i = 0; opencl->residents && i < opencl->packing.count; i++)
        resident_release(&opencl->context, &opencl->residents[i]);
    opencl->residents = NULL;
    packing_free(&opencl->packing);
}

static void close_opencl(struct backend *backend) {
    context_close(&((struct opencl *)backend)->context);
    free(backend);
}

ds_status opencl_open(const struct opencl_device *device, const struct backend_settings *settings,
                      struct backend **backend, ds_error *error) {
    struct opencl *opencl;
    NEED(opencl, calloc(1, sizeof *opencl), error);
    ds_status status = context_open(&opencl->context, device, settings, error);
    if (status) {
        close_opencl(&opencl->backend);
        return status;
    }
    /* Padding can make a batch's state larger than its estimate, hence the quarter. */
    const double bytes =
        fmin(device->is_gpu ? GPU_BATCH_BYTES : cpu_batch_bytes(opencl->context.target.threads),
             opencl->context.largest_buffer / 4);
    opencl->backend = (struct backend){
        .name = "opencl",
        .batch_bytes = bytes,
        .items_to_fill = device->is_gpu ? (double)device->compute_units * ITEMS_TO_FILL_A_UNIT : 0,
        .threads = opencl->context.target.threads,
        .packing = &opencl->packing,
        .load = load,
        .advance = advance,
        .store = store,
        .unload = unload,
        .close = close_opencl};
    opencl->longest_launch = MOST_SLOTS;
    *backend = &opencl->backend;
    snprintf((*backend)->device, sizeof(*backend)->device, "%s (%s)", device->name,
             device->platform);
    return DRIFTSWEEP_OK;
}
