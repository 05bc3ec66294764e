/* The standard drift-plus-penalty policy. Its format choice is in kinds/network/thresholds.c. */
#ifndef KERNELS_NETWORK_MAX_WEIGHT_H
#define KERNELS_NETWORK_MAX_WEIGHT_H

#include "masks.h"

/* The s in 0..most that maximises s (from - to): all or nothing. */
INLINE lanes max_weight_transfer(lanes from, lanes to, lanes most) {
    return lanes_where(lanes_less(to, from), most);
}

/* The u in 0..best that maximises Q u. */
INLINE lanes max_weight_uplink(lanes best) {
    return best;
}

/* `pressure` is Q for an uplink and J - Q for a link. */
INLINE lanes max_weight_gain(lanes pressure, lanes rate) {
    return rate * pressure;
}

#endif
