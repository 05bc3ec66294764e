/* The OpenCL backend, as the rest of the program sees it. */
#ifndef BACKEND_OPENCL_OPENCL_H
#define BACKEND_OPENCL_OPENCL_H

#include "backend/backend.h"

enum { MOST_OPENCL_DEVICES = 64 };

struct opencl_device {
    char name[120];
    char platform[70];
    bool is_gpu; /* or another accelerator */
    bool has_fp64;
    unsigned compute_units;
    uint64_t memory_bytes;
    void *handle;
};

struct opencl_devices {
    size_t count;
    struct opencl_device list[MOST_OPENCL_DEVICES];
    const char *why_none;
};

/* A missing driver or an empty platform is no error: there are just fewer devices. */
void opencl_list(struct opencl_devices *devices);
ds_status opencl_open(const struct opencl_device *device, const struct backend_settings *settings,
                      struct backend **backend, ds_error *error);

#endif
