/* The plain scalar backend. It works on the states themselves. */
#ifndef BACKEND_REFERENCE_H
#define BACKEND_REFERENCE_H

#include "backend/backend.h"

ds_status reference_open(const struct backend_settings *settings, struct backend **backend,
                         ds_error *error);

#endif
