/* Solves linear programs, and gives no verdict that it has not checked for itself. */
#ifndef SOLVER_SOLVER_H
#define SOLVER_SOLVER_H

#include "solver/simplex.h"

/* SOLVED sets the objective, the values and the duals. UNSOLVED means that nothing was verified. */
ds_status lp_solve(struct lp *lp, enum verdict *verdict, ds_error *error);

#endif
