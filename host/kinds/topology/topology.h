/* Reads one topology into a network. */
#ifndef KINDS_NETWORK_TOPOLOGY_H
#define KINDS_NETWORK_TOPOLOGY_H

#include "kinds/topology/network.h"
#include "spec/values.h"

ds_status read_topology(struct reader *reader, const struct node *node,
                        const struct network **result);

#endif
