/* A linear program for the solver: maximise c.x, with bounds on each x and on each row of Ax.
 * A zeroed one is empty. It may grow or change between solves, which start from the last basis. */
#ifndef SOLVER_LP_H
#define SOLVER_LP_H

#include "support/buffer.h"

/* Either bound may be infinite, here and in a column. */
struct lp_row {
    double lower;
    double upper;
    double dual;
    double exponent; /* the solver multiplies the row by about 2 to this power */
    int basis_status;
};

struct lp_column {
    double lower;
    double upper;
    double cost;
    size_t first_entry;
    size_t end_entry;
    double value;
    double exponent; /* likewise the column, and so it divides x by as much */
    int basis_status;
};

struct lp_entry {
    size_t row;
    double value;
};

/* A pivot takes about one unit of work for each row. This much takes some tens of seconds. */
#define USUAL_SOLVER_WORK 6e8

struct lp {
    struct buffer rows;
    struct buffer columns;
    struct buffer entries;
    size_t row_count;
    size_t column_count;
    size_t entry_count; /* in finished columns */
    double negligible;  /* an error in the objective that is too small to matter */
    double *work_left;  /* shared with its copies, or NULL; see USUAL_SOLVER_WORK */
    double objective;   /* of the last solve */
};

/* Running out of memory is remembered until lp_check. The first two give the new one's index. */
size_t lp_add_row(struct lp *lp, double lower, double upper);
/* Its entries are those added since the column before. */
size_t lp_add_column(struct lp *lp, double cost, double lower, double upper);
void lp_add_entry(struct lp *lp, size_t row, double value);
ds_status lp_check(const struct lp *lp, ds_error *error);
/* Call lp_free whatever the status. */
ds_status lp_copy(const struct lp *lp, struct lp *copy, ds_error *error);
void lp_free(struct lp *lp);

static inline struct lp_row *lp_rows(const struct lp *lp) {
    return BUFFER_ITEMS(&lp->rows, struct lp_row);
}

static inline struct lp_column *lp_columns(const struct lp *lp) {
    return BUFFER_ITEMS(&lp->columns, struct lp_column);
}

static inline const struct lp_entry *lp_entries(const struct lp *lp) {
    return BUFFER_ITEMS(&lp->entries, struct lp_entry);
}

#endif
