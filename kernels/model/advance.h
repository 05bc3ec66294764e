/* Runs a model: fills a tape of draws, and plays it to each pack of a task. The generated code
 * follows this text, and defines look_ahead, run_slots and close_window.
 *
 * With SHARED_SEED, all lanes have one seed. Each lane then makes the draws of four different
 * slots, and all lanes read them. Otherwise each lane makes and reads its own. */
#ifndef KERNELS_MODEL_ADVANCE_H
#define KERNELS_MODEL_ADVANCE_H

#include "../philox.h"
#include "../work_group.h"
#include "all_functions.h"
#include "meter.h"
#include "tables.h"

#ifdef __OPENCL_C_VERSION__
#define CONSTANT __constant
#else
#define CONSTANT static const
#endif

#define NO_LANES ALL(less)(ALL(of)(0), ALL(of)(0))

enum { WIDTH = LANES * GROUP_LANES, ROUND_SLOTS = SHARED_SEED ? 4 * WIDTH : 4 };

struct pack_view {
    const struct launch *launch;
    GLOBAL const uint32_t *tables;
    GLOBAL const uint32_t *inputs;
    GLOBAL reals *fields;
    GLOBAL double *shared;
    GLOBAL reals *work; /* for arrays that do not outlive a slot */
    GLOBAL double *tape;
    uint64_t tape_slot; /* the first that the tape holds */
    GLOBAL const real_bits *seeds;
};

INLINE void look_ahead(const struct pack_view *pack, GLOBAL double *restrict draws, reals slot);
INLINE void run_slots(const struct pack_view *pack, uint64_t first_slot, uint32_t count);
INLINE void close_window(const struct pack_view *pack, GLOBAL reals *record);

/* The draws of the slot that is `step` after the tape's first, WIDTH doubles apart. */
INLINE GLOBAL const double *slot_draws(const struct pack_view *pack, uint32_t step) {
    const size_t lane = SHARED_SEED ? step / 4 % WIDTH : GROUP_LANE;
    return pack->tape + (step / ROUND_SLOTS * 4 + step % 4) * TAPE_ENTRIES * WIDTH + lane;
}

#define TAPED(draws, entry) ((draws)[(entry)*WIDTH])
#define TAPED_LANES(draws, entry) (((GLOBAL reals *)(draws))[(entry)*GROUP_LANES])

INLINE GLOBAL const double *pack_table(const struct pack_view *pack, uint32_t number) {
    return TABLE(double, pack->tables, pack->inputs[number]);
}

/* Notes the first fault of each lane, and says whether any is still running. A stopped lane goes on
 * computing beside the others, and the host throws that away. */
INLINE bool stop_lanes(const struct pack_view *pack, masks *alive, masks failed, double code,
                       double slot) {
    const masks stopping = ALL(and)(*alive, failed);
    FIELD(pack->fields, FAULT_CODE) =
        ALL(select)(stopping, ALL(of)(code), FIELD(pack->fields, FAULT_CODE));
    FIELD(pack->fields, FAULT_SLOT) =
        ALL(select)(stopping, ALL(of)(slot), FIELD(pack->fields, FAULT_SLOT));
    *alive = ALL(and)(*alive, ALL(not )(failed));
    return ALL(any)(*alive);
}

/* Every access is kept in bounds, also in lanes that are masked off or have stopped. */
INLINE int bounded(double index, uint32_t last) {
    const uint32_t whole = (uint32_t)(int)index;
    return (int)(whole < last ? whole : last);
}

INLINE reals lane_numbers(void) {
#if VECTOR_BYTES
    reals numbers = all_of(0);
    UNROLL
    for (int lane = 0; lane < LANES; lane++)
        numbers[lane] = lane;
    return numbers;
#else
    return GROUP_LANE;
#endif
}

#if VECTOR_BYTES
/* Elements are `stride` doubles apart, and with `own` each lane has its own of each. */
INLINE reals gather(GLOBAL const double *array, reals index, uint32_t last, bool own) {
    const reals place = all_lesser(all_greater(index, all_of(0)), all_of(last));
    reals found = all_of(0);
    UNROLL
    for (int lane = 0; lane < LANES; lane++)
        found[lane] =
            own ? array[(size_t)(int)place[lane] * LANES + lane] : array[(int)place[lane]];
    return found;
}

INLINE void scatter(GLOBAL double *array, reals index, uint32_t last, masks active, reals value) {
    const reals place = all_lesser(all_greater(index, all_of(0)), all_of(last));
    const reals stored = all_select(active, value, gather(array, place, last, true));
    UNROLL
    for (int lane = 0; lane < LANES; lane++)
        array[(size_t)(int)place[lane] * LANES + lane] = stored[lane];
}

INLINE reals gather_draws(GLOBAL const double *draws, reals index, uint32_t last, bool own) {
    return own ? gather(draws, index, last, true)
               : gather(draws, index * (double)WIDTH, last * WIDTH, false);
}
#endif

/* u = (word + 0.5) / 2^32, by way of the last bits of 2^20 + word / 2^32. */
INLINE reals uniform_of(philox_word word) {
    const real_bits bits = ((real_bits)word & (uint64_t)0xFFFFFFFFU) | one_bits(0x1p20);
    return ALL(from_bits)(bits) - (0x1p20 - 0x1p-33);
}

