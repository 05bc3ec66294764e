/* One compiled model's instances, as a dispatch holds them. */
#ifndef KINDS_MODEL_PACKED_H
#define KINDS_MODEL_PACKED_H

#include "kinds/model/lanes.h"

struct packed_model {
    struct lane_plan lanes;
    const struct code *code; /* of the kernel. Its state is laid out like the model's. */
    struct placements placements;
    size_t drawn_entries; /* of the tape, for a slot */
    size_t tape_entries;  /* with those of look_ahead */
};

/* fit_kernel.c: fits the code to the lanes that are planned, and sets the kernel. It may add spare
 * packs. */
ds_status fit_kernel(struct dispatch *dispatch, const struct target *target, ds_error *error);

/* tasks.c */
/* Whether one tape serves both, with what look_ahead puts on it. */
bool share_a_whole_tape(const struct dispatch *dispatch, const struct lane_pack *a,
                        const struct lane_pack *b);
void add_tasks(struct dispatch *dispatch, const struct target *target, struct model_task *tasks);

#endif
