#include "kinds/network/packing/draw_groups.h"

#include "kinds/network/packing/source_tables.h"
#include "support/integers.h"

/* A pack for each policy and V, and a lane for each unit. */
static size_t packs_of_seeds(const struct draw_group *group) {
    size_t packs = 0;
    for (const struct lane_instance *unit = group->first, *next = unit; unit < group->end;
         unit = next) {
        while (next < group->end && next->instance->unit == unit->instance->unit)
            next++;
        /* The first seed again is another slice of V, which shares no pack with this one. */
        packs = unit->instance->seed == group->first->instance->seed
                    ? packs + (size_t)(next - unit)
                    : larger(packs, (size_t)(next - unit));
    }
    return packs;
}

/* Each policy starts a pack, and fills it from one unit after another. */
static size_t packs_of_policies(const struct draw_group *group, size_t lanes) {
    size_t counts[NETWORK_POLICIES] = {0};
    size_t packs = 0;
    for (const struct lane_instance *at = group->first; at < group->end; at++)
        packs += counts[at->instance->policy]++ % lanes == 0;
    return packs;
}

struct draw_group next_draw_group(const struct lane_instance *first,
                                  const struct lane_instance *end, const struct variant *variant) {
    struct draw_group group = {first, first, first->instance->scenario->body, 0};
    for (size_t units = 0; units < source_columns(variant); units++) {
        const struct lane_instance *unit = group.end;
        if (unit == end || unit->instance->scenario != first->instance->scenario)
            break;
        while (group.end < end && group.end->instance->unit == unit->instance->unit)
            group.end++;
    }
    group.packs = variant->lane_use == LANES_OF_SEEDS
                      ? packs_of_seeds(&group)
                      : packs_of_policies(&group, variant_lanes(variant));
    return group;
}

size_t tape_columns(const struct network *network, const struct variant *variant) {
    return round_up(source_count(network) * source_columns(variant),
                    larger(variant->geometry.vector_bytes / 4, 1));
}

static ds_status open_pack(struct dispatch *dispatch, const struct lane_instance *first,
                           ds_error *error) {
    struct network_packs *all = packs_of(dispatch);
    struct pack *pack = &all->packs[all->pack_count++];
    *pack = (struct pack){.network = first->instance->scenario->body,
                          .policy = first->instance->policy,
                          .ranks = first->needs->ranks};
    NEW(&dispatch->arena, pack->lanes, all->lanes, error);
    NEW(&dispatch->arena, pack->seeds, all->lanes, error);
    return DRIFTSWEEP_OK;
}

static bool starts_unit(const struct draw_group *group, const struct lane_instance *at) {
    return at > group->first && at[-1].instance->unit != at->instance->unit;
}

static ds_status assign_by_seed(struct dispatch *dispatch, const struct draw_group *group,
                                ds_error *error) {
    const struct network_packs *all = packs_of(dispatch);
    uint8_t seed = 0;
    for (const struct lane_instance *at = group->first; at < group->end; at++) {
        struct lane_needs *needs = at->needs;
        seed += starts_unit(group, at);
        if (needs->last_group != group->first) {
            TRY(open_pack(dispatch, at, error));
            needs->last_group = group->first;
            needs->pack = all->pack_count - 1;
        }
        all->packs[needs->pack].lanes[seed] = *at;
        all->packs[needs->pack].seeds[seed] = seed;
    }
    return DRIFTSWEEP_OK;
}

static ds_status assign_policy(struct dispatch *dispatch, const struct draw_group *group,
                               uint32_t policy, ds_error *error) {
    const struct network_packs *all = packs_of(dispatch);
    uint8_t seed = 0;
    size_t lane = 0;
    for (const struct lane_instance *at = group->first; at < group->end; at++) {
        seed += starts_unit(group, at);
        if (at->instance->policy != policy)
            continue;
        if (lane == 0)
            TRY(open_pack(dispatch, at, error));
        all->packs[all->pack_count - 1].lanes[lane] = *at;
        all->packs[all->pack_count - 1].seeds[lane] = seed;
        lane = lane + 1 < all->lanes ? lane + 1 : 0;
    }
    return DRIFTSWEEP_OK;
}

ds_status assign_lanes(struct dispatch *dispatch, const struct draw_group *group, uint32_t *keys,
                       ds_error *error) {
    const struct network_packs *all = packs_of(dispatch);
    size_t seed = 0;
    for (const struct lane_instance *at = group->first; at < group->end; at++) {
        if (at > group->first && !starts_unit(group, at))
            continue;
        for (size_t place = seed++; place < all->lanes; place += source_columns(&all->variant)) {
            keys[place] = (uint32_t)at->instance->seed;
            keys[all->lanes + place] = (uint32_t)(at->instance->seed >> 32);
        }
    }
    if (all->variant.lane_use == LANES_OF_SEEDS)
        return assign_by_seed(dispatch, group, error);
    for (uint32_t policy = 0; policy < NETWORK_POLICIES; policy++)
        TRY(assign_policy(dispatch, group, policy, error));
    return DRIFTSWEEP_OK;
}
