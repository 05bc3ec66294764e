/* The instances that share one tape: as many units as a source has columns. */
#ifndef KINDS_NETWORK_PACKING_DRAW_GROUPS_H
#define KINDS_NETWORK_PACKING_DRAW_GROUPS_H

#include "kinds/network/packing/packs.h"

struct draw_group {
    const struct lane_instance *first;
    const struct lane_instance *end;
    const struct network *network;
    size_t packs; /* an estimate, with seed lanes */
};

/* The group that starts at `first`. */
struct draw_group next_draw_group(const struct lane_instance *first,
                                  const struct lane_instance *end, const struct variant *variant);
/* The entries in one slot of a group's tape. */
size_t tape_columns(const struct network *network, const struct variant *variant);
/* Adds the group's packs, and gives each of its instances a lane. Fills keys[low, high][lane]
 * with the lanes' seeds. */
ds_status assign_lanes(struct dispatch *dispatch, const struct draw_group *group, uint32_t *keys,
                       ds_error *error);

#endif
