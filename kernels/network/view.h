/* How the slot's passes find their way around a network's tables and a tile's fields. */
#ifndef KERNELS_NETWORK_VIEW_H
#define KERNELS_NETWORK_VIEW_H

#include "tape.h"

/* The tables that every slot reads, copied to where stores to the state cannot alias them. */
struct network_view {
    GLOBAL const uint32_t *tables;
    GLOBAL const struct network_table *table;
    GLOBAL const struct device_entry *devices;
    GLOBAL const uint32_t *targets;
    size_t device_count;
    size_t first_uplink_source;
    size_t first_link_source;
    size_t admitted_field;
    size_t uplink_rate_field;
    size_t link_rate_field;
#if MIXED_LANES
    size_t seed_count;
    lanes picks;
#endif
};

INLINE STATE lanes *device_fields(STATE lanes *fields, size_t device) {
    return &FIELD(fields, device * DEVICE_FIELDS);
}

INLINE STATE lanes *receiver_fields(const struct network_view *network, STATE lanes *fields,
                                    size_t link) {
    return (STATE lanes *)((STATE char *)fields + network->targets[link]);
}

#if MIXED_LANES
INLINE lanes pick_lanes(GLOBAL const lane *columns, lanes picks) {
#if defined(X86) && VECTOR_BYTES == 64
    return (lanes)X86(shuffle_epi8, _mm512_broadcast_i32x4(_mm_loadu_si128((const void *)columns)),
                      picks);
#elif defined(X86) && VECTOR_BYTES == 32
    return (lanes)X86(shuffle_epi8,
                      _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)columns)), picks);
#elif defined(__OPENCL_C_VERSION__) && defined(__AVX2__)
    typedef char bytes VECTOR_OF(char, VECTOR_BYTES);
    typedef uint4 unaligned_four __attribute__((aligned(2)));
    const uint4 four = *(GLOBAL const unaligned_four *)columns;
#if VECTOR_BYTES == 64
    const bytes all = REINTERPRET(bytes, (uint16)(four, four, four, four));
    return REINTERPRET(lanes, __builtin_ia32_pshufb512(all, REINTERPRET(bytes, picks)));
#else
    const bytes all = REINTERPRET(bytes, (uint8)(four, four));
    return REINTERPRET(lanes, __builtin_ia32_pshufb256(all, REINTERPRET(bytes, picks)));
#endif
#else
    UNROLL
    for (int i = 0; i < LANES; i++)
        picks[i] = columns[picks[i] % 256 / 2];
    return picks;
#endif
}
#endif

/* Source 0 is the event: its class from 1, or 0 for none. */
INLINE lanes tape_read(const struct network_view *network, GLOBAL const tape_entry *slot,
                       size_t source) {
    (void)network;
#if V_LANES
    return lanes_of_word(slot[source]);
#elif MIXED_LANES
    return pick_lanes(slot + source * network->seed_count, network->picks);
#else
    return FIELD((GLOBAL const lanes *)slot + GROUP_LANE, source);
#endif
}

INLINE bool may_have_event(const struct network_view *network, GLOBAL const tape_entry *slot) {
#if MIXED_LANES
    tape_entry any = slot[0];
    KEEP_ROLLED
    for (size_t seed = 1; seed < network->seed_count; seed++)
        any |= slot[seed];
    return any;
#else
    (void)network;
    return SEED_LANES || slot[0];
#endif
}

/* A tile's packs take each slot in turn, so that in a small network one pack's arithmetic fills
 * the time that another spends waiting for its last slot's stores. */
struct tile_view {
    STATE lanes *first;
    STATE lanes *end;
    size_t stride;
};

#endif
