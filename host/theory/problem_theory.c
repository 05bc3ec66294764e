/* The true optimum of a linear program, to compare the policies with. */
#include <math.h>

#include "support/format.h"
#include "theory/solver.h"
#include "theory/theory.h"

struct request {
    const struct problem *problem;
    struct problem_theory *theory;
    int *indices;
    double *values;
};

static void load(glp_prob *lp, const struct request *request) {
    const struct problem *problem = request->problem;
    const struct sparse *columns = &problem->columns;
    glp_set_obj_dir(lp, problem->minimize ? GLP_MIN : GLP_MAX);
    glp_set_obj_coef(lp, 0, problem->constant);
    for (size_t row = 0; row < problem->constraint_count; row++)
        bound_row(lp, glp_add_rows(lp, 1), problem->constraints[row].lower,
                  problem->constraints[row].upper);
    for (size_t i = 0; i < problem->variable_count; i++) {
        const int column = glp_add_cols(lp, 1);
        int count = 0;
        for (size_t at = columns->starts[i]; at < columns->starts[i + 1]; at++) {
            request->indices[++count] = (int)columns->indices[at] + 1;
            request->values[count] = columns->values[at];
        }
        glp_set_mat_col(lp, column, count, request->indices, request->values);
        glp_set_obj_coef(lp, column, problem->variables[i].cost);
        bound_column(lp, column, problem->variables[i].lower, problem->variables[i].upper);
    }
    glp_scale_prob(lp, GLP_SF_AUTO | GLP_SF_2N);
}

/* Solving without the box first keeps a huge x_max from costing digits. */
static ds_status solve_problem(glp_prob *lp, void *context, ds_error *error) {
    (void)error;
    const struct request *request = context;
    const struct problem *problem = request->problem;
    struct problem_theory *theory = request->theory;
    load(lp, request);
    enum verdict verdict = solve(lp);
    if (verdict == SOLVED)
        theory->optimum_without_box = glp_get_obj_val(lp);
    if (verdict == UNBOUNDED)
        theory->optimum_without_box = problem->minimize ? -INFINITY : INFINITY;
    for (size_t i = 0; i < problem->variable_count; i++) {
        const struct variable *variable = &problem->variables[i];
        bound_column(lp, (int)i + 1, variable->box_lower, variable->box_upper);
    }
    if (verdict != INFEASIBLE)
        verdict = solve(lp);
    theory->feasible = verdict == SOLVED ? 1 : verdict == INFEASIBLE ? 0 : -1;
    if (verdict == SOLVED)
        theory->optimum = glp_get_obj_val(lp);
    return DRIFTSWEEP_OK;
}

/* The paper's E has b where its Lemma 1 needs |b|. They agree in its example. */
static double drift_constant(const struct standard_form *form) {
    double total = 0;
    for (size_t row = 0; row < form->rows.count; row++) {
        double reach = fabs(form->bounds[row]);
        for (size_t at = form->rows.starts[row]; at < form->rows.starts[row + 1]; at++)
            reach += fabs(form->rows.values[at]) * form->widths[form->rows.indices[at]];
        total += reach * reach;
    }
    return total;
}

ds_status problem_theory(struct arena *arena, const struct problem *problem,
                         struct problem_theory *theory, ds_error *error) {
    *theory = (struct problem_theory){-1, NAN, NAN, drift_constant(&problem->standard)};
    struct request request = {problem, theory, NULL, NULL};
    NEW(arena, request.indices, problem->constraint_count + 1, error);
    NEW(arena, request.values, problem->constraint_count + 1, error);
    /* If GLPK gives up, `feasible` says so. */
    with_solver(solve_problem, &request, NULL);
    return DRIFTSWEEP_OK;
}

bool problem_theory_warn(const struct problem_theory *theory, const char *label,
                         const struct reporter *reporter) {
    const double unboxed = theory->optimum_without_box;
    if (theory->feasible < 0)
        WARN(reporter, NOWHERE,
             "GLPK could not solve '%.200s', so it has no optimum to compare with", label);
    else if (!theory->feasible && isnan(unboxed))
        WARN(reporter, NOWHERE,
             "'%.200s' is infeasible: no x meets its constraints, so its queues grow without end",
             label);
    else if (!theory->feasible)
        WARN(reporter, NOWHERE,
             "'%.200s' is infeasible within x_max, though not without it; raise x_max", label);
    else if (isinf(unboxed))
        WARN(reporter, NOWHERE, "'%.200s' is unbounded without x_max, so x_max decides its optimum",
             label);
    else if (fabs(unboxed - theory->optimum) > 1e-8 * fmax(fabs(unboxed), 1e-3))
        WARN(reporter, NOWHERE,
             "x_max cuts off the true optimum of '%.200s': %s within it, %s without; raise x_max",
             label, rounded_text(theory->optimum, 9).text, rounded_text(unboxed, 9).text);
    else
        return false;
    return true;
}
