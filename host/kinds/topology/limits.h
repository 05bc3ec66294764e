/* Worst-case queues, which also prove that a run's integers cannot overflow. */
#ifndef KINDS_NETWORK_LIMITS_H
#define KINDS_NETWORK_LIMITS_H

#include "kinds/topology/network.h"
#include "sweep/sweep.h"

enum queue { INPUT_QUEUE, UPLINK_QUEUE, RELAY_QUEUE, QUEUES }; /* K, Q and J */

/* Fills limits[device][queue]. */
void queue_limits(const struct network *network, enum network_policy policy, double v,
                  double *limits);

/* What the integers of one instance can reach. */
struct worst_case {
    double queue;   /* any queue at a slot's start, or a slot's move to a relay queue */
    double working; /* any amount within a slot */
    double gain;    /* any gain, or total of gains, that shared channels compare */
    double backlog; /* all queues together */
    double reward;  /* 2Vr */
};

/* `scratch` has room for a value for each queue. */
struct worst_case network_worst_case(const struct network *network, enum network_policy policy,
                                     double v, double *scratch);
/* Refuses a topology whose integers could overflow at this V. */
ds_status check_overflow(struct arena *scratch, const struct scenario *scenario,
                         enum network_policy policy, double v, uint64_t slots, ds_error *error);

#endif
