#include "theory/solver.h"

#include <math.h>
#include <setjmp.h>

static int silence(void *context, const char *text) {
    (void)context;
    (void)text;
    return 1;
}

static void escape(void *landing) {
    longjmp(*(jmp_buf *)landing, 1);
}

static ds_status give_up(ds_error *error) {
    glp_free_env();
    return REFUSE(error, NOWHERE, "GLPK could not work with these numbers");
}

ds_status with_solver(ds_status (*work)(glp_prob *lp, void *context, ds_error *error),
                      void *context, ds_error *error) {
    jmp_buf landing;
    /* 0 means that nobody on this thread was using GLPK, so its environment is ours to free. */
    const bool own_environment = glp_init_env() == 0;
    glp_term_hook(silence, NULL);
    glp_error_hook(escape, &landing);
    if (setjmp(landing))
        return give_up(error);
    glp_prob *lp = glp_create_prob();
    const ds_status status = work(lp, context, error);
    glp_delete_prob(lp);
    glp_term_hook(NULL, NULL);
    glp_error_hook(NULL, NULL);
    if (own_environment)
        glp_free_env();
    return status;
}

enum verdict solve(glp_prob *lp) {
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    /* A count, not a time, so that every machine gives up alike. */
    settings.it_lim = (int)fmin(10000 + 50.0 * (glp_get_num_rows(lp) + glp_get_num_cols(lp)), 1e9);
    if (glp_simplex(lp, &settings) != 0) {
        glp_std_basis(lp);
        settings.meth = GLP_DUALP;
        if (glp_simplex(lp, &settings) != 0)
            return UNSOLVED;
    }
    const int status = glp_get_status(lp);
    return status == GLP_OPT      ? SOLVED
           : status == GLP_NOFEAS ? INFEASIBLE
           : status == GLP_UNBND  ? UNBOUNDED
                                  : UNSOLVED;
}

static int bound_type(double lower, double upper) {
    if (isinf(lower))
        return isinf(upper) ? GLP_FR : GLP_UP;
    return isinf(upper) ? GLP_LO : lower < upper ? GLP_DB : GLP_FX;
}

void bound_column(glp_prob *lp, int column, double lower, double upper) {
    glp_set_col_bnds(lp, column, bound_type(lower, upper), lower, upper);
}

void bound_row(glp_prob *lp, int row, double lower, double upper) {
    glp_set_row_bnds(lp, row, bound_type(lower, upper), lower, upper);
}
