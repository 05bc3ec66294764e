/* Powers of two to scale a linear program by. They round nothing. */
#ifndef SOLVER_SCALING_H
#define SOLVER_SCALING_H

#include "solver/lp.h"

/* The scaled program has a[i][j] 2^(rows[i] + columns[j]) and c[j] 2^(costs + columns[j]). */
struct scaling {
    int *rows;
    int *columns;
    int costs;
};

/* Brings the numbers near 1, whatever their units, since GLPK's tolerances are absolute. */
ds_status scale_to_balance(struct arena *arena, struct lp *lp, struct scaling *scaling,
                           ds_error *error);
/* Makes every number whole. GLPK's exact method moves any other by up to a part in 10^9. */
ds_status scale_to_integers(struct arena *arena, const struct lp *lp, struct scaling *scaling,
                            ds_error *error);

#endif
