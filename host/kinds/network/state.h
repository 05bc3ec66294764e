/* The state of a network's instance: its queues, and exact sums of what it has done. Changing
 * its layout changes the checkpoint format. */
#ifndef KINDS_NETWORK_STATE_H
#define KINDS_NETWORK_STATE_H

#include "kinds/topology/limits.h"
#include "sweep/workload.h"

struct device_state {
    uint64_t queues[QUEUES];
    uint64_t peaks[QUEUES];
    uint64_t sums[QUEUES];
};

/* Views of the words of one state. Sums, peaks and counts restart at the end of the warm-up. */
struct network_state {
    uint64_t *delivered;
    uint64_t *relayed;
    struct device_state *devices;
    uint64_t *counts;   /* [observer][format]: slots in which it was chosen */
    uint64_t *window;   /* the open series window: summed backlog, then [list][format] counts */
    uint64_t *cursors;  /* the Markov state or next trace row of each hop that has one */
    uint64_t *has_luck; /* 0 if the next began late, from a checkpoint that lacked them */
    uint64_t *luck;     /* see luck.h */
};

struct network_state network_state(const struct network *network, void *words);
size_t network_state_words(const struct network *network);
/* Of the last two. */
size_t network_luck_words(const struct network *network);
/* Of its `window`. */
size_t network_window_words(const struct network *network);

ds_status network_start(const struct scenario *scenario, struct setting setting, void *words,
                        ds_error *error);
void network_end_warmup(const struct instance *instance);

#endif
