#include "sweep/partition.h"

#include <stdlib.h>

#include "support/integers.h"

uint64_t partition_slices(const struct partition *partition) {
    return divide_up(partition->sizes[BY_V], partition->v_slice);
}

static uint64_t scenario_units(const struct partition *partition) {
    return larger(partition_slices(partition) * partition->sizes[BY_SEED], 1);
}

uint64_t partition_units(const struct partition *partition) {
    return partition->sizes[BY_SCENARIO] * scenario_units(partition);
}

struct box partition_unit(const struct partition *partition, uint64_t unit) {
    const uint64_t *sizes = partition->sizes;
    const uint64_t first_v = unit % scenario_units(partition) / sizes[BY_SEED] * partition->v_slice;
    return (struct box){
        {unit / scenario_units(partition), 0, first_v, unit % sizes[BY_SEED]},
        {1, sizes[BY_POLICY], smaller(partition->v_slice, sizes[BY_V] - first_v), 1}};
}

uint64_t partition_unit_of(const struct partition *partition, const uint64_t index[INSTANCE_AXES]) {
    return index[BY_SCENARIO] * scenario_units(partition) +
           index[BY_V] / partition->v_slice * partition->sizes[BY_SEED] + index[BY_SEED];
}

struct box partition_take_box(const struct partition *partition, struct span *units) {
    const uint64_t seeds = partition->sizes[BY_SEED];
    const uint64_t left = units->end - units->first;
    struct box box = partition_unit(partition, units->first);
    box.count[BY_SEED] = smaller(left, seeds - box.start[BY_SEED]);
    if (box.count[BY_SEED] == seeds)
        box.count[BY_V] =
            smaller(left / seeds * partition->v_slice, partition->sizes[BY_V] - box.start[BY_V]);
    if (box.count[BY_SEED] == seeds && box.count[BY_V] == partition->sizes[BY_V])
        box.count[BY_SCENARIO] = left / scenario_units(partition);
    units->first += box.count[BY_SCENARIO] * divide_up(box.count[BY_V], partition->v_slice) *
                    box.count[BY_SEED];
    return box;
}

uint64_t partition_position(const struct partition *partition,
                            const uint64_t index[INSTANCE_AXES]) {
    const uint64_t *sizes = partition->sizes;
    const uint64_t first_v = index[BY_V] - index[BY_V] % partition->v_slice;
    const uint64_t length = smaller(partition->v_slice, sizes[BY_V] - first_v);
    return (index[BY_SCENARIO] * sizes[BY_V] + first_v) * sizes[BY_POLICY] * sizes[BY_SEED] +
           (index[BY_SEED] * sizes[BY_POLICY] + index[BY_POLICY]) * length + index[BY_V] - first_v;
}

uint64_t partition_instances_before(const struct partition *partition, uint64_t unit) {
    const struct box box = partition_unit(partition, unit);
    return partition_position(partition, box.start);
}

uint64_t partition_instances(const struct partition *partition, struct span units) {
    return partition_instances_before(partition, units.end) -
           partition_instances_before(partition, units.first);
}

struct span partition_scenarios(const struct partition *partition, struct span units) {
    const uint64_t first = units.first / scenario_units(partition);
    return (struct span){
        first, units.end > units.first ? divide_up(units.end, scenario_units(partition)) : first};
}

uint64_t box_instances(const struct box *box) {
    return box->count[BY_SCENARIO] * box->count[BY_POLICY] * box->count[BY_V] * box->count[BY_SEED];
}

void box_step(const struct box *box, uint64_t index[INSTANCE_AXES]) {
    for (size_t axis = INSTANCE_AXES; axis-- > 0;) {
        if (++index[axis] < box->start[axis] + box->count[axis])
            return;
        index[axis] = box->start[axis];
    }
}

static int compare_spans(const void *left, const void *right) {
    const uint64_t a = ((const struct span *)left)->first;
    const uint64_t b = ((const struct span *)right)->first;
    return (a > b) - (a < b);
}

bool spans_find_gaps(struct span whole, struct buffer *parts, struct buffer *gaps) {
    struct span *spans = BUFFER_ITEMS(parts, struct span);
    const size_t count = BUFFER_COUNT(parts, struct span);
    bool are_apart = true;
    uint64_t reached = whole.first;
    if (count)
        qsort(spans, count, sizeof *spans, compare_spans);
    for (size_t i = 0; i <= count; i++) {
        const struct span gap = {reached, i < count ? spans[i].first : whole.end};
        const bool is_repeated = i && i < count && spans[i].first == spans[i - 1].first &&
                                 spans[i].end == spans[i - 1].end;
        are_apart &= gap.first <= gap.end || is_repeated;
        if (gap.first < gap.end)
            BUFFER_ADD(gaps, gap);
        reached = i < count && spans[i].end > reached ? spans[i].end : reached;
    }
    return are_apart;
}
