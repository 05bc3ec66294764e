#include "kinds/program/theory.h"

#include <math.h>

#include "solver/solver.h"
#include "support/format.h"

static void load(const struct problem *problem, struct lp *lp) {
    const struct sparse *columns = &problem->columns;
    for (size_t row = 0; row < problem->constraint_count; row++)
        lp_add_row(lp, problem->constraints[row].lower, problem->constraints[row].upper);
    for (size_t i = 0; i < problem->variable_count; i++) {
        const struct variable *variable = &problem->variables[i];
        for (size_t at = columns->starts[i]; at < columns->starts[i + 1]; at++)
            lp_add_entry(lp, columns->indices[at], columns->values[at]);
        lp_add_column(lp, problem->minimize ? -variable->cost : variable->cost, variable->lower,
                      variable->upper);
    }
}

static double in_users_terms(const struct problem *problem, double objective) {
    return problem->constant + (problem->minimize ? -objective : objective);
}

/* Puts the box on, and says whether the last solution lies inside it. */
static bool add_box(const struct problem *problem, struct lp *lp) {
    bool inside = true;
    for (size_t i = 0; i < problem->variable_count; i++) {
        const struct variable *variable = &problem->variables[i];
        struct lp_column *column = &lp_columns(lp)[i];
        const double x = fmin(fmax(column->value, column->lower), column->upper);
        inside &= x >= variable->box_lower && x <= variable->box_upper;
        column->lower = variable->box_lower;
        column->upper = variable->box_upper;
    }
    return inside;
}

/* Solving without the box first keeps a huge x_max from costing digits. */
static ds_status solve_problem(const struct problem *problem, struct lp *lp,
                               struct problem_theory *theory, ds_error *error) {
    enum verdict verdict;
    load(problem, lp);
    TRY(lp_solve(lp, &verdict, error));
    if (verdict == SOLVED || verdict == UNBOUNDED)
        theory->optimum_without_box =
            in_users_terms(problem, verdict == SOLVED ? lp->objective : INFINITY);
    const bool inside = add_box(problem, lp);
    if (verdict != INFEASIBLE && !(verdict == SOLVED && inside))
        TRY(lp_solve(lp, &verdict, error));
    if (verdict == SOLVED) {
        theory->feasible = 1;
        for (size_t i = 0; theory->x && i < problem->variable_count; i++)
            theory->x[i] = fmin(fmax(lp_columns(lp)[i].value, problem->variables[i].box_lower),
                                problem->variables[i].box_upper);
        theory->optimum = in_users_terms(problem, lp->objective);
    } else if (verdict == INFEASIBLE) {
        theory->feasible = 0;
    }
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

ds_status problem_theory(const struct problem *problem, double limit, struct problem_theory *theory,
                         ds_error *error) {
    *theory = (struct problem_theory){-1, NAN, NAN, drift_constant(&problem->standard), theory->x};
    double work_left = limit * USUAL_SOLVER_WORK;
    struct lp lp = {.work_left = &work_left};
    const ds_status status = solve_problem(problem, &lp, theory, error);
    lp_free(&lp);
    return status;
}

bool problem_theory_warn(const struct problem_theory *theory, const char *label,
                         const struct callbacks *callbacks) {
    const double unboxed = theory->optimum_without_box;
    if (theory->feasible < 0)
        WARN(callbacks, NOWHERE,
             "no solution of '%.200s' could be verified within record.theory_limit, so it has no "
             "optimum to compare with",
             label);
    else if (!theory->feasible && isnan(unboxed))
        WARN(callbacks, NOWHERE,
             "'%.200s' is infeasible: no x meets its constraints, so its queues grow without end",
             label);
    else if (!theory->feasible)
        WARN(callbacks, NOWHERE,
             "'%.200s' is infeasible within x_max, though not without it; raise x_max", label);
    else if (isinf(unboxed))
        WARN(callbacks, NOWHERE,
             "'%.200s' is unbounded without x_max, so x_max decides its optimum", label);
    else if (isnan(unboxed))
        WARN(
            callbacks, NOWHERE,
            "no solution of '%.200s' could be verified without x_max, which may decide its optimum",
            label);
    else if (fabs(unboxed - theory->optimum) > 1e-8 * fabs(unboxed))
        WARN(callbacks, NOWHERE,
             "x_max cuts off the true optimum of '%.200s': %s within it, %s without; raise x_max",
             label, rounded_text(theory->optimum, 9).text, rounded_text(unboxed, 9).text);
    else
        return false;
    return true;
}
