/* A dispatch's buffers on a device, and launches over them. */
#ifndef BACKEND_OPENCL_LAUNCH_H
#define BACKEND_OPENCL_LAUNCH_H

#include "backend/opencl/context.h"

/* In the order of the kernels' arguments. */
enum { TABLES_BUFFER, STATE_BUFFER, SERIES_BUFFER, SCRATCH_BUFFER, COUNTER_BUFFER, BUFFERS };

struct resident {
    const struct dispatch *dispatch;
    struct kernels kernels;
    cl_mem buffers[BUFFERS];
    cl_uint given[COUNTERS]; /* the driver reads these in its own time */
    bool launched;
    bool lacks_memory;
    bool cut_short;  /* the driver ended the last launch early, so the state is spoilt */
    bool ran_dry;    /* of fuel, with the same result */
    bool lacks_time; /* and no launch can have much more for one slot */
};

/* Call resident_release whatever the status. */
ds_status resident_upload(struct context *context, const struct dispatch *dispatch,
                          struct resident *resident, ds_error *error);
/* Returns once the launch has ended, so the queue is never deeper than one launch. */
ds_status resident_launch(const struct context *context, struct resident *resident, uint64_t slot,
                          uint64_t end, ds_error *error);
/* Copies the state or the series back into the dispatch. */
ds_status resident_download(const struct context *context, const struct resident *resident,
                            size_t buffer, ds_error *error);
void resident_release(const struct context *context, struct resident *resident);

#endif
