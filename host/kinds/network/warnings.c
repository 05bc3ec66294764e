#include "kinds/network/warnings.h"

#include <inttypes.h>
#include <math.h>

#include "kinds/topology/theory/theory.h"

enum { MOST_MISSING_OPTIMA = 20 };

ds_status warnings_start(struct network_warnings *warnings, struct summary_view *view) {
    NEW(&view->arena, warnings->useless.spans, view->partition.sizes[BY_POLICY], view->error);
    return DRIFTSWEEP_OK;
}

void warnings_add(struct network_warnings *warnings, const struct summary_view *view,
                  const struct network_means *means, enum verdict verdict) {
    const double margin = isnan(means->quality_margin) ? 0 : means->quality_margin;
    warnings->count++;
    useless_add(&warnings->useless, view, means);
    warnings->above_optimum +=
        verdict == SETTLED && means->quality - margin > 1.01 * means->optimum;
}

ds_status warnings_send(const struct network_warnings *warnings, struct summary_view *view,
                        const double *optima) {
    if (warnings->above_optimum)
        WARN(view->callbacks, NOWHERE,
             "%" PRIu64 " of %" PRIu64 " results are over 1%% above the optimum, which only too "
             "short a sample can be. Raise slots or seeds.",
             warnings->above_optimum, warnings->count);
    size_t warned = 0;
    for (size_t i = view->with_theory.first;
         optima && i < view->with_theory.end && warned < MOST_MISSING_OPTIMA; i++)
        warned += network_theory_warn(optima[i], view->labels[i], view->callbacks);
    return useless_warn(&warnings->useless, view);
}
