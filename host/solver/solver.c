#include "solver/solver.h"

#include <math.h>

#include "solver/residuals.h"
#include "solver/symmetry.h"

/* Residuals, relative to their terms, and errors, relative to the objective. An answer that meets
 * only the loose ones is used if nothing better is found. */
static const double TIGHT_RESIDUAL = 1e-13;
static const double TIGHT_ERROR = 1e-10;
static const double LOOSE_RESIDUAL = 1e-11;
static const double LOOSE_ERROR = 1e-8;
/* A ray, or a lack of feasible points, must be this many times what rounding could explain. */
static const double PROOF_MARGIN = 1e4;

/* Anything smaller is solved at once as it is. */
enum { FEWEST_FOLDED_ENTRIES = 2000 };

struct search {
    struct lp *lp;
    bool may_fail; /* the program is not known to have an optimum */
    bool refuted[UNSOLVED];
    enum verdict verdict;
    struct verification answer;
};

static ds_status search_for_verdict(struct search *search, ds_error *error);

/* Of a program that is known to have an optimum. NaN if none is verified; 0 if it is unclear. */
static ds_status clear_optimum(struct lp *lp, double *optimum, ds_error *error) {
    struct search search = {.lp = lp};
    TRY(search_for_verdict(&search, error));
    *optimum = NAN;
    if (search.verdict == SOLVED)
        *optimum = fabs(lp->objective) > PROOF_MARGIN * search.answer.error ? lp->objective : 0;
    return DRIFTSWEEP_OK;
}

static void clear_costs(struct lp *lp) {
    for (size_t j = 0; j < lp->column_count; j++)
        lp_columns(lp)[j].cost = 0;
}

/* Lets each row be violated at a price. The program is infeasible if some price must be paid. */
static ds_status prove_infeasible(struct lp *copy, bool *proved, ds_error *error) {
    clear_costs(copy);
    for (size_t i = 0; i < copy->row_count; i++) {
        const double price = ldexp(1, (int)lround(lp_rows(copy)[i].exponent));
        for (int sign = -1; sign <= 1; sign += 2) {
            lp_add_entry(copy, i, sign);
            lp_add_column(copy, -price, 0, INFINITY);
        }
    }
    double paid;
    TRY(clear_optimum(copy, &paid, error));
    *proved = paid < 0;
    return DRIFTSWEEP_OK;
}

/* Needs a direction that no bound stops and that gains, and a feasible point to start from. */
static ds_status prove_unbounded(const struct lp *lp, struct lp *copy, bool *proved,
                                 ds_error *error) {
    double feasible;
    clear_costs(copy);
    TRY(clear_optimum(copy, &feasible, error));
    for (size_t i = 0; i < copy->row_count; i++) {
        struct lp_row *row = &lp_rows(copy)[i];
        row->lower = isinf(row->lower) ? row->lower : 0;
        row->upper = isinf(row->upper) ? row->upper : 0;
    }
    for (size_t j = 0; j < copy->column_count; j++) {
        struct lp_column *column = &lp_columns(copy)[j];
        const double step = ldexp(1, (int)lround(lp_columns(lp)[j].exponent));
        column->cost = lp_columns(lp)[j].cost;
        column->lower = isinf(column->lower) ? -step : 0;
        column->upper = isinf(column->upper) ? step : 0;
    }
    double gain;
    TRY(clear_optimum(copy, &gain, error));
    *proved = !isnan(feasible) && gain > 0;
    return DRIFTSWEEP_OK;
}

static ds_status test_failure(struct search *search, enum verdict claim, ds_error *error) {
    if (!search->may_fail || search->refuted[claim])
        return DRIFTSWEEP_OK;
    struct lp copy;
    bool proved = false;
    ds_status status = lp_copy(search->lp, &copy, error);
    if (!status)
        status = claim == INFEASIBLE ? prove_infeasible(&copy, &proved, error)
                                     : prove_unbounded(search->lp, &copy, &proved, error);
    lp_free(&copy);
    search->refuted[claim] = !proved;
    search->verdict = proved ? claim : UNSOLVED;
    return status;
}

/* Where the objective's terms cancel, no more can be asked than that its error is theirs. */
static bool is_loosely_right(const struct lp *lp, const struct verification *answer) {
    const double terms = answer->terms > 0 ? answer->terms : answer->dual_terms;
    return answer->error <= LOOSE_ERROR * fabs(answer->objective) + lp->negligible ||
           answer->error <= TIGHT_RESIDUAL * terms;
}

