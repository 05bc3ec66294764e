/* The LP of the paper's Theorem 1, over format probabilities and mean rates, with a slack in each
 * flow constraint. Shared channels' mean rates are a mix of the rate vectors that whole
 * scheduling rules achieve, and those are generated as the prices ask for them. */
#ifndef THEORY_FLOW_PROGRAM_H
#define THEORY_FLOW_PROGRAM_H

#include "theory/joint_states.h"
#include "theory/solver.h"

struct flow_program {
    struct arena *arena;
    glp_prob *lp;
    const struct network *network;
    bool exact;       /* else sharing is left out, and the optimum is an upper bound */
    double data_unit; /* keep the LP's numbers near 1, whatever the user's units */
    double reward_unit;
    int slack_column;
    int quality_columns; /* the first ones */
    double *rewards;     /* [quality_columns + 1] */
    struct joint_states states[SIDES];
    int first_shared_row[SIDES]; /* a row for each channel, then one for the mix; 0 if none */
    int *indices;                /* scratch for one column */
    double *values;
    double *prices;
    double *means;
};

ds_status flow_program_build(struct flow_program *program, ds_error *error);
/* Each gives NaN if there is no solution. */
double flow_best_quality(struct flow_program *program, double slack);
double flow_largest_slack(struct flow_program *program);

#endif
