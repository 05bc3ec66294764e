/* Reads `uplink_access` and `relay_access`. */
#ifndef LOAD_ACCESS_H
#define LOAD_ACCESS_H

#include "model/network.h"
#include "spec/reader.h"

/* `node` may be NULL. The network already has its devices and links. */
ds_status read_access(struct reader *reader, const struct node *node, enum side side,
                      struct network *network);

#endif