/* An exact answer is refused only if rounding the data to doubles could have made it. */
static bool is_tightly_right(const struct lp *lp, enum simplex_method method,
                             const struct verification *answer) {
    if (method == SIMPLEX_EXACT)
        return isfinite(answer->error) &&
               (answer->terms == 0 || answer->error <= 1e-3 * answer->terms + lp->negligible);
    return answer->error <= TIGHT_ERROR * fabs(answer->objective) + lp->negligible;
}

static ds_status attempt(struct search *search, enum simplex_method method, struct lp *fallback,
                         ds_error *error) {
    struct lp *lp = search->lp;
    enum verdict claim;
    TRY(simplex_run(lp, method, &claim, error));
    if (claim == UNSOLVED)
        return DRIFTSWEEP_OK;
    TRY(lp_verify(lp, TIGHT_RESIDUAL, &search->answer, error));
    if (is_tightly_right(lp, method, &search->answer) &&
        (claim == SOLVED || method != SIMPLEX_EXACT)) {
        search->verdict = SOLVED;
        if (method != SIMPLEX_EXACT)
            lp->objective = search->answer.objective;
        return DRIFTSWEEP_OK;
    }
    TRY(lp_verify(lp, LOOSE_RESIDUAL, &search->answer, error));
    if (is_loosely_right(lp, &search->answer) && !fallback->column_count)
        TRY(lp_copy(lp, fallback, error));
    return claim == SOLVED ? DRIFTSWEEP_OK : test_failure(search, claim, error);
}

static ds_status fall_back(struct search *search, struct lp *fallback, ds_error *error) {
    const struct lp unverified = *search->lp;
    *search->lp = *fallback;
    *fallback = unverified;
    TRY(lp_verify(search->lp, LOOSE_RESIDUAL, &search->answer, error));
    search->lp->negligible = unverified.negligible;
    search->lp->objective = search->answer.objective;
    search->verdict = SOLVED;
    return DRIFTSWEEP_OK;
}

static ds_status search_for_verdict(struct search *search, ds_error *error) {
    static const enum simplex_method methods[] = {SIMPLEX_PRIMAL, SIMPLEX_STRICT, SIMPLEX_EXACT,
                                                  SIMPLEX_DUAL, SIMPLEX_STRICT};
    struct lp fallback = {0};
    search->verdict = UNSOLVED;
    ds_status status = lp_check(search->lp, error);
    for (size_t i = 0; i < COUNT_OF(methods) && !status && search->verdict == UNSOLVED; i++)
        if (methods[i] != SIMPLEX_DUAL || !fallback.column_count)
            status = attempt(search, methods[i], &fallback, error);
    if (!status && search->verdict == UNSOLVED && fallback.column_count)
        status = fall_back(search, &fallback, error);
    lp_free(&fallback);
    return status;
}

static ds_status try_symmetry(struct search *search, ds_error *error) {
    struct lp *lp = search->lp;
    struct folding folding;
    struct search folded = {.lp = &folding.lp, .verdict = UNSOLVED};
    ds_status status = fold_program(lp, &folding, error);
    if (!status && folding.lp.row_count)
        status = search_for_verdict(&folded, error);
    if (!status && folded.verdict == SOLVED) {
        unfold_solution(&folding, lp);
        status = lp_verify(lp, TIGHT_RESIDUAL, &search->answer, error);
        lp->objective = search->answer.objective;
        search->verdict = is_tightly_right(lp, SIMPLEX_PRIMAL, &search->answer) ? SOLVED : UNSOLVED;
    }
    folding_free(&folding);
    return status;
}

ds_status lp_solve(struct lp *lp, enum verdict *verdict, ds_error *error) {
    /* GLPK has no basis for a program without rows. */
    if (!lp->row_count)
        lp_add_row(lp, -INFINITY, INFINITY);
    struct search search = {.lp = lp, .may_fail = true, .verdict = UNSOLVED};
    ds_status status = lp_check(lp, error);
    /* A program that has a basis has had no luck with symmetry before. */
    if (!status && lp->entry_count >= FEWEST_FOLDED_ENTRIES && !lp_rows(lp)->basis_status)
        status = try_symmetry(&search, error);
    if (!status && search.verdict == UNSOLVED)
        status = search_for_verdict(&search, error);
    *verdict = search.verdict;
    return status;
}
