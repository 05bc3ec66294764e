#include "solver/residuals.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

struct sum {
    long double total;
    long double terms;
};

static void sum_add(struct sum *sum, long double term) {
    sum->total += term;
    sum->terms += fabsl(term);
}

static double feasible_value(const struct lp_column *column) {
    return fmin(fmax(column->value, column->lower), column->upper);
}

static double feasible_dual(const struct lp_row *row) {
    return isinf(row->dual > 0 ? row->upper : row->lower) ? 0 : row->dual;
}

/* Huge terms could hide a violation that dwarfs the bound. With no dual, nothing would price it. */
static bool is_satisfied(const struct lp_row *row, struct sum activity, double dual,
                         double tolerance) {
    const double bound = activity.total > row->upper ? row->upper : row->lower;
    const long double excess = fmaxl(row->lower - activity.total, activity.total - row->upper);
    const bool dwarfs_bound = dual == 0 && bound != 0 && excess > 1e-3 * fabs(bound);
    return excess <= tolerance * activity.terms && !dwarfs_bound;
}

/* By weak duality, with d = c - A'y and each bound the one that y or d presses on,
 *
 *     optimum - c.x <= sum of y[i] (bound[i] - A[i].x) + sum of d[j] (bound[j] - x[j]).
 *
 * The error is that gap term by term, plus what rounding the data could move the optimum by. */
ds_status lp_verify(const struct lp *lp, double tolerance, struct verification *found,
                    ds_error *error) {
    struct sum *activities;
    NEED(activities, calloc(lp->row_count + 1, sizeof *activities), error);
    struct sum objective = {0};
    long double gap = 0;
    for (size_t j = 0; j < lp->column_count; j++) {
        const struct lp_column *column = &lp_columns(lp)[j];
        const long double x = feasible_value(column);
        struct sum reduced_cost = {column->cost, fabs(column->cost)};
        sum_add(&objective, column->cost * x);
        for (size_t at = column->first_entry; at < column->end_entry; at++) {
            const struct lp_entry *entry = &lp_entries(lp)[at];
            sum_add(&activities[entry->row], entry->value * x);
            sum_add(&reduced_cost,
                    -(long double)entry->value * feasible_dual(&lp_rows(lp)[entry->row]));
        }
        const bool vanishes = fabsl(reduced_cost.total) <= tolerance * reduced_cost.terms;
        const double bound = reduced_cost.total > 0 ? column->upper : column->lower;
        gap += fabsl(reduced_cost.total * (vanishes ? x : bound - x));
    }
    long double dual_terms = 0;
    for (size_t i = 0; i < lp->row_count; i++) {
        const struct lp_row *row = &lp_rows(lp)[i];
        const struct sum activity = activities[i];
        const double y = feasible_dual(row);
        if (!is_satisfied(row, activity, y, tolerance))
            gap = INFINITY;
        if (y != 0)
            gap += fabsl(y * ((y > 0 ? row->upper : row->lower) - activity.total));
        dual_terms += fabs(y) * activity.terms;
    }
    free(activities);
    gap += DBL_EPSILON * (objective.terms + dual_terms);
    *found = (struct verification){(double)objective.total, isnan(gap) ? INFINITY : (double)gap,
                                   (double)objective.terms, (double)dual_terms};
    return DRIFTSWEEP_OK;
}
