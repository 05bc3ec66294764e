/* driftsweep devices --test */
#ifndef COMMANDS_DEVICE_TEST_H
#define COMMANDS_DEVICE_TEST_H

#include "commands/backends.h"

/* Prints a report, and fails if any device does. */
ds_status test_devices(const driftsweep_options *options, const struct opencl_devices *devices,
                       ds_error *error);

#endif
