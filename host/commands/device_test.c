#include "commands/device_test.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "backend/native.h"
#include "engine/self_test.h"
#include "engine/trial.h"
#include "kinds/kinds.h"
#include "support/files.h"
#include "support/format.h"
#include "support/integers.h"
#include "support/machine.h"
#include "support/version.h"
#include "sweep/load.h"

static const double TIMED_SECONDS = 0.2;

struct tester {
    const driftsweep_options *options;
    const struct opencl_devices *devices;
    struct sweep sweep;
    struct plan plan;
    struct buffer text;
    size_t failures;
};

static bool is_timed(const struct trial *trial, double seconds) {
    (void)trial;
    return seconds > TIMED_SECONDS;
}

static ds_status check_and_time(struct backend *backend, const struct plan *plan, double *rate,
                                ds_error *error) {
    /* A CPU is full with far fewer. */
    const uint64_t units = partition_units(&plan->partition);
    struct batch *batch;
    TRY(batch_make(plan, (struct span){0, backend->items_to_fill > 0 ? units : divide_up(units, 8)},
                   &batch, error));
    const struct workload workload = batch_workload(batch, &(struct halt){0});
    struct lookup tested = {0};
    uint64_t slot = 0;
    ds_status status = backend->load(backend, &workload, error);
    if (!status)
        status = self_test(backend, NULL, batch, &tested, false, &slot, error);
    backend->unload(backend);
    lookup_free(&tested);
    struct trial trial = {.callbacks = &(struct callbacks){0}, .is_enough = is_timed};
    if (!status)
        status = run_trial(backend, plan, batch->units, &trial, error);
    *rate = trial.work_rate;
    batch_free(batch);
    return status;
}

/* `device` is NULL for native. */
static ds_status test_one(struct tester *tester, const struct opencl_device *device,
                          enum layout layout, double *rate, ds_error *error) {
    struct backend_settings settings = backend_settings_of(tester->options);
    settings.layout = layout;
    struct backend *backend = NULL;
    const double native_rate = *rate;
    ds_error failure;
    *rate = 0;
    ds_status status = device ? opencl_open(device, &settings, &backend, &failure)
                              : native_open(&settings, &backend, &failure);
    for (bool again = !status; again; again = status && backend->may_retry) {
        backend->may_retry = false;
        status = check_and_time(backend, &tester->plan, rate, &failure);
    }
    if (backend)
        backend->close(backend);
    if (device)
        buffer_format(&tester->text, "  opencl %-2td %-9s", device - tester->devices->list,
                      layout_names[layout]);
    else
        buffer_format(&tester->text, "  %-19s", "native");
    if (status)
        buffer_format(&tester->text, " FAILED: %s\n", failure.message);
    else if (device && native_rate > 0)
        buffer_format(&tester->text, " ok %9s, %s x native\n", scientific_text(*rate, 3).text,
                      rounded_text(*rate / native_rate, 2).text);
    else
        buffer_format(&tester->text, " ok %9s\n", scientific_text(*rate, 3).text);
    tester->failures += status != DRIFTSWEEP_OK;
    return send_output(&tester->options->callbacks, &tester->text, error);
}

static ds_status test_everywhere(struct tester *tester, const char *name, ds_error *error) {
    const struct kind *kind = tester->sweep.kind;
    double native_rate = 0;
    TRY(plan_make(&tester->sweep, &tester->plan, error));
    buffer_format(&tester->text, "%s, in %s a second\n", name, kind->names.work_unit);
    TRY(test_one(tester, NULL, LAYOUT_AUTO, &native_rate, error));
    for (const struct opencl_device *device = tester->devices->list;
         device < tester->devices->list + tester->devices->count; device++) {
        if (kind->kernels.needs_fp64 && !device->has_fp64) {
            buffer_format(&tester->text, "  opencl %-2td has no fp64\n",
                          device - tester->devices->list);
            continue;
        }
        /* A kernel that is made at run time has no device layout. */
        const enum layout last = kind->kernels.has_device_layout ? LAYOUT_DEVICE : LAYOUT_INSTANCE;
        for (enum layout layout = device->is_cpu ? LAYOUT_AUTO : LAYOUT_INSTANCE; layout <= last;
             layout = layout == LAYOUT_AUTO ? LAYOUT_INSTANCE : layout + 1)
            TRY(test_one(tester, device, layout, &(double){native_rate}, error));
    }
    return DRIFTSWEEP_OK;
}

static ds_status test_sample(struct tester *tester, const struct sample_sweep *sample,
                             const char *folder, struct arena *arena, ds_error *error) {
    struct sweep_source source = {
        .bytes = sample->text, .size = strlen(sample->text), .kinds = all_kinds};
    const char *input;
    NEED(source.path, path_join(arena, folder, "sweep.yaml"), error);
    NEED(input, path_join(arena, folder, "input"), error);
    if (sample->file)
        TRY(file_replace(input, sample->file, strlen(sample->file), error));
    tester->plan = (struct plan){0};
    ds_status status = sweep_load(&source, &tester->options->callbacks, &tester->sweep, error);
    unlink(input);
    if (!status)
        status = test_everywhere(tester, sample->name, error);
    plan_free(&tester->plan);
    sweep_free(&tester->sweep);
    return status;
}

ds_status test_devices(const driftsweep_options *options, const struct opencl_devices *devices,
                       ds_error *error) {
    struct tester tester = {.options = options, .devices = devices};
    struct arena arena = {0};
    const char *folder;
    ds_status status = folder_make_temporary(&arena, &folder, error);
    buffer_format(&tester.text, "\ndriftsweep %s (%s)\n", program_version, program_commit);
    for (const struct kind *const *kind = all_kinds; !status && *kind; kind++)
        for (const struct sample_sweep *sample = (*kind)->commands.samples; !status && sample->name;
             sample++)
            status = test_sample(&tester, sample, folder, &arena, error);
    if (folder)
        folder_remove(folder);
    if (!status)
        status = send_output(&options->callbacks, &tester.text, error);
    arena_free(&arena);
    buffer_free(&tester.text);
    return !status && tester.failures ? FAIL(error, "%zu of the checks failed", tester.failures)
                                      : status;
}
