/* Which OpenCL devices a sweep should take, if any. */
#ifndef COMMANDS_CHOOSE_DEVICES_H
#define COMMANDS_CHOOSE_DEVICES_H

#include "backend/opencl/opencl.h"

struct device_choice {
    size_t count;
    size_t order[MOST_OPENCL_DEVICES]; /* the best first */
    bool takes_all;                    /* else each is tried only if those before it fail */
};

/* Only its form. It may be NULL. */
ds_status check_device_list(const char *list, ds_error *error);
/* `list` is that of --device, or NULL. CPU devices count only where there is no GPU. */
ds_status choose_devices(const char *list, const struct opencl_devices *devices, bool needs_fp64,
                         bool takes_cpus, struct device_choice *choice, ds_error *error);
/* If the environment says that this job was given a GPU. */
void warn_of_missing_gpu(const struct opencl_devices *devices, const struct callbacks *callbacks);

#endif
