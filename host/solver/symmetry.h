/* Rows or columns that colour refinement cannot tell apart can be merged, and some optimum gives
 * them equal values (Grohe, Kersting, Mladenov and Selman, 2014). A ring of like devices becomes a
 * few rows. */
#ifndef SOLVER_SYMMETRY_H
#define SOLVER_SYMMETRY_H

#include "solver/lp.h"

struct folding {
    struct arena arena;
    struct lp lp;
    size_t *classes[2]; /* of each row, and of each column */
    size_t *sizes;      /* of each class of rows */
};

/* Leaves `lp` with no rows unless the program becomes much smaller. Call folding_free whatever the
 * status. */
ds_status fold_program(const struct lp *whole, struct folding *folding, ds_error *error);
/* Gives the whole program the folded one's values and duals. They still have to be verified. */
void unfold_solution(const struct folding *folding, struct lp *whole);
void folding_free(struct folding *folding);

#endif
