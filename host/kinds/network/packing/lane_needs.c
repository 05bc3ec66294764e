#include "kinds/network/packing/lane_needs.h"

#include <math.h>

#include "kinds/network/thresholds.h"
#include "kinds/topology/limits.h"
#include "support/integers.h"

/* With longer queues, 16-bit sums need widening so often that 32-bit lanes are faster. */
enum { LONGEST_NARROW_QUEUE = (UINT16_MAX - (1 << CARRY_BITS)) / 4 };

struct needs_finder {
    struct arena *arena;
    const struct sweep *sweep;
    const struct network *network;
    uint32_t *ranks;
    double *limits;
};

static ds_status find_needs(const struct needs_finder *finder, const struct instance *instance,
                            struct lane_needs *needs, ds_error *error) {
    const struct network *network = finder->network;
    const double v = finder->sweep->v.values[instance->v];
    const struct worst_case worst_case =
        network_worst_case(network, instance->policy, v, finder->limits);
    const bool is_narrow = worst_case.working < INT16_MAX && worst_case.gain <= UINT16_MAX &&
                           worst_case.queue <= LONGEST_NARROW_QUEUE;
    needs->lane_bits = is_narrow                                               ? 16
                       : fmax(worst_case.working, worst_case.gain) < INT32_MAX ? 32
                                                                               : 64;
    needs->gain_bits = worst_case.gain >= 1 ? (unsigned)ilogb(worst_case.gain) + 1 : 0;
    needs->largest_queue = (uint32_t)fmax(worst_case.queue, 1);
    uint32_t *thresholds;
    NEW(finder->arena, thresholds, network->listed_formats, error);
    for (const struct format_list *format_list = network->format_lists;
         format_list < network->format_lists + network->format_list_count; format_list++)
        format_thresholds(format_list, finder->ranks + format_list->first, instance->policy, v,
                          thresholds + format_list->first);
    needs->ranks = finder->ranks;
    needs->thresholds = thresholds;
    return DRIFTSWEEP_OK;
}

static ds_status find_for_scenario(struct needs_finder *finder, struct lane_instance *instances,
                                   size_t count, ds_error *error) {
    const struct network *network = finder->network;
    NEW(finder->arena, finder->ranks, network->listed_formats, error);
    NEW(finder->arena, finder->limits, (size_t)network->device_count * QUEUES, error);
    for (const struct format_list *format_list = network->format_lists;
         format_list < network->format_lists + network->format_list_count; format_list++)
        rank_formats(format_list, finder->ranks + format_list->first);
    size_t first_v = SIZE_MAX;
    size_t last_v = 0;
    for (size_t i = 0; i < count; i++) {
        first_v = smaller(first_v, instances[i].instance->v);
        last_v = larger(last_v, instances[i].instance->v);
    }
    size_t policies = 0;
    for (size_t i = 0; i < finder->sweep->policy_count; i++)
        policies = larger(policies, finder->sweep->policies[i] + 1);
    struct lane_needs *all_needs;
    NEW(finder->arena, all_needs, (last_v - first_v + 1) * policies, error);
    for (size_t i = 0; i < count; i++) {
        const struct instance *instance = instances[i].instance;
        instances[i].needs = &all_needs[(instance->v - first_v) * policies + instance->policy];
        if (!instances[i].needs->lane_bits)
            TRY(find_needs(finder, instance, instances[i].needs, error));
    }
    return DRIFTSWEEP_OK;
}

ds_status find_lane_needs(struct arena *arena, const struct workload *workload,
                          struct lane_instance **instances, ds_error *error) {
    NEW(arena, *instances, workload->count, error);
    for (size_t first = 0, end = 0; first < workload->count; first = end) {
        const struct scenario *scenario = workload->instances[first].scenario;
        for (; end < workload->count && workload->instances[end].scenario == scenario; end++)
            (*instances)[end].instance = &workload->instances[end];
        struct needs_finder finder = {
            .arena = arena, .sweep = workload->sweep, .network = scenario->body};
        TRY(find_for_scenario(&finder, *instances + first, end - first, error));
    }
    return DRIFTSWEEP_OK;
}
