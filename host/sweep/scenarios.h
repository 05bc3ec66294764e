/* Expands a sweep's named entries over the `vary` axes. */
#ifndef SWEEP_SCENARIOS_H
#define SWEEP_SCENARIOS_H

#include "sweep/sweep.h"

/* The sweep already has its kind and its axes. */
ds_status read_scenarios(struct reader *reader, const struct node *node, struct sweep *sweep);

#endif
