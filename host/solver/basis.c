/* GLPK's basis B holds columns of (I | -A), over a variable for each row and then x. It counts
 * from 1. Iterative refinement solves B and its transpose with residuals in long double. */
#include "solver/basis.h"

#include <float.h>
#include <math.h>

enum { REFINEMENTS = 3, PROBES = 2, NOISE_MARGIN = 32 };

struct system {
    glp_prob *scaled;
    const struct lp *lp;
    size_t size;
    long double *matrix; /* [entry], scaled */
    long double *costs;  /* [column], scaled */
    size_t *heads;       /* [size]: the variable at each place in the basis */
    long double *unknowns;
    long double *residuals; /* [size] */
    long double *terms;     /* [size]: the sizes of all that makes up each residual */
    double *work;           /* [size + 1] */
    double *noise;          /* [size] */
    bool transposed;
};

static void add_term(const struct system *system, size_t equation, long double term) {
    system->residuals[equation] += term;
    system->terms[equation] += fabsl(term);
}

/* Of A x - (the rows' variables) = 0. */
static void primal_residuals(const struct system *system) {
    const struct lp *lp = system->lp;
    for (size_t i = 0; i < system->size; i++)
        add_term(system, i, -system->unknowns[i]);
    for (size_t j = 0; j < lp->column_count; j++) {
        const long double x = system->unknowns[system->size + j];
        for (size_t at = lp_columns(lp)[j].first_entry; x != 0 && at < lp_columns(lp)[j].end_entry;
             at++)
            add_term(system, lp_entries(lp)[at].row, system->matrix[at] * x);
    }
}

/* Of A'y - c = 0 for each basic column, and -y = 0 for each basic row. */
static void dual_residuals(const struct system *system) {
    const struct lp *lp = system->lp;
    for (size_t place = 0; place < system->size; place++) {
        const size_t head = system->heads[place];
        if (head < system->size) {
            add_term(system, place, -system->unknowns[head]);
            continue;
        }
        const struct lp_column *column = &lp_columns(lp)[head - system->size];
        add_term(system, place, -system->costs[head - system->size]);
        for (size_t at = column->first_entry; at < column->end_entry; at++)
            add_term(system, place, system->matrix[at] * system->unknowns[lp_entries(lp)[at].row]);
    }
}

static long double *unknown_at(const struct system *system, size_t place) {
    return &system->unknowns[system->transposed ? place : system->heads[place]];
}

static void solve_work(const struct system *system) {
    if (system->transposed)
        glp_btran(system->scaled, system->work);
    else
        glp_ftran(system->scaled, system->work);
}

/* A degenerate vertex has zeros that come out as rounding error, and a row of nothing but those
 * would look wholly violated. Solving for a jitter of the data shows how large such error is. */
static void clear_noise(const struct system *system) {
    for (size_t i = 0; i < system->size; i++)
        system->noise[i] = 0;
    for (size_t probe = 1; probe <= PROBES; probe++) {
        for (size_t i = 0; i < system->size; i++) {
            const double jitter = fmod(0.6180339887498949 * (double)((i + 1) * (i + probe)), 2) - 1;
            system->work[i + 1] = DBL_EPSILON * jitter * (double)system->terms[i];
        }
        solve_work(system);
        for (size_t i = 0; i < system->size; i++)
            system->noise[i] = fmax(system->noise[i], fabs(system->work[i + 1]));
    }
    for (size_t i = 0; i < system->size; i++)
        if (fabsl(*unknown_at(system, i)) <= NOISE_MARGIN * system->noise[i])
            *unknown_at(system, i) = 0;
}

static void refine(const struct system *system) {
    for (int round = 0; round < REFINEMENTS; round++) {
        for (size_t i = 0; i < system->size; i++)
            system->residuals[i] = system->terms[i] = 0;
        if (system->transposed)
            dual_residuals(system);
        else
            primal_residuals(system);
        for (size_t i = 0; i < system->size; i++)
            system->work[i + 1] = (double)system->residuals[i];
        solve_work(system);
        for (size_t i = 0; i < system->size; i++)
            *unknown_at(system, i) += system->work[i + 1];
    }
    clear_noise(system);
}

/* A basic variable starts from 0. */
static double resting_value(int basis_status, double lower, double upper) {
    if (basis_status == GLP_NL || basis_status == GLP_NS)
        return lower;
    return basis_status == GLP_NU ? upper : 0;
}

static ds_status prepare(struct arena *arena, const struct scaling *scaling, struct system *system,
                         ds_error *error) {
    const struct lp *lp = system->lp;
    NEW(arena, system->matrix, lp->entry_count, error);
    NEW(arena, system->costs, lp->column_count, error);
    NEW(arena, system->heads, system->size, error);
    NEW(arena, system->unknowns, system->size + lp->column_count, error);
    NEW(arena, system->residuals, system->size, error);
    NEW(arena, system->terms, system->size, error);
    NEW(arena, system->work, system->size + 1, error);
    NEW(arena, system->noise, system->size, error);
    for (size_t i = 0; i < system->size; i++) {
        const struct lp_row *row = &lp_rows(lp)[i];
        system->heads[i] = (size_t)glp_get_bhead(system->scaled, (int)i + 1) - 1;
        system->unknowns[i] =
            ldexp(resting_value(row->basis_status, row->lower, row->upper), scaling->rows[i]);
    }
    for (size_t j = 0; j < lp->column_count; j++) {
        const struct lp_column *column = &lp_columns(lp)[j];
        const int exponent = scaling->columns[j];
        system->costs[j] = ldexp(column->cost, exponent + scaling->costs);
        system->unknowns[system->size + j] =
            ldexp(resting_value(column->basis_status, column->lower, column->upper), -exponent);
        for (size_t at = column->first_entry; at < column->end_entry; at++)
            system->matrix[at] =
                ldexp(lp_entries(lp)[at].value, exponent + scaling->rows[lp_entries(lp)[at].row]);
    }
    return DRIFTSWEEP_OK;
}

ds_status basis_solve(struct arena *arena, glp_prob *scaled, const struct scaling *scaling,
                      struct lp *lp, ds_error *error) {
    struct system system = {.scaled = scaled, .lp = lp, .size = lp->row_count};
    TRY(prepare(arena, scaling, &system, error));
    refine(&system);
    for (size_t j = 0; j < lp->column_count; j++)
        lp_columns(lp)[j].value =
            ldexp((double)system.unknowns[system.size + j], scaling->columns[j]);

    system.transposed = true;
    for (size_t i = 0; i < system.size; i++)
        system.unknowns[i] = 0;
    refine(&system);
    for (size_t i = 0; i < system.size; i++) {
        struct lp_row *row = &lp_rows(lp)[i];
        row->dual = row->basis_status == GLP_BS
                        ? 0
                        : ldexp((double)system.unknowns[i], scaling->rows[i] - scaling->costs);
    }
    return DRIFTSWEEP_OK;
}
