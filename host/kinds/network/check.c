#include "kinds/network/check.h"

#include <math.h>

#include "kinds/topology/limits.h"
#include "kinds/topology/theory/theory.h"
#include "support/format.h"
#include "support/integers.h"

enum { MOST_V_SHOWN = 5 };

static void append_number(struct buffer *text, int width, double value) {
    buffer_format(text, " %*s", width, isnan(value) ? "-" : rounded_text(value, 6).text);
}

static void append_bounds(const struct printer *printer, const struct network *network,
                          const struct network_theory *theory, double *limits) {
    const struct sweep *sweep = printer->sweep;
    const size_t shown = smaller(sweep->v.count, MOST_V_SHOWN);
    struct buffer *text = printer->text;
    buffer_format(text, "  %-10s %10s %14s %14s %12s %12s %12s\n", "policy", "V", "quality bound",
                  "backlog bound", "input limit", "uplink limit", "relay limit");
    for (size_t row = 0; row < sweep->policy_count * shown; row++) {
        const uint32_t policy = sweep->policies[row / shown];
        const double v = sweep->v.values[row % shown * (sweep->v.count - 1) / larger(shown - 1, 1)];
        buffer_format(text, "  %-10s", sweep->policy_names[row / shown]);
        append_number(text, 10, v);
        append_number(text, 14, quality_bound(theory, v));
        append_number(text, 14, backlog_bound(theory, v));
        queue_limits(network, policy, v, limits);
        for (size_t queue = 0; queue < QUEUES; queue++) {
            double largest = 0;
            for (size_t device = 0; device < network->device_count; device++)
                largest = fmax(largest, limits[device * QUEUES + queue]);
            append_number(text, 12, largest);
        }
        buffer_text(text, "\n");
    }
}

ds_status network_check(const struct printer *printer, const struct scenario *scenario) {
    const struct network *network = scenario->body;
    const struct axis slacks = printer->sweep->theory_axis;
    struct buffer *text = printer->text;
    struct network_theory theory = {.optimum = NAN};
    buffer_format(text, "%u device%s, %u link%s\n", network->device_count,
                  plural(network->device_count), network->link_count, plural(network->link_count));
    if (printer->sweep->record_theory) {
        TRY(network_theory(printer->arena, network, slacks, printer->sweep->theory_limit, &theory,
                           printer->error));
        network_theory_warn(theory.optimum, scenario->label, printer->callbacks);
        slack_warn(&theory, scenario->label, printer->callbacks);
    }
    if (printer->sweep->record_theory && !isnan(theory.optimum)) {
        buffer_format(text, "  optimum %s (%s), E = %s\n", rounded_text(theory.optimum, 9).text,
                      theory.exact ? "exact"
                                   : "an upper bound: the joint channel states cannot be listed",
                      rounded_text(theory.drift_constant, 9).text);
        if (!theory.has_bounds)
            buffer_text(
                text,
                "  The quality and backlog bounds need an exact optimum and independent slots.\n");
        for (size_t i = 0; i < slacks.count; i++)
            buffer_format(text, "  with slack %s: %s%s\n", exact_text(slacks.values[i]).text,
                          isnan(theory.points[i].quality) ? "infeasible" : "quality ",
                          isnan(theory.points[i].quality)
                              ? ""
                              : rounded_text(theory.points[i].quality, 6).text);
    }
    double *limits;
    NEW(printer->arena, limits, (size_t)network->device_count * QUEUES, printer->error);
    append_bounds(printer, network, &theory, limits);
    return DRIFTSWEEP_OK;
}
