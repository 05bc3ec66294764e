#include "backend/opencl/launch.h"

#include <math.h>
#include <string.h>

#include "support/arithmetic.h"
#include "support/integers.h"
#include "support/machine.h"

enum { DRAW_GROUP = 64, MOST_DRAW_SHARES = 256, MOST_SHARING_ITEMS = 128 };

ds_status resident_upload(struct context *context, const struct dispatch *dispatch,
                          struct resident *resident, ds_error *error) {
    *resident = (struct resident){.dispatch = dispatch};
    TRY(context_kernels(context, dispatch, &resident->kernels, error));
    const size_t sizes[BUFFERS] = {dispatch->table_bytes, dispatch->state_bytes,
                                   dispatch->series_bytes, dispatch->scratch_bytes,
                                   COUNTERS * sizeof(cl_uint)};
    void *const contents[BUFFERS] = {dispatch->tables, dispatch->state, dispatch->series, NULL,
                                     NULL};
    for (size_t i = 0; i < BUFFERS; i++) {
        cl_int code;
        const cl_mem_flags flags = (i == TABLES_BUFFER ? CL_MEM_READ_ONLY : CL_MEM_READ_WRITE) |
                                   (contents[i] ? CL_MEM_COPY_HOST_PTR : 0);
        resident->buffers[i] =
            context->api.clCreateBuffer(context->context, flags, sizes[i], contents[i], &code);
        resident->lacks_memory = opencl_lacks_memory(code);
        TRY(opencl_check(code, "make a buffer", error));
    }
    return DRIFTSWEEP_OK;
}

static cl_int set_arguments(const struct opencl_api *api, const struct resident *resident,
                            cl_kernel kernel, cl_ulong slot, cl_ulong end) {
    cl_int code = CL_SUCCESS;
    for (cl_uint i = 0; i < BUFFERS && code == CL_SUCCESS; i++)
        code = api->clSetKernelArg(kernel, i, sizeof(cl_mem), &resident->buffers[i]);
    code = code ? code : api->clSetKernelArg(kernel, BUFFERS, sizeof slot, &slot);
    return code ? code : api->clSetKernelArg(kernel, BUFFERS + 1, sizeof end, &end);
}

/* PoCL ignores taskset and cgroups, so the thread count is ours: one work-item for each. */
static cl_int enqueue_threads(const struct context *context, const struct resident *resident,
                              cl_event *done) {
    const size_t threads = smaller(context->target.threads, resident->dispatch->task_count);
    const size_t one = 1;
    return context->api.clEnqueueNDRangeKernel(context->queue, resident->kernels.advance, 1, NULL,
                                               &threads, &one, 0, NULL, done);
}

static cl_int enqueue_draws(const struct context *context, const struct resident *resident,
                            uint64_t slot, uint64_t end) {
    const struct opencl_api *api = &context->api;
    cl_kernel draw = resident->kernels.draw;
    const cl_uint columns = (cl_uint)resident->dispatch->draw_columns;
    const size_t group[] = {smaller(DRAW_GROUP, resident->kernels.largest_draw_group), 1};
    const size_t width = round_up(resident->dispatch->task_count * columns, group[0]);
    /* Few columns would leave most of the device idle, so their slots are shared out too. */
    const size_t items[] = {
        width, smaller(divide_up((size_t)context->target.threads * ITEMS_TO_FILL_A_UNIT, width),
                       MOST_DRAW_SHARES)};
    cl_int code = set_arguments(api, resident, draw, slot, end);
    code = code ? code : api->clSetKernelArg(draw, BUFFERS + 2, sizeof columns, &columns);
    return code ? code
                : api->clEnqueueNDRangeKernel(context->queue, draw, 2, NULL, items, group, 0, NULL,
                                              NULL);
}

static cl_int enqueue_packs(const struct context *context, const struct resident *resident,
                            cl_event *done) {
    const struct dispatch *dispatch = resident->dispatch;
    const size_t most_sharing =
        smaller(smaller(context->most_sharing, MOST_SHARING_ITEMS),
                resident->kernels.largest_group / dispatch->geometry.group_lanes);
    /* A power of two, because some drivers compile again for each size of work-group. */
    size_t sharing = dispatch->needs_all_items ? dispatch->most_items : 1;
    while (dispatch->geometry.cooperative && sharing < dispatch->most_items &&
           2 * sharing <= most_sharing)
        sharing *= 2;
    const size_t group[] = {dispatch->geometry.group_lanes, sharing};
    const size_t items[] = {dispatch->geometry.group_lanes * dispatch->group_count, sharing};
    cl_int code = CL_SUCCESS;
    if (dispatch->local_bytes)
        code = context->api.clSetKernelArg(resident->kernels.advance, BUFFERS + 2,
                                           dispatch->local_bytes, NULL);
    return code ? code
                : context->api.clEnqueueNDRangeKernel(context->queue, resident->kernels.advance, 2,
                                                      NULL, items, group, 0, NULL, done);
}

