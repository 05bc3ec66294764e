/* One open device, and the kernels built for it so far. */
#ifndef BACKEND_OPENCL_CONTEXT_H
#define BACKEND_OPENCL_CONTEXT_H

#include "backend/opencl/api.h"
#include "backend/opencl/opencl.h"
#include "backend/packing/job.h"

struct kernels {
    struct variant variant;
    cl_program program;
    cl_kernel advance;
    cl_kernel draw;       /* only networks in the GPU layouts have one */
    size_t largest_group; /* that both can launch */
};

struct context {
    struct opencl_api api;
    struct signal_handlers handlers;
    cl_device_id device;
    cl_context context;
    cl_command_queue queue;
    struct target target;
    double largest_buffer;
    size_t most_workers;
    struct buffer built; /* struct kernels[] */
};

/* Call context_close whatever the status. */
ds_status context_open(struct context *context, const struct opencl_device *device,
                       const struct backend_settings *settings, ds_error *error);
/* Builds a variant the first time that it is asked for. Topologies are data, so few are. */
ds_status context_kernels(struct context *context, const struct variant *variant,
                          struct kernels *kernels, ds_error *error);
void context_close(struct context *context);

/* kernels/entry.cl with its headers written in, embedded by the build. */
extern const char kernel_source[];

#endif
