/* One iteration of a linear program, written to be read beside docs/linear-programs.md. */
#ifndef BACKEND_REFERENCE_ITERATION_H
#define BACKEND_REFERENCE_ITERATION_H

#include "plan/tally.h"

void reference_iteration(const struct problem *problem, uint32_t policy, double v, bool series,
                         const struct problem_tally *tally);

#endif
