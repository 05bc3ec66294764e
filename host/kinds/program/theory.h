/* The true optimum of a linear program, to compare the policies with. */
#ifndef KINDS_PROGRAM_THEORY_H
#define KINDS_PROGRAM_THEORY_H

#include "kinds/program/problem.h"
#include "support/callbacks.h"

struct problem_theory {
    int feasible; /* in the box: 1, 0, or -1 if neither could be verified */
    double optimum;
    double optimum_without_box; /* infinite if unbounded, NaN if infeasible or unverified */
    double drift_constant;      /* E, of the standard form */
    double *x;                  /* set it beforehand, to be given an optimal x */
};

ds_status problem_theory(const struct problem *problem, double limit, struct problem_theory *theory,
                         ds_error *error);
/* Warns of an infeasible problem, or of an x_max that cuts off the optimum, and says if it did. */
bool problem_theory_warn(const struct problem_theory *theory, const char *label,
                         const struct callbacks *callbacks);

#endif
