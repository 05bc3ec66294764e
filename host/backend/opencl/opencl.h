/* The OpenCL backend, as the rest of the program sees it. */
#ifndef BACKEND_OPENCL_OPENCL_H
#define BACKEND_OPENCL_OPENCL_H

#include "backend/backend.h"

enum { MOST_OPENCL_DEVICES = 64 };

struct opencl_device {
    char name[120];
    char platform[70];
    bool is_gpu;
    bool is_cpu;
    bool is_integrated;
    unsigned megahertz;
    char identity[40]; /* its UUID or PCI address, or empty */
    bool has_fp64;
    unsigned compute_units;
    uint64_t memory_bytes;
    void *handle;
};

struct opencl_devices {
    size_t count;
    struct opencl_device list[MOST_OPENCL_DEVICES];
    ds_error why_none;
};

/* A missing driver or an empty platform is no error: there are just fewer devices. */
void opencl_list(struct opencl_devices *devices);
ds_status opencl_open(const struct opencl_device *device, const struct backend_settings *settings,
                      struct backend **backend, ds_error *error);

#endif
