/* Chooses the variant of the kernels that should run some instances fastest. */
#ifndef KINDS_NETWORK_PACKING_COST_MODEL_H
#define KINDS_NETWORK_PACKING_COST_MODEL_H

#include "kinds/network/packing/packs.h"

struct arrangement {
    struct variant variant;
    size_t splits; /* tasks for each draw group, so that all threads are busy; each repeats the
                      draws */
};

struct arrangement choose_arrangement(const struct target *target, unsigned lane_bits,
                                      const struct lane_instance *instances, size_t count);

#endif
