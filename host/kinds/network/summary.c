#include "kinds/network/summary.h"

#include <math.h>

#include "kinds/network/warnings.h"

struct network_summary {
    struct summary_view *view;
    size_t quality; /* places among the scalar results */
    size_t backlog;
    size_t delay;
    size_t admitted;
    size_t delivered;
    size_t final_backlog;
    const double *optima; /* these two are NULL without theory */
    const int64_t *exact;
    bool shows_bound;
    struct network_warnings warnings;
};

static ds_status start(struct summary_view *view, void **state) {
    struct network_summary *summary;
    NEW(&view->arena, summary, 1, view->error);
    *state = summary;
    summary->view = view;
    TRY(view_find_scalar(view, "quality", &summary->quality));
    TRY(view_find_scalar(view, "backlog", &summary->backlog));
    TRY(view_find_scalar(view, "delay", &summary->delay));
    TRY(view_find_scalar(view, "admitted", &summary->admitted));
    TRY(view_find_scalar(view, "delivered", &summary->delivered));
    TRY(view_find_scalar(view, "final_backlog", &summary->final_backlog));
    TRY(view->read(view, "optimum", NULL, &summary->optima));
    TRY(view->read(view, "optimum_is_exact", NULL, &summary->exact));
    return warnings_start(&summary->warnings, view);
}

static double optimum_of(const struct network_summary *summary, const struct seed_means *means) {
    return summary->optima ? summary->optima[means->index[BY_SCENARIO]] : NAN;
}

/* Data that was admitted but is still queued has earned its reward without using a channel. */
static double shortfall(void *state, const struct seed_means *means) {
    const struct network_summary *summary = state;
    const struct sample *samples = means->samples;
    const double admitted = samples[summary->admitted].mean;
    const double excess = admitted > 0 ? 1 - samples[summary->delivered].mean / admitted : 0;
    const bool is_rising =
        samples[summary->final_backlog].mean > 1.6 * samples[summary->backlog].mean;
    return excess > (is_rising ? 0.002 : 0.01) ? fmax(excess / 0.002, 4) : 0;
}

static void add(void *state, const struct seed_means *means) {
    struct network_summary *summary = state;
    const struct sample *samples = means->samples;
    const struct network_means own = {.index = means->index,
                                      .quality = samples[summary->quality].mean,
                                      .quality_margin = means->quantile *
                                                        sample_error(&samples[summary->quality]),
                                      .backlog = samples[summary->backlog].mean,
                                      .admitted = samples[summary->admitted].mean,
                                      .delivered = samples[summary->delivered].mean,
                                      .optimum = optimum_of(summary, means)};
    warnings_add(&summary->warnings, summary->view, &own, means->verdict);
}

static void add_cells(void *state, const struct seed_means *means, struct table_text *table) {
    struct network_summary *summary = state;
    const double optimum = optimum_of(summary, means);
    const double gap = 1 - means->samples[summary->quality].mean / optimum;
    const bool is_bound =
        !isnan(optimum) && summary->exact && !summary->exact[means->index[BY_SCENARIO]];
    add_mean(table, "quality", means, summary->quality);
    add_mean(table, "backlog", means, summary->backlog);
    add_mean(table, "delay", means, summary->delay);
    table_add_number(table, COLUMN_OF_GROUP, "optimum", optimum, 6);
    /* Adding 0 turns -0 into 0. */
    table_add_number(table, COLUMN_VALUE, "gap %", optimum > 0 ? round(1e4 * gap) / 100 + 0.0 : NAN,
                     4);
    table_add(table, COLUMN_SEQUEL, "", is_bound ? "*" : "");
    summary->shows_bound |= is_bound;
}

static void append_footing(void *state, struct buffer *text) {
    if (((const struct network_summary *)state)->shows_bound)
        buffer_text(text,
                    "* The optimum is only an upper bound, so the true gap may be smaller.\n");
}

static ds_status warn(void *state) {
    const struct network_summary *summary = state;
    return warnings_send(&summary->warnings, summary->view, summary->optima);
}

const struct summariser network_summariser = {.start = start,
                                              .shortfall = shortfall,
                                              .effect_of_starting =
                                                  "quality reads high and backlog low",
                                              .add = add,
                                              .add_cells = add_cells,
                                              .append_footing = append_footing,
                                              .warn = warn};
