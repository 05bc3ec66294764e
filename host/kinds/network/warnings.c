#include "kinds/network/warnings.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "kinds/topology/theory/theory.h"
#include "support/format.h"

enum { MOST_MISSING_OPTIMA = 20 };

ds_status warnings_start(struct network_warnings *warnings, struct summary_view *view) {
    NEW(&view->arena, warnings->useless.spans, view->partition.sizes[BY_POLICY], view->error);
    return DRIFTSWEEP_OK;
}

/* Data that was admitted but is still queued has earned its reward without using a channel. */
void warnings_add(struct network_warnings *warnings, const struct summary_view *view,
                  const struct network_means *means) {
    const double excess = means->admitted > 0 ? 1 - means->delivered / means->admitted : 0;
    const bool still_rising = excess > 0.002 && means->final_backlog > 1.6 * means->backlog;
    const double margin = isnan(means->quality_margin) ? 0 : means->quality_margin;
    warnings->count++;
    useless_add(&warnings->useless, view, means);
    if (excess <= 0.01 && !still_rising) {
        warnings->above_optimum += means->quality - margin > 1.01 * means->optimum;
        return;
    }
    warnings->unsettled++;
    const double slots = (double)view->slots[means->index[BY_V]];
    warnings->slots_needed = fmax(warnings->slots_needed, slots * fmax(excess / 0.002, 4));
    if (excess > warnings->worst_excess) {
        warnings->worst_excess = excess;
        memcpy(warnings->worst, means->index, sizeof warnings->worst);
    }
}

static void warn_unsettled(const struct network_warnings *warnings,
                           const struct summary_view *view) {
    const double unit = pow(10, floor(log10(warnings->slots_needed)));
    const double slots = ceil(warnings->slots_needed / unit) * unit;
    ds_error advice;
    if (schema_find(view->schema, "epsilon"))
        error_write(&advice, NOWHERE, "Raise horizon.scale or horizon.power");
    else
        error_write(&advice, NOWHERE,
                    "Raise slots and add a warm-up (try slots: %.0f and warmup: %.0f), or lower V",
                    slots, slots / 5);
    WARN(view->callbacks, NOWHERE,
         "the horizon was too short for %" PRIu64 " of %" PRIu64
         " results: queues were still filling, so quality reads high and backlog low. The worst is "
         "'%.200s', %.20s, V = %s, where %s%% of the data admitted stayed in the queues. %s.",
         warnings->unsettled, warnings->count, view->labels[warnings->worst[BY_SCENARIO]],
         view->policies[warnings->worst[BY_POLICY]],
         rounded_text(view->v[warnings->worst[BY_V]], 6).text,
         rounded_text(100 * warnings->worst_excess, 2).text, advice.message);
}

ds_status warnings_send(const struct network_warnings *warnings, struct summary_view *view,
                        const double *optima) {
    if (warnings->unsettled)
        warn_unsettled(warnings, view);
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
