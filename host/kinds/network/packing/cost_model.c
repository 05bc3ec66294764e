#include "kinds/network/packing/cost_model.h"

#include <math.h>

#include "kinds/network/packing/draw_groups.h"
#include "kinds/network/packing/tables.h"
#include "support/integers.h"

enum { MOST_HELD_LINKS = 6, MOST_HELD_FORMATS = 8, USUAL_GROUP = 256, MOST_HELD_WORDS = 160 };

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

/* Zeros unless a work-item can hold a device of any of these networks. */
static struct held_sizes sizes_to_hold(const struct lane_instance *instances, size_t count) {
    struct held_sizes held = {.classes = 1, .ranks = 1};
    double links = 0;
    double devices = 0;
    for (size_t i = 0; i < count; i++) {
        const struct network *network = instances[i].instance->scenario->body;
        if (i && network == instances[i - 1].instance->scenario->body)
            continue;
        if (needs_proposals(network, UPLINKS) || needs_proposals(network, LINKS))
            return (struct held_sizes){0};
        held.items = (unsigned)larger(held.items, network->device_count);
        held.classes = (unsigned)larger(held.classes, network->class_count);
        held.ranks = (unsigned)larger(held.ranks, network->most_formats);
        held.observes |= network->observes;
        for (size_t n = 0; n < network->device_count; n++)
            held.links = (unsigned)larger(held.links, network->devices[n].end_link -
                                                          network->devices[n].first_link);
        links += network->link_count;
        devices += network->device_count;
    }
    /* Every work-item pays for each link that is held, whether it has one or not. */
    const unsigned worth_holding = (unsigned)fmin(ceil(links / devices) + 1, MOST_HELD_LINKS);
    held.has_further_links = held.links > worth_holding;
    held.links = (unsigned)smaller(held.links, worth_holding);
    return held.classes * held.ranks <= MOST_HELD_FORMATS ? held : (struct held_sizes){0};
}

/* Tries each number of lanes, for the fewest work-items. Small groups spread over more compute
 * units. */
static bool arrange_held(const struct target *target, const struct lane_instance *instances,
                         size_t count, struct variant *best) {
    const struct held_sizes held = sizes_to_hold(instances, count);
    const unsigned words = 18 + 3 * (held.classes * held.ranks + held.links); /* for a device */
    double least = INFINITY;
    for (unsigned lanes = target->wave; held.items && lanes > 0; lanes /= 2) {
        struct variant trial = {{0, lanes, true}, 32, false, held};
        const size_t widest = smaller(target->largest_group, USUAL_GROUP);
        trial.held.devices = lanes > 1 ? 1 : (unsigned)divide_up(held.items, widest);
        trial.held.items =
            (unsigned)round_up(divide_up(held.items, trial.held.devices), target->wave / lanes);
        const size_t group = (size_t)lanes * trial.held.items;
        if (group > widest || trial.held.devices * words > MOST_HELD_WORDS ||
            3 * sizeof(uint32_t) * group * trial.held.devices > target->local_bytes)
            continue;
        for (int way = 0; way < (lanes > 1 ? 2 : 1); way++) {
            trial.seed_lanes = way == 1;
            double items = 0;
            for (const struct lane_instance *at = instances; at < instances + count;) {
                const struct draw_group draws = next_draw_group(at, instances + count, &trial);
                items +=
                    (double)(draws.packs * group) + (double)tape_columns(draws.network, &trial) / 2;
                at = draws.end;
            }
            /* With few lanes, a wave's devices read the tape and their neighbours in more places.
             */
            items *= 1 + 1.0 / lanes;
            if (items < least) {
                least = items;
                *best = trial;
            }
        }
    }
    return least < INFINITY;
}

struct arrangement choose_arrangement(const struct target *target, unsigned lane_bits,
                                      const struct lane_instance *instances, size_t count) {
    struct variant held;
    if (lane_bits == 32 && (target->layout == LAYOUT_AUTO || target->layout == LAYOUT_DEVICE) &&
        arrange_held(target, instances, count, &held))
        return (struct arrangement){held, 1};
    double devices = 0;
    for (size_t i = 0; i < count; i++)
        devices += instances[i].instance->scenario->demands.work;
    struct variant trial = {.geometry =
                                geometry_for(target, devices / (double)count, (double)count),
                            .lane_bits = lane_bits};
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
