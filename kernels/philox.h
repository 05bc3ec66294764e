/* Philox4x32-10 (Salmon, Moraes, Dror and Shaw, SC 2011), on scalars or on vectors. */
#ifndef KERNELS_PHILOX_H
#define KERNELS_PHILOX_H

#include "portable.h"

#if VECTOR_BYTES
/* A word sits in the low half of a 64-bit lane, where CPUs can multiply it in full. The high
 * halves hold rubbish that never reaches a low half. */
typedef uint64_t philox_word VECTOR_OF(uint64_t, VECTOR_BYTES);

INLINE philox_word philox_multiply(philox_word word, uint32_t factor, philox_word *high) {
    philox_word factors = BROADCAST(philox_word, (uint64_t)factor);
#ifdef X86
    philox_word product = (philox_word)X86(mul_epu32, word, factors);
#else
    philox_word product = (word & (uint64_t)0xFFFFFFFFU) * factors;
#endif
#if defined(X86) && VECTOR_BYTES == 64
    /* Shifts of this width would wait for the port that multiplies. */
    *high = (philox_word)_mm512_shuffle_epi32((__m512i)product, _MM_PERM_CDAB);
#else
    *high = product >> 32;
#endif
    return product;
}
#else
typedef uint32_t philox_word;

INLINE philox_word philox_multiply(philox_word word, uint32_t factor, philox_word *high) {
    uint64_t product = (uint64_t)word * factor;
    *high = (uint32_t)(product >> 32);
    return (uint32_t)product;
}
#endif

enum { PHILOX_ROUNDS = 10 };

struct philox_key {
    philox_word low;
    philox_word high;
};

INLINE struct philox_key philox_round_key(struct philox_key key, uint32_t round) {
    const struct philox_key bumped = {key.low + (uint32_t)(round * 0x9E3779B9U),
                                      key.high + (uint32_t)(round * 0xBB67AE85U)};
    return bumped;
}

INLINE void philox_round(philox_word block[4], const struct philox_key *round_key) {
    philox_word high0;
    philox_word high2;
    philox_word low0 = philox_multiply(block[0], 0xD2511F53U, &high0);
    philox_word low2 = philox_multiply(block[2], 0xCD9E8D57U, &high2);
    block[0] = high2 ^ (block[1] ^ round_key->low);
    block[1] = low2;
    block[2] = high0 ^ (block[3] ^ round_key->high);
    block[3] = low0;
}

/* Replaces the counter in `block` by its four random words. */
INLINE void philox(philox_word block[4], philox_word key_low, philox_word key_high) {
    const struct philox_key key = {key_low, key_high};
    UNROLL
    for (uint32_t round = 0; round < PHILOX_ROUNDS; round++) {
        const struct philox_key round_key = philox_round_key(key, round);
        philox_round(block, &round_key);
    }
}

#endif
