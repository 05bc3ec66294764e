/* Finds the fastest device and layout for a sweep by timing them, where that will repay itself. */
#ifndef COMMANDS_RACE_H
#define COMMANDS_RACE_H

#include "backend/opencl/opencl.h"
#include "commands/options.h"

struct entrant {
    const struct opencl_device *device; /* NULL for native */
    enum layout layout;
    double seconds; /* that the run would take; 0 if it was not timed, and infinite if it failed */
    bool is_remembered;
};

struct race {
    const driftsweep_options *options;
    const struct plan *plan;
    struct span units;
    double share_left;   /* of their work */
    bool wants_estimate; /* even where there is nothing to choose */
    size_t count;
    struct entrant entrants[2 * (1 + MOST_OPENCL_DEVICES)];
    const struct entrant *winner; /* the first, unless another is clearly faster */
    ds_error failure;             /* of the first, if it failed */
};

/* Adds the layouts that are worth a trial there. Those added first start short runs. */
void race_enter(struct race *race, const struct opencl_device *device);
/* Fails only if it is stopped. */
ds_status race_run(struct race *race, ds_error *error);
/* Says what was measured, and gives how many times that is. */
size_t append_race_times(struct buffer *text, const struct race *race);

#endif
