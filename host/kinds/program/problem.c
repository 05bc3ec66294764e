#include "kinds/program/problem.h"

#include <math.h>
#include <stdlib.h>

static ds_status sparse_allocate(struct arena *arena, size_t count, size_t entries,
                                 struct sparse *matrix, ds_error *error) {
    matrix->count = count;
    NEW(arena, matrix->starts, count + 2, error);
    NEW(arena, matrix->indices, entries, error);
    NEW(arena, matrix->values, entries, error);
    return DRIFTSWEEP_OK;
}

static int compare_triplets(const void *left, const void *right) {
    const struct triplet *a = left;
    const struct triplet *b = right;
    if (a->column != b->column)
        return a->column < b->column ? -1 : 1;
    return (a->row > b->row) - (a->row < b->row);
}

ds_status problem_set_matrix(struct arena *arena, struct problem *problem, struct triplet *entries,
                             size_t count, ds_error *error) {
    struct sparse *columns = &problem->columns;
    TRY(sparse_allocate(arena, problem->variable_count, count, columns, error));
    if (count)
        qsort(entries, count, sizeof *entries, compare_triplets);
    uint32_t kept = 0;
    for (size_t column = 0, i = 0; column < columns->count; column++) {
        for (; i < count && entries[i].column == column; i++) {
            columns->indices[kept] = entries[i].row;
            columns->values[kept] = entries[i].value;
            kept += entries[i].value != 0;
        }
        columns->starts[column + 1] = kept;
    }
    return DRIFTSWEEP_OK;
}

/* `count` is the number of lines in the result. */
static ds_status sparse_transpose(struct arena *arena, const struct sparse *matrix, size_t count,
                                  struct sparse *transposed, ds_error *error) {
    const size_t entries = matrix->starts[matrix->count];
    TRY(sparse_allocate(arena, count, entries, transposed, error));
    /* Counted two places on, each start becomes a write position and ends as the next start. */
    uint32_t *starts = transposed->starts;
    for (size_t entry = 0; entry < entries; entry++)
        starts[matrix->indices[entry] + 2]++;
    for (size_t line = 0; line < count; line++)
        starts[line + 2] += starts[line + 1];
    for (uint32_t line = 0; line < matrix->count; line++) {
        for (size_t entry = matrix->starts[line]; entry < matrix->starts[line + 1]; entry++) {
            uint32_t at = starts[matrix->indices[entry] + 1]++;
            transposed->indices[at] = line;
            transposed->values[at] = matrix->values[entry];
        }
    }
    return DRIFTSWEEP_OK;
}

double sparse_line_dot(const struct sparse *matrix, size_t line, const double *vector) {
    double sum = 0;
    for (size_t entry = matrix->starts[line]; entry < matrix->starts[line + 1]; entry++)
        sum += matrix->values[entry] * vector[matrix->indices[entry]];
    return sum;
}

static double line_squares(const struct sparse *matrix, size_t line) {
    double sum = 0;
    for (size_t entry = matrix->starts[line]; entry < matrix->starts[line + 1]; entry++)
        sum += matrix->values[entry] * matrix->values[entry];
    return sum;
}

/* The largest eigenvalue of A D^-1 A^T, by power iteration. The uneven start matters: the two
 * rows of an equality would cancel an even one. */
static ds_status find_damping(struct arena *scratch, struct standard_form *form, ds_error *error) {
    enum { MOST_STEPS = 5000 };
    double *by_row;
    double *by_column;
    NEW(scratch, by_row, form->rows.count, error);
    NEW(scratch, by_column, form->columns.count, error);
    for (size_t row = 0; row < form->rows.count; row++)
        by_row[row] = 1 + fmod(0.6180339887498949 * (double)row, 1);
    double size = 0;
    for (int step = 0; step < MOST_STEPS; step++) {
        for (size_t i = 0; i < form->columns.count; i++)
            by_column[i] = form->curvatures[i] > 0
                               ? sparse_line_dot(&form->columns, i, by_row) / form->curvatures[i]
                               : 0;
        double squares = 0;
        for (size_t row = 0; row < form->rows.count; row++) {
            by_row[row] = sparse_line_dot(&form->rows, row, by_column);
            squares += by_row[row] * by_row[row];
        }
        const double previous = size;
        size = sqrt(squares);
        if (!(size > 0) || (step > 20 && fabs(size - previous) <= 1e-14 * size))
            break;
        for (size_t row = 0; row < form->rows.count; row++)
            by_row[row] /= size;
    }
    /* Each column alone gives 1, so the eigenvalue is never less. */
    form->damping = fmax(size, 1);
    return DRIFTSWEEP_OK;
}

