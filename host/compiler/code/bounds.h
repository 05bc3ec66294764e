/* How far above and below zero each value of a model can get, in a whole run.
 *
 * A variable's bound is the greatest that is stored to it anywhere. That alone says nothing of
 * Q = Q + A, so a second rule covers counters and queues: if each store to some variables adds at
 * most d to the greatest of them, then n stores leave all of them under n d. */
#ifndef COMPILER_CODE_BOUNDS_H
#define COMPILER_CODE_BOUNDS_H

#include "compiler/code/code.h"

/* What is known of the runs that the code is for. */
struct run_limits {
    double slots;
    const struct range *inputs; /* [input] */
};

enum side { ABOVE, BELOW };

struct bounds;
const struct bounds *find_bounds(struct source *source, const struct code *code,
                                 struct run_limits limits);
/* At least x, or for BELOW at least -x, and never under 0. A negative zero counts as below. */
double bound_of(const struct bounds *bounds, const struct expression *x, enum side side);
bool may_be_negative_zero(const struct bounds *bounds, const struct expression *x);

#endif
