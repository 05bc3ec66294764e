/* The proximal policy's steps: Ruiz's scaling (2001), and then Pock and Chambolle's (2011). Only
 * divisions and square roots go into them, so they have the same bits on every machine. */
#include <math.h>

#include "kinds/program/problem.h"

enum { RUIZ_ROUNDS = 10 };
/* Just inside the region where the method is proved to converge. */
static const double SAFETY = 0.99;

/* The largest entry, or the sum, of each line of R |A| C. `own` scales the lines. */
static void measure_lines(const struct sparse *matrix, const double *own, const double *other,
                          bool sums, double *sizes) {
    for (size_t line = 0; line < matrix->count; line++) {
        sizes[line] = 0;
        for (size_t at = matrix->starts[line]; at < matrix->starts[line + 1]; at++) {
            const double entry = own[line] * fabs(matrix->values[at]) * other[matrix->indices[at]];
            sizes[line] = sums ? sizes[line] + entry : fmax(sizes[line], entry);
        }
    }
}

ds_status problem_find_steps(struct arena *arena, struct arena *scratch, struct standard_form *form,
                             ds_error *error) {
    const struct sparse *matrices[] = {&form->rows, &form->columns};
    double *scales[2];
    double *sizes[2];
    for (size_t side = 0; side < 2; side++) {
        NEW(arena, scales[side], matrices[side]->count, error);
        NEW(scratch, sizes[side], matrices[side]->count, error);
        for (size_t i = 0; i < matrices[side]->count; i++)
            scales[side][i] = 1;
    }
    for (int round = 0; round <= RUIZ_ROUNDS; round++) {
        const bool is_last = round == RUIZ_ROUNDS;
        for (size_t side = 0; side < 2; side++)
            measure_lines(matrices[side], scales[side], scales[1 - side], is_last, sizes[side]);
        for (size_t side = 0; side < 2; side++) {
            for (size_t i = 0; i < matrices[side]->count; i++) {
                double *scale = &scales[side][i];
                const double size = sizes[side][i];
                /* A variable that is in no row can go straight to its bound. */
                if (size > 0)
                    *scale = is_last ? SAFETY * *scale * *scale / size : *scale / sqrt(size);
                else if (is_last && matrices[side] == &form->columns)
                    *scale = HUGE_BOUND;
            }
        }
    }
    form->row_steps = scales[0];
    form->variable_steps = scales[1];
    return DRIFTSWEEP_OK;
}