static void add_row(struct standard_form *form, const struct sparse *given, uint32_t origin,
                    double bound, double divisor) {
    const size_t row = form->rows.count++;
    uint32_t at = form->rows.starts[row];
    for (size_t entry = given->starts[origin]; entry < given->starts[origin + 1]; entry++, at++) {
        form->rows.indices[at] = given->indices[entry];
        form->rows.values[at] = given->values[entry] / divisor;
    }
    form->rows.starts[row + 1] = at;
    form->bounds[row] = bound / divisor;
    form->origins[row] = origin;
    form->factors[row] = 1 / divisor;
}

static ds_status convert_rows(struct arena *arena, struct arena *scratch, struct problem *problem,
                              ds_error *error) {
    struct standard_form *form = &problem->standard;
    struct sparse given;
    TRY(sparse_transpose(scratch, &problem->columns, problem->constraint_count, &given, error));
    const size_t most_rows = 2 * problem->constraint_count;
    TRY(sparse_allocate(arena, most_rows, 2 * (size_t)given.starts[given.count], &form->rows,
                        error));
    NEW(arena, form->bounds, most_rows, error);
    NEW(arena, form->origins, most_rows, error);
    NEW(arena, form->factors, most_rows, error);
    double *origin;
    NEW(scratch, origin, problem->variable_count, error);
    for (size_t i = 0; i < problem->variable_count; i++)
        origin[i] = problem->variables[i].box_lower;

    form->rows.count = 0;
    for (uint32_t row = 0; row < problem->constraint_count; row++) {
        const struct constraint *constraint = &problem->constraints[row];
        const double shift = sparse_line_dot(&given, row, origin);
        const double norm = problem->scale_rows ? sqrt(line_squares(&given, row)) : 0;
        const double divisor = norm > 0 ? norm : 1;
        if (isfinite(constraint->upper))
            add_row(form, &given, row, constraint->upper - shift, divisor);
        if (isfinite(constraint->lower))
            add_row(form, &given, row, constraint->lower - shift, -divisor);
    }
    return DRIFTSWEEP_OK;
}

ds_status problem_standardise(struct arena *arena, struct arena *scratch, struct problem *problem,
                              ds_error *error) {
    struct standard_form *form = &problem->standard;
    const size_t count = problem->variable_count;
    TRY(convert_rows(arena, scratch, problem, error));
    TRY(sparse_transpose(arena, &form->rows, count, &form->columns, error));
    NEW(arena, form->costs, count, error);
    NEW(arena, form->widths, count, error);
    NEW(arena, form->curvatures, count, error);
    for (size_t i = 0; i < count; i++) {
        const struct variable *variable = &problem->variables[i];
        form->costs[i] = problem->minimize ? -variable->cost : variable->cost;
        form->widths[i] = variable->box_upper - variable->box_lower;
        form->curvatures[i] = line_squares(&form->columns, i);
    }
    return find_damping(scratch, form, error);
}

double problem_step_scale(const struct problem *problem, enum program_policy policy,
                          size_t variable) {
    const double curvature = problem->standard.curvatures[variable];
    switch (policy) {
    case PROGRAM_QUADRATIC:
        return curvature;
    case PROGRAM_DAMPED:
        return curvature * problem->standard.damping;
    case PROGRAM_PROXIMAL:
        return problem->standard.variable_steps[variable];
    case PROGRAM_MAX_WEIGHT:
        break;
    }
    return 0;
}

void problem_user_queues(const struct problem *problem, const double *queues, double *user_queues) {
    const struct standard_form *form = &problem->standard;
    for (size_t row = 0; row < problem->constraint_count; row++)
        user_queues[row] = 0;
    for (size_t row = 0; row < form->rows.count; row++)
        user_queues[form->origins[row]] += form->factors[row] * queues[row];
}
