/* The paper's separable quadratic policy. Its format choice is in kinds/network/thresholds.c. */
#ifndef KERNELS_NETWORK_QUADRATIC_H
#define KERNELS_NETWORK_QUADRATIC_H

#include "masks.h"

/* The s in 0..most that minimises (from - s)^2 + (to + s)^2: half their difference, with ties
 * to the larger. */
INLINE lanes quadratic_transfer(lanes from, lanes to, lanes most) {
    return lanes_min(lanes_half_up(lanes_excess(from, to)), most);
}

/* The u in 0..best that minimises (Q - u)^2. */
INLINE lanes quadratic_uplink(lanes backlog, lanes best) {
    return lanes_min(backlog, best);
}

/* The nearest rate of a discrete set. `pressure` is Q for an uplink and J - Q for a link. */
INLINE lanes quadratic_from_set(GLOBAL const struct rate_step *steps, uint32_t step_count,
                                lanes pressure, lanes best) {
    lanes rate = lanes_of(0);
    for (uint32_t i = 0; i < step_count; i++)
        rate = lanes_select(lanes_less(pressure, lanes_of_word(steps[i].from)), rate,
                            lanes_of_word(steps[i].rate));
    /* The tape's best rate is itself in the set. */
    return lanes_min(rate, best);
}

/* Q^2 - (Q - u)^2 */
INLINE lanes quadratic_uplink_gain(lanes backlog, lanes rate) {
    return rate * (backlog + backlog - rate);
}

/* Half of 2a(J - Q - a): only the order of gains matters. */
INLINE lanes quadratic_link_gain(lanes difference, lanes rate) {
    return rate * (difference - rate);
}

#endif
