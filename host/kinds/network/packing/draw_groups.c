#include "kinds/network/packing/draw_groups.h"

#include "kinds/network/packing/source_tables.h"
#include "support/integers.h"

/* Where lanes are values of V, each policy of a unit starts a pack. */
static size_t packs_of_unit(const struct lane_instance *first, const struct lane_instance *end,
                            size_t lanes) {
    size_t packs = 0;
    for (const struct lane_instance *next = first; first < end; first = next) {
        while (next < end && next->instance->policy == first->instance->policy)
            next++;
        packs += divide_up((size_t)(next - first), lanes);
    }
    return packs;
}

struct draw_group next_draw_group(const struct lane_instance *first,
                                  const struct lane_instance *end, const struct variant *variant) {
    const size_t lanes = variant_lanes(variant);
    struct draw_group group = {first, first, first->instance->scenario->body, 0};
    for (size_t units = 0; units < (variant->seed_lanes ? lanes : 1); units++) {
        const struct lane_instance *unit = group.end;
        if (unit == end || unit->instance->scenario != first->instance->scenario)
            break;
        while (group.end < end && group.end->instance->unit == unit->instance->unit)
            group.end++;
        if (!variant->seed_lanes)
            group.packs = packs_of_unit(unit, group.end, lanes);
        else if (units == 0 || unit->instance->seed != first->instance->seed)
            group.packs = larger(group.packs, (size_t)(group.end - unit));
        else /* another slice of V, which shares no pack with this one */
            group.packs += (size_t)(group.end - unit);
    }
    return group;
}

size_t tape_columns(const struct network *network, const struct variant *variant) {
    if (variant->seed_lanes)
        return source_count(network) * variant_lanes(variant);
    return round_up(source_count(network), larger(variant->geometry.vector_bytes / 4, 1));
}

static ds_status open_pack(struct dispatch *dispatch, const struct lane_instance *first,
                           ds_error *error) {
    struct network_packs *all = packs_of(dispatch);
    struct pack *pack = &all->packs[all->pack_count++];
    *pack = (struct pack){.network = first->instance->scenario->body,
                          .policy = first->instance->policy,
                          .ranks = first->needs->ranks};
    NEW(&dispatch->arena, pack->lanes, all->lanes, error);
    return DRIFTSWEEP_OK;
}

ds_status assign_lanes(struct dispatch *dispatch, const struct draw_group *group, uint32_t *keys,
                       ds_error *error) {
    const struct network_packs *all = packs_of(dispatch);
    size_t lane = 0;
    for (const struct lane_instance *at = group->first; at < group->end; at++) {
        const struct instance *instance = at->instance;
        const struct instance *previous = at > group->first ? at[-1].instance : NULL;
        struct lane_needs *needs = at->needs;
        if (all->variant.seed_lanes) {
            /* A pack for each policy and V, and a lane for each unit. */
            lane += previous && previous->unit != instance->unit;
            if (needs->last_group != group->first) {
                TRY(open_pack(dispatch, at, error));
                needs->last_group = group->first;
                needs->pack = all->pack_count - 1;
            }
        } else {
            lane = previous && previous->policy == instance->policy ? (lane + 1) % all->lanes : 0;
            if (lane == 0)
                TRY(open_pack(dispatch, at, error));
            needs->pack = all->pack_count - 1;
        }
        all->packs[needs->pack].lanes[lane] = *at;
        keys[lane] = (uint32_t)instance->seed;
        keys[all->lanes + lane] = (uint32_t)(instance->seed >> 32);
    }
    return DRIFTSWEEP_OK;
}
