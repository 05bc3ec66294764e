/* Solves linear programs, and gives no verdict that it has not checked for itself. */
#ifndef THEORY_SOLVER_H
#define THEORY_SOLVER_H

#include "theory/simplex.h"

/* SOLVED sets the objective, the values and the duals. UNSOLVED means that nothing was verified. */
ds_status lp_solve(struct lp *lp, enum verdict *verdict, ds_error *error);

#endif
