/* Groups packs into tiles and tasks, and gives each its room in the buffers. */
#ifndef KINDS_NETWORK_PACKING_TILING_H
#define KINDS_NETWORK_PACKING_TILING_H

#include "kinds/network/packing/packs.h"

/* Adds a task for some packs of one draw group. `task` has its table and its keys. */
void add_task(struct dispatch *dispatch, struct task_entry task, const struct network_table *table,
              struct span packs);
/* Sizes every task's tape, once they are all there. */
void place_tapes(struct dispatch *dispatch, const struct target *target);
size_t pack_bytes(const struct network_packs *all, const struct network_table *table);

#endif
