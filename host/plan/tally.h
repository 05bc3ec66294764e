/* An instance's whole state between slots: its queues, and exact sums of what it has done.
 *
 * Every backend starts from tallies and returns to them, and checkpoints store them, so a run can
 * move between backends at any slot. Changing their layout changes the checkpoint format. */
#ifndef PLAN_TALLY_H
#define PLAN_TALLY_H

#include "model/limits.h"
#include "model/sweep.h"

struct device_tally {
    uint64_t queues[QUEUES];
    uint64_t peaks[QUEUES];
    uint64_t sums[QUEUES];
};

/* Views of the words of one tally. Sums, peaks and counts restart at the end of the warm-up. */
struct network_tally {
    uint64_t *delivered;
    uint64_t *relayed;
    struct device_tally *devices;
    uint64_t *counts;  /* [report][format]: slots in which it was chosen */
    uint64_t *window;  /* the open series window: summed backlog, then [menu][format] counts */
    uint64_t *cursors; /* the Markov state or next trace row of each carrier that has one */
};

struct problem_tally {
    double *x; /* in standard form, like the rest */
    double *sums;
    double *window;
    double *queues; /* Z */
};

struct network_tally network_tally(const struct network *network, void *words);
struct problem_tally problem_tally(const struct problem *problem, void *words);

/* In words of 8 bytes. */
size_t tally_size(const struct scenario *scenario);
/* Turns zeroed words into the state before slot 0. */
void tally_start(const struct scenario *scenario, uint64_t seed, void *words);
void tally_end_warmup(const struct scenario *scenario, void *words);
/* The sums of the open series window. */
void *tally_window(const struct scenario *scenario, void *words);
size_t tally_window_size(const struct scenario *scenario);

#endif
