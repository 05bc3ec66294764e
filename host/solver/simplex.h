/* One run of GLPK's simplex method, which is kept from printing and from aborting the process.
 * What it says is only a claim: see solver.h. */
#ifndef SOLVER_SIMPLEX_H
#define SOLVER_SIMPLEX_H

#include "solver/lp.h"

enum verdict { SOLVED, INFEASIBLE, UNBOUNDED, UNSOLVED };

enum simplex_method {
    SIMPLEX_PRIMAL,
    SIMPLEX_STRICT, /* the primal method, with tolerances near the rounding error */
    SIMPLEX_DUAL,   /* from a new basis */
    SIMPLEX_EXACT,  /* in rational numbers; UNSOLVED where that would take too long */
};

/* Leaves its last basis in the program, with that basis's values and duals. The exact method also
 * sets the objective. */
ds_status simplex_run(struct lp *lp, enum simplex_method method, enum verdict *claim,
                      ds_error *error);

#endif
