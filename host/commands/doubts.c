#include "commands/doubts.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "support/format.h"
#include "theory/theory.h"

enum { MOST_PROBLEM_WARNINGS = 20 };

static double mean_of(const struct group *group, size_t field) {
    return group->samples[field - Q_QUALITY].mean;
}

/* Data that was admitted but is still queued has earned its reward without using a channel. */
void doubts_add(struct doubts *doubts, const struct scan *scan, const struct group *group) {
    if (!results_has(scan->results, Q_QUALITY))
        return;
    const double admitted = mean_of(group, Q_ADMITTED);
    const double excess = admitted > 0 ? 1 - mean_of(group, Q_DELIVERED) / admitted : 0;
    const bool still_rising =
        excess > 0.002 && mean_of(group, Q_FINAL_BACKLOG) > 1.6 * mean_of(group, Q_BACKLOG);
    const double margin = group->quantile * sample_error(group->samples);
    const double least_quality = mean_of(group, Q_QUALITY) - (isnan(margin) ? 0 : margin);
    doubts->groups++;
    useless_add(&doubts->useless, scan, group->index, mean_of(group, Q_QUALITY), admitted,
                mean_of(group, Q_DELIVERED));
    if (excess <= 0.01 && !still_rising) {
        doubts->above_optimum +=
            least_quality > 1.01 * scan_real(scan, Q_OPTIMUM, group->index[BY_SCENARIO]);
        return;
    }
    doubts->unsettled++;
    const double slots = (double)scan_whole(scan, Q_SLOTS, group->index[BY_V]);
    doubts->slots_needed = fmax(doubts->slots_needed, slots * fmax(excess / 0.002, 4));
    if (excess > doubts->worst_excess) {
        doubts->worst_excess = excess;
        memcpy(doubts->worst, group->index, sizeof doubts->worst);
    }
}

static void report_unsettled(const struct doubts *doubts, const struct scan *scan,
                             const struct reporter *reporter) {
    const double unit = pow(10, floor(log10(doubts->slots_needed)));
    const double slots = ceil(doubts->slots_needed / unit) * unit;
    ds_error advice;
    if (results_has(scan->results, Q_EPSILON))
        error_write(&advice, NOWHERE, "Raise horizon.scale or horizon.power");
    else
        error_write(&advice, NOWHERE,
                    "Raise slots and add a warm-up (try slots: %.0f and warmup: %.0f), or lower V",
                    slots, slots / 5);
    WARN(reporter, NOWHERE,
         "the horizon was too short for %" PRIu64 " of %" PRIu64
         " results: queues were still filling, so "
         "quality reads high and backlog low. The worst is '%.200s', %.20s, V = %s, where %s%% of "
         "the data admitted "
         "stayed in the queues. %s.",
         doubts->unsettled, doubts->groups, scan_text(scan, Q_TOPOLOGY, doubts->worst[BY_SCENARIO]),
         scan_text(scan, Q_POLICY, doubts->worst[BY_POLICY]),
         rounded_text(scan_real(scan, Q_V, doubts->worst[BY_V]), 6).text,
         rounded_text(100 * doubts->worst_excess, 2).text, advice.message);
}

static void report_scenarios(const struct scan *scan, const struct reporter *reporter) {
    const struct results *results = scan->results;
    const struct span scenarios =
        partition_scenarios(&results->partition, results->layout.header.units);
    size_t warned = 0;
    for (size_t i = scenarios.first;
         results_has(results, Q_OPTIMUM) && i < scenarios.end && warned < MOST_PROBLEM_WARNINGS;
         i++) {
        const char *label = scan_text(scan, results_labels(results), i);
        const struct problem_theory theory = {(int)scan_whole(scan, Q_FEASIBLE, i),
                                              scan_real(scan, Q_OPTIMUM, i),
                                              scan_real(scan, Q_OPTIMUM_WITHOUT_BOX, i), NAN};
        warned += results_has(results, Q_PROBLEM)
                      ? problem_theory_warn(&theory, label, reporter)
                      : network_theory_warn(theory.optimum, label, reporter);
    }
}

ds_status doubts_report(const struct doubts *doubts, const struct scan *scan,
                        const struct reporter *reporter, ds_error *error) {
    if (doubts->unsettled)
        report_unsettled(doubts, scan, reporter);
    if (doubts->above_optimum)
        WARN(reporter, NOWHERE,
             "%" PRIu64 " of %" PRIu64
             " results are over 1%% above the optimum, which only too short a "
             "sample can be. Raise slots or seeds.",
             doubts->above_optimum, doubts->groups);
    report_scenarios(scan, reporter);
    return useless_report(&doubts->useless, scan, reporter, error);
}
