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

static void add(void *state, const struct seed_means *means) {
    struct network_summary *summary = state;
    const struct sample *samples = means->samples;
    const struct network_means own = {.index = means->index,
                                      .quality = samples[summary->quality].mean,
                                      .quality_margin = means->quantile *
                                                        sample_error(&samples[summary->quality]),
                                      .backlog = samples[summary->backlog].mean,
                                      .final_backlog = samples[summary->final_backlog].mean,
                                      .admitted = samples[summary->admitted].mean,
                                      .delivered = samples[summary->delivered].mean,
                                      .optimum = optimum_of(summary, means)};
    warnings_add(&summary->warnings, summary->view, &own);
}

static void append_heading(void *state, struct buffer *text) {
    (void)state;
    append_mean_heading(text, "quality");
    append_mean_heading(text, "backlog");
    append_mean_heading(text, "delay");
    buffer_format(text, " %9s %8s", "optimum", "gap %");
}

static void append_cells(void *state, const struct seed_means *means, struct buffer *text) {
    struct network_summary *summary = state;
    const double optimum = optimum_of(summary, means);
    const double gap = 1 - means->samples[summary->quality].mean / optimum;
    append_mean(text, means, summary->quality);
    append_mean(text, means, summary->backlog);
    append_mean(text, means, summary->delay);
    append_number(text, 9, optimum, 6);
    /* Adding 0 turns -0 into 0. */
    append_number(text, 8, optimum > 0 ? round(1e4 * gap) / 100 + 0.0 : NAN, 4);
    if (!isnan(optimum) && summary->exact && !summary->exact[means->index[BY_SCENARIO]]) {
        summary->shows_bound = true;
        buffer_text(text, "*");
    }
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
                                              .add = add,
                                              .append_heading = append_heading,
                                              .append_cells = append_cells,
                                              .append_footing = append_footing,
                                              .warn = warn};
