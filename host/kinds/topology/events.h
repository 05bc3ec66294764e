/* Reads a topology's event classes, formats and observation probabilities. */
#ifndef KINDS_NETWORK_EVENTS_H
#define KINDS_NETWORK_EVENTS_H

#include "kinds/topology/network.h"
#include "spec/values.h"

/* The network already has its number of devices. */
ds_status read_events(struct reader *reader, const struct node *node, struct network *network);

#endif
