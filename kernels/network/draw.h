/* Fills the tape: events, observations and best rates, WORDS columns at a time. */
#ifndef KERNELS_NETWORK_DRAW_H
#define KERNELS_NETWORK_DRAW_H

#include "drawn.h"
#include "streams.h"
#include "tape.h"

/* One source's value for every column, or one for each, whichever way the columns run. */
INLINE words source_words(GLOBAL const uint32_t *field) {
    return SEED_LANES ? BROADCAST(words, *field) : *(GLOBAL const words *)field;
}

INLINE words key_words(GLOBAL const uint32_t *keys, size_t column, size_t seed_count) {
#if MIXED_LANES
    return *(GLOBAL const unaligned_words *)(keys + column % seed_count);
#else
    (void)seed_count;
    return SEED_LANES ? *(GLOBAL const words *)(keys + column % PACK_LANES)
                      : BROADCAST(words, *keys);
#endif
}

/* Adds `step` where draw > last. The tables hold `last` with its top bit flipped, because most CPUs
 * compare signed numbers faster. */
INLINE words step_past(words value, words draw, words last, words step) {
#if defined(X86) && VECTOR_BYTES == 64
    const __mmask16 past = _mm512_cmpgt_epu32_mask((__m512i)draw, (__m512i)(last ^ 0x80000000U));
    return (words)_mm512_mask_add_epi32((__m512i)value, past, (__m512i)value, (__m512i)step);
#elif VECTOR_BYTES
    return value + (step & REINTERPRET(words, REINTERPRET(signed_words, draw ^ 0x80000000U) >
                                                  REINTERPRET(signed_words, last)));
#else
    return value + ((int32_t)(draw ^ 0x80000000U) > (int32_t)last ? step : 0);
#endif
}

/* The inverse CDFs of four slots. `fields` points at the columns' SOURCE_BASE. */
INLINE void write_independent(GLOBAL const uint32_t *fields, size_t stride, uint32_t depth,
                              const words draws[4], words values[4], GLOBAL tape_entry *entries,
                              size_t columns) {
    UNROLL
    for (int i = 0; i < 4; i++)
        values[i] = source_words(fields);
    UNROLL_TWICE
    for (size_t level = 0; level < depth; level++) {
        words last = source_words(fields + (2 * level + 1) * stride);
        words step = source_words(fields + (2 * level + 2) * stride);
        UNROLL
        for (int i = 0; i < 4; i++)
            values[i] = step_past(values[i], draws[i], last, step);
    }
    UNROLL
    for (size_t i = 0; i < 4; i++)
        tape_write(entries + i * columns, values[i]);
}

/* How many of the bounds the draw has reached, by bisection. */
INLINE uint32_t find_outcome(GLOBAL const uint32_t *bounds, uint32_t draw) {
    uint32_t outcome = 0;
    for (uint32_t left = bounds[0]; left > 0; left /= 2)
        outcome += (left - left / 2) & (0U - (draw >= bounds[outcome + left - left / 2]));
    return outcome;
}

/* The next value of a Markov chain, a trace or a long list of rates. */
INLINE uint32_t look_up(GLOBAL const uint32_t *tables, GLOBAL const struct lookup_entry *lookup,
                        uint32_t draw, GLOBAL uint32_t *cursor) {
    uint32_t outcome;
    if (lookup->kind == LOOKUP_TRACE) {
        outcome = *cursor;
        *cursor = outcome + 1 == lookup->count ? 0 : outcome + 1;
    } else if (lookup->kind == LOOKUP_MARKOV) {
        outcome = find_outcome(tables + lookup->bounds_at + (size_t)*cursor * lookup->count, draw);
        *cursor = outcome;
    } else {
        outcome = find_outcome(tables + lookup->bounds_at, draw);
    }
    return tables[lookup->values_at + outcome];
}

/* Gives the values too, with 0 for a column that has no look-up. */
INLINE words write_lookups(GLOBAL const uint32_t *tables, GLOBAL const uint32_t *lookups_at,
                           words draws, GLOBAL uint32_t *cursors, GLOBAL tape_entry *entries) {
    union columns split = {draws};
    for (size_t column = 0; column < WORDS; column++) {
        const uint32_t at = lookups_at[SEED_LANES ? 0 : column];
        split.each[column] = at ? look_up(tables, TABLE(struct lookup_entry, tables, at),
                                          split.each[column], cursors + column)
                                : 0;
        if (at)
            entries[column] = tape_entry_of(split.each[column]);
    }
    return split.all;
}

