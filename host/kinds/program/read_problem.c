#include "kinds/program/read_problem.h"

#include <math.h>

#include "kinds/program/mps.h"
#include "spec/input_files.h"
#include "support/format.h"

enum { MAXIMIZE, MINIMIZE, MATRIX, BOUNDS, MPS, X_MAX, SCALE_ROWS, KEYS };
static const char *const keys[] = {"maximize", "minimize", "A",          "b",
                                   "mps",      "x_max",    "scale_rows", NULL};

static ds_status read_coefficient(struct reader *reader, const struct node *node, double *value) {
    return read_real(reader, node, "a coefficient", -HUGE_BOUND, HUGE_BOUND, value);
}

static ds_status read_constraints(struct reader *reader, const struct node *matrix,
                                  const struct node *bounds, struct problem *problem) {
    const size_t width = problem->variable_count;
    TRY(require_list(reader, matrix, "A", 0, MOST_VARIABLES));
    TRY(require_list(reader, bounds, "b, with a value for each row of A,", matrix->count,
                     matrix->count));
    for (size_t row = 0; row < matrix->count; row++)
        TRY(require_list(reader, matrix->items[row], "a row of A, with a value for each variable,",
                         width, width));
    struct triplet *entries;
    problem->constraint_count = matrix->count;
    NEW(&reader->scratch, entries, matrix->count * width, reader->error);
    NEW(reader->arena, problem->constraints, matrix->count, reader->error);
    for (uint32_t row = 0; row < matrix->count; row++) {
        struct constraint *constraint = &problem->constraints[row];
        NEED(constraint->name, arena_format(reader->arena, "row%u", row + 1), reader->error);
        constraint->lower = -INFINITY;
        TRY(read_coefficient(reader, bounds->items[row], &constraint->upper));
        for (uint32_t column = 0; column < width; column++) {
            struct triplet *entry = &entries[row * width + column];
            *entry = (struct triplet){row, column, 0};
            TRY(read_coefficient(reader, matrix->items[row]->items[column], &entry->value));
        }
    }
    return problem_set_matrix(reader->arena, problem, entries, matrix->count * width,
                              reader->error);
}

static ds_status read_inline(struct reader *reader, const struct node *node,
                             const struct node *const *fields, struct problem *problem) {
    if (!fields[MAXIMIZE] == !fields[MINIMIZE] || !fields[MATRIX] || !fields[BOUNDS])
        return REFUSE_AT(
            reader, node,
            "a problem needs 'maximize' or 'minimize' with 'A' and 'b', or else 'mps'");
    problem->minimize = fields[MINIMIZE];
    const struct node *costs = fields[problem->minimize ? MINIMIZE : MAXIMIZE];
    TRY(require_list(reader, costs, "the objective", 1, MOST_VARIABLES));
    problem->variable_count = costs->count;
    NEW(reader->arena, problem->variables, costs->count, reader->error);
    for (size_t i = 0; i < costs->count; i++) {
        struct variable *variable = &problem->variables[i];
        NEED(variable->name, arena_format(reader->arena, "x%zu", i + 1), reader->error);
        variable->upper = INFINITY;
        TRY(read_coefficient(reader, costs->items[i], &variable->cost));
    }
    return read_constraints(reader, fields[MATRIX], fields[BOUNDS], problem);
}

static ds_status read_from_file(struct reader *reader, const struct node *const *fields,
                                struct problem *problem) {
    for (size_t key = 0; key < MPS; key++)
        if (fields[key])
            return REFUSE_AT(reader, fields[key], "'%s' does not go with 'mps'", keys[key]);
    struct input_file file;
    const char *text;
    TRY(read_file(reader, fields[MPS], &file, &text));
    TRY(read_mps(reader, file.path, text, problem));
    for (size_t i = 0; i < problem->variable_count; i++) {
        const struct variable *variable = &problem->variables[i];
        if (variable->lower > variable->upper || variable->lower == INFINITY ||
            variable->upper == -INFINITY)
            return REFUSE(reader->error, IN_FILE(file.path),
                          "the problem is infeasible: column '%.60s' has bounds from %s to %s",
                          variable->name, exact_text(variable->lower).text,
                          exact_text(variable->upper).text);
    }
    return DRIFTSWEEP_OK;
}

static ds_status read_box(struct reader *reader, const struct node *node, const struct node *x_max,
                          struct problem *problem) {
    const bool listed = x_max && x_max->kind == NODE_LIST;
    if (listed)
        TRY(require_list(reader, x_max, "x_max, with a value for each variable,",
                         problem->variable_count, problem->variable_count));
    for (size_t i = 0; i < problem->variable_count; i++) {
        struct variable *variable = &problem->variables[i];
        double reach = INFINITY;
        TRY(read_real(reader, listed ? x_max->items[i] : x_max, "x_max", 0, HUGE_BOUND, &reach));
        variable->box_lower = isinf(variable->lower) ? 0 - reach : variable->lower;
        variable->box_upper = isinf(variable->upper) ? reach : variable->upper;
        if (isinf(variable->box_lower) || isinf(variable->box_upper))
            return REFUSE_AT(reader, node,
                             "'%.60s' is unbounded, and the method needs a box: give 'x_max'",
                             variable->name);
        if (variable->box_lower > variable->box_upper)
            return REFUSE_AT(
                reader, x_max ? x_max : node,
                "x_max leaves no room for '%.60s', whose bound is %s; raise it", variable->name,
                exact_text(isinf(variable->lower) ? variable->upper : variable->lower).text);
    }
    return DRIFTSWEEP_OK;
}

ds_status read_problem(struct reader *reader, const struct node *node,
                       const struct problem **result) {
    const struct node *fields[KEYS];
    struct problem *problem;
    NEW(reader->arena, problem, 1, reader->error);
    *result = problem;
    TRY(read_fields(reader, node, "a problem", keys, fields));
    TRY(fields[MPS] ? read_from_file(reader, fields, problem)
                    : read_inline(reader, node, fields, problem));
    TRY(read_box(reader, node, fields[X_MAX], problem));
    TRY(read_flag(reader, fields[SCALE_ROWS], "scale_rows", &problem->scale_rows));
    return problem_standardise(reader->arena, &reader->scratch, problem, reader->error);
}
