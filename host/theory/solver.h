/* Linear programs by GLPK, which is kept from printing and from aborting the process. */
#ifndef THEORY_SOLVER_H
#define THEORY_SOLVER_H

#include <glpk.h>

#include "support/error.h"

enum verdict { SOLVED, INFEASIBLE, UNBOUNDED, UNSOLVED };

/* Calls `work` with a new, empty problem. If GLPK meets a fatal error, `work` is abandoned where
 * it stands, so it must own nothing that its caller cannot free. */
ds_status with_solver(ds_status (*work)(glp_prob *lp, void *context, ds_error *error),
                      void *context, ds_error *error);
/* Starts from the last basis. */
enum verdict solve(glp_prob *lp);
/* Either bound may be infinite. */
void bound_column(glp_prob *lp, int column, double lower, double upper);
void bound_row(glp_prob *lp, int row, double lower, double upper);

#endif
