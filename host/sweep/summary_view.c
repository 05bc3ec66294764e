#include "sweep/summary_view.h"

#include <math.h>
#include <string.h>

#include "support/format.h"

ds_status view_find_scalar(const struct summary_view *view, const char *name, size_t *index) {
    for (*index = 0; *index < view->scalar_count; ++*index)
        if (strcmp(view->scalars[*index]->name, name) == 0)
            return DRIFTSWEEP_OK;
    return REFUSE(view->error, IN_FILE(view->path), "this results file is damaged: it has no '%s'",
                  name);
}

void append_number(struct buffer *text, int width, double value, int digits) {
    buffer_format(text, " %*s", width, isnan(value) ? "-" : rounded_text(value, digits).text);
}

void append_mean(struct buffer *text, const struct seed_means *means, size_t scalar) {
    const struct sample *sample = &means->samples[scalar];
    const double margin = means->quantile * sample_error(sample);
    append_number(text, 10, sample->mean, 5);
    buffer_format(text, " %s %-8s", isnan(margin) ? "  " : "+-",
                  isnan(margin) ? "" : rounded_text(margin, 2).text);
}

void append_mean_heading(struct buffer *text, const char *name) {
    const int spare = 21 - (int)strlen(name);
    buffer_format(text, " %10s %*s", name, spare < 0 ? 0 : spare < 11 ? spare : 11, "");
}
