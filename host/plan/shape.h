/* Which quantities a sweep has and how large they are. A row holds those of one instance. */
#ifndef PLAN_SHAPE_H
#define PLAN_SHAPE_H

#include "model/sweep.h"
#include "plan/quantities.h"

struct shape {
    uint64_t sizes[DIMENSIONS]; /* at least 1 */
    bool has[QUANTITIES];
    size_t offsets[QUANTITIES]; /* in a row */
    size_t row_width;
};

struct shape shape_of(const struct sweep *sweep);
/* Sets the offsets and the row's width from the rest. */
void shape_lay_out(struct shape *shape);
/* How many values a quantity has along its dimensions from `first` on. */
uint64_t shape_values(const struct shape *shape, unsigned dimensions, size_t first);
bool shape_has_row_entry(const struct shape *shape, size_t quantity);

#endif
