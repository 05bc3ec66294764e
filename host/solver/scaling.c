#include "solver/scaling.h"

#include <limits.h>
#include <math.h>

/* GLPK rescales costs that pass 1000. Just below that, small ones are furthest from its limit. */
enum { MOST_SWEEPS = 60, LARGEST_COST_EXPONENT = 8 };

/* Of the exponents of some numbers, once scaled. Zeros and infinities have none. */
struct mean {
    double sum;
    double count;
};

static void mean_add(struct mean *mean, double value, double exponent) {
    if (value != 0 && isfinite(value)) {
        mean->sum += ilogb(value) + exponent;
        mean->count++;
    }
}

/* Sets the exponent that brings the mean to 0, and gives how far it moved. */
static double centre(struct mean mean, double *exponent) {
    const double before = *exponent;
    *exponent = mean.count > 0 ? -mean.sum / mean.count : 0;
    return fabs(*exponent - before);
}

static double balance_rows(struct lp *lp, struct mean *means, double *of_costs) {
    struct lp_row *rows = lp_rows(lp);
    struct mean costs = {0};
    for (size_t i = 0; i < lp->row_count; i++) {
        means[i] = (struct mean){0};
        mean_add(&means[i], rows[i].lower, 0);
        mean_add(&means[i], rows[i].upper, 0);
    }
    for (size_t j = 0; j < lp->column_count; j++) {
        const struct lp_column *column = &lp_columns(lp)[j];
        mean_add(&costs, column->cost, column->exponent);
        for (size_t at = column->first_entry; at < column->end_entry; at++)
            mean_add(&means[lp_entries(lp)[at].row], lp_entries(lp)[at].value, column->exponent);
    }
    centre(costs, of_costs);
    double moved = 0;
    for (size_t i = 0; i < lp->row_count; i++)
        moved = fmax(moved, centre(means[i], &rows[i].exponent));
    return moved;
}

static double balance_columns(struct lp *lp, double of_costs) {
    double moved = 0;
    for (size_t j = 0; j < lp->column_count; j++) {
        struct lp_column *column = &lp_columns(lp)[j];
        struct mean mean = {0};
        mean_add(&mean, column->cost, of_costs);
        for (size_t at = column->first_entry; at < column->end_entry; at++)
            mean_add(&mean, lp_entries(lp)[at].value, lp_rows(lp)[lp_entries(lp)[at].row].exponent);
        moved = fmax(moved, centre(mean, &column->exponent));
    }
    return moved;
}

/* Scaling every row up and every column down leaves the matrix alone, and sizes x. The rows'
 * bounds decide that if they can: a column's may be a box far from any solution. */
static void size_values(struct lp *lp) {
    struct mean bounds = {0};
    for (size_t i = 0; i < lp->row_count; i++) {
        mean_add(&bounds, lp_rows(lp)[i].lower, lp_rows(lp)[i].exponent);
        mean_add(&bounds, lp_rows(lp)[i].upper, lp_rows(lp)[i].exponent);
    }
    const bool by_rows = bounds.count > 0;
    for (size_t j = 0; j < lp->column_count && !by_rows; j++) {
        mean_add(&bounds, lp_columns(lp)[j].lower, -lp_columns(lp)[j].exponent);
        mean_add(&bounds, lp_columns(lp)[j].upper, -lp_columns(lp)[j].exponent);
    }
    double shift = 0;
    centre(bounds, &shift);
    for (size_t i = 0; i < lp->row_count; i++)
        lp_rows(lp)[i].exponent += shift;
    for (size_t j = 0; j < lp->column_count; j++)
        lp_columns(lp)[j].exponent -= shift;
}

static ds_status allocate(struct arena *arena, const struct lp *lp, struct scaling *scaling,
                          ds_error *error) {
    scaling->costs = 0;
    NEW(arena, scaling->rows, lp->row_count, error);
    NEW(arena, scaling->columns, lp->column_count, error);
    return DRIFTSWEEP_OK;
}

/* Curtis and Reid's scaling: least squares on the exponents, with the costs as one more row and
 * the rows' bounds as one more column. */
ds_status scale_to_balance(struct arena *arena, struct lp *lp, struct scaling *scaling,
                           ds_error *error) {
    struct mean *means;
    TRY(allocate(arena, lp, scaling, error));
    NEW(arena, means, lp->row_count, error);
    double moved = INFINITY;
    for (int sweep = 0; sweep < MOST_SWEEPS && moved > 0.25; sweep++) {
        double of_costs = 0;
        moved = balance_rows(lp, means, &of_costs);
        moved = fmax(moved, balance_columns(lp, of_costs));
    }
    size_values(lp);
    for (size_t i = 0; i < lp->row_count; i++)
        scaling->rows[i] = (int)lround(lp_rows(lp)[i].exponent);
    int largest_cost = INT_MIN;
    for (size_t j = 0; j < lp->column_count; j++) {
        const struct lp_column *column = &lp_columns(lp)[j];
        scaling->columns[j] = (int)lround(column->exponent);
        if (column->cost != 0 && ilogb(column->cost) + scaling->columns[j] > largest_cost)
            largest_cost = ilogb(column->cost) + scaling->columns[j];
    }
    scaling->costs = largest_cost == INT_MIN ? 0 : LARGEST_COST_EXPONENT - largest_cost;
    return DRIFTSWEEP_OK;
}

/* Raises `*exponent` until value x 2^(shift + exponent) is whole. */
static void make_whole(double value, int shift, int *exponent) {
    if (value == 0 || !isfinite(value))
        return;
    int highest;
    const uint64_t digits = (uint64_t)ldexp(frexp(fabs(value), &highest), 53);
    const int needed = 53 - __builtin_ctzll(digits) - highest - shift;
    if (needed > *exponent)
        *exponent = needed;
}

ds_status scale_to_integers(struct arena *arena, const struct lp *lp, struct scaling *scaling,
                            ds_error *error) {
    TRY(allocate(arena, lp, scaling, error));
    for (size_t i = 0; i < lp->row_count; i++) {
        make_whole(lp_rows(lp)[i].lower, 0, &scaling->rows[i]);
        make_whole(lp_rows(lp)[i].upper, 0, &scaling->rows[i]);
    }
    for (size_t j = 0; j < lp->column_count; j++) {
        const struct lp_column *column = &lp_columns(lp)[j];
        int of_x = 0;
        make_whole(column->lower, 0, &of_x);
        make_whole(column->upper, 0, &of_x);
        scaling->columns[j] = -of_x;
        make_whole(column->cost, -of_x, &scaling->costs);
        for (size_t at = column->first_entry; at < column->end_entry; at++)
            make_whole(lp_entries(lp)[at].value, -of_x, &scaling->rows[lp_entries(lp)[at].row]);
    }
    return DRIFTSWEEP_OK;
}
