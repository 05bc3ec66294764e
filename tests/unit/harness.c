#include "harness.h"

#include <math.h>
#include <string.h>

#include "backend/native.h"
#include "backend/opencl/opencl.h"
#include "backend/reference.h"
#include "kinds/kinds.h"
#include "support/integers.h"
#include "sweep/load.h"

void expect_ok(ds_status status, const ds_error *error) {
    if (status != DRIFTSWEEP_OK)
        fail_msg("status %d: %s", status, error->message);
}

void expect_close(double found, double expected, double tolerance) {
    if (!(fabs(found - expected) <= tolerance))
        fail_msg("%.12g is not within %g of %.12g", found, tolerance, expected);
}

void load_text(const char *text, struct loaded *loaded) {
    static const struct callbacks silent;
    const struct sweep_source source = {
        .path = "test.yaml", .bytes = text, .size = strlen(text), .kinds = all_kinds};
    ds_error error;
    if (sweep_load(&source, &silent, &loaded->sweep, &error))
        fail_msg("%s\n%s", error.message, text);
    expect_ok(plan_make(&loaded->sweep, &loaded->plan, &error), &error);
}

void unload_text(struct loaded *loaded) {
    plan_free(&loaded->plan);
    sweep_free(&loaded->sweep);
}

struct batch *whole_batch(const struct loaded *loaded) {
    const struct span units = {0, partition_units(&loaded->plan.partition)};
    struct batch *batch = NULL;
    OK(batch_make(&loaded->plan, units, &batch, &error));
    return batch;
}

void advance_batch(struct backend *backend, struct batch *batch, uint64_t end,
                   uint64_t per_launch) {
    const struct workload workload = batch_workload(batch, &(struct halt){0});
    end = smaller(end, batch_next_stop(batch));
    OK(backend->load(backend, &workload, &error));
    while (batch->slot < end)
        OK(backend->advance(backend, &batch->slot, smaller(end, batch->slot + per_launch), &error));
    OK(backend->store(backend, &error));
    backend->unload(backend);
    batch_settle(batch);
}

struct batch *run_whole(struct backend *backend, const struct loaded *loaded, uint64_t per_launch,
                        uint64_t per_load) {
    struct batch *batch = whole_batch(loaded);
    while (batch->running_count)
        advance_batch(backend, batch, batch->slot + per_load, per_launch);
    return batch;
}

void expect_same_bits(const struct batch *found, const struct batch *expected, const char *text) {
    const size_t result_bytes =
        expected->count * expected->plan->schema.result_width * sizeof(double);
    if (memcmp(found->states, expected->states, 8 * expected->state_words) != 0)
        fail_msg("the states differ for\n%s", text);
    if (memcmp((const char *)found->results, (const char *)expected->results, result_bytes) != 0)
        fail_msg("the results differ for\n%s", text);
}

struct backend *open_reference(void) {
    struct backend *backend = NULL;
    OK(reference_open(&(struct backend_settings){.threads = 1}, &backend, &error));
    return backend;
}

struct backend *open_native(unsigned threads, unsigned vector_bytes) {
    const struct backend_settings settings = {threads, LAYOUT_AUTO, vector_bytes};
    struct backend *backend = NULL;
    OK(native_open(&settings, &backend, &error));
    return backend;
}

struct backend *open_opencl(enum layout layout) {
    static struct opencl_devices devices;
    opencl_list(&devices);
    if (!devices.count)
        fail_msg("there is no OpenCL device: %s", devices.why_none.message);
    struct backend *backend = NULL;
    OK(opencl_open(devices.list, &(struct backend_settings){2, layout, 0}, &backend, &error));
    return backend;
}
