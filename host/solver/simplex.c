#include "solver/simplex.h"

#include <math.h>
#include <setjmp.h>

#include "solver/basis.h"

/* Limits are counts, not times, so that every machine gives up alike. A pivot in rational numbers
 * costs about rows x entries. */
static const double MOST_EXACT_WORK = 4e8;
enum { FEWEST_EXACT_PIVOTS = 10, MOST_EXACT_PIVOTS = 5000, WORK_TO_LOAD = 100 };

struct run {
    struct arena arena;
    struct lp *lp;
    enum simplex_method method;
    struct scaling scaling;
    glp_prob *scaled;
    bool in_range; /* no number overflowed or vanished when it was scaled */
    enum verdict claim;
};

static double scale(struct run *run, double value, int exponent) {
    const double scaled = ldexp(value, exponent);
    run->in_range &= value == 0 || isinf(value) || isnormal(scaled);
    return run->in_range ? scaled : value;
}

static int bound_type(double lower, double upper) {
    if (isinf(lower))
        return isinf(upper) ? GLP_FR : GLP_UP;
    if (isinf(upper))
        return GLP_LO;
    return lower < upper ? GLP_DB : GLP_FX;
}

static void load_rows(struct run *run) {
    for (size_t i = 0; i < run->lp->row_count; i++) {
        const struct lp_row *row = &lp_rows(run->lp)[i];
        const int number = glp_add_rows(run->scaled, 1);
        glp_set_row_bnds(run->scaled, number, bound_type(row->lower, row->upper),
                         scale(run, row->lower, run->scaling.rows[i]),
                         scale(run, row->upper, run->scaling.rows[i]));
        if (row->basis_status)
            glp_set_row_stat(run->scaled, number, row->basis_status);
    }
}

/* For the exact method the costs are also a free row, whose value is not summed in doubles. */
static ds_status load(struct run *run, ds_error *error) {
    const struct lp *lp = run->lp;
    int *rows;
    double *values;
    NEW(&run->arena, rows, lp->row_count + 2, error);
    NEW(&run->arena, values, lp->row_count + 2, error);
    glp_set_obj_dir(run->scaled, GLP_MAX);
    load_rows(run);
    const int cost_row = run->method == SIMPLEX_EXACT ? glp_add_rows(run->scaled, 1) : 0;
    for (size_t j = 0; j < lp->column_count; j++) {
        const struct lp_column *column = &lp_columns(lp)[j];
        const int exponent = run->scaling.columns[j];
        const double cost = scale(run, column->cost, exponent + run->scaling.costs);
        int count = 0;
        for (size_t at = column->first_entry; at < column->end_entry; at++) {
            const struct lp_entry *entry = &lp_entries(lp)[at];
            rows[++count] = (int)entry->row + 1;
            values[count] = scale(run, entry->value, exponent + run->scaling.rows[entry->row]);
        }
        if (cost_row) {
            rows[++count] = cost_row;
            values[count] = cost;
        }
        const int number = glp_add_cols(run->scaled, 1);
        glp_set_mat_col(run->scaled, number, count, rows, values);
        glp_set_obj_coef(run->scaled, number, cost);
        glp_set_col_bnds(run->scaled, number, bound_type(column->lower, column->upper),
                         scale(run, column->lower, -exponent),
                         scale(run, column->upper, -exponent));
        if (column->basis_status)
            glp_set_col_stat(run->scaled, number, column->basis_status);
    }
    return DRIFTSWEEP_OK;
}

static int exact_pivots(const struct lp *lp) {
    const double each = (double)lp->row_count * (double)(lp->entry_count + lp->column_count);
    return (int)fmin(MOST_EXACT_WORK / (each + 1), MOST_EXACT_PIVOTS);
}

static int pivot(const struct run *run) {
    const struct lp *lp = run->lp;
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    if (run->method == SIMPLEX_EXACT) {
        settings.it_lim = exact_pivots(lp);
        return glp_exact(run->scaled, &settings);
    }
    settings.it_lim = (int)fmin(10000 + 50 * (double)(lp->row_count + lp->column_count), 1e9);
    const double rows = (double)lp->row_count;
    if (lp->work_left)
        settings.it_lim = (int)fmin(settings.it_lim, fmax(*lp->work_left / rows, 1));
    if (run->method == SIMPLEX_STRICT)
        settings.tol_bnd = settings.tol_dj = 1e-12;
    if (run->method == SIMPLEX_DUAL)
        settings.meth = GLP_DUALP;
    const int before = glp_get_it_cnt(run->scaled);
    const int failure = glp_simplex(run->scaled, &settings);
    if (lp->work_left)
        *lp->work_left -= (glp_get_it_cnt(run->scaled) - before + 1) * rows +
                          WORK_TO_LOAD * (double)lp->entry_count;
    return failure;
}

