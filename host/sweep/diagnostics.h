/* What every instance with a seed stores beside its results, so that they can be judged and made
 * more precise: means over the first parts of the run, and the luck of its draws.
 *
 * Their names have a dot, which no record or axis can have, and they come last among an instance's
 * results. Files and checkpoints from before them are thus alike up to there. */
#ifndef SWEEP_DIAGNOSTICS_H
#define SWEEP_DIAGNOSTICS_H

#include "sweep/schema.h"
#include "sweep/sweep.h"

enum {
    PARTS = 6,
    FEWEST_DIAGNOSED_SLOTS = 200, /* after the warm-up */
};

/* Of the slots after the warm-up. The last is all of them. */
extern const unsigned part_percents[PARTS];

/* Whether a run of so many slots in all has diagnostics. */
bool is_diagnosed(uint64_t slots, uint64_t warmup);
/* How many slots after the warm-up the part has. */
uint64_t part_length(uint64_t slots, uint64_t warmup, size_t part);

/* NULL if memory runs out. */
const char *part_name(struct arena *arena, const char *record, size_t part);

/* These give the offset of the first, which the rest follow. They declare nothing in a sweep whose
 * runs are all too short. */
size_t declare_parts(const struct sweep *sweep, struct schema *schema, const char *name,
                     const char *units);
size_t declare_luck(const struct sweep *sweep, struct schema *schema, size_t count);

#endif
