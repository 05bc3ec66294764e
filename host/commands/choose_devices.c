#include "commands/choose_devices.h"

#include <stdlib.h>
#include <string.h>

#include "input/names.h"
#include "input/number.h"
#include "support/integers.h"

static ds_status parse_list(const char *list, size_t count, bool *wanted, ds_error *error) {
    for (const char *at = list;; at++) {
        char word[32] = "";
        uint64_t index;
        at += strspn(at, " ");
        memcpy(word, at, smaller(strcspn(at, ","), sizeof word - 1));
        TRY(number_read_whole(word, NOWHERE,
                              "--device, a number from `driftsweep devices` or 'all',", 0,
                              count - 1, &index, error));
        if (wanted[index])
            return REFUSE(error, NOWHERE, "--device repeats device %s", word);
        wanted[index] = true;
        at += strcspn(at, ",");
        if (!*at)
            return DRIFTSWEEP_OK;
    }
}

ds_status check_device_list(const char *list, ds_error *error) {
    bool wanted[MOST_OPENCL_DEVICES] = {0};
    return list && !names_match(list, "all") ? parse_list(list, MOST_OPENCL_DEVICES, wanted, error)
                                             : DRIFTSWEEP_OK;
}

static double merit(const struct opencl_device *device, bool needs_fp64) {
    const double size = (double)device->compute_units * (double)larger(device->megahertz, 1);
    return size + 1e9 * !device->is_integrated + 1e10 * (device->has_fp64 || !needs_fp64);
}

/* Two drivers may list one GPU. Under one driver, parts of a GPU share its address and are
 * distinct. */
static bool is_listed(const struct opencl_devices *devices, const struct device_choice *choice,
                      const struct opencl_device *device) {
    for (size_t i = 0; i < choice->count; i++) {
        const struct opencl_device *other = &devices->list[choice->order[i]];
        if (*device->identity && strcmp(other->identity, device->identity) == 0 &&
            strcmp(other->platform, device->platform) != 0)
            return true;
    }
    return false;
}

static bool has_gpu(const struct opencl_devices *devices) {
    for (size_t i = 0; i < devices->count; i++)
        if (devices->list[i].is_gpu)
            return true;
    return false;
}

ds_status choose_devices(const char *list, const struct opencl_devices *devices, bool needs_fp64,
                         bool takes_cpus, struct device_choice *choice, ds_error *error) {
    *choice = (struct device_choice){.takes_all = list};
    bool wanted[MOST_OPENCL_DEVICES] = {0};
    const bool is_numbered = list && !names_match(list, "all");
    if (is_numbered)
        TRY(parse_list(list, devices->count, wanted, error));
    for (size_t i = 0; i < devices->count; i++) {
        const struct opencl_device *device = &devices->list[i];
        const bool suits = device->is_gpu || (device->is_cpu && takes_cpus && !has_gpu(devices));
        if (is_numbered ? !wanted[i] : !suits || is_listed(devices, choice, device))
            continue;
        size_t place = choice->count++;
        for (; place && merit(&devices->list[choice->order[place - 1]], needs_fp64) <
                            merit(device, needs_fp64);
             place--)
            choice->order[place] = choice->order[place - 1];
        choice->order[place] = i;
    }
    return DRIFTSWEEP_OK;
}

void warn_of_missing_gpu(const struct opencl_devices *devices, const struct callbacks *callbacks) {
    static const char *const names[] = {"SLURM_JOB_GPUS", "SLURM_STEP_GPUS", "SLURM_GPUS_ON_NODE",
                                        "CUDA_VISIBLE_DEVICES", "ROCR_VISIBLE_DEVICES"};
    for (size_t i = 0; i < COUNT_OF(names) && !has_gpu(devices); i++) {
        const char *value = getenv(names[i]);
        if (!value || !*value || *value == '-' || strcmp(value, "NoDevFiles") == 0 ||
            (strstr(names[i], "ON_NODE") && strcmp(value, "0") == 0))
            continue;
        WARN(callbacks, NOWHERE, "this job was given a GPU (%s=%.60s), but none was found: %s",
             names[i], value,
             devices->count ? "no OpenCL driver lists one; the GPU's own is missing from "
                              "/etc/OpenCL/vendors, as nvidia.icd often is in a container"
                            : devices->why_none.message);
        return;
    }
}
