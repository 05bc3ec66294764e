/* One open device, and the kernels built for it so far. */
#ifndef BACKEND_OPENCL_CONTEXT_H
#define BACKEND_OPENCL_CONTEXT_H

#include "backend/opencl/api.h"
#include "backend/opencl/fuel.h"
#include "backend/opencl/opencl.h"
#include "sweep/dispatch.h"

struct kernels {
    struct digest digest; /* of their source and options */
    cl_program program;
    cl_kernel advance;
    cl_kernel draw; /* or NULL */
    size_t largest_group;
    size_t largest_draw_group;
    struct fuel_gauge *gauge;
};

struct context {
    struct opencl_api api;
    struct signal_handlers handlers;
    cl_device_id device;
    cl_context context;
    cl_command_queue queue;
    struct target target;
    double largest_buffer;
    size_t most_sharing;   /* work-items along the second dimension of a group */
    bool limits_registers; /* its compiler may take NVIDIA's option for that */
    struct arena arena;
    struct buffer built; /* struct kernels[] */
};

/* Call context_close whatever the status. */
ds_status context_open(struct context *context, const struct opencl_device *device,
                       const struct backend_settings *settings, ds_error *error);
/* Builds a dispatch's kernels the first time that they are asked for. */
ds_status context_kernels(struct context *context, const struct dispatch *dispatch,
                          struct kernels *kernels, ds_error *error);
void context_close(struct context *context);

#endif
