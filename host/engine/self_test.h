/* Checks each kernel against the reference backend, the first time that a device runs it. */
#ifndef ENGINE_SELF_TEST_H
#define ENGINE_SELF_TEST_H

#include "engine/batch.h"

/* If there is one, it calls the backend's `advance`, and leaves any message in the test's `error`.
 */
struct launcher {
    ds_status (*launch)(void *context, struct batch *batch, uint64_t *slot, uint64_t end);
    void *context;
};

/* The backend has loaded the batch. If it has a kernel that is not in `tested`, this runs a few
 * slots and stores them, moves `*slot` on, and compares some instances. On failure, or if it
 * `rewinds`, the states are as they were. */
ds_status self_test(struct backend *backend, const struct launcher *launcher, struct batch *batch,
                    struct lookup *tested, bool rewinds, uint64_t *slot, ds_error *error);

#endif
