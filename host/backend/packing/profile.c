#include "backend/packing/profile.h"

#include <math.h>

#include "model/limits.h"
#include "plan/ladder.h"
#include "support/integers.h"

/* With longer queues, 16-bit sums need widening so often that 32-bit lanes are faster. */
enum { LONGEST_NARROW_QUEUE = UINT16_MAX / 4 };

struct profiler {
    struct arena *arena;
    const struct sweep *sweep;
    const struct network *network;
    uint32_t *rungs;
    double *limits;
};

static ds_status make_profile(const struct profiler *profiler, const struct instance *instance,
                              struct profile *profile, ds_error *error) {
    const struct network *network = profiler->network;
    const double v = profiler->sweep->v.values[instance->v];
    const struct extent extent = network_extent(network, instance->policy, v, profiler->limits);
    const double largest = fmax(extent.working, extent.gain);
    profile->lane_bits = largest < INT16_MAX && extent.queue <= LONGEST_NARROW_QUEUE ? 16
                         : largest < INT32_MAX                                       ? 32
                                                                                     : 64;
    profile->gain_bits = extent.gain >= 1 ? (unsigned)ilogb(extent.gain) + 1 : 0;
    profile->largest_queue = (uint32_t)fmax(extent.queue, 1);
    uint32_t *thresholds;
    NEW(profiler->arena, thresholds, network->menu_formats, error);
    for (const struct menu *menu = network->menus; menu < network->menus + network->menu_count;
         menu++)
        ladder_thresholds(menu, profiler->rungs + menu->first, instance->policy, v,
                          thresholds + menu->first);
    profile->rungs = profiler->rungs;
    profile->thresholds = thresholds;
    return DRIFTSWEEP_OK;
}

static ds_status profile_scenario(struct profiler *profiler, struct member *members, size_t count,
                                  ds_error *error) {
    const struct network *network = profiler->network;
    NEW(profiler->arena, profiler->rungs, network->menu_formats, error);
    NEW(profiler->arena, profiler->limits, (size_t)network->device_count * QUEUES, error);
    for (const struct menu *menu = network->menus; menu < network->menus + network->menu_count;
         menu++)
        ladder_order(menu, profiler->rungs + menu->first);
    size_t first_v = SIZE_MAX;
    size_t last_v = 0;
    for (size_t i = 0; i < count; i++) {
        first_v = smaller(first_v, members[i].instance->v);
        last_v = larger(last_v, members[i].instance->v);
    }
    struct profile *profiles;
    NEW(profiler->arena, profiles, (last_v - first_v + 1) * POLICIES, error);
    for (size_t i = 0; i < count; i++) {
        const struct instance *instance = members[i].instance;
        members[i].profile = &profiles[(instance->v - first_v) * POLICIES + instance->policy];
        if (!members[i].profile->lane_bits)
            TRY(make_profile(profiler, instance, members[i].profile, error));
    }
    return DRIFTSWEEP_OK;
}

ds_status profile_workload(struct arena *arena, const struct workload *workload,
                           struct member **members, ds_error *error) {
    NEW(arena, *members, workload->count, error);
    for (size_t first = 0, end = 0; first < workload->count; first = end) {
        const struct scenario *scenario = workload->instances[first].scenario;
        for (; end < workload->count && workload->instances[end].scenario == scenario; end++)
            (*members)[end].instance = &workload->instances[end];
        struct profiler profiler = {
            .arena = arena, .sweep = workload->sweep, .network = scenario->network};
        TRY(profile_scenario(&profiler, *members + first, end - first, error));
    }
    return DRIFTSWEEP_OK;
}
