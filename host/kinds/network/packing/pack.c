#include "kinds/network/packing/pack.h"

#include "kinds/network/packing/cost_model.h"
#include "kinds/network/packing/draw_groups.h"
#include "kinds/network/packing/tables.h"
#include "kinds/network/packing/tiling.h"
#include "kinds/network/packing/transfer.h"
#include "support/integers.h"

/* From kinds/kernels.cmake. The functions are named by their lanes' bits and their vectors' bytes.
 */
extern const char network_kernel_source[];
task_function v_lanes_64_0, v_lanes_16_16, v_lanes_32_16, seed_lanes_16_16, seed_lanes_32_16;
task_function v_lanes_16_32, v_lanes_32_32, seed_lanes_16_32, seed_lanes_32_32;
task_function mixed_lanes_16_32, mixed_lanes_16_64;
task_function v_lanes_16_64, v_lanes_32_64, seed_lanes_16_64, seed_lanes_32_64;

static task_function *built_in(const struct variant *variant) {
    /* [vector bytes / 32][lane use][32 bits] */
    static task_function *const functions[3][3][2] = {
        {{v_lanes_16_16, v_lanes_32_16}, {seed_lanes_16_16, seed_lanes_32_16}},
#ifdef __x86_64__
        {{v_lanes_16_32, v_lanes_32_32}, {seed_lanes_16_32, seed_lanes_32_32}, {mixed_lanes_16_32}},
        {{v_lanes_16_64, v_lanes_32_64}, {seed_lanes_16_64, seed_lanes_32_64}, {mixed_lanes_16_64}},
#endif
    };
    if (variant->lane_bits == 64)
        return v_lanes_64_0;
    return functions[variant->geometry.vector_bytes / 32][variant->lane_use]
                    [variant->lane_bits == 32];
}

struct packer {
    struct dispatch *dispatch;
    size_t splits;
    unsigned gain_bits;
    bool has_proposals;
    size_t most_pack_bytes;
    const struct network *network; /* whose tables were added last */
    struct network_table table;
    uint32_t table_at;
};

static ds_status add_draw_group(struct packer *packer, const struct draw_group *group,
                                ds_error *error) {
    struct dispatch *dispatch = packer->dispatch;
    const struct network_packs *all = packs_of(dispatch);
    const struct network *network = group->network;
    if (!packer->network || network != packer->network) {
        TRY(add_network_tables(dispatch, network, group->first->needs->ranks, packer->gain_bits,
                               &packer->table, &packer->table_at, error));
        packer->network = network;
        packer->has_proposals |= packer->table.uplinks.proposed || packer->table.links.proposed;
        packer->most_pack_bytes = larger(packer->most_pack_bytes, pack_bytes(all, &packer->table));
        dispatch->most_items = larger(dispatch->most_items, network->device_count);
    }
    const struct task_entry task = {
        .network_at = packer->table_at,
        .keys_at = dispatch_add_table(dispatch, NULL, 8 * all->lanes, BLOCK_BYTES)};
    uint32_t *keys;
    NEED(keys, dispatch_draft_at(dispatch, task.keys_at), error);
    const size_t first = all->pack_count;
    TRY(assign_lanes(dispatch, group, keys, error));
    const size_t packs = all->pack_count - first;
    const size_t tasks = smaller(packer->splits, packs);
    for (size_t i = 0; i < tasks; i++)
        add_task(dispatch, task, &packer->table,
                 (struct span){first + packs * i / tasks, first + packs * (i + 1) / tasks});
    return DRIFTSWEEP_OK;
}

