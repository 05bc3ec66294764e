/* How a sweep's instances are ordered and cut up.
 *
 * A unit is one scenario, one slice of the V axis and one seed, with every policy: the instances
 * that share their draws. Units run in that order, seeds fastest. Shards, batches and checkpoints
 * are all spans of units, and none of this depends on the backend. */
#ifndef SWEEP_PARTITION_H
#define SWEEP_PARTITION_H

#include <stddef.h>
#include <stdint.h>

#include "support/buffer.h"

enum { BY_SCENARIO, BY_POLICY, BY_V, BY_SEED, INSTANCE_AXES };

struct partition {
    uint64_t sizes[INSTANCE_AXES];
    uint64_t v_slice;
};

struct span {
    uint64_t first;
    uint64_t end;
};

struct box {
    uint64_t start[INSTANCE_AXES];
    uint64_t count[INSTANCE_AXES];
};

uint64_t partition_slices(const struct partition *partition);
uint64_t partition_units(const struct partition *partition);
/* Takes the largest box off the front of a span that is not empty. Five cover any span. */
struct box partition_take_box(const struct partition *partition, struct span *units);
struct box partition_unit(const struct partition *partition, uint64_t unit);
uint64_t partition_unit_of(const struct partition *partition, const uint64_t index[INSTANCE_AXES]);
/* An instance's place in unit order. Within a unit, V runs fastest. */
uint64_t partition_position(const struct partition *partition, const uint64_t index[INSTANCE_AXES]);
/* The instances in all units before this one, which may be one past the last. */
uint64_t partition_instances_before(const struct partition *partition, uint64_t unit);
uint64_t partition_instances(const struct partition *partition, struct span units);
/* The scenarios that a span touches. */
struct span partition_scenarios(const struct partition *partition, struct span units);

uint64_t box_instances(const struct box *box);
/* Steps `index`, which begins as the box's start, through the box with seeds fastest. */
void box_step(const struct box *box, uint64_t index[INSTANCE_AXES]);

/* By where they begin. */
/* Sorts `parts`, and adds what they leave of `whole` to `gaps`; both hold spans. Says whether the
 * parts lie within it, and overlap only where one is repeated. */
bool spans_find_gaps(struct span whole, struct buffer *parts, struct buffer *gaps);

/* A row is a scenario, a policy and a V, over all seeds. */
static inline uint64_t row_number(const struct partition *partition, const uint64_t *index) {
    return (index[BY_SCENARIO] * partition->sizes[BY_POLICY] + index[BY_POLICY]) *
               partition->sizes[BY_V] +
           index[BY_V];
}

#endif
