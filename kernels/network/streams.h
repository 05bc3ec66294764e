/* The random streams of WORDS columns, four slots at a time.
 *
 * The slot is the counter's second word because the first round does not multiply that one. So
 * a fifth of the products are the same for every block, and leave the loop. */
#ifndef KERNELS_NETWORK_STREAMS_H
#define KERNELS_NETWORK_STREAMS_H

#include "../philox.h"
#include "tape.h"

/* Columns differ in their names, in their seeds, or with mixed lanes in both. */
struct streams {
    words first_name;
    words second_name;
    words kind;
    struct philox_key keys[VECTOR_BYTES ? PHILOX_ROUNDS : 1][1 + SEEDS_DIFFER]; /* [round][odd] */
};

#if VECTOR_BYTES
INLINE philox_word columns_of(words all, int odd) {
    return REINTERPRET(philox_word, all) >> (32 * odd);
}

INLINE words interleave(philox_word even, philox_word odd) {
#if defined(X86) && VECTOR_BYTES == 64
    return (words)_mm512_mask_shuffle_epi32((__m512i)even, 0xAAAA, (__m512i)odd, _MM_PERM_CDAB);
#elif defined(X86) && VECTOR_BYTES == 32
    return (words)_mm256_blend_epi32((__m256i)even, (__m256i)(odd << 32), 0xAA);
#else
    return REINTERPRET(words, (even & (uint64_t)0xFFFFFFFFU) | odd << 32);
#endif
}

INLINE void streams_set_keys(struct streams *streams, words low, words high) {
    UNROLL
    for (int odd = 0; odd <= SEEDS_DIFFER; odd++) {
        const struct philox_key key = {columns_of(low, odd), columns_of(high, odd)};
        UNROLL
        for (uint32_t round = 0; round < PHILOX_ROUNDS; round++)
            streams->keys[round][odd] = philox_round_key(key, round);
    }
}

/* The draws of slots 4 x block and the three after it. The even and the odd columns take their
 * rounds in turn, so that each fills the other's wait for its products. */
INLINE void draw_block(const struct streams *streams, uint32_t block, words draws[4]) {
    philox_word halves[2][4];
    UNROLL
    for (int odd = 0; odd < 2; odd++) {
        halves[odd][0] = columns_of(streams->first_name, odd && !SEED_LANES);
        halves[odd][1] = columns_of(BROADCAST(words, block), 0);
        halves[odd][2] = columns_of(streams->second_name, odd && !SEED_LANES);
        halves[odd][3] = columns_of(streams->kind, odd && !SEED_LANES);
    }
    UNROLL
    for (int round = 0; round < PHILOX_ROUNDS; round++) {
#if defined(X86) && !defined(__clang__)
        /* Hides the later keys from GCC, which would give them the registers that the rounds need.
         */
        if (round == 3)
            __asm__ volatile("" : "+r"(streams));
#endif
        philox_round(halves[0], &streams->keys[round][0]);
        philox_round(halves[1], &streams->keys[round][SEEDS_DIFFER]);
    }
    UNROLL
    for (int i = 0; i < 4; i++)
        draws[i] = interleave(halves[0][i], halves[1][i]);
}
#else
INLINE void streams_set_keys(struct streams *streams, words low, words high) {
    streams->keys[0][0].low = low;
    streams->keys[0][0].high = high;
}

INLINE void draw_block(const struct streams *streams, uint32_t block, words draws[4]) {
    draws[0] = streams->first_name;
    draws[1] = block;
    draws[2] = streams->second_name;
    draws[3] = streams->kind;
    philox(draws, streams->keys[0][0].low, streams->keys[0][0].high);
}
#endif

#endif
