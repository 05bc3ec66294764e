/* The entry point of a model, for an OpenCL driver or for the machine's C compiler. */
#define BUILT_AT_RUN_TIME
#include "../probe.h"
#include "advance.h"

#ifdef __OPENCL_C_VERSION__
#include "../entry.h"

#if ON_GPU
/* GPUs: a work-group is a task of one pack. */
__kernel void advance(LAUNCH_ARGUMENTS) {
    int32_t fuel = fuel_given(counters);
    const struct launch launch = {tables, state, series, first_slot, end_slot, &fuel};
    const size_t group = get_group_id(0);
    run_task(&launch, group, BLOCK(char, scratch, group *launch_header(&launch)->scratch_blocks));
    report_fuel(counters, fuel);
    report_on_driver(counters);
}
#endif
#else
void advance_task(const struct launch *launch, size_t task, char *scratch) {
    run_task(launch, task, scratch);
}
#endif
