#include "commands/backends.h"

#include <math.h>

#include "backend/compiler.h"
#include "backend/native.h"
#include "backend/reference.h"
#include "commands/choose_devices.h"
#include "commands/common.h"
#include "commands/race.h"
#include "support/format.h"
#include "support/machine.h"

struct backend_settings backend_settings_of(const driftsweep_options *options) {
    struct backend_settings settings = options->backend_settings;
    if (!settings.threads)
        settings.threads = usable_cores();
    return settings;
}

static struct backend_settings settings_for(const driftsweep_options *options,
                                            const struct backends *backends) {
    struct backend_settings settings = backend_settings_of(options);
    settings.layout = backends->layout;
    return settings;
}

static bool is_on_host(const driftsweep_options *options) {
    return options->backend == BACKEND_NATIVE || options->backend == BACKEND_REFERENCE;
}

static ds_status open_without_compiler(const driftsweep_options *options, const char *why,
                                       struct backends *backends, ds_error *error) {
    const struct backend_settings settings = settings_for(options, backends);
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
    const struct backend_settings settings = settings_for(options, backends);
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
    const struct backend_settings settings = settings_for(options, backends);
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
    backends->layout = options->backend_settings.layout;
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

/* Lists the devices that may serve, and enters them in the race with the CPU. */
static ds_status enter_candidates(struct race *race, struct backends *backends, ds_error *error) {
    const driftsweep_options *options = race->options;
    const struct kind *kind = race->plan->sweep->kind;
    TRY(check_backend_options(options, error));
    *backends = (struct backends){.may_fall_back = options->backend == BACKEND_AUTO &&
                                                   !options->devices && !has_gpu_layout(options),
                                  .needs_compiler = kind->kernels.needs_compiler,
                                  .layout = options->backend_settings.layout,
                                  .kind = kind};
    if (options->backend == BACKEND_NATIVE)
        race_enter(race, NULL);
    if (is_on_host(options))
        return DRIFTSWEEP_OK;

    const struct opencl_devices *devices = &backends->devices;
    const struct device_choice *choice = &backends->choice;
    opencl_list(&backends->devices);
    warn_of_missing_gpu(devices, &options->callbacks);
    if (!devices->count && !backends->may_fall_back)
        return FAIL(error, "there is no OpenCL device: %s", devices->why_none.message);
    /* Native beats a CPU's OpenCL driver, so those are left out where it can serve. */
    TRY(choose_devices(options->devices, devices, kind->kernels.needs_fp64,
                       !backends->may_fall_back, &backends->choice, error));
    if (backends->may_fall_back &&
        !(choice->count && backends->needs_compiler &&
          compiler_probe(&options->callbacks, NULL) == DRIFTSWEEP_FAILED))
        race_enter(race, NULL);
    /* Several that were named all take part, so there is nothing to choose. */
    for (size_t i = 0; i < choice->count && (!choice->takes_all || choice->count == 1); i++)
        race_enter(race, &devices->list[choice->order[i]]);
    return DRIFTSWEEP_OK;
}

/* The others keep their order, for if it fails. */
static void put_first(struct device_choice *choice, size_t index) {
    size_t place = 0;
    while (choice->order[place] != index)
        place++;
    for (; place > 0; place--)
        choice->order[place] = choice->order[place - 1];
    choice->order[0] = index;
}

static const char *why_the_cpu(const struct race *race, const struct backends *backends) {
    if (is_on_host(race->options))
        return NULL;
    if (!backends->choice.count)
        return "auto found no GPU";
    for (size_t i = 0; i < race->count; i++)
        if (race->entrants[i].device && race->entrants[i].seconds > 0)
            return "no GPU was faster (--backend opencl takes one all the same)";
    return "this run is too short to repay trying a GPU (--backend opencl takes one all the same)";
}

ds_status backends_open(const driftsweep_options *options, const struct plan *plan,
                        struct span units, double share_left, struct backends *backends,
                        ds_error *error) {
    struct race race = {.options = options, .plan = plan, .units = units, .share_left = share_left};
    TRY(enter_candidates(&race, backends, error));
    if (race.count) {
        TRY(race_run(&race, error));
        struct buffer times = {0};
        if (append_race_times(&times, &race) > 1)
            NOTE_UNLESS_QUIET(options, "%s", buffer_string(&times));
        buffer_free(&times);
        backends->layout = race.winner->layout;
    }
    if (is_on_host(options) || (race.count && !race.winner->device)) {
        const char *why = why_the_cpu(&race, backends);
        backends->choice.count = 0;
        return open_cpu(options, why, backends, error);
    }
    if (race.count)
        put_first(&backends->choice, (size_t)(race.winner->device - backends->devices.list));
    error_write(error, NOWHERE,
                "there is no GPU and no CPU among the OpenCL devices; pick one with --device");
    if (open_next(options, backends, error))
        return DRIFTSWEEP_OK;
    backends->may_fall_back |=
        options->backend == BACKEND_AUTO && backends->kind->kernels.needs_fp64;
    return backends_move(options, backends, error);
}

ds_status append_time_estimate(const driftsweep_options *options, const struct plan *plan,
                               struct buffer *text, ds_error *error) {
    struct backends backends;
    struct race race = {.options = options,
                        .plan = plan,
                        .units = {0, partition_units(&plan->partition)},
                        .share_left = 1,
                        .wants_estimate = true};
    TRY(enter_candidates(&race, &backends, error));
    TRY(race_run(&race, error));
    bool can_be_timed = race.count && !options->engine_settings.slots_per_launch;
    for (size_t i = 0; i < plan->sweep->scenario_count; i++)
        can_be_timed &= !plan->sweep->scenarios[i].runs_apart;
    if (!can_be_timed) {
        buffer_text(text, "unknown, as only kernels can be timed");
    } else if (isinf(race.winner->seconds)) {
        buffer_format(text, "unknown, as a trial failed: %s", race.failure.message);
    } else if (race.winner->seconds < 1) {
        buffer_text(text, "a second or so");
    } else {
        buffer_format(text, "about %s; ", duration_text(race.winner->seconds).text);
        append_race_times(text, &race);
    }
    return DRIFTSWEEP_OK;
}

void backends_close(struct backends *backends) {
    for (size_t i = 0; i < backends->count; i++)
        backends->list[i]->close(backends->list[i]);
    backends->count = 0;
}
