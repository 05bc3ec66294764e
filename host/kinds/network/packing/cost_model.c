#include "kinds/network/packing/cost_model.h"

#include <math.h>

#include "kinds/network/packing/draw_groups.h"
#include "support/integers.h"

struct estimate {
    double cycles; /* for one slot, roughly, as measured on a CPU; only their order matters */
    size_t groups;
};

static struct estimate estimate(const struct lane_instance *instances, size_t count,
                                const struct variant *variant) {
    const unsigned vector_bytes = variant->geometry.vector_bytes;
    const double draw_lanes = vector_bytes ? vector_bytes / 4.0 : variant->geometry.group_lanes;
    struct estimate total = {0};
    for (const struct lane_instance *at = instances; at < instances + count; total.groups++) {
        const struct draw_group group = next_draw_group(at, instances + count, variant);
        const struct network *network = group.network;
        const double admissions = variant->seed_lanes ? 2.0 * network->observer_formats : 0;
        const double lookups = (double)network->cursor_count *
                               (double)(variant->seed_lanes ? variant_lanes(variant) : 1);
        total.cycles += (double)group.packs * (10.0 * network->device_count +
                                               3.0 * network->link_count + admissions) +
                        12 * (double)tape_columns(network, variant) / draw_lanes +
                        (vector_bytes ? 8 * lookups : 0);
        at = group.end;
    }
    if (vector_bytes == 64)
        total.cycles *= 1.3;
    return total;
}

static size_t splits_for(const struct target *target, size_t groups) {
    size_t splits = 1;
    while (target->layout == LAYOUT_VECTOR &&
           10 * groups * splits < 9 * round_up(groups * splits, target->threads))
        splits++;
    return splits;
}

struct arrangement choose_arrangement(const struct target *target, unsigned lane_bits,
                                      const struct lane_instance *instances, size_t count) {
    double devices = 0;
    for (size_t i = 0; i < count; i++)
        devices += instances[i].instance->scenario->demands.work;
    struct variant trial = {geometry_for(target, devices / (double)count, (double)count), lane_bits,
                            false};
    /* CPUs have no vector arithmetic worth the name at 64 bits. */
    if (lane_bits == 64)
        trial.geometry.vector_bytes = 0;
    struct variant best = trial;
    struct estimate least = {INFINITY, 1};
    do {
        const int ways = variant_lanes(&trial) > 1 ? 2 : 1;
        for (int way = 0; way < ways; way++) {
            trial.seed_lanes = way == 1;
            const struct estimate own = estimate(instances, count, &trial);
            if (own.cycles < least.cycles) {
                least = own;
                best = trial;
            }
        }
        trial.geometry.vector_bytes /= 2;
    } while (trial.geometry.vector_bytes &&
             trial.geometry.vector_bytes >= target->narrowest_vector);
    return (struct arrangement){best, splits_for(target, least.groups)};
}
