#include "kinds/network/thresholds.h"

#include <math.h>

/* Later ranks win ties, so among equal sizes the lower format number goes later. */
void rank_formats(const struct format_list *format_list, uint32_t *ranks) {
    for (uint32_t format = 0; format < format_list->count; format++) {
        size_t at = format;
        for (; at > 0 &&
               format_list->formats[ranks[at - 1]].data <= format_list->formats[format].data;
             at--)
            ranks[at] = ranks[at - 1];
        ranks[at] = format;
    }
}

struct ranking {
    const struct format_list *format_list;
    const uint32_t *ranks;
    enum network_policy policy;
};

/* Quadratic minimises d(2K + d) - 2Vr, and max-weight Kd - Vr.
 *
 * A cost that beats the blank format's 0 is exact while 2Vr < 2^53, which loading has checked.
 * So costs are straight lines in K, and the choice never returns to an earlier rank. */
static double cost(const struct ranking *ranking, size_t rank, double v, double backlog) {
    if (rank == ranking->format_list->count)
        return 0;
    const struct format *format = &ranking->format_list->formats[ranking->ranks[rank]];
    const double data = format->data;
    switch (ranking->policy) {
    case POLICY_QUADRATIC:
        return data * (2 * backlog + data) - 2 * v * format->reward;
    case POLICY_MAX_WEIGHT:
        break;
    }
    return backlog * data - v * format->reward;
}

static size_t choose(const struct ranking *ranking, double v, double backlog) {
    size_t best = 0;
    double least = INFINITY;
    for (size_t rank = 0; rank <= ranking->format_list->count; rank++) {
        const double own = cost(ranking, rank, v, backlog);
        if (own <= least) {
            least = own;
            best = rank;
        }
    }
    return best;
}

static double slope(const struct ranking *ranking, size_t rank) {
    return cost(ranking, rank, 0, 1) - cost(ranking, rank, 0, 0);
}

/* The least backlog above `from` at which `rank` is no longer chosen. */
static uint32_t give_way_at(const struct ranking *ranking, size_t rank, double v, uint32_t from) {
    double crossing = INT32_MAX;
    for (size_t later = rank + 1; later <= ranking->format_list->count; later++) {
        const double closing = slope(ranking, rank) - slope(ranking, later);
        if (closing > 0)
            crossing =
                fmin(crossing, (cost(ranking, later, v, 0) - cost(ranking, rank, v, 0)) / closing);
    }
    /* The division rounds, so the rule itself has the last word. */
    uint32_t backlog = (uint32_t)fmax(ceil(crossing), from + 1.0);
    while (backlog > from + 1 && choose(ranking, v, backlog - 1) != rank)
        backlog--;
    while (backlog < INT32_MAX && choose(ranking, v, backlog) == rank)
        backlog++;
    return backlog;
}

void format_thresholds(const struct format_list *format_list, const uint32_t *ranks,
                       enum network_policy policy, double v, uint32_t *thresholds) {
    const struct ranking ranking = {format_list, ranks, policy};
    uint32_t backlog = 0;
    size_t chosen = choose(&ranking, v, backlog);
    for (size_t rank = 0; rank < format_list->count; rank++) {
        if (rank == chosen && backlog < INT32_MAX) {
            backlog = give_way_at(&ranking, rank, v, backlog);
            chosen = choose(&ranking, v, backlog);
        }
        thresholds[rank] = backlog;
    }
}
