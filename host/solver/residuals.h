/* Checks a solution and its duals against the program as given, with no help from the solver. */
#ifndef SOLVER_RESIDUALS_H
#define SOLVER_RESIDUALS_H

#include "solver/lp.h"

struct verification {
    double objective;  /* c.x */
    double error;      /* how far the optimum may be from it; infinite if x or y is infeasible */
    double terms;      /* the sum of |c[j] x[j]| */
    double dual_terms; /* the sum of |y[i] a[i][j] x[j]| */
};

/* A residual counts as 0 if it is within `tolerance` of the terms that make it up. */
ds_status lp_verify(const struct lp *lp, double tolerance, struct verification *found,
                    ds_error *error);

#endif
