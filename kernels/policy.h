/* Each decision, by policy. Callers pass a constant policy, so the choice compiles away. */
#ifndef KERNELS_POLICY_H
#define KERNELS_POLICY_H

#include "max_weight.h"
#include "quadratic.h"

/* How much to move from one queue to another: K to Q, K to J, or J to a neighbour's Q. */
INLINE lanes policy_transfer(uint32_t policy, lanes from, lanes to, lanes most) {
    return policy == POLICY_QUADRATIC ? quadratic_transfer(from, to, most)
                                      : max_weight_transfer(from, to, most);
}

INLINE lanes policy_uplink(uint32_t policy, lanes backlog, lanes best) {
    return policy == POLICY_QUADRATIC ? quadratic_uplink(backlog, best) : max_weight_uplink(best);
}

/* Moves a rate chosen from 0..best into a channel's discrete set. */
INLINE lanes policy_restrict(uint32_t policy, GLOBAL const uint32_t *tables,
                             GLOBAL const struct rate_set *set, lanes rate, lanes pressure,
                             lanes best) {
    /* Max-weight chooses 0 or the best rate, and both are in the set already. */
    if (policy != POLICY_QUADRATIC || set->step_count == 0)
        return rate;
    return quadratic_from_set(TABLE(struct rate_step, tables, set->steps_at), set->step_count,
                              pressure, best);
}

INLINE lanes policy_uplink_gain(uint32_t policy, lanes backlog, lanes rate) {
    return policy == POLICY_QUADRATIC ? quadratic_uplink_gain(backlog, rate)
                                      : max_weight_gain(backlog, rate);
}

INLINE lanes policy_link_gain(uint32_t policy, lanes difference, lanes rate) {
    return policy == POLICY_QUADRATIC ? quadratic_link_gain(difference, rate)
                                      : max_weight_gain(difference, rate);
}

/* Clips an amount to what is there, unless the policy never asks for more than `from` holds. */
INLINE lanes policy_clip(uint32_t policy, lanes amount, lanes from) {
    return policy == POLICY_QUADRATIC ? amount : lanes_min(amount, from);
}

#endif
