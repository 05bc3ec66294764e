/* The OpenCL entry point of linear programs. */
#include "../probe.h"
#include "advance.h"

#include "../entry.h"

#if ON_GPU
/* GPUs: a work-group is a pack. */
__kernel void advance(LAUNCH_ARGUMENTS) {
    const struct launch launch = {tables, state, series, first_slot, end_slot};
    run_task(&launch, get_group_id(0), scratch);
    report_on_driver(counters);
}
#endif
