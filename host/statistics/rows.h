/* Turns exact tallies into an instance's row of doubles. Every backend's results pass through
 * this one piece of code, which is why they have the same bits. */
#ifndef STATISTICS_ROWS_H
#define STATISTICS_ROWS_H

#include "backend/backend.h"
#include "plan/plan.h"

/* A workload's close_window. The context is the plan. */
void row_close_window(const void *context, const struct instance *instance, uint64_t window,
                      const void *sums);
/* Fills in the rest once the instance has run all its slots. Padding is left as it was. */
void row_finish(const struct plan *plan, const struct instance *instance);

#endif
