/* Lists the usable OpenCL devices. */
#include <stdio.h>

#include "backend/opencl/api.h"
#include "backend/opencl/opencl.h"
#include "support/integers.h"

enum { MOST_PLATFORMS = 16 };

/* By cl_khr_pci_bus_info, or else cl_khr_device_uuid. */
static void identify(const struct opencl_api *api, cl_device_id id, struct opencl_device *device) {
    enum { PCI_BUS_INFO = 0x410F, UUID = 0x106A };
    cl_uint words[4] = {0};
    if (api->clGetDeviceInfo(id, PCI_BUS_INFO, sizeof words, words, NULL) != CL_SUCCESS)
        api->clGetDeviceInfo(id, UUID, sizeof words, words, NULL);
    if (words[0] || words[1] || words[2] || words[3])
        snprintf(device->identity, sizeof device->identity, "%x:%x:%x:%x", words[0], words[1],
                 words[2], words[3]);
    cl_bool unified = CL_FALSE;
    api->clGetDeviceInfo(id, CL_DEVICE_HOST_UNIFIED_MEMORY, sizeof unified, &unified, NULL);
    api->clGetDeviceInfo(id, CL_DEVICE_MAX_CLOCK_FREQUENCY, sizeof device->megahertz,
                         &device->megahertz, NULL);
    device->is_integrated = unified;
}

static void add_device(const struct opencl_api *api, cl_platform_id platform, cl_device_id id,
                       struct opencl_devices *devices) {
    static const cl_device_info required[] = {CL_DEVICE_AVAILABLE, CL_DEVICE_COMPILER_AVAILABLE,
                                              CL_DEVICE_ENDIAN_LITTLE};
    for (size_t i = 0; i < COUNT_OF(required); i++) {
        cl_bool met = CL_FALSE;
        if (api->clGetDeviceInfo(id, required[i], sizeof met, &met, NULL) != CL_SUCCESS || !met)
            return;
    }
    char name[1024] = "";
    char platform_name[1024] = "";
    cl_device_type type = 0;
    cl_device_fp_config doubles = 0;
    cl_uint units = 1;
    cl_ulong memory = 0;
    api->clGetDeviceInfo(id, CL_DEVICE_NAME, sizeof name - 1, name, NULL);
    api->clGetPlatformInfo(platform, CL_PLATFORM_NAME, sizeof platform_name - 1, platform_name,
                           NULL);
    api->clGetDeviceInfo(id, CL_DEVICE_TYPE, sizeof type, &type, NULL);
    api->clGetDeviceInfo(id, CL_DEVICE_DOUBLE_FP_CONFIG, sizeof doubles, &doubles, NULL);
    api->clGetDeviceInfo(id, CL_DEVICE_MAX_COMPUTE_UNITS, sizeof units, &units, NULL);
    api->clGetDeviceInfo(id, CL_DEVICE_GLOBAL_MEM_SIZE, sizeof memory, &memory, NULL);
    struct opencl_device *device = &devices->list[devices->count++];
    *device =
        (struct opencl_device){.is_gpu = type & CL_DEVICE_TYPE_GPU && !(type & CL_DEVICE_TYPE_CPU),
                               .is_cpu = type & CL_DEVICE_TYPE_CPU,
                               .has_fp64 = doubles != 0,
                               .compute_units = units,
                               .memory_bytes = memory,
                               .handle = id};
    identify(api, id, device);
    snprintf(device->name, sizeof device->name, "%.119s", name);
    snprintf(device->platform, sizeof device->platform, "%.69s", platform_name);
}

static void list_platforms(const struct opencl_api *api, struct opencl_devices *devices) {
    cl_platform_id platforms[MOST_PLATFORMS];
    cl_uint platform_count = 0;
    error_write(
        &devices->why_none, NOWHERE,
        "no OpenCL driver is installed (a container often lacks /etc/OpenCL/vendors/nvidia.icd)");
    if (api->clGetPlatformIDs(MOST_PLATFORMS, platforms, &platform_count) != CL_SUCCESS)
        return;
    for (size_t i = 0; i < smaller(platform_count, MOST_PLATFORMS); i++) {
        error_write(&devices->why_none, NOWHERE,
                    "no OpenCL driver has a device (PoCL hides its own if it cannot make "
                    "its cache: set POCL_CACHE_DIR)");
        cl_device_id ids[MOST_OPENCL_DEVICES];
        cl_uint count = 0;
        if (api->clGetDeviceIDs(platforms[i], CL_DEVICE_TYPE_ALL, MOST_OPENCL_DEVICES, ids,
                                &count) != CL_SUCCESS)
            continue;
        for (size_t j = 0;
             j < smaller(count, MOST_OPENCL_DEVICES) && devices->count < MOST_OPENCL_DEVICES; j++)
            add_device(api, platforms[i], ids[j], devices);
    }
}

void opencl_list(struct opencl_devices *devices) {
    struct opencl_api api;
    struct signal_handlers handlers;
    devices->count = 0;
    signal_handlers_save(&handlers);
    if (!opencl_api_load(&api, &devices->why_none))
        list_platforms(&api, devices);
    undo_driver_changes(&handlers);
}
