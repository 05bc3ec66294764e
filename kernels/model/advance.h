/* Runs a model: fills a tape of draws, and plays it to each pack of a task. The generated code
 * follows this text, and defines look_ahead, run_slots and close_window.
 *
 * With SHARED_SEED, all lanes have one seed. Each lane then makes the draws of four different
 * slots, and all lanes read them. Or with TAPE_BY_ENTRY, for a slot of many draws, each makes a
 * different draw of the same four slots. Without SHARED_SEED, each lane makes and reads its own. */
#ifndef KERNELS_MODEL_ADVANCE_H
#define KERNELS_MODEL_ADVANCE_H

#include "../philox.h"
#include "../work_group.h"
#include "access.h"
#include "division.h"
#include "folds.h"
#include "integers.h"
#include "meter.h"
#include "tables.h"

#ifdef __OPENCL_C_VERSION__
#define CONSTANT __constant
#else
#define CONSTANT static const
#endif

#define NO_LANES ALL(less)(ALL(of)(0), ALL(of)(0))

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

INLINE void look_ahead(const struct pack_view *pack, uint32_t rows);
INLINE void run_slots(const struct pack_view *packs, uint64_t first_slot, uint32_t count);
INLINE void close_window(const struct pack_view *pack, GLOBAL reals *record);

/* This lane's part of a row of the tape. A round has a row for each of Philox's four words. */
INLINE GLOBAL double *tape_row(GLOBAL double *tape, uint32_t row) {
    return tape +
           (SLOTS_IN_ORDER ? 4 * GROUP_LANE + row : row * TAPE_ENTRIES * DRAW_STRIDE + GROUP_LANE);
}

/* The draws of the slot that is `step` after the tape's first. Slots in order have one round. */
INLINE GLOBAL const double *slot_draws(const struct pack_view *pack, uint32_t step) {
    if (SLOTS_IN_ORDER)
        return pack->tape + step;
    return tape_row(pack->tape, step / ROUND_SLOTS * 4 + step % 4) +
           (LANES_ARE_SLOTS ? step / 4 % WIDTH : 0);
}

/* In look_ahead, each lane takes the slots whose draws it made. */
INLINE reals slots_of_row(const struct pack_view *pack, uint32_t row) {
    const uint64_t first = pack->tape_slot + row / 4 * ROUND_SLOTS + row % 4;
    return ALL(of)((double)(int64_t)first) + (SHARED_SEED ? 4.0 : 0.0) * lane_numbers();
}

INLINE masks are_in_launch(const struct pack_view *pack, reals slots) {
    return ALL(and)(ALL(less_equal)(ALL(of)((double)(int64_t)pack->launch->first_slot), slots),
                    ALL(less)(slots, ALL(of)((double)(int64_t)pack->launch->end_slot)));
}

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

/* One word of an entry, or with TAPE_BY_ENTRY that of a vector of entries. */
INLINE philox_word entry_word(GLOBAL const uint32_t *entries, size_t count, enum entry_word word,
                              size_t entry) {
    GLOBAL const uint32_t *first = entries + word * count + entry;
#if TAPE_BY_ENTRY
    typedef uint32_t words VECTOR_OF(uint32_t, VECTOR_BYTES / 2);
    return __builtin_convertvector(*(GLOBAL const words *)first, philox_word);
#else
    return BROADCAST(philox_word, 0) + *first;
#endif
}

/* `laws` has a bit for each law that some lane follows. */
INLINE reals by_law(reals u, uint32_t laws, philox_word law) {
    const reals own = ALL(from_bits)((real_bits)law | one_bits(0x1p52)) - 0x1p52;
    reals drawn = u;
    if (HAS_LOG && laws >> TAPE_LOG & 1) {
        reals exponent;
        const reals f = ALL(split_normal)(u, &exponent);
        const reals logarithm = ALL(log_of_parts)(f, exponent);
        drawn = TAPE_BY_ENTRY ? ALL(select)(ALL(equal)(own, ALL(of)(TAPE_LOG)), logarithm, drawn)
                              : logarithm;
    }
    if (HAS_NORMAL && laws >> TAPE_NORMAL & 1) {
        const reals normal = ALL(normal)(u);
        drawn = TAPE_BY_ENTRY ? ALL(select)(ALL(equal)(own, ALL(of)(TAPE_NORMAL)), normal, drawn)
                              : normal;
    }
    return drawn;
}

