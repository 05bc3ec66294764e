/* Checks a device against the reference before it is trusted. It runs the sweep's own first
 * slots, so it tests the very kernels and tables that the sweep will use, and builds no others. */
#ifndef ENGINE_SELF_TEST_H
#define ENGINE_SELF_TEST_H

#include "engine/batch.h"

ds_status self_test(struct backend *backend, const struct plan *plan, struct span units,
                    ds_error *error);

#endif
