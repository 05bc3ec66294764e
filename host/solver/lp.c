#include "solver/lp.h"

size_t lp_add_row(struct lp *lp, double lower, double upper) {
    const struct lp_row row = {.lower = lower, .upper = upper};
    BUFFER_ADD(&lp->rows, row);
    return lp->row_count++;
}

size_t lp_add_column(struct lp *lp, double cost, double lower, double upper) {
    const struct lp_column column = {.lower = lower,
                                     .upper = upper,
                                     .cost = cost,
                                     .first_entry = lp->entry_count,
                                     .end_entry = BUFFER_COUNT(&lp->entries, struct lp_entry)};
    BUFFER_ADD(&lp->columns, column);
    lp->entry_count = column.end_entry;
    return lp->column_count++;
}

void lp_add_entry(struct lp *lp, size_t row, double value) {
    const struct lp_entry entry = {row, value};
    if (value != 0)
        BUFFER_ADD(&lp->entries, entry);
}

ds_status lp_check(const struct lp *lp, ds_error *error) {
    TRY(buffer_check(&lp->rows, error));
    TRY(buffer_check(&lp->columns, error));
    return buffer_check(&lp->entries, error);
}

ds_status lp_copy(const struct lp *lp, struct lp *copy, ds_error *error) {
    *copy = (struct lp){.work_left = lp->work_left,
                        .row_count = lp->row_count,
                        .column_count = lp->column_count,
                        .entry_count = lp->entry_count};
    buffer_append(&copy->rows, lp->rows.data, lp->rows.size);
    buffer_append(&copy->columns, lp->columns.data, lp->columns.size);
    buffer_append(&copy->entries, lp->entries.data, lp->entries.size);
    return lp_check(copy, error);
}

void lp_free(struct lp *lp) {
    buffer_free(&lp->rows);
    buffer_free(&lp->columns);
    buffer_free(&lp->entries);
}
