/* Reads `uplink_access` and `relay_access`. */
#ifndef KINDS_NETWORK_ACCESS_H
#define KINDS_NETWORK_ACCESS_H

#include "kinds/topology/network.h"
#include "spec/values.h"

/* `node` may be NULL. The network already has its devices and links. */
ds_status read_access(struct reader *reader, const struct node *node, enum hop_type type,
                      struct network *network);

#endif
