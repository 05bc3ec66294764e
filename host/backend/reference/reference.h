/* The plain scalar backend. It works on the tallies themselves. */
#ifndef BACKEND_REFERENCE_REFERENCE_H
#define BACKEND_REFERENCE_REFERENCE_H

#include "backend/backend.h"

ds_status reference_open(const struct backend_settings *settings, struct backend **backend,
                         ds_error *error);
/* Advances one instance of a workload over first <= t < end. */
ds_status reference_advance(const struct workload *workload, const struct instance *instance,
                            uint64_t first, uint64_t end, ds_error *error);

#endif
