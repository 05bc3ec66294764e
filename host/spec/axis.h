/* An axis is a number, a list, {from, to, step}, or {from, to, count} with an optional scale. */
#ifndef SPEC_AXIS_H
#define SPEC_AXIS_H

#include "spec/values.h"

enum { MOST_AXIS_VALUES = 10000000 };

struct axis {
    size_t count;
    const double *values;
};

/* Values are distinct, and from `least` to `most`. */
ds_status read_axis(struct reader *reader, const struct node *node, const char *what, double least,
                    double most, struct axis *axis);

/* A run of seeds takes no memory, however long. */
struct seeds {
    uint64_t count;
    const uint64_t *listed; /* or NULL for first, first + step, ... */
    uint64_t first;
    int64_t step;
};

/* `node` may be NULL, for the default. */
ds_status read_seeds(struct reader *reader, const struct node *node, uint64_t most,
                     struct seeds *seeds);

static inline uint64_t seed_at(const struct seeds *seeds, uint64_t index) {
    return seeds->listed ? seeds->listed[index] : seeds->first + index * (uint64_t)seeds->step;
}

#endif
