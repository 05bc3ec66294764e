#include "solver/symmetry.h"

#include <string.h>

#include "support/lookup.h"

enum { ROWS, COLUMNS, MOST_ROUNDS = 40 };

/* Colours are hashes. A collision could only give a solution that then fails its check. */
static uint64_t mix(uint64_t colour, double number) {
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    uint64_t z = (colour ^ (bits ^ bits >> 32) * UINT64_C(0x9E3779B97F4A7C15)) + 1;
    z = (z ^ z >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    z = (z ^ z >> 27) * UINT64_C(0x94D049BB133111EB);
    return z ^ z >> 31;
}

static ds_status number_classes(const uint64_t *colours, size_t count, size_t *classes,
                                size_t *found, ds_error *error) {
    struct lookup seen = {0};
    ds_status status = DRIFTSWEEP_OK;
    for (size_t i = 0; i < count && !status; i++) {
        classes[i] = lookup_get(&seen, &colours[i], sizeof *colours);
        if (classes[i] == NOT_FOUND)
            status =
                lookup_put(&seen, &colours[i], sizeof *colours, classes[i] = seen.count, error);
    }
    *found = seen.count;
    lookup_free(&seen);
    return status;
}

static void refine(const struct lp *lp, uint64_t *const colours[2]) {
    for (int side = ROWS; side <= COLUMNS; side++) {
        for (size_t i = 0; i < (side == ROWS ? lp->row_count : lp->column_count); i++)
            colours[side][i] = mix(colours[side][i], 1);
        for (size_t j = 0; j < lp->column_count; j++) {
            for (size_t at = lp_columns(lp)[j].first_entry; at < lp_columns(lp)[j].end_entry;
                 at++) {
                const struct lp_entry *entry = &lp_entries(lp)[at];
                if (side == ROWS)
                    colours[ROWS][entry->row] += mix(colours[COLUMNS][j], entry->value);
                else
                    colours[COLUMNS][j] += mix(colours[ROWS][entry->row], entry->value);
            }
        }
    }
}

/* Each class of rows keeps its first, and each class of columns is their sum. */
static ds_status build(const struct lp *whole, struct folding *folding, const size_t counts[2],
                       ds_error *error) {
    enum { MOST_CELLS = 1 << 24 };
    if (counts[ROWS] * counts[COLUMNS] > MOST_CELLS)
        return DRIFTSWEEP_OK;
    struct lp *lp = &folding->lp;
    size_t *firsts;
    double *matrix; /* [class of columns][class of rows] */
    struct lp_column *sums;
    NEW(&folding->arena, firsts, counts[ROWS], error);
    NEW(&folding->arena, folding->sizes, counts[ROWS], error);
    NEW(&folding->arena, matrix, counts[ROWS] * counts[COLUMNS], error);
    NEW(&folding->arena, sums, counts[COLUMNS], error);
    for (size_t i = 0; i < whole->row_count; i++)
        if (!folding->sizes[folding->classes[ROWS][i]]++)
            firsts[lp_add_row(lp, lp_rows(whole)[i].lower, lp_rows(whole)[i].upper)] = i;
    for (size_t j = 0; j < whole->column_count; j++) {
        const struct lp_column *column = &lp_columns(whole)[j];
        const size_t own = folding->classes[COLUMNS][j];
        sums[own] = (struct lp_column){.lower = column->lower,
                                       .upper = column->upper,
                                       .cost = column->cost,
                                       .value = sums[own].value + 1};
        for (size_t at = column->first_entry; at < column->end_entry; at++) {
            const struct lp_entry *entry = &lp_entries(whole)[at];
            const size_t row = folding->classes[ROWS][entry->row];
            matrix[own * counts[ROWS] + row] += firsts[row] == entry->row ? entry->value : 0;
        }
    }
    for (size_t j = 0; j < counts[COLUMNS]; j++) {
        for (size_t i = 0; i < counts[ROWS]; i++)
            lp_add_entry(lp, i, matrix[j * counts[ROWS] + i]);
        lp_add_column(lp, sums[j].cost * sums[j].value, sums[j].lower, sums[j].upper);
    }
    return lp_check(lp, error);
}

ds_status fold_program(const struct lp *whole, struct folding *folding, ds_error *error) {
    *folding =
        (struct folding){.lp = {.negligible = whole->negligible, .work_left = whole->work_left}};
    const size_t totals[2] = {whole->row_count, whole->column_count};
    uint64_t *colours[2];
    for (int side = ROWS; side <= COLUMNS; side++) {
        NEW(&folding->arena, colours[side], totals[side], error);
        NEW(&folding->arena, folding->classes[side], totals[side], error);
    }
    for (size_t i = 0; i < totals[ROWS]; i++)
        colours[ROWS][i] = mix(mix(0, lp_rows(whole)[i].lower), lp_rows(whole)[i].upper);
    for (size_t j = 0; j < totals[COLUMNS]; j++)
        colours[COLUMNS][j] =
            mix(mix(mix(0, lp_columns(whole)[j].lower), lp_columns(whole)[j].upper),
                lp_columns(whole)[j].cost);
    size_t counts[2] = {0};
    for (int round = 0; round < MOST_ROUNDS && 4 * counts[ROWS] < totals[ROWS]; round++) {
        const size_t before = counts[ROWS] + counts[COLUMNS];
        refine(whole, colours);
        for (int side = ROWS; side <= COLUMNS; side++)
            TRY(number_classes(colours[side], totals[side], folding->classes[side], &counts[side],
                               error));
        if (counts[ROWS] + counts[COLUMNS] == before)
            return build(whole, folding, counts, error);
    }
    return DRIFTSWEEP_OK;
}

void unfold_solution(const struct folding *folding, struct lp *whole) {
    for (size_t i = 0; i < whole->row_count; i++) {
        const size_t own = folding->classes[ROWS][i];
        lp_rows(whole)[i].dual = lp_rows(&folding->lp)[own].dual / (double)folding->sizes[own];
    }
    for (size_t j = 0; j < whole->column_count; j++)
        lp_columns(whole)[j].value = lp_columns(&folding->lp)[folding->classes[COLUMNS][j]].value;
}

void folding_free(struct folding *folding) {
    lp_free(&folding->lp);
    arena_free(&folding->arena);
}
