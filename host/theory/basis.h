/* The values and duals of GLPK's basis, to full precision. */
#ifndef THEORY_BASIS_H
#define THEORY_BASIS_H

#include <glpk.h>

#include "theory/scaling.h"

/* `scaled` is `lp` under `scaling`, and its basis is factorised. Sets them in `lp`. */
ds_status basis_solve(struct arena *arena, glp_prob *scaled, const struct scaling *scaling,
                      struct lp *lp, ds_error *error);

#endif
