/* Reads a topology's event classes, formats and observation probabilities. */
#ifndef LOAD_EVENTS_H
#define LOAD_EVENTS_H

#include "model/network.h"
#include "spec/reader.h"

/* The network already has its number of devices. */
ds_status read_events(struct reader *reader, const struct node *node, struct network *network);

#endif
