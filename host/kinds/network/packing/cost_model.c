#include "kinds/network/packing/cost_model.h"

#include <math.h>

#include "kinds/network/packing/draw_groups.h"
#include "kinds/network/packing/tables.h"
#include "support/integers.h"

enum { MOST_HELD_LINKS = 6, MOST_HELD_FORMATS = 8, USUAL_GROUP = 256, MOST_HELD_WORDS = 160 };
enum { DRAW_COST = 45, MOST_MIXED_COLUMNS = 1 << 18 };

/* Costs are in vector operations for one slot, roughly as measured on a CPU. Only their order
 * matters. */
struct estimate {
    double playing;
    double drawing;
    size_t groups;
    size_t packs;
};

static double pack_cost(const struct network *network, const struct variant *variant) {
    const double formats = (is_plain(network) ? 4.0 : 7.0) * network->observer_formats;
    const double event = 1 - network->class_probabilities[network->class_count];
    double cost = 32.0 * network->device_count + 10.0 * network->link_count;
    for (enum hop_type type = 0; type < HOP_TYPES; type++)
        cost += network->access[type].rule == ACCESS_ORTHOGONAL
                    ? 0
                    : 30.0 * hop_type_count(network, type);
    if (variant->lane_use == LANES_OF_SEEDS)
        return cost + 3.0 * (double)hop_count(network) + formats;
    /* Mixed lanes repeat the sources' tables for each seed, which a plan's memory leaves out. */
    if (variant->lane_use == LANES_MIXED &&
        hop_count(network) * variant->seed_count > MOST_MIXED_COLUMNS)
        return INFINITY;
    if (variant->lane_use == LANES_MIXED)
        return cost + (double)hop_count(network) +
               formats * (1 - pow(1 - event, variant->seed_count));
    return cost + formats * event / network->class_count;
}

static struct estimate estimate(const struct lane_instance *instances, size_t count,
                                const struct variant *variant) {
    const unsigned vector_bytes = variant->geometry.vector_bytes;
    const double draw_lanes = vector_bytes ? vector_bytes / 4.0 : variant->geometry.group_lanes;
    /* A CPU has fewer ports for its widest vectors, and may slow its clock. */
    const double slowing = vector_bytes == 64 ? 1.4 : 1;
    struct estimate total = {0};
    for (const struct lane_instance *at = instances; at < instances + count; total.groups++) {
        const struct draw_group group = next_draw_group(at, instances + count, variant);
        const struct network *network = group.network;
        const double lookups = (double)network->cursor_count * (double)source_columns(variant);
        total.packs += group.packs;
        total.playing += slowing * (double)group.packs * pack_cost(network, variant);
        total.drawing += slowing * 45 * (double)tape_columns(network, variant) / draw_lanes +
                         (vector_bytes ? 25 * lookups : 0);
        at = group.end;
    }
    return total;
}

/* Takes the variant if it beats `*least`, with the number of tasks that lets threads end soonest.
 */
static size_t consider(const struct target *target, const struct lane_instance *instances,
                       size_t count, struct variant variant, struct arrangement *best,
                       double *least) {
    const struct estimate all = estimate(instances, count, &variant);
    const size_t threads = target->layout == LAYOUT_VECTOR ? target->threads : 1;
    const size_t packs = divide_up(all.packs, all.groups);
    for (size_t splits = 1; splits <= smaller(packs, threads); splits++) {
        const double task =
            all.playing * (double)divide_up(packs, splits) / (double)packs + all.drawing;
        const double cost =
            task * (double)divide_up(all.groups * splits, threads) / (double)all.groups;
        if (cost < *least) {
            *least = cost;
            *best = (struct arrangement){variant, splits};
        }
    }
    return all.packs * variant_lanes(&variant);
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
        struct variant trial = {{0, lanes, true}, 32, LANES_OF_V, 1, held};
        const size_t widest = smaller(target->largest_group, USUAL_GROUP);
        trial.held.devices = lanes > 1 ? 1 : (unsigned)divide_up(held.items, widest);
        trial.held.items =
            (unsigned)round_up(divide_up(held.items, trial.held.devices), target->wave / lanes);
        const size_t group = (size_t)lanes * trial.held.items;
        if (group > widest || trial.held.devices * words > MOST_HELD_WORDS ||
            3 * sizeof(uint32_t) * group * trial.held.devices > target->local_bytes)
            continue;
        for (int way = 0; way < (lanes > 1 ? 2 : 1); way++) {
            trial.lane_use = way ? LANES_OF_SEEDS : LANES_OF_V;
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
                            .lane_bits = lane_bits,
                            .seed_count = 1};
    /* CPUs have no vector arithmetic worth the name at 64 bits. */
    if (lane_bits == 64)
        trial.geometry.vector_bytes = 0;
    struct arrangement best = {trial, 1};
    double least = INFINITY;
    do {
        struct variant other = trial;
        const bool is_full =
            10 * count > 9 * consider(target, instances, count, trial, &best, &least);
        other.lane_use = LANES_OF_SEEDS;
        if (variant_lanes(&trial) > 1)
            consider(target, instances, count, other, &best, &least);
        other.lane_use = LANES_MIXED;
        const bool can_mix = !is_full && lane_bits == 16 && trial.geometry.vector_bytes >= 32;
        for (other.seed_count = 2; can_mix && other.seed_count <= MOST_MIXED_SEEDS;
             other.seed_count++)
            consider(target, instances, count, other, &best, &least);
        trial.geometry.vector_bytes /= 2;
    } while (trial.geometry.vector_bytes &&
             trial.geometry.vector_bytes >= target->narrowest_vector);
    return best;
}
