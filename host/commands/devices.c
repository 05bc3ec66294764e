/* driftsweep devices */
#include "backend/native.h"
#include "commands/backends.h"
#include "commands/device_test.h"
#include "support/arithmetic.h"
#include "support/format.h"

driftsweep_status driftsweep_devices(const driftsweep_options *options, driftsweep_error *error) {
    options = options_or_defaults(options);
    const struct backend_settings settings = backend_settings_of(options);
    struct backend *native;
    TRY(native_open(&settings, &native, error));
    struct buffer text = {0};
    buffer_format(&text, "native     %s\nreference  CPU, scalar\n", native->device);
    native->close(native);

    const fenv_t callers = arithmetic_enter();
    struct opencl_devices devices;
    opencl_list(&devices);
    for (size_t i = 0; i < devices.count; i++) {
        const struct opencl_device *device = &devices.list[i];
        buffer_format(&text, "opencl %-3zu %s, %s (%s), %u compute units, %s, %s\n", i,
                      device->is_gpu   ? "GPU"
                      : device->is_cpu ? "CPU"
                                       : "accelerator",
                      device->name, device->platform, device->compute_units,
                      bytes_text((double)device->memory_bytes).text,
                      device->has_fp64 ? "fp64" : "no fp64");
    }
    if (!devices.count)
        buffer_format(&text, "opencl     none: %s\n", devices.why_none.message);
    ds_status status = send_output(&options->callbacks, &text, error);
    if (!status && options->test)
        status = test_devices(options, &devices, error);
    buffer_free(&text);
    return arithmetic_leave(&callers, status);
}
