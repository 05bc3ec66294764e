/* Where a dispatch holds each instance of a network. */
#ifndef KINDS_NETWORK_PACKING_PACKS_H
#define KINDS_NETWORK_PACKING_PACKS_H

#include "kinds/network/packing/lane_needs.h"
#include "sweep/dispatch.h"

/* The compile-time choices of the kernels. */
struct held_sizes {
    unsigned items;   /* 0 unless devices are held in registers; see kernels/network/held.h */
    unsigned devices; /* for each of them */
    unsigned classes;
    unsigned ranks;
    unsigned links;
    bool has_further_links;
    bool observes;
};

struct variant {
    struct geometry geometry;
    unsigned lane_bits;
    unsigned lane_use;   /* LANES_OF_V and so on */
    unsigned seed_count; /* that share a tape with mixed lanes; else 1 */
    struct held_sizes held;
};

struct pack {
    const struct network *network;
    struct lane_instance *lanes; /* with no instance where a lane is empty */
    uint8_t *seeds;              /* [lane]: its place among the seeds of its tape */
    uint32_t policy;
    const uint32_t *ranks; /* [format list][rank]: the format */
    uint32_t tile;
    uint32_t position; /* in its tile */
    uint64_t *marks;   /* with series: the totals when the open window began */
};

struct network_packs {
    struct variant variant;
    size_t lanes; /* in a pack */
    size_t pack_count;
    struct pack *packs;
    size_t tile_count;
    struct tile_entry *tiles;
    struct task_entry *tasks; /* the dispatch counts them */
};

static inline struct network_packs *packs_of(const struct dispatch *dispatch) {
    return dispatch->packs;
}

static inline size_t variant_lanes(const struct variant *variant) {
    const struct geometry *geometry = &variant->geometry;
    return geometry->vector_bytes ? (size_t)geometry->vector_bytes * 8 / variant->lane_bits
                                  : geometry->group_lanes;
}

/* The columns of the tape that each source has. */
static inline size_t source_columns(const struct variant *variant) {
    return variant->lane_use == LANES_OF_SEEDS ? variant_lanes(variant) : variant->seed_count;
}

#endif
