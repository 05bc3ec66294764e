/* OpenCL's functions, found at run time so that one binary also starts on nodes without them. */
#ifndef BACKEND_OPENCL_API_H
#define BACKEND_OPENCL_API_H

#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>
#include <signal.h>

#include "support/error.h"

/* clang-format off */
#define OPENCL_FUNCTIONS(X) \
    X(clGetPlatformIDs) X(clGetPlatformInfo) X(clGetDeviceIDs) \
    X(clGetDeviceInfo) X(clCreateContext) X(clReleaseContext) \
    X(clCreateCommandQueue) X(clReleaseCommandQueue) X(clCreateProgramWithSource) \
    X(clBuildProgram) X(clGetProgramBuildInfo) X(clReleaseProgram) \
    X(clCreateKernel) X(clReleaseKernel) X(clSetKernelArg) \
    X(clGetKernelWorkGroupInfo) X(clCreateBuffer) X(clReleaseMemObject) \
    X(clEnqueueReadBuffer) X(clEnqueueWriteBuffer) X(clEnqueueNDRangeKernel) \
    X(clFlush) X(clFinish) X(clGetEventInfo) \
    X(clReleaseEvent)
/* clang-format on */

struct opencl_api {
#define DECLARE(name) __typeof__(name) *(name);
    OPENCL_FUNCTIONS(DECLARE)
#undef DECLARE
};

ds_status opencl_api_load(struct opencl_api *api, ds_error *error);
bool opencl_lacks_memory(cl_int code);
/* Turns an OpenCL code into a status. `doing` completes "OpenCL could not ...". */
ds_status opencl_check(cl_int code, const char *doing, ds_error *error);

/* Drivers built on LLVM replace the process's signal handlers when they list devices, build or
 * first launch, and theirs swallow SIGUSR1. We put the caller's back each time, and the
 * floating-point state too. */
enum { KEPT_SIGNALS = 9 };
struct signal_handlers {
    struct sigaction actions[KEPT_SIGNALS];
};
void signal_handlers_save(struct signal_handlers *handlers);
void undo_driver_changes(const struct signal_handlers *handlers);

#endif