static void keep_basis(const struct run *run) {
    for (size_t i = 0; i < run->lp->row_count; i++)
        lp_rows(run->lp)[i].basis_status = glp_get_row_stat(run->scaled, (int)i + 1);
    for (size_t j = 0; j < run->lp->column_count; j++)
        lp_columns(run->lp)[j].basis_status = glp_get_col_stat(run->scaled, (int)j + 1);
}

static void keep_exact_solution(const struct run *run) {
    struct lp *lp = run->lp;
    const struct scaling *scaling = &run->scaling;
    for (size_t i = 0; i < lp->row_count; i++)
        lp_rows(lp)[i].dual =
            ldexp(glp_get_row_dual(run->scaled, (int)i + 1), scaling->rows[i] - scaling->costs);
    for (size_t j = 0; j < lp->column_count; j++)
        lp_columns(lp)[j].value =
            ldexp(glp_get_col_prim(run->scaled, (int)j + 1), scaling->columns[j]);
    lp->objective = ldexp(glp_get_row_prim(run->scaled, (int)lp->row_count + 1), -scaling->costs);
}

static enum verdict claim_of(int glpk_status) {
    switch (glpk_status) {
    case GLP_OPT:
        return SOLVED;
    case GLP_NOFEAS:
        return INFEASIBLE;
    case GLP_UNBND:
        return UNBOUNDED;
    default:
        return UNSOLVED;
    }
}

static ds_status solve_scaled(struct run *run, ds_error *error) {
    TRY(load(run, error));
    if (!run->in_range)
        return DRIFTSWEEP_OK;
    if (run->method == SIMPLEX_DUAL)
        glp_std_basis(run->scaled);
    int failure = pivot(run);
    if (failure == GLP_EBADB || failure == GLP_ESING || failure == GLP_ECOND) {
        glp_std_basis(run->scaled);
        failure = pivot(run);
    }
    if (failure)
        return DRIFTSWEEP_OK;
    keep_basis(run);
    const enum verdict claim = claim_of(glp_get_status(run->scaled));
    if (run->method == SIMPLEX_EXACT)
        keep_exact_solution(run);
    else if (glp_bf_exists(run->scaled) || glp_factorize(run->scaled) == 0)
        TRY(basis_solve(&run->arena, run->scaled, &run->scaling, run->lp, error));
    run->claim = claim;
    return DRIFTSWEEP_OK;
}

static int silence(void *context, const char *text) {
    (void)context;
    (void)text;
    return 1;
}

static void escape(void *landing) {
    longjmp(*(jmp_buf *)landing, 1);
}

/* After a fatal error in GLPK, the claim stays UNSOLVED. */
static ds_status solve_guarded(struct run *run, ds_error *error) {
    jmp_buf landing;
    /* 0 means that nobody on this thread was using GLPK, so its environment is ours to free. */
    const bool own_environment = glp_init_env() == 0;
    glp_term_hook(silence, NULL);
    glp_error_hook(escape, &landing);
    if (setjmp(landing)) {
        glp_free_env();
        return DRIFTSWEEP_OK;
    }
    run->scaled = glp_create_prob();
    const ds_status status = solve_scaled(run, error);
    glp_delete_prob(run->scaled);
    glp_term_hook(NULL, NULL);
    glp_error_hook(NULL, NULL);
    if (own_environment)
        glp_free_env();
    return status;
}

ds_status simplex_run(struct lp *lp, enum simplex_method method, enum verdict *claim,
                      ds_error *error) {
    *claim = UNSOLVED;
    if (lp->work_left && *lp->work_left <= 0)
        return DRIFTSWEEP_OK;
    if (method == SIMPLEX_EXACT && exact_pivots(lp) < FEWEST_EXACT_PIVOTS)
        return DRIFTSWEEP_OK;
    struct run run = {.lp = lp, .method = method, .in_range = true, .claim = UNSOLVED};
    ds_status status = method == SIMPLEX_EXACT
                           ? scale_to_integers(&run.arena, lp, &run.scaling, error)
                           : scale_to_balance(&run.arena, lp, &run.scaling, error);
    if (!status)
        status = solve_guarded(&run, error);
    arena_free(&run.arena);
    *claim = run.claim;
    return status;
}
