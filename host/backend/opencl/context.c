#include "backend/opencl/context.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/files.h"
#include "support/integers.h"

/* More would leave room for few work-groups on each compute unit. */
enum { MOST_LOCAL_BYTES = 32 << 10, MOST_GROUP = 1024 };

static uint64_t device_number(const struct context *context, cl_device_info what) {
    uint64_t value = 0; /* both sides are little-endian, so narrower answers fit too */
    context->api.clGetDeviceInfo(context->device, what, sizeof value, &value, NULL);
    return value;
}

/* OpenCL 1.2 has no query for this but the vendors' own. NVIDIA's and Intel's divide 32. */
static unsigned wave_of(const struct context *context) {
    enum { WAVEFRONT_WIDTH_AMD = 0x4043 };
    return device_number(context, WAVEFRONT_WIDTH_AMD) == 64 ? 64 : 32;
}

static struct target target_of(const struct context *context, const struct opencl_device *device,
                               const struct backend_settings *settings) {
    /* A CPU driver that prefers scalars vectorises across work-items, as a GPU does. */
    const bool likes_vectors =
        !device->is_gpu && device_number(context, CL_DEVICE_PREFERRED_VECTOR_WIDTH_INT) > 1;
    /* Vectors of 32 shorts are an extension, which only PoCL is known to take. */
    const uint64_t widest = strstr(device->platform, "Portable Computing") ? 64 : 32;
    const uint64_t native = 4 * device_number(context, CL_DEVICE_NATIVE_VECTOR_WIDTH_INT);
    const unsigned bytes = (unsigned)smaller(widest, settings->vector_bytes ? settings->vector_bytes
                                                                            : larger(native, 16));
    const bool has_vectors = settings->layout == LAYOUT_AUTO
                                 ? likes_vectors
                                 : filling_of(settings->layout) != FILL_BY_GUESS;
    return (struct target){
        .layout = has_vectors ? LAYOUT_VECTOR : settings->layout,
        .filling = filling_of(settings->layout),
        .widest_vector = bytes,
        .narrowest_vector = (unsigned)smaller(bytes, 32),
        .threads =
            (unsigned)larger(device->is_gpu ? device->compute_units
                                            : smaller(settings->threads, device->compute_units),
                             1),
        .local_bytes =
            smaller(device_number(context, CL_DEVICE_LOCAL_MEM_SIZE) * 7 / 8, MOST_LOCAL_BYTES),
        .wave = wave_of(context),
        .largest_group = smaller(device_number(context, CL_DEVICE_MAX_WORK_GROUP_SIZE), MOST_GROUP),
    };
}

ds_status context_open(struct context *context, const struct opencl_device *device,
                       const struct backend_settings *settings, ds_error *error) {
    const struct opencl_api *api = &context->api;
    *context = (struct context){.device = device->handle};
    TRY(opencl_api_load(&context->api, error));
    signal_handlers_save(&context->handlers);
    context->target = target_of(context, device, settings);
    context->largest_buffer = (double)device_number(context, CL_DEVICE_MAX_MEM_ALLOC_SIZE);
    char vendor[256] = "";
    api->clGetDeviceInfo(context->device, CL_DEVICE_VENDOR, sizeof vendor - 1, vendor, NULL);
    context->limits_registers = strstr(vendor, "NVIDIA");
    size_t item_sizes[16] = {1, 1};
    api->clGetDeviceInfo(context->device, CL_DEVICE_MAX_WORK_ITEM_SIZES, sizeof item_sizes,
                         item_sizes, NULL);
    context->most_sharing = item_sizes[1];
    context->target.largest_group = smaller(context->target.largest_group, item_sizes[1]);
    cl_int code = CL_SUCCESS;
    context->context = api->clCreateContext(NULL, 1, &context->device, NULL, NULL, &code);
    if (code == CL_SUCCESS)
        context->queue = api->clCreateCommandQueue(context->context, context->device, 0, &code);
    undo_driver_changes(&context->handlers);
    return opencl_check(code, "open the device", error);
}

static ds_status make_kernel(const struct context *context, struct kernels *kernels,
                             const char *name, cl_kernel *kernel, ds_error *error) {
    cl_int code;
    size_t largest = 0;
    *kernel = context->api.clCreateKernel(kernels->program, name, &code);
    if (code == CL_SUCCESS)
        code = context->api.clGetKernelWorkGroupInfo(
            *kernel, context->device, CL_KERNEL_WORK_GROUP_SIZE, sizeof largest, &largest, NULL);
    *(kernel == &kernels->draw ? &kernels->largest_draw_group : &kernels->largest_group) = largest;
    return opencl_check(code, "create a kernel", error);
}

