/* The kernels compiled as C and run on the host's threads. It needs no OpenCL driver. */
#ifndef BACKEND_NATIVE_H
#define BACKEND_NATIVE_H

#include "backend/backend.h"

struct target native_target(const struct backend_settings *settings);
ds_status native_open(const struct backend_settings *settings, struct backend **backend,
                      ds_error *error);

#endif
