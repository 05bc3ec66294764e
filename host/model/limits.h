/* Worst-case queues, which also prove that a run's integers cannot overflow. */
#ifndef MODEL_LIMITS_H
#define MODEL_LIMITS_H

#include "model/network.h"

enum queue { INPUT_QUEUE, UPLINK_QUEUE, RELAY_QUEUE, QUEUES }; /* K, Q and J */

/* Fills limits[device][queue]. */
void queue_limits(const struct network *network, uint32_t policy, double v, double *limits);

/* What the integers of one instance can reach. */
struct extent {
    double queue;   /* any queue at a slot's start, or a slot's move to a relay queue */
    double working; /* any amount within a slot */
    double gain;    /* any gain, or total of gains, that shared channels compare */
    double backlog; /* all queues together */
    double reward;  /* 2Vr */
};

/* `scratch` has room for a value for each queue. */
struct extent network_extent(const struct network *network, uint32_t policy, double v,
                             double *scratch);

#endif