/* A draw that is not on the tape. Adding 2^52 leaves a whole number in the last bits. */
LARGE reals fresh_draw(const struct pack_view *pack, double slot, uint32_t number,
                       uint32_t first_element, uint32_t kind, uint32_t law, reals element,
                       reals visit) {
    const uint64_t whole_slot = (uint64_t)(int64_t)slot;
    const philox_word zero = BROADCAST(philox_word, 0);
    philox_word block[4] = {zero + number, zero + (uint32_t)(whole_slot / 4),
                            (philox_word)ALL(bits)(element + 0x1p52) + first_element,
                            (philox_word)ALL(bits)(visit * (double)VISIT_STEP + 0x1p52) + kind};
    philox(block, (philox_word)*pack->seeds, (philox_word)(*pack->seeds >> 32));
    const philox_word low = whole_slot % 2 ? block[1] : block[0];
    const philox_word high = whole_slot % 2 ? block[3] : block[2];
    const reals u = uniform_of(whole_slot % 4 < 2 ? low : high);
    if (law == TAPE_LOG)
        return ALL(log)(u);
    return law == TAPE_NORMAL ? ALL(normal)(u) : u;
}

INLINE void fill_tape(GLOBAL const uint32_t *tables, GLOBAL const struct model_task *task,
                      GLOBAL reals *tape, uint64_t first_slot, uint32_t rounds) {
    GLOBAL const struct tape_entry *entries = TABLE(struct tape_entry, tables, task->entries_at);
    const size_t count = task->entry_count;
    const real_bits seed = TABLE(real_bits, tables, task->seeds_at)[GROUP_LANE];
    const philox_word zero = BROADCAST(philox_word, 0);
    philox_word block_number = zero + (uint32_t)(first_slot / 4);
#if SHARED_SEED && VECTOR_BYTES
    for (int lane = 0; lane < LANES; lane++)
        block_number[lane] += lane;
#elif SHARED_SEED
    block_number += GROUP_LANE;
#endif
    for (size_t round = 0; round < rounds; round++, block_number += ROUND_SLOTS / 4) {
        KEEP_ROLLED
        for (size_t i = 0; i < count; i++) {
            const struct tape_entry entry = entries[i];
            philox_word block[4] = {zero + entry.first_name, block_number, zero + entry.second_name,
                                    zero + entry.kind};
            philox(block, (philox_word)seed, (philox_word)(seed >> 32));
            UNROLL
            for (size_t word = 0; word < 4; word++) {
                reals u = uniform_of(block[word]);
                if (HAS_LOG && entry.law == TAPE_LOG) {
                    reals exponent;
                    const reals f = ALL(split_normal)(u, &exponent);
                    u = ALL(log_of_parts)(f, exponent);
                } else if (HAS_NORMAL && entry.law == TAPE_NORMAL) {
                    u = ALL(normal)(u);
                }
                FIELD(tape, (round * 4 + word) * TAPE_ENTRIES + i) = u;
            }
        }
    }
}

/* Each lane takes the slots whose draws it made. */
INLINE void look_along_tape(const struct pack_view *pack, uint32_t rounds) {
    const reals first =
        ALL(of)((double)(int64_t)pack->tape_slot) + (SHARED_SEED ? 4.0 : 0.0) * lane_numbers();
    KEEP_ROLLED
    for (uint32_t row = 0; row < 4 * rounds; row++)
        look_ahead(pack, pack->tape + row * TAPE_ENTRIES * WIDTH + GROUP_LANE,
                   first + (double)(row / 4 * ROUND_SLOTS + row % 4));
}

INLINE void share_tape(void) {
#if SHARED_SEED && GROUP_LANES > 1
    barrier(CLK_GLOBAL_MEM_FENCE);
#endif
}

INLINE void run_task(const struct launch *launch, size_t task_number, GLOBAL char *scratch) {
    GLOBAL const uint32_t *tables = launch->tables;
    GLOBAL const struct model_task *task =
        TABLE(struct model_task, tables, launch_header(launch)->tasks_at) + task_number;
    const uint64_t window = launch_window(launch);
    const uint32_t tape_slots = task->tape_rounds * ROUND_SLOTS;
    for (uint64_t slot = launch->first_slot; slot < launch->end_slot;) {
        /* The work-items of a group must all reach its barriers. */
        if (!ON_GPU && MUST_GIVE_UP(launch))
            return;
        const uint64_t tape_slot = slot - slot % 4;
        const uint64_t left = launch->end_slot - tape_slot;
        const uint32_t filled = left < tape_slots ? (uint32_t)left : tape_slots;
        const uint32_t rounds = (filled + ROUND_SLOTS - 1) / ROUND_SLOTS;
        fill_tape(tables, task, (GLOBAL reals *)scratch + GROUP_LANE, tape_slot, rounds);
        for (uint32_t i = 0; i < task->pack_count; i++) {
            GLOBAL const struct model_pack *entry =
                TABLE(struct model_pack, tables, task->packs_at) + i;
            const struct pack_view pack = {launch,
                                           tables,
                                           tables + entry->inputs_at,
                                           BLOCK(reals, launch->state, entry->fields_at) +
                                               GROUP_LANE,
                                           BLOCK(double, launch->state, entry->shared_at),
                                           BLOCK(reals, scratch, task->work_at) + GROUP_LANE,
                                           (GLOBAL double *)scratch,
                                           tape_slot,
                                           TABLE(real_bits, tables, task->seeds_at) + GROUP_LANE};
            if (entry->looks_ahead)
                look_along_tape(&pack, rounds);
            share_tape();
            for (uint64_t first = slot, stop; first < tape_slot + filled; first = stop) {
                stop = next_stop(first, window, tape_slot + filled);
                run_slots(&pack, first, (uint32_t)(stop - first));
                if (window && stop % window == 0)
                    close_window(&pack,
                                 BLOCK(reals, launch_series(launch, stop), entry->series_at) +
                                     GROUP_LANE);
            }
        }
        share_tape();
        slot = tape_slot + filled;
    }
}

#endif