INLINE void fill_tape(GLOBAL const uint32_t *tables, GLOBAL const struct model_task *task,
                      GLOBAL double *tape, uint64_t first_slot, uint32_t rounds) {
    GLOBAL const uint32_t *entries = tables + task->entries_at;
    const size_t count = task->entry_count;
    const size_t at_once = TAPE_BY_ENTRY ? LANES : 1;
    const real_bits seed = TABLE(real_bits, tables, task->seeds_at)[SHARED_SEED ? 0 : GROUP_LANE];
    philox_word block_number = BROADCAST(philox_word, 0) + (uint32_t)(first_slot / 4);
    if (LANES_ARE_SLOTS)
        block_number += (philox_word)ALL(bits)(lane_numbers() + 0x1p52);
    for (size_t round = 0; round < rounds; round++, block_number += ROUND_SLOTS / 4) {
        KEEP_ROLLED
        for (size_t i = 0; i < count; i += at_once) {
            philox_word block[4] = {entry_word(entries, count, ENTRY_FIRST_NAME, i), block_number,
                                    entry_word(entries, count, ENTRY_SECOND_NAME, i),
                                    entry_word(entries, count, ENTRY_KIND, i)};
            philox(block, (philox_word)seed, (philox_word)(seed >> 32));
            uint32_t laws = 0;
            for (size_t k = 0; k < at_once; k++)
                laws |= 1U << entries[ENTRY_LAW * count + i + k];
            const philox_word law = entry_word(entries, count, ENTRY_LAW, i);
            UNROLL
            for (size_t word = 0; word < 4; word++)
                TAPED_LANES(tape_row(tape, (uint32_t)(round * 4 + word)), i) =
                    by_law(uniform_of(block[word]), laws, law);
        }
    }
}

INLINE void share_tape(void) {
#if SHARED_SEED && GROUP_LANES > 1
    barrier(CLK_GLOBAL_MEM_FENCE);
#endif
}

INLINE struct pack_view view_of(const struct launch *launch, GLOBAL const struct model_task *task,
                                GLOBAL const struct model_pack *entry, GLOBAL char *scratch,
                                uint64_t tape_slot) {
    const struct pack_view view = {launch,
                                   launch->tables,
                                   launch->tables + entry->inputs_at,
                                   BLOCK(reals, launch->state, entry->fields_at) + GROUP_LANE,
                                   BLOCK(double, launch->state, entry->shared_at),
                                   BLOCK(reals, scratch, task->work_at) + GROUP_LANE,
                                   (GLOBAL double *)scratch,
                                   tape_slot,
                                   TABLE(real_bits, launch->tables, task->seeds_at) + GROUP_LANE};
    return view;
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
        fill_tape(tables, task, (GLOBAL double *)scratch, tape_slot, rounds);
        for (uint32_t i = 0; i < task->pack_count; i += ABREAST) {
            GLOBAL const struct model_pack *entries =
                TABLE(struct model_pack, tables, task->packs_at) + i;
            struct pack_view packs[ABREAST];
            UNROLL
            for (int side = 0; side < ABREAST; side++)
                packs[side] = view_of(launch, task, entries + side, scratch, tape_slot);
            if (entries->looks_ahead)
                look_ahead(packs, 4 * rounds);
            share_tape();
            for (uint64_t first = slot, stop; first < tape_slot + filled; first = stop) {
                stop = next_stop(first, window, tape_slot + filled);
                run_slots(packs, first, (uint32_t)(stop - first));
                UNROLL
                for (int side = 0; side < ABREAST; side++)
                    if (window && stop % window == 0)
                        close_window(packs + side, BLOCK(reals, launch_series(launch, stop),
                                                         entries[side].series_at) +
                                                       GROUP_LANE);
            }
        }
        share_tape();
        slot = tape_slot + filled;
    }
}

#endif