/* NVIDIA's driver spins a core in a blocking wait, so GPU layouts poll and sleep. */
static cl_int wait_for(const struct context *context, cl_event done, bool polling) {
    const struct opencl_api *api = &context->api;
    const double start = seconds_now();
    cl_int code = polling ? api->clFlush(context->queue) : api->clFinish(context->queue);
    cl_int state = CL_QUEUED;
    while (code == CL_SUCCESS) {
        code = api->clGetEventInfo(done, CL_EVENT_COMMAND_EXECUTION_STATUS, sizeof state, &state,
                                   NULL);
        if (state <= CL_COMPLETE)
            break;
        sleep_seconds(fmin((seconds_now() - start) / 50, 0.001));
    }
    api->clReleaseEvent(done);
    return code ? code : state;
}

ds_status resident_launch(const struct context *context, struct resident *resident, uint64_t slot,
                          uint64_t end, ds_error *error) {
    const struct dispatch *dispatch = resident->dispatch;
    struct fuel_gauge *gauge = resident->kernels.gauge;
    memset(resident->given, 0, sizeof resident->given);
    resident->given[COUNTER_FUEL] = fuel_for(gauge, dispatch->task_count);
    const double start = seconds_now();
    const struct opencl_api *api = &context->api;
    const bool on_threads = !is_for_gpu(&dispatch->geometry);
    cl_event done = NULL;
    cl_int code = set_arguments(api, resident, resident->kernels.advance, slot, end);
    if (!code)
        code =
            api->clEnqueueWriteBuffer(context->queue, resident->buffers[COUNTER_BUFFER], CL_FALSE,
                                      0, sizeof resident->given, resident->given, 0, NULL, NULL);
    if (!code && resident->kernels.draw)
        code = enqueue_draws(context, resident, slot, end);
    if (!code)
        code = (on_threads ? enqueue_threads : enqueue_packs)(context, resident, &done);
    if (!code)
        code = wait_for(context, done, !on_threads);
    if (!resident->launched)
        undo_driver_changes(&context->handlers);
    resident->launched = true;
    cl_uint counters[COUNTERS] = {0};
    if (!code)
        code = api->clEnqueueReadBuffer(context->queue, resident->buffers[COUNTER_BUFFER], CL_TRUE,
                                        0, sizeof counters, counters, 0, NULL, NULL);
    resident->lacks_memory = opencl_lacks_memory(code);
    resident->cut_short = counters[COUNTER_CUT_SHORT];
    resident->ran_dry = counters[COUNTER_SPENT] > counters[COUNTER_FUEL];
    const struct fuel_reading reading = {dispatch->task_count, end - slot, counters[COUNTER_FUEL],
                                         counters[COUNTER_SPENT], seconds_now() - start};
    resident->lacks_time = dispatch->is_metered && fuel_measure(gauge, reading);
    TRY(opencl_check(code, "run a kernel", error));
    return arithmetic_check(counters[COUNTER_FLAW], "its driver", error);
}

ds_status resident_download(const struct context *context, const struct resident *resident,
                            size_t buffer, ds_error *error) {
    const struct dispatch *dispatch = resident->dispatch;
    const bool state = buffer == STATE_BUFFER;
    return opencl_check(
        context->api.clEnqueueReadBuffer(context->queue, resident->buffers[buffer], CL_TRUE, 0,
                                         state ? dispatch->state_bytes : dispatch->series_bytes,
                                         state ? dispatch->state : dispatch->series, 0, NULL, NULL),
        "read results back", error);
}

void resident_release(const struct context *context, struct resident *resident) {
    for (size_t i = 0; i < BUFFERS; i++)
        if (resident->buffers[i])
            context->api.clReleaseMemObject(resident->buffers[i]);
    *resident = (struct resident){0};
}
