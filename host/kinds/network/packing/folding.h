/* A network folded so that its devices fill the lanes, for sweeps with few instances. Lane l has
 * the devices from l x rows on, so neighbours in number are mostly neighbours in a lane.
 * kernels/network/ghosts.h joins the lanes. */
#ifndef KINDS_NETWORK_PACKING_FOLDING_H
#define KINDS_NETWORK_PACKING_FOLDING_H

#include "kinds/network/network.h"

/* In place of a source: where a lane has no such link or device, and for a device that misses
 * nothing. */
#define NO_SOURCE UINT32_MAX
#define ALWAYS_OBSERVED (UINT32_MAX - 1)

struct fold_sizes {
    uint32_t rows;
    uint32_t link_rows;
    uint32_t ghosts;
    uint32_t strays;
};

struct folding {
    struct network rows; /* as the kernels see it; a link to past its last device is to a ghost */
    struct fold_sizes sizes;
    uint32_t *ghosts; /* see struct network_table */
    struct stray *strays;
    uint32_t *sources;     /* [column]: of the whole network */
    uint32_t *hop_columns; /* [hop] */
};

/* Its channels must be orthogonal, and its devices alike in their formats. */
bool can_fold(const struct network *network);
struct fold_sizes measure_folding(const struct network *network, size_t lanes);
/* Series sum over every lane, so with them a lane's spare rows must never see an event. */
ds_status fold_network(struct arena *arena, const struct network *network, size_t lanes,
                       bool has_series, const struct folding **made, ds_error *error);

#endif
