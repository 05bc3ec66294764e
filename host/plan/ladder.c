#include "plan/ladder.h"

#include <math.h>

/* Later rungs win ties, so among equal sizes the lower format number goes later. */
void ladder_order(const struct menu *menu, uint32_t *rungs) {
    for (uint32_t format = 0; format < menu->count; format++) {
        size_t at = format;
        for (; at > 0 && menu->formats[rungs[at - 1]].data <= menu->formats[format].data; at--)
            rungs[at] = rungs[at - 1];
        rungs[at] = format;
    }
}

struct ladder {
    const struct menu *menu;
    const uint32_t *rungs;
    uint32_t policy;
};

/* A cost that beats the blank format's 0 is exact while 2Vr < 2^53, which loading has checked.
 * So costs are straight lines in K, and the choice never returns to an earlier rung. */
static double cost(const struct ladder *ladder, size_t rung, double v, double backlog) {
    if (rung == ladder->menu->count)
        return 0;
    const struct format *format = &ladder->menu->formats[ladder->rungs[rung]];
    const double data = format->data;
    return ladder->policy == POLICY_QUADRATIC ? data * (2 * backlog + data) - 2 * v * format->reward
                                              : backlog * data - v * format->reward;
}

static size_t choose(const struct ladder *ladder, double v, double backlog) {
    size_t best = 0;
    double least = INFINITY;
    for (size_t rung = 0; rung <= ladder->menu->count; rung++) {
        const double own = cost(ladder, rung, v, backlog);
        if (own <= least) {
            least = own;
            best = rung;
        }
    }
    return best;
}

static double slope(const struct ladder *ladder, size_t rung) {
    return cost(ladder, rung, 0, 1) - cost(ladder, rung, 0, 0);
}

/* The least backlog above `from` at which `rung` is no longer chosen. */
static uint32_t give_way_at(const struct ladder *ladder, size_t rung, double v, uint32_t from) {
    double crossing = INT32_MAX;
    for (size_t later = rung + 1; later <= ladder->menu->count; later++) {
        const double closing = slope(ladder, rung) - slope(ladder, later);
        if (closing > 0)
            crossing =
                fmin(crossing, (cost(ladder, later, v, 0) - cost(ladder, rung, v, 0)) / closing);
    }
    /* The division rounds, so the rule itself has the last word. */
    uint32_t backlog = (uint32_t)fmax(ceil(crossing), from + 1.0);
    while (backlog > from + 1 && choose(ladder, v, backlog - 1) != rung)
        backlog--;
    while (backlog < INT32_MAX && choose(ladder, v, backlog) == rung)
        backlog++;
    return backlog;
}

void ladder_thresholds(const struct menu *menu, const uint32_t *rungs, uint32_t policy, double v,
                       uint32_t *thresholds) {
    const struct ladder ladder = {menu, rungs, policy};
    uint32_t backlog = 0;
    size_t chosen = choose(&ladder, v, backlog);
    for (size_t rung = 0; rung < menu->count; rung++) {
        if (rung == chosen && backlog < INT32_MAX) {
            backlog = give_way_at(&ladder, rung, v, backlog);
            chosen = choose(&ladder, v, backlog);
        }
        thresholds[rung] = backlog;
    }
}
