/* What `check` and `show` print of linear programs. */
#include <math.h>
#include <string.h>

#include "kinds/program/program.h"
#include "kinds/program/theory.h"
#include "support/format.h"

enum { MOST_WARNINGS = 20 };

ds_status program_check(const struct printer *printer, const struct scenario *scenario) {
    const struct problem *problem = scenario->body;
    struct buffer *text = printer->text;
    buffer_format(text, "%s, %zu variable%s, %zu constraint%s, %u nonzeros\n",
                  problem->minimize ? "minimize" : "maximize", problem->variable_count,
                  plural(problem->variable_count), problem->constraint_count,
                  plural(problem->constraint_count),
                  problem->columns.starts[problem->variable_count]);
    buffer_format(text, "  lambda %s%s\n", rounded_text(problem->standard.damping, 4).text,
                  problem->standard.damping < 2
                      ? ""
                      : ", so the quadratic policy's last iterate may not settle");
    if (!printer->sweep->record_theory)
        return DRIFTSWEEP_OK;
    struct problem_theory theory = {0};
    TRY(problem_theory(problem, printer->sweep->theory_limit, &theory, printer->error));
    problem_theory_warn(&theory, scenario->label, printer->callbacks);
    if (theory.feasible > 0)
        buffer_format(text, "  optimum %s, E = %s\n", rounded_text(theory.optimum, 11).text,
                      rounded_text(theory.drift_constant, 6).text);
    else
        buffer_text(text, theory.feasible ? "  no optimum was found\n" : "  infeasible\n");
    return DRIFTSWEEP_OK;
}

struct program_summary {
    struct summary_view *view;
    /* Places among the scalar results: of the mean x, and then of the last. */
    size_t objectives[2];
    size_t violations[2];
    const double *optima; /* these three are NULL without theory */
    const double *optima_without_box;
    const int64_t *feasible;
    size_t shown_variables;
};

static ds_status start(struct summary_view *view, void **state) {
    struct program_summary *summary;
    NEW(&view->arena, summary, 1, view->error);
    *state = summary;
    summary->view = view;
    TRY(view_find_scalar(view, "objective", &summary->objectives[0]));
    TRY(view_find_scalar(view, "violation", &summary->violations[0]));
    TRY(view_find_scalar(view, "last_objective", &summary->objectives[1]));
    TRY(view_find_scalar(view, "last_violation", &summary->violations[1]));
    const size_t variables = schema_find_dimension(view->schema, "variable", strlen("variable"));
    if (variables != NOT_FOUND && schema_dimension(view->schema, variables)->size <= SMALL_ARRAY)
        summary->shown_variables = schema_dimension(view->schema, variables)->size;
    TRY(view->read(view, "optimum", NULL, &summary->optima));
    TRY(view->read(view, "optimum_without_box", NULL, &summary->optima_without_box));
    return view->read(view, "feasible", NULL, &summary->feasible);
}

static void add_x(const struct program_summary *summary, bool is_last, const uint64_t *index,
                  struct table_text *table) {
    const struct slab slab = {{index[BY_SCENARIO], index[BY_POLICY], index[BY_V]},
                              {1, 1, 1, summary->shown_variables}};
    const double *x;
    struct buffer text = {0};
    const bool is_read =
        !summary->view->read(summary->view, is_last ? "x_last" : "x_mean", &slab, &x) && x;
    buffer_text(&text, is_read ? "(" : "(unreadable");
    for (size_t i = 0; is_read && i < summary->shown_variables && !isnan(x[i]); i++)
        buffer_format(&text, "%s%s", i ? ", " : "", rounded_text(x[i], 4).text);
    buffer_text(&text, ")");
    table_add(table, COLUMN_VALUE, is_last ? "last x" : "mean x", buffer_string(&text));
    buffer_free(&text);
}

static void add_cells(void *state, const struct seed_means *means, struct table_text *table) {
    const struct program_summary *summary = state;
    const size_t scenario = means->index[BY_SCENARIO];
    const double optimum = summary->optima ? summary->optima[scenario] : NAN;
    if (summary->feasible && !summary->feasible[scenario])
        table_add(table, COLUMN_OF_GROUP, "optimum", "infeasible");
    else
        table_add_number(table, COLUMN_OF_GROUP, "optimum", optimum, 8);
    for (size_t i = 0; i < 2; i++) {
        const double objective = means->samples[summary->objectives[i]].mean;
        const double error = fabs(objective - optimum) / (optimum != 0 ? fabs(optimum) : 1);
        table_add_number(table, COLUMN_VALUE, i ? "last objective" : "objective", objective, 8);
        table_add_number(table, COLUMN_VALUE, i ? "last error" : "error", error, 2);
        table_add_number(table, COLUMN_VALUE, i ? "last violation" : "violation",
                         means->samples[summary->violations[i]].mean, 2);
        if (summary->shown_variables)
            add_x(summary, i, means->index, table);
    }
}

static ds_status warn(void *state) {
    const struct program_summary *summary = state;
    const struct summary_view *view = summary->view;
    if (!summary->optima || !summary->optima_without_box || !summary->feasible)
        return DRIFTSWEEP_OK;
    size_t warned = 0;
    for (size_t i = view->with_theory.first; i < view->with_theory.end && warned < MOST_WARNINGS;
         i++) {
        const struct problem_theory theory = {(int)summary->feasible[i], summary->optima[i],
                                              summary->optima_without_box[i], NAN, NULL};
        warned += problem_theory_warn(&theory, view->labels[i], view->callbacks);
    }
    return DRIFTSWEEP_OK;
}

const struct summariser program_summariser = {.start = start, .add_cells = add_cells, .warn = warn};
