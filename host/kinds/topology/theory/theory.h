/* What the paper's analysis says about a network. */
#ifndef KINDS_NETWORK_THEORY_THEORY_H
#define KINDS_NETWORK_THEORY_THEORY_H

#include "kinds/topology/network.h"
#include "spec/axis.h"

/* Devices and links together. Like the solver's work, this grows with the limit on theory. */
enum { MOST_THEORY_HOPS = 100000, SLACK_GRID = 16 };

struct slack_point {
    double slack;
    double quality; /* NaN where the slack is infeasible */
};

struct network_theory {
    double optimum; /* NaN if none could be verified */
    bool exact;
    bool has_bounds; /* they need an exact optimum and independent slots */
    bool has_unverified_slack;
    double drift_constant; /* E */
    double most_quality;   /* y max */
    size_t point_count;
    struct slack_point *points; /* the sweep's slacks, then those of the grid that can matter */
};

ds_status network_theory(struct arena *arena, const struct network *network, struct axis slacks,
                         double limit, struct network_theory *theory, ds_error *error);
/* Warns if there is no optimum, and says if it did. */
bool network_theory_warn(double optimum, const char *label, const struct callbacks *callbacks);
void slack_warn(const struct network_theory *theory, const char *label,
                const struct callbacks *callbacks);
double quality_bound(const struct network_theory *theory, double v);
double slack_bound(const struct network_theory *theory, size_t point, double v);
double backlog_bound(const struct network_theory *theory, double v);

#endif