INLINE bool column_has_lookup(GLOBAL const uint32_t *tables, GLOBAL const struct task_entry *task,
                              size_t column) {
    GLOBAL const struct network_table *network =
        TABLE(struct network_table, tables, task->network_at);
    return tables[network->sources_at + SOURCE_NEEDS * network->source_stride +
                  (SEED_LANES ? column / PACK_LANES : column)] &
           NEEDS_LOOKUP;
}

/* Fills WORDS columns for first_slot <= t < end_slot. The tape starts at the multiple of 4 at or
 * before first_slot. */
INLINE void draw_columns(const struct launch *launch, GLOBAL const struct task_entry *task,
                         size_t column, GLOBAL tape_entry *tape, uint64_t first_slot,
                         uint64_t end_slot) {
    GLOBAL const uint32_t *tables = launch->tables;
    GLOBAL const struct network_table *network =
        TABLE(struct network_table, tables, task->network_at);
    const size_t stride = network->source_stride;
    const uint32_t depth = network->source_depth;
    const size_t columns = task->columns;
    GLOBAL const uint32_t *fields =
        tables + network->sources_at + (SEED_LANES ? column / PACK_LANES : column);
    struct streams streams;
    streams.first_name = source_words(fields + SOURCE_FIRST_NAME * stride);
    streams.second_name = source_words(fields + SOURCE_SECOND_NAME * stride);
    streams.kind = source_words(fields + SOURCE_KIND * stride);
    streams_set_keys(&streams, key_words(tables + task->keys_at, column, task->seed_count),
                     key_words(tables + task->keys_at + PACK_LANES, column, task->seed_count));
    uint32_t needs = 0;
    for (size_t i = 0; i < (SEED_LANES ? 1 : WORDS); i++)
        needs |= fields[SOURCE_NEEDS * stride + i];

    GLOBAL tape_entry *entries = tape + column;
    GLOBAL uint64_t *sums = BLOCK(uint64_t, launch->state, task->drawn_at) + column;
    /* The tape has pushed them out of the cache since they were last added to. */
    PREFETCH(sums);
    PREFETCH(sums + WORDS - 1);
    struct drawn drawn = {BROADCAST(words, 0U), BROADCAST(words, 0U)};
    words values[4];
    if (needs == NEEDS_DRAWS && depth == LEAST_DEPTH) {
        for (uint64_t block = first_slot / 4; 4 * block < end_slot; block++) {
            words draws[4];
            draw_block(&streams, (uint32_t)block, draws);
            write_independent(fields + SOURCE_BASE * stride, stride, LEAST_DEPTH, draws, values,
                              entries, columns);
            add_drawn_block(&drawn, values, block, first_slot, end_slot);
            entries += 4 * columns;
        }
        store_drawn(drawn, sums);
        return;
    }

    GLOBAL uint32_t *cursors = BLOCK(uint32_t, launch->state, task->cursors_at) + column;
    for (uint64_t block = first_slot / 4; 4 * block < end_slot; block++) {
        words draws[4] = {streams.kind, streams.kind, streams.kind, streams.kind};
        if (needs & NEEDS_DRAWS)
            draw_block(&streams, (uint32_t)block, draws);
        write_independent(fields + SOURCE_BASE * stride, stride, depth, draws, values, entries,
                          columns);
        UNROLL
        for (size_t i = 0; i < 4; i++) {
            uint64_t slot = 4 * block + i;
            if (needs & NEEDS_LOOKUP && slot >= first_slot && slot < end_slot)
                values[i] += write_lookups(tables, fields + SOURCE_LOOKUP_AT * stride, draws[i],
                                           cursors, entries + i * columns);
        }
        add_drawn_block(&drawn, values, block, first_slot, end_slot);
        entries += 4 * columns;
    }
    store_drawn(drawn, sums);
}

#endif
