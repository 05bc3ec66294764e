#include "commands/backends.h"

#include <string.h>

#include "backend/compiler.h"
#include "backend/native.h"
#include "backend/reference.h"
#include "commands/common.h"
#include "input/names.h"
#include "input/number.h"
#include "support/integers.h"
#include "support/machine.h"

struct backend_settings backend_settings_of(const driftsweep_options *options) {
    struct backend_settings settings = options->backend_settings;
    if (!settings.threads)
        settings.threads = usable_cores();
    return settings;
}

static ds_status open_without_compiler(const driftsweep_options *options, const char *why,
                                       struct backends *backends, ds_error *error) {
    const struct backend_settings settings = backend_settings_of(options);
    struct opencl_devices devices;
    opencl_list(&devices);
    for (size_t i = 0; i < devices.count && !backends->has_fallen_back; i++) {
        const struct opencl_device *device = &devices.list[i];
        if (!device->is_gpu && device->has_fp64 &&
            !opencl_open(device, &settings, backends->list, NULL)) {
            backends->may_fall_back = true;
            return DRIFTSWEEP_OK;
        }
    }
    WARN(&options->callbacks, NOWHERE,
         "using the reference backend, which is hundreds of times slower: %s", why);
    return reference_open(&settings, backends->list, error);
}

static ds_status open_cpu(const driftsweep_options *options, const char *why,
                          struct backends *backends, ds_error *error) {
    const struct backend_settings settings = backend_settings_of(options);
    ds_error lack;
    backends->may_fall_back = false;
    if (options->backend == BACKEND_AUTO && backends->needs_compiler && compiler_probe(&lack))
        TRY(open_without_compiler(options, lack.message, backends, error));
    else
        TRY((options->backend == BACKEND_REFERENCE ? reference_open : native_open)(
            &settings, backends->list, error));
    backends->count = 1;
    NOTE_UNLESS_QUIET(options, "backend %s: %s%s%s", backends->list[0]->name,
                      backends->list[0]->device, why ? "; " : "", why ? why : "");
    return DRIFTSWEEP_OK;
}

ds_status backends_fall_back(const driftsweep_options *options, const char *why,
                             struct backends *backends, ds_error *error) {
    WARN(&options->callbacks, NOWHERE, "moving to the CPU: %s", why);
    backends_close(backends);
    backends->has_fallen_back = true;
    return open_cpu(options, NULL, backends, error);
}

static ds_status parse_list(const char *list, const struct opencl_devices *devices, bool *wanted,
                            ds_error *error) {
    for (const char *at = list;; at++) {
        char word[32] = "";
        uint64_t index;
        at += strspn(at, " ");
        memcpy(word, at, smaller(strcspn(at, ","), sizeof word - 1));
        TRY(number_read_whole(word, NOWHERE,
                              "--device, a number from `driftsweep devices` or 'all',", 0,
                              devices->count - 1, &index, error));
        if (wanted[index])
            return REFUSE(error, NOWHERE, "--device repeats device %s", word);
        wanted[index] = true;
        at += strcspn(at, ",");
        if (!*at)
            return DRIFTSWEEP_OK;
    }
}

/* With no list: the first able GPU, or for --backend opencl the first able device of any kind. */
static ds_status choose(const driftsweep_options *options, const struct opencl_devices *devices,
                        bool needs_fp64, bool any_kind, bool *wanted, ds_error *error) {
    if (options->devices && !names_match(options->devices, "all"))
        return parse_list(options->devices, devices, wanted, error);
    size_t best = 0;
    int best_rank = 0;
    for (size_t i = 0; i < devices->count; i++) {
        const struct opencl_device *device = &devices->list[i];
        const int rank = device->is_gpu || any_kind
                             ? 1 + device->is_gpu + 2 * (device->has_fp64 || !needs_fp64)
                             : 0;
        wanted[i] = options->devices != NULL;
        if (rank > best_rank) {
            best = i;
            best_rank = rank;
        }
    }
    wanted[best] |= best_rank > 0;
    return DRIFTSWEEP_OK;
}

static ds_status open_device(const driftsweep_options *options, const struct opencl_device *device,
                             const struct kind *kind, struct backends *backends, ds_error *error) {
    const struct backend_settings settings = backend_settings_of(options);
    if (kind->needs_fp64 && !device->has_fp64)
        return FAIL(error, "%s has no fp64, which %s need", device->name, kind->title);
    TRY(opencl_open(device, &settings, &backends->list[backends->count], error));
    NOTE_UNLESS_QUIET(options, "backend opencl: %s", backends->list[backends->count]->device);
    backends->count++;
    return DRIFTSWEEP_OK;
}

ds_status backends_open(const driftsweep_options *options, const struct sweep *sweep,
                        struct backends *backends, ds_error *error) {
    const bool gpu_layout = options->backend_settings.layout == LAYOUT_INSTANCE ||
                            options->backend_settings.layout == LAYOUT_DEVICE;
    const bool on_host =
        options->backend == BACKEND_NATIVE || options->backend == BACKEND_REFERENCE;
    *backends = (struct backends){.may_fall_back = options->backend == BACKEND_AUTO &&
                                                   !options->devices && !gpu_layout,
                                  .needs_compiler = sweep->kind->needs_compiler};
    if (on_host && (options->devices || gpu_layout))
        return REFUSE(error, NOWHERE, "--device and the GPU layouts are for the opencl backend");
    if (on_host)
        return open_cpu(options, NULL, backends, error);

    struct opencl_devices devices;
    opencl_list(&devices);
    if (!devices.count && !backends->may_fall_back)
        return FAIL(error, "there is no OpenCL device: %s", devices.why_none);
    const bool needs_fp64 = sweep->kind->needs_fp64;
    bool wanted[MOST_OPENCL_DEVICES] = {0};
    TRY(choose(options, &devices, needs_fp64, !backends->may_fall_back, wanted, error));
    ds_error failure = {""};
    for (size_t i = 0; i < devices.count; i++)
        if (wanted[i] && open_device(options, &devices.list[i], sweep->kind, backends, &failure) &&
            options->devices)
            WARN(&options->callbacks, NOWHERE, "device %zu is left out: %s", i, failure.message);
    if (backends->count)
        return DRIFTSWEEP_OK;
    /* Native beats a CPU's OpenCL driver, if only by having nothing to compile. */
    if (!failure.message[0])
        return open_cpu(options, "auto found no GPU", backends, error);
    if (options->backend == BACKEND_AUTO && (backends->may_fall_back || needs_fp64))
        return backends_fall_back(options, failure.message, backends, error);
    return FAIL(error, "%s", failure.message);
}

void backends_close(struct backends *backends) {
    for (size_t i = 0; i < backends->count; i++)
        backends->list[i]->close(backends->list[i]);
    backends->count = 0;
}
