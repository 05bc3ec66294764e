/* Stands in for the rest of this folder when the build has OpenCL switched off. */
#include "backend/opencl/opencl.h"

static const char why[] = "this build has OpenCL switched off";

void opencl_list(struct opencl_devices *devices) {
    devices->count = 0;
    error_write(&devices->why_none, NOWHERE, "%s", why);
}

ds_status opencl_open(const struct opencl_device *device, const struct backend_settings *settings,
                      struct backend **backend, ds_error *error) {
    (void)device;
    (void)settings;
    (void)backend;
    return FAIL(error, "%s", why);
}
