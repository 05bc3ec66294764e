/* Reads one topology into a network. */
#ifndef LOAD_TOPOLOGY_H
#define LOAD_TOPOLOGY_H

#include "model/network.h"
#include "spec/reader.h"

ds_status read_topology(struct reader *reader, const struct node *node,
                        const struct network **result);

#endif
