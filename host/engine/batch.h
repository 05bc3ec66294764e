/* A span of units in flight: its instances' states, and their results as those finish. */
#ifndef ENGINE_BATCH_H
#define ENGINE_BATCH_H

#include "backend/backend.h"
#include "sweep/plan.h"

/* After an abandoned launch, the batch runs again to where that began, and is stored there. Then it
 * crosses those slots in shorter launches. */
struct caution {
    struct span slots;
    uint64_t longest_launch;
};

struct batch {
    struct batch *next; /* in a list */
    struct arena arena;
    const struct plan *plan;
    struct span units;
    uint64_t slot;
    size_t count;
    uint8_t *finished; /* [count], in unit order like the next two */
    double *results;
    uint64_t *states;
    size_t state_words;
    struct instance *running; /* those not finished, in a workload's order */
    size_t running_count;
    struct caution caution;
};

/* At slot 0, with no instance finished. */
ds_status batch_make(const struct plan *plan, struct span units, struct batch **made,
                     ds_error *error);
/* Gives its two halves as a list, and frees it. It must have at least two units. */
ds_status batch_halve(struct batch **batch, ds_error *error);
/* Frees a whole list. */
void batch_free(struct batch *batch);

/* Sets its results from its state. */
void batch_finish(struct batch *batch, const struct instance *instance);
bool batch_runs_apart(const struct batch *batch);
/* Ends the warm-up and finishes instances if that is due, and drops those that are finished. */
void batch_settle(struct batch *batch);
/* The next slot at which that has something to do. Repacking there is what keeps a short horizon
 * from paying for a long one. */
uint64_t batch_next_stop(const struct batch *batch);
/* The next slot after `slot` at which a part of some instance's run ends, short of its last. */
uint64_t batch_next_part_end(const struct batch *batch, uint64_t slot);
/* Notes the parts that end at `slot`, where the states stand. */
void batch_end_parts(const struct batch *batch, uint64_t slot);
/* Where a launch of `slots` from `slot` should end. */
uint64_t batch_launch_end(const struct batch *batch, uint64_t slot, uint64_t slots);
struct workload batch_workload(const struct batch *batch, struct halt *halt);
double batch_slot_work(const struct batch *batch);
double batch_slot_cost(const struct batch *batch);
double batch_work_left(const struct batch *batch);

#endif