static void set_kernel(const struct packer *packer, const struct target *target) {
    struct dispatch *dispatch = packer->dispatch;
    const struct network_packs *all = packs_of(dispatch);
    const struct held_sizes *held = &all->variant.held;
    const bool on_gpu = is_for_gpu(&dispatch->geometry);
    const bool local_state =
        on_gpu && !held->items && packer->most_pack_bytes <= target->local_bytes;
    dispatch_set_kernel(
        dispatch, network_kernel_source,
        "-DLANE_BITS=%u -DLANE_USE=%u -DLOCAL_STATE=%d -DPROPOSALS=%d -DHELD_ITEMS=%u "
        "-DHELD_CLASSES=%u -DHELD_RANKS_EACH=%u -DHELD_LINKS=%u -DHELD_FURTHER_LINKS=%d "
        "-DHELD_OBSERVES=%d -DHELD_DEVICES=%u",
        all->variant.lane_bits, all->variant.lane_use, local_state, packer->has_proposals,
        held->items, held->classes, held->ranks, held->links, held->has_further_links,
        held->observes, held->devices);
    dispatch->kernel.built_in = built_in(&all->variant);
    dispatch->group_count = all->tile_count;
    if (on_gpu)
        dispatch->local_bytes = local_state ? packer->most_pack_bytes : sizeof(uint64_t);
    if (held->items) {
        dispatch->most_items = held->items;
        dispatch->needs_all_items = true;
        /* These leave a compute unit room for three groups, or two. Left alone, a compiler takes
         * 150. */
        if (held->devices == 1)
            dispatch->kernel.most_registers =
                held->classes * held->ranks + held->links <= 8 ? 80 : 128;
        dispatch->local_bytes =
            3 * sizeof(uint32_t) * held->items * held->devices * dispatch->geometry.group_lanes;
    }
}

static ds_status start_dispatch(struct packing *packing, struct variant variant, size_t count,
                                struct dispatch **made, ds_error *error) {
    TRY(packing_add(packing, variant.geometry, made, error));
    struct arena *arena = &(*made)->arena;
    struct network_packs *all;
    NEW(arena, all, 1, error);
    *all = (struct network_packs){.variant = variant, .lanes = variant_lanes(&variant)};
    (*made)->packs = all;
    /* There are at most as many as instances, and pages that are not used are never touched. */
    NEW(arena, all->packs, count, error);
    NEW(arena, all->tiles, count, error);
    NEW(arena, all->tasks, count, error);
    return DRIFTSWEEP_OK;
}

static ds_status pack_width(struct packing *packing, unsigned lane_bits,
                            const struct lane_instance *instances, size_t count, ds_error *error) {
    const struct arrangement arrangement =
        choose_arrangement(packing->target, lane_bits, instances, count);
    struct packer packer = {.splits = arrangement.splits};
    TRY(start_dispatch(packing, arrangement.variant, count, &packer.dispatch, error));
    struct dispatch *dispatch = packer.dispatch;
    const struct network_packs *all = packs_of(dispatch);
    dispatch->sample = instances[count - 1].instance;
    for (size_t i = 0; i < count; i++)
        packer.gain_bits = (unsigned)larger(packer.gain_bits, instances[i].needs->gain_bits);
    for (const struct lane_instance *at = instances; at < instances + count;) {
        const struct draw_group group = next_draw_group(at, instances + count, &all->variant);
        TRY(add_draw_group(&packer, &group, error));
        at = group.end;
    }
    place_tapes(dispatch, packing->target);
    set_kernel(&packer, packing->target);
    const uint32_t tasks_at =
        dispatch_add_table(dispatch, all->tasks, dispatch->task_count * sizeof *all->tasks, 4);
    const uint32_t tiles_at =
        dispatch_add_table(dispatch, all->tiles, all->tile_count * sizeof *all->tiles, 4);
    TRY(dispatch_allocate(dispatch, packing->target, tasks_at, tiles_at, error));
    return network_fill(dispatch, error);
}

ds_status network_pack(struct packing *packing, ds_error *error) {
    const struct workload *workload = packing->workload;
    /* A GPU's registers have 32 bits, so narrower lanes would gain it nothing. */
    const unsigned narrowest = packing->target->layout == LAYOUT_VECTOR ? 16 : 32;
    struct lane_instance *instances;
    struct lane_instance *chosen;
    TRY(find_lane_needs(&packing->arena, workload, &instances, error));
    NEW(&packing->arena, chosen, workload->count, error);
    for (unsigned bits = narrowest; bits <= 64; bits *= 2) {
        size_t count = 0;
        for (size_t i = 0; i < workload->count; i++)
            if (larger(instances[i].needs->lane_bits, narrowest) == bits)
                chosen[count++] = instances[i];
        if (count)
            TRY(pack_width(packing, bits, chosen, count, error));
    }
    return DRIFTSWEEP_OK;
}
