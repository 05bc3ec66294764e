/* Each decision, by policy. Callers pass a constant policy, so the choice compiles away. No switch
 * on a policy has a default, here or on the host, so that a missed case does not compile. */
#ifndef KERNELS_NETWORK_POLICY_H
#define KERNELS_NETWORK_POLICY_H

#include "max_weight.h"
#include "quadratic.h"

/* How much to move from one queue to another: K to Q, K to J, or J to a neighbour's Q. */
INLINE lanes policy_transfer(enum network_policy policy, lanes from, lanes to, lanes most) {
    switch (policy) {
    case POLICY_QUADRATIC:
        return quadratic_transfer(from, to, most);
    case POLICY_MAX_WEIGHT:
        break;
    }
    return max_weight_transfer(from, to, most);
}

INLINE lanes policy_uplink(enum network_policy policy, lanes backlog, lanes best) {
    switch (policy) {
    case POLICY_QUADRATIC:
        return quadratic_uplink(backlog, best);
    case POLICY_MAX_WEIGHT:
        break;
    }
    return max_weight_uplink(best);
}

/* Moves a rate chosen from 0..best into a channel's discrete set. */
INLINE lanes policy_restrict(enum network_policy policy, GLOBAL const uint32_t *tables,
                             GLOBAL const struct rate_set *set, lanes rate, lanes pressure,
                             lanes best) {
    switch (policy) {
    case POLICY_QUADRATIC:
        if (set->step_count)
            return quadratic_from_set(TABLE(struct rate_step, tables, set->steps_at),
                                      set->step_count, pressure, best);
        break;
    case POLICY_MAX_WEIGHT: /* it chooses 0 or the best rate, and both are in the set */
        break;
    }
    return rate;
}

INLINE lanes policy_uplink_gain(enum network_policy policy, lanes backlog, lanes rate) {
    switch (policy) {
    case POLICY_QUADRATIC:
        return quadratic_uplink_gain(backlog, rate);
    case POLICY_MAX_WEIGHT:
        break;
    }
    return max_weight_gain(backlog, rate);
}

INLINE lanes policy_link_gain(enum network_policy policy, lanes difference, lanes rate) {
    switch (policy) {
    case POLICY_QUADRATIC:
        return quadratic_link_gain(difference, rate);
    case POLICY_MAX_WEIGHT:
        break;
    }
    return max_weight_gain(difference, rate);
}

/* Clips an amount to what is there, unless the policy never asks for more than `from` holds. */
INLINE lanes policy_clip(enum network_policy policy, lanes amount, lanes from) {
    switch (policy) {
    case POLICY_QUADRATIC:
        return amount;
    case POLICY_MAX_WEIGHT:
        break;
    }
    return lanes_min(amount, from);
}

#endif
