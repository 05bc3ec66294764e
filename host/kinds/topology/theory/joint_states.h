/* Every combination of best rates that a group of shared channels can be in. */
#ifndef KINDS_NETWORK_THEORY_JOINT_STATES_H
#define KINDS_NETWORK_THEORY_JOINT_STATES_H

#include "kinds/topology/network.h"

/* The most that states x (channels + members of all schedules) may be. */
enum { MOST_JOINT_WORK = 4000000 };

struct joint_states {
    const struct access *access;
    size_t count; /* 0 if the states cannot be listed */
    size_t channel_count;
    double *probabilities; /* [count] */
    uint32_t *rates;       /* [count][channel_count], usable */
    double *gains;         /* [channel_count], scratch */
};

ds_status joint_states_list(struct arena *arena, const struct network *network, enum hop_type type,
                            struct joint_states *states, ds_error *error);
/* The mean rates when, in each state, the feasible set worth most at these prices transmits. */
void joint_states_best_rates(const struct joint_states *states, const double *prices,
                             double *means);

#endif
