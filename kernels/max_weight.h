/* The standard drift-plus-penalty policy. Its format choice is in host/plan/ladder.c. */
#ifndef KERNELS_MAX_WEIGHT_H
#define KERNELS_MAX_WEIGHT_H

#include "lanes.h"

/* All or nothing. */
INLINE lanes max_weight_transfer(lanes from, lanes to, lanes most) {
    return most & lanes_less(to, from);
}

INLINE lanes max_weight_uplink(lanes best) {
    return best;
}

/* `pressure` is Q for an uplink and J - Q for a link. */
INLINE lanes max_weight_gain(lanes pressure, lanes rate) {
    return rate * pressure;
}

#endif
