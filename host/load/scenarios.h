/* Expands `topologies` or `problems` over the `vary` axes. */
#ifndef LOAD_SCENARIOS_H
#define LOAD_SCENARIOS_H

#include "model/sweep.h"

/* The sweep already has its kind and its axes. */
ds_status read_scenarios(struct reader *reader, const struct node *node, struct sweep *sweep);

#endif
