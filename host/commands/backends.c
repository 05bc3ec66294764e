#include "commands/backends.h"

#include "backend/compiler.h"
#include "backend/native.h"
#include "backend/reference.h"
#include "commands/choose_devices.h"
#include "commands/common.h"
#include "support/machine.h"

struct backend_settings backend_settings_of(const driftsweep_options *options) {
    struct backend_settings settings = options->backend_settings;
    if (!settings.threads)
        settings.threads = usable_cores();
    return settings;
}

static bool is_on_host(const driftsweep_options *options) {
    return options->backend == BACKEND_NATIVE || options->backend == BACKEND_REFERENCE;
}

static ds_status open_without_compiler(const driftsweep_options *options, const char *why,
                                       struct backends *backends, ds_error *error) {
    const struct backend_settings settings = backend_settings_of(options);
    struct opencl_devices devices;
    opencl_list(&devices);
    for (size_t i = 0; i < devices.count && !backends->has_fallen_back; i++) {
        const struct opencl_device *device = &devices.list[i];
        if (device->is_cpu && device->has_fp64 &&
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
    const bool probes = !is_on_host(options) && backends->needs_compiler;
    const ds_status probed = probes ? compiler_probe(&options->callbacks, &lack) : DRIFTSWEEP_OK;
    if (probed == DRIFTSWEEP_STOPPED) {
        *error = lack;
        return probed;
    }
    if (probed) {
        TRY(open_without_compiler(options, lack.message, backends, error));
        why = backends->may_fall_back ? lack.message : why;
    } else {
        TRY((options->backend == BACKEND_REFERENCE ? reference_open : native_open)(
            &settings, backends->list, error));
    }
    backends->count = 1;
    NOTE_UNLESS_QUIET(options, "backend %s: %s%s%s", backends->list[0]->name,
                      backends->list[0]->device, why ? "; " : "", why ? why : "");
    return DRIFTSWEEP_OK;
}

static ds_status open_device(const driftsweep_options *options, const struct opencl_device *device,
                             const struct kind *kind, struct backends *backends, ds_error *error) {
    const struct backend_settings settings = backend_settings_of(options);
    if (kind->kernels.needs_fp64 && !device->has_fp64)
        return FAIL(error, "%s has no fp64, which %s need", device->name, kind->names.title);
    TRY(opencl_open(device, &settings, &backends->list[backends->count], error));
    NOTE_UNLESS_QUIET(options, "backend opencl: %s", backends->list[backends->count]->device);
    backends->count++;
    return DRIFTSWEEP_OK;
}

/* Gives the reason in `failure` if none of those left opens. */
static bool open_next(const driftsweep_options *options, struct backends *backends,
                      ds_error *failure) {
    const struct device_choice *choice = &backends->choice;
    while (backends->tried < choice->count && (choice->takes_all || !backends->count)) {
        const size_t index = choice->order[backends->tried++];
        if (open_device(options, &backends->devices.list[index], backends->kind, backends,
                        failure) &&
            (choice->takes_all || backends->tried < choice->count))
            WARN(&options->callbacks, NOWHERE, "device %zu is left out: %s", index,
                 failure->message);
    }
    return backends->count;
}

/* Then only the CPU can run the sweep, whichever backend was asked for. */
static bool lack_time(const struct backends *backends) {
    for (size_t i = 0; i < backends->count; i++)
        if (backends->list[i]->lacks_time)
            return true;
    return false;
}

bool backends_can_move(const struct backends *backends) {
    return lack_time(backends) || backends->may_fall_back ||
           backends->tried < backends->choice.count;
}

ds_status backends_move(const driftsweep_options *options, struct backends *backends,
                        ds_error *error) {
    const ds_error why = *error;
    if (lack_time(backends)) {
        backends->may_fall_back = true;
        backends->tried = backends->choice.count;
    }
    backends_close(backends);
    if (open_next(options, backends, error)) {
        WARN(&options->callbacks, NOWHERE, "moving to the next device: %s", why.message);
        return DRIFTSWEEP_OK;
    }
    if (!backends->may_fall_back)
        return DRIFTSWEEP_FAILED;
    WARN(&options->callbacks, NOWHERE, "moving to the CPU: %s", why.message);
    backends->has_fallen_back = true;
    return open_cpu(options, NULL, backends, error);
}

static bool has_gpu_layout(const driftsweep_options *options) {
    return options->backend_settings.layout == LAYOUT_INSTANCE ||
           options->backend_settings.layout == LAYOUT_DEVICE;
}

ds_status check_backend_options(const driftsweep_options *options, ds_error *error) {
    if (is_on_host(options) && (options->devices || has_gpu_layout(options)))
        return REFUSE(error, NOWHERE, "--device and the GPU layouts are for the opencl backend");
    return check_device_list(options->devices, error);
}

ds_status backends_open(const driftsweep_options *options, const struct plan *plan,
                        struct span units, struct backends *backends, ds_error *error) {
    TRY(check_backend_options(options, error));
    *backends = (struct backends){.may_fall_back = options->backend == BACKEND_AUTO &&
                                                   !options->devices && !has_gpu_layout(options),
                                  .needs_compiler = plan->sweep->kind->kernels.needs_compiler,
                                  .kind = plan->sweep->kind};
    if (is_on_host(options))
        return open_cpu(options, NULL, backends, error);

    const struct opencl_devices *devices = &backends->devices;
    opencl_list(&backends->devices);
    warn_of_missing_gpu(devices, &options->callbacks);
    if (!devices->count && !backends->may_fall_back)
        return FAIL(error, "there is no OpenCL device: %s", devices->why_none.message);
    TRY(choose_devices(options->devices, devices, backends->kind->kernels.needs_fp64,
                       !backends->may_fall_back, &backends->choice, error));
    /* Native beats a CPU's OpenCL driver, if only by having nothing to compile. */
    if (backends->may_fall_back && !backends->choice.count)
        return open_cpu(options, "auto found no GPU", backends, error);
    if (backends->may_fall_back &&
        suits_the_cpu(plan, units, backend_settings_of(options).threads) &&
        !(backends->needs_compiler &&
          compiler_probe(&options->callbacks, NULL) == DRIFTSWEEP_FAILED)) {
        backends->choice.count = 0;
        return open_cpu(
            options,
            "this sweep is too small for a GPU to win (--backend opencl takes it all the same)",
            backends, error);
    }
    error_write(error, NOWHERE,
                "there is no GPU and no CPU among the OpenCL devices; pick one with --device");
    if (open_next(options, backends, error))
        return DRIFTSWEEP_OK;
    backends->may_fall_back |=
        options->backend == BACKEND_AUTO && backends->kind->kernels.needs_fp64;
    return backends_move(options, backends, error);
}

void backends_close(struct backends *backends) {
    for (size_t i = 0; i < backends->count; i++)
        backends->list[i]->close(backends->list[i]);
    backends->count = 0;
}
