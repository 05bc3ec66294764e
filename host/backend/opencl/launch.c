#include "backend/opencl/launch.h"

#include <math.h>

#include "support/integers.h"
#include "support/machine.h"

enum { DRAW_GROUP = 64, LARGEST_TEAM = 128 };

ds_status resident_upload(struct context *context, const struct job *job,
                          struct resident_job *resident, ds_error *error) {
    *resident = (struct resident_job){.job = job};
    TRY(context_kernels(context, &job->variant, &resident->kernels, error));
    const size_t sizes[BUFFERS] = {job->table_bytes, job->state_bytes, job->series_bytes,
                                   job->tape_bytes, COUNTERS * sizeof(cl_uint)};
    void *const contents[BUFFERS] = {job->tables, job->state, job->series, NULL, NULL};
    for (size_t i = 0; i < BUFFERS; i++) {
        cl_int code;
        const cl_mem_flags flags = (i == TABLES_BUFFER ? CL_MEM_READ_ONLY : CL_MEM_READ_WRITE) |
                                   (contents[i] ? CL_MEM_COPY_HOST_PTR : 0);
        resident->buffers[i] =
            context->api.clCreateBuffer(context->context, flags, sizes[i], contents[i], &code);
        TRY(opencl_check(code, "make a buffer", error));
    }
    return DRIFTSWEEP_OK;
}

static cl_int set_arguments(const struct opencl_api *api, const struct resident_job *resident,
                            cl_kernel kernel, cl_ulong slot, cl_ulong end) {
    cl_int code = CL_SUCCESS;
    for (cl_uint i = 0; i < BUFFERS && code == CL_SUCCESS; i++)
        code = api->clSetKernelArg(kernel, i, sizeof(cl_mem), &resident->buffers[i]);
    code = code ? code : api->clSetKernelArg(kernel, BUFFERS, sizeof slot, &slot);
    return code ? code : api->clSetKernelArg(kernel, BUFFERS + 1, sizeof end, &end);
}

/* PoCL ignores taskset and cgroups, so the thread count is ours: one work-item for each. */
static cl_int enqueue_threads(const struct context *context, const struct resident_job *resident,
                              cl_event *done) {
    const size_t threads = smaller(context->target.threads, TASK_COUNT(resident->job));
    const size_t one = 1;
    return context->api.clEnqueueNDRangeKernel(context->queue, resident->kernels.advance, 1, NULL,
                                               &threads, &one, 0, NULL, done);
}

static cl_int enqueue_draws(const struct context *context, const struct resident_job *resident,
                            uint64_t slot, uint64_t end) {
    const struct opencl_api *api = &context->api;
    cl_kernel draw = resident->kernels.draw;
    const cl_uint columns = (cl_uint)resident->job->most_columns;
    const size_t group = smaller(DRAW_GROUP, resident->kernels.largest_group);
    const size_t items = round_up(TASK_COUNT(resident->job) * columns, group);
    cl_int code = set_arguments(api, resident, draw, slot, end);
    code = code ? code : api->clSetKernelArg(draw, BUFFERS + 2, sizeof columns, &columns);
    return code ? code
                : api->clEnqueueNDRangeKernel(context->queue, draw, 1, NULL, &items, &group, 0,
                                              NULL, NULL);
}

static cl_int enqueue_packs(const struct context *context, const struct resident_job *resident,
                            cl_event *done) {
    const struct job *job = resident->job;
    const size_t most_workers = smaller(smaller(context->most_workers, LARGEST_TEAM),
                                        resident->kernels.largest_group / job->lanes);
    /* A power of two, because some drivers compile again for each size of work-group. */
    size_t workers = 1;
    while (job->variant.team && workers < job->most_members && 2 * workers <= most_workers)
        workers *= 2;
    const size_t group[] = {job->lanes, workers};
    const size_t items[] = {job->lanes * TILE_COUNT(job), workers};
    cl_int code = CL_SUCCESS;
    if (!job->variant.problem)
        code = context->api.clSetKernelArg(
            resident->kernels.advance, BUFFERS + 2,
            job->variant.local_rows ? job->most_row_bytes : sizeof(cl_ulong), NULL);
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

ds_status resident_launch(const struct context *context, struct resident_job *resident,
                          uint64_t slot, uint64_t end, ds_error *error) {
    static const cl_uint zeros[COUNTERS];
    const struct opencl_api *api = &context->api;
    const bool on_threads = resident->job->variant.parts == 1;
    cl_event done = NULL;
    cl_int code = set_arguments(api, resident, resident->kernels.advance, slot, end);
    if (!code)
        code = api->clEnqueueWriteBuffer(context->queue, resident->buffers[COUNTER_BUFFER],
                                         CL_FALSE, 0, sizeof zeros, zeros, 0, NULL, NULL);
    if (!code && resident->kernels.draw)
        code = enqueue_draws(context, resident, slot, end);
    if (!code)
        code = (on_threads ? enqueue_threads : enqueue_packs)(context, resident, &done);
    if (!code)
        code = wait_for(context, done, !on_threads);
    if (!resident->launched)
        signal_handlers_restore(&context->handlers);
    resident->launched = true;
    cl_uint counters[COUNTERS] = {0};
    if (!code)
        code = api->clEnqueueReadBuffer(context->queue, resident->buffers[COUNTER_BUFFER], CL_TRUE,
                                        0, sizeof counters, counters, 0, NULL, NULL);
    resident->cut_short = counters[COUNTER_CUT_SHORT];
    return opencl_check(code, "run a kernel", error);
}

ds_status resident_download(const struct context *context, const struct resident_job *resident,
                            size_t buffer, ds_error *error) {
    const struct job *job = resident->job;
    const bool state = buffer == STATE_BUFFER;
    return opencl_check(
        context->api.clEnqueueReadBuffer(context->queue, resident->buffers[buffer], CL_TRUE, 0,
                                         state ? job->state_bytes : job->series_bytes,
                                         state ? job->state : job->series, 0, NULL, NULL),
        "read results back", error);
}

void resident_release(const struct context *context, struct resident_job *resident) {
    for (size_t i = 0; i < BUFFERS; i++)
        if (resident->buffers[i])
            context->api.clReleaseMemObject(resident->buffers[i]);
    *resident = (struct resident_job){0};
}
