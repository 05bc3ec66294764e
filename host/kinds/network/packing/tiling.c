#include "kinds/network/packing/tiling.h"

#include "kinds/network/packing/draw_groups.h"
#include "support/integers.h"

enum {
    TILE_DEVICES = 8,           /* a tile has about this many, for the CPU to overlap */
    LONGEST_STRETCH = 16384,    /* slots between widenings */
    CPU_TAPE_BYTES = 224 << 10, /* stays in the second-level cache beside the state */
    LONGEST_CPU_TAPE = 2048,
    LONGEST_GPU_TAPE = 65536,
};

size_t pack_bytes(const struct network_packs *all, const struct network_table *table) {
    return table->pack_fields * all->lanes * all->variant.lane_bits / 8;
}

/* Lanes have 16 bits, and the shuffle picks bytes. */
static uint32_t add_picks(struct dispatch *dispatch, const struct pack *pack) {
    uint8_t picks[BLOCK_BYTES];
    for (size_t byte = 0; byte < 2 * packs_of(dispatch)->lanes; byte++)
        picks[byte] = (uint8_t)(2 * (size_t)pack->seeds[byte / 2] + byte % 2);
    return dispatch_add_table(dispatch, picks, 2 * packs_of(dispatch)->lanes, BLOCK_BYTES);
}

static void add_tile(struct dispatch *dispatch, const struct network_table *table,
                     struct pack *packs, size_t count) {
    struct network_packs *all = packs_of(dispatch);
    uint64_t largest_queue = 1;
    for (size_t i = 0; i < count; i++) {
        packs[i].tile = (uint32_t)all->tile_count;
        packs[i].position = (uint32_t)i;
        for (size_t lane = 0; lane < all->lanes; lane++)
            if (packs[i].lanes[lane].instance)
                largest_queue = larger(largest_queue, packs[i].lanes[lane].needs->largest_queue);
    }
    /* A sum keeps its low bits when it carries, and a carry's lane takes so many of the rest. */
    const uint32_t carry = all->variant.lane_bits == 16 ? 1U << CARRY_BITS : 0;
    const uint64_t largest_sum = (UINT64_MAX >> (64 - all->variant.lane_bits)) - carry;
    const uint32_t stretch = (uint32_t)smaller(largest_sum / largest_queue, LONGEST_STRETCH);
    const size_t total_bytes = all->lanes * sizeof(uint64_t);
    struct tile_entry *tile = &all->tiles[all->tile_count++];
    *tile = (struct tile_entry){
        .task = (uint32_t)dispatch->task_count,
        .policy = packs->policy,
        .pack_count = (uint32_t)count,
        .widen_sums_every = stretch,
        .widen_counts_every =
            (uint32_t)smaller(UINT16_MAX / stretch, carry ? carry : UINT16_MAX) * stretch};
    if (all->variant.lane_use == LANES_MIXED)
        tile->picks_at = add_picks(dispatch, packs);
    tile->fields_at = dispatch_reserve_state(dispatch, count * pack_bytes(all, table));
    tile->totals_at = dispatch_reserve_state(dispatch, count * table->pack_totals * total_bytes);
    tile->series_at =
        dispatch_reserve_series(dispatch, count * (1 + table->rank_count) * total_bytes);
}

void add_task(struct dispatch *dispatch, struct task_entry task, const struct network_table *table,
              struct span packs) {
    struct network_packs *all = packs_of(dispatch);
    const struct network *network = all->packs[packs.first].network;
    const size_t tile_size =
        is_for_gpu(&dispatch->geometry) || table->is_plain || all->variant.lane_use == LANES_MIXED
            ? 1
            : divide_up(TILE_DEVICES, network->device_count);
    task.seed_count = all->variant.seed_count;
    task.first_tile = (uint32_t)all->tile_count;
    task.columns = (uint32_t)tape_columns(network, &all->variant);
    task.cursors_at =
        dispatch_reserve_state(dispatch, network->cursor_count ? 4 * (size_t)task.columns : 0);
    task.drawn_at = dispatch_reserve_state(dispatch, task.columns * sizeof(uint64_t));
    while (packs.first < packs.end) {
        struct pack *first = &all->packs[packs.first];
        size_t count = 1;
        while (count < smaller(tile_size, packs.end - packs.first) &&
               first[count].policy == first->policy)
            count++;
        add_tile(dispatch, table, first, count);
        packs.first += count;
        task.tile_count++;
    }
    all->tasks[dispatch->task_count++] = task;
}

static uint32_t slots_that_fit(size_t budget, size_t slot_bytes, size_t shortest, size_t longest) {
    const size_t slots = budget / larger(slot_bytes, 1);
    return (uint32_t)larger(shortest, smaller(longest, slots - slots % 4));
}

/* A thread draws into a tape of its own. Each stretch of it has a set-up cost for every column,
 * so none is very short. */
static void place_thread_tapes(struct dispatch *dispatch, size_t entry_bytes) {
    for (size_t i = 0; i < dispatch->task_count; i++) {
        struct task_entry *task = &packs_of(dispatch)->tasks[i];
        const size_t slot_bytes = task->columns * entry_bytes;
        task->tape_slots =
            slots_that_fit(CPU_TAPE_BYTES, slot_bytes, slot_bytes >> 20 ? 4 : 32, LONGEST_CPU_TAPE);
        /* Mixed lanes read a little past their last column. */
        dispatch->thread_scratch_bytes =
            larger(dispatch->thread_scratch_bytes, task->tape_slots * slot_bytes + BLOCK_BYTES);
    }
}

/* A kernel of its own draws every task's tape, a launch at a time. Each has a slot to spare,
 * for reading ahead. */
static void place_launch_tapes(struct dispatch *dispatch, size_t budget, size_t entry_bytes) {
    struct task_entry *tasks = packs_of(dispatch)->tasks;
    size_t all_columns = 0;
    for (size_t i = 0; i < dispatch->task_count; i++) {
        all_columns += tasks[i].columns;
        dispatch->draw_columns = larger(dispatch->draw_columns, tasks[i].columns);
    }
    const uint64_t longest =
        smaller(LONGEST_GPU_TAPE, round_up(dispatch->workload->sweep->most_slots, 4));
    dispatch->launch_slots = slots_that_fit(budget, all_columns * entry_bytes, 4, longest);
    for (size_t i = 0; i < dispatch->task_count; i++) {
        tasks[i].tape_slots = (uint32_t)dispatch->launch_slots;
        tasks[i].tape_at = (uint32_t)(dispatch->scratch_bytes / BLOCK_BYTES);
        dispatch->scratch_bytes +=
            round_up((dispatch->launch_slots + 1) * tasks[i].columns * entry_bytes, BLOCK_BYTES);
    }
}

void place_tapes(struct dispatch *dispatch, const struct target *target) {
    const struct variant *variant = &packs_of(dispatch)->variant;
    const size_t entry_bytes = variant->lane_use == LANES_OF_V ? 4 : variant->lane_bits / 8;
    if (!is_for_gpu(&dispatch->geometry))
        place_thread_tapes(dispatch, entry_bytes);
    else
        place_launch_tapes(dispatch, target->tape_bytes, entry_bytes);
}
