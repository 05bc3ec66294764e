/* The LP of the paper's Theorem 1, over format probabilities and mean rates. It maximises the
 * mean reward, with a slack e in each flow constraint:
 *
 *     K:  d + e <= to_uplink + to_relay
 *     Q:  to_uplink + incoming rates + e <= u
 *     J:  to_relay + e <= outgoing rates
 *
 * Shared channels' mean rates are a mix of the rate vectors that whole
 * scheduling rules achieve, and those are generated as the prices ask for them. */
#ifndef KINDS_NETWORK_THEORY_FLOW_PROGRAM_H
#define KINDS_NETWORK_THEORY_FLOW_PROGRAM_H

#include "kinds/topology/theory/joint_states.h"
#include "solver/solver.h"

struct flow_program {
    struct arena *arena;
    struct lp lp;
    const struct network *network;
    bool exact; /* else sharing is left out, and the optimum is an upper bound */
    size_t slack_column;
    size_t quality_columns; /* the first ones */
    double *rewards;        /* [quality_columns] */
    struct joint_states states[HOP_TYPES];
    size_t
        first_shared_row[HOP_TYPES]; /* a row for each channel, then one for the mix; 0 if none */
    double *prices;                  /* scratch, by channel */
    double *means;
};

/* Call lp_free on its program whatever the status. */
ds_status flow_program_build(struct flow_program *program, ds_error *error);
/* Each gives NaN if no optimum can be verified. An error within `negligible` is let pass. The
 * slack must be feasible. */
ds_status flow_best_quality(struct flow_program *program, double slack, double negligible,
                            double *quality, ds_error *error);
ds_status flow_largest_slack(struct flow_program *program, double *slack, ds_error *error);

#endif
