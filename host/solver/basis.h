/* The values and duals of GLPK's basis, to full precision. */
#ifndef SOLVER_BASIS_H
#define SOLVER_BASIS_H

#include <glpk.h>

#include "solver/scaling.h"

/* `scaled` is `lp` under `scaling`, and its basis is factorised. Sets them in `lp`. */
ds_status basis_solve(struct arena *arena, glp_prob *scaled, const struct scaling *scaling,
                      struct lp *lp, ds_error *error);

#endif