static ds_status build_failed(const struct context *context, const struct kernel *kernel,
                              cl_program program, cl_int code, ds_error *error) {
    size_t size = 0;
    struct buffer log = {0};
    context->api.clGetProgramBuildInfo(program, context->device, CL_PROGRAM_BUILD_LOG, 0, NULL,
                                       &size);
    if (buffer_extend(&log, size))
        context->api.clGetProgramBuildInfo(program, context->device, CL_PROGRAM_BUILD_LOG, size,
                                           log.data, NULL);
    struct arena arena = {0};
    const char *folder;
    const char *path = folder_make_temporary(&arena, &folder, NULL)
                           ? NULL
                           : path_join(&arena, folder, "kernel.cl");
    const bool is_kept = path && !file_replace(path, kernel->source, strlen(kernel->source), NULL);
    ds_status status =
        FAIL(error, "OpenCL could not build the kernels (error %d)%s%s, with %s:\n%s", code,
             is_kept ? " of " : "", is_kept ? path : "", kernel->options, buffer_string(&log));
    arena_free(&arena);
    buffer_free(&log);
    return status;
}

/* For those who tune or debug a kernel: each build, with its options as #defines. */
static void save_source(const struct kernel *kernel, const struct digest *digest) {
    const char *folder = getenv("DRIFTSWEEP_SAVE_KERNELS");
    if (!folder)
        return;
    struct buffer path = {0};
    struct buffer text = {0};
    append_whole_kernel(&text, kernel);
    buffer_format(&path, "%s/%.16s.cl", folder, digest->hex);
    if (!path.failed && !text.failed)
        file_replace(path.data, text.data, text.size, NULL);
    buffer_free(&path);
    buffer_free(&text);
}

static cl_int build_program(const struct context *context, const struct kernel *kernel,
                            cl_program program, unsigned most_registers) {
    char options[sizeof kernel->options + 64];
    char limit[32] = "";
    if (most_registers)
        snprintf(limit, sizeof limit, " -cl-nv-maxrregcount=%u", most_registers);
    snprintf(options, sizeof options, "-cl-std=CL1.2 -w %s%s", kernel->options, limit);
    return context->api.clBuildProgram(program, 1, &context->device, options, NULL, NULL);
}

static ds_status build(const struct context *context, const struct dispatch *dispatch,
                       struct kernels *kernels, ds_error *error) {
    const char *source = dispatch->kernel.source;
    cl_int code;
    kernels->program =
        context->api.clCreateProgramWithSource(context->context, 1, &source, NULL, &code);
    TRY(opencl_check(code, "load the kernels", error));
    const unsigned limit = context->limits_registers ? dispatch->kernel.most_registers : 0;
    code = build_program(context, &dispatch->kernel, kernels->program, limit);
    /* Only NVIDIA's own driver takes the limit. */
    if (limit && code != CL_SUCCESS)
        code = build_program(context, &dispatch->kernel, kernels->program, 0);
    if (code != CL_SUCCESS)
        return build_failed(context, &dispatch->kernel, kernels->program, code, error);
    TRY(make_kernel(context, kernels, "advance", &kernels->advance, error));
    if (dispatch->draw_columns)
        TRY(make_kernel(context, kernels, "draw", &kernels->draw, error));
    return DRIFTSWEEP_OK;
}

static void release(const struct opencl_api *api, const struct kernels *kernels) {
    if (kernels->advance)
        api->clReleaseKernel(kernels->advance);
    if (kernels->draw)
        api->clReleaseKernel(kernels->draw);
    if (kernels->program)
        api->clReleaseProgram(kernels->program);
}

ds_status context_kernels(struct context *context, const struct dispatch *dispatch,
                          struct kernels *kernels, ds_error *error) {
    struct digest digest;
    TRY(kernel_digest(&dispatch->kernel, "", &digest, error));
    for (size_t i = 0; i < BUFFER_COUNT(&context->built, struct kernels); i++) {
        *kernels = BUFFER_ITEMS(&context->built, struct kernels)[i];
        if (strcmp(kernels->digest.hex, digest.hex) == 0)
            return DRIFTSWEEP_OK;
    }
    *kernels = (struct kernels){.digest = digest};
    NEW(&context->arena, kernels->gauge, 1, error);
    save_source(&dispatch->kernel, &digest);
    ds_status status = build(context, dispatch, kernels, error);
    undo_driver_changes(&context->handlers);
    if (!status) {
        BUFFER_ADD(&context->built, *kernels);
        status = buffer_check(&context->built, error);
    }
    if (status)
        release(&context->api, kernels);
    return status;
}

void context_close(struct context *context) {
    for (size_t i = 0; i < BUFFER_COUNT(&context->built, struct kernels); i++)
        release(&context->api, &BUFFER_ITEMS(&context->built, struct kernels)[i]);
    buffer_free(&context->built);
    arena_free(&context->arena);
    if (context->queue)
        context->api.clReleaseCommandQueue(context->queue);
    if (context->context)
        context->api.clReleaseContext(context->context);
}
