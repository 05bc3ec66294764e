#include "commands/summary.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "commands/doubts.h"
#include "support/format.h"
#include "support/integers.h"

enum { SHORT_ROWS = 16, SHORT_SCENARIOS = 4, WIDEST_LABEL = 60 };

struct summary {
    struct scan scan;
    const struct reporter *reporter;
    enum summary_length length;
    struct span scenarios;
    size_t label_width;
    size_t first_field; /* the headline fields are consecutive */
    size_t field_count;
    struct buffer samples; /* struct sample[group in the box][field] */
    uint64_t quantile_count;
    double quantile;
    uint64_t rows;
    uint64_t rows_shown;
    bool shows_bound;
    struct doubts doubts;
    struct buffer text;
};

static size_t character_count(const char *text) {
    size_t count = 0;
    for (; *text; text++)
        count += (*text & 0xC0) != 0x80;
    return count;
}

static void append_label(struct summary *summary, const char *label, const char *policy) {
    ds_error printable;
    error_write(&printable, NOWHERE, "%s", label);
    const size_t width = character_count(printable.message);
    buffer_format(&summary->text, "%s%*s  %-10.10s", printable.message,
                  (int)(larger(summary->label_width, width) - width), "", policy);
}

static void append_number(struct buffer *text, int width, double value, int digits) {
    buffer_format(text, " %*s", width, isnan(value) ? "-" : rounded_text(value, digits).text);
}

static void append_mean(struct buffer *text, const struct group *group, size_t field) {
    const struct sample *sample = &group->samples[field - Q_QUALITY];
    const double margin = group->quantile * sample_error(sample);
    append_number(text, 10, sample->mean, 5);
    buffer_format(text, " %s %-8s", isnan(margin) ? "  " : "+-",
                  isnan(margin) ? "" : rounded_text(margin, 2).text);
}

static void append_network_row(struct summary *summary, const struct group *group, double optimum) {
    struct buffer *text = &summary->text;
    append_mean(text, group, Q_QUALITY);
    append_mean(text, group, Q_BACKLOG);
    append_mean(text, group, Q_DELAY);
    append_number(text, 9, optimum, 6);
    const bool is_bound = !isnan(optimum) && !scan_whole(&summary->scan, Q_OPTIMUM_IS_EXACT,
                                                         group->index[BY_SCENARIO]);
    summary->shows_bound |= is_bound;
    append_number(text, 8,
                  optimum > 0 ? round(1e4 * (1 - group->samples->mean / optimum)) / 100 + 0.0 : NAN,
                  4);
    buffer_text(text, is_bound ? "*\n" : "\n");
}

static void append_problem_row(struct summary *summary, const struct group *group, double optimum) {
    for (size_t field = Q_OBJECTIVE; field <= Q_LAST_OBJECTIVE; field += 2) {
        const struct sample *objective = &group->samples[field - Q_OBJECTIVE];
        append_number(&summary->text, 14, objective->mean, 8);
        append_number(&summary->text, 8,
                      fabs(objective->mean - optimum) / (optimum != 0 ? fabs(optimum) : 1), 2);
        append_number(&summary->text, 9, objective[1].mean, 2);
    }
    const bool infeasible = results_has(summary->scan.results, Q_FEASIBLE) &&
                            !scan_whole(&summary->scan, Q_FEASIBLE, group->index[BY_SCENARIO]);
    if (infeasible)
        buffer_format(&summary->text, " %14s", "infeasible");
    else
        append_number(&summary->text, 14, optimum, 8);
    buffer_text(&summary->text, "\n");
}

static void append_heading(struct summary *summary) {
    const struct results *results = summary->scan.results;
    append_label(summary, quantities[results_labels(results)].name, "policy");
    if (results_has(results, Q_TOPOLOGY))
        buffer_format(&summary->text, " %9s %10s %11s %10s %11s %10s %11s %9s %8s\n", "V",
                      "quality", "", "backlog", "", "delay", "", "optimum", "gap %");
    else
        buffer_format(&summary->text, " %9s %14s %8s %9s %14s %8s %9s %14s\n", "V", "objective",
                      "error", "violation", "last objective", "error", "violation", "optimum");
}

/* Whether `index` is among `wanted` evenly spaced ones of `count`, both ends included. */
static bool is_sampled(uint64_t index, uint64_t count, uint64_t wanted) {
    return wanted >= count ||
           divide_up(index * (wanted - 1), count - 1) * (count - 1) / (wanted - 1) == index;
}

static bool is_shown(const struct summary *summary, const uint64_t *index) {
    if (summary->length != SHORT_TABLE)
        return summary->length == FULL_TABLE;
    const uint64_t *sizes = summary->scan.results->partition.sizes;
    const uint64_t scenarios = summary->scenarios.end - summary->scenarios.first;
    const uint64_t vs =
        larger(SHORT_ROWS / larger(sizes[BY_POLICY] * smaller(scenarios, SHORT_SCENARIOS), 1), 2);
    return is_sampled(index[BY_SCENARIO] - summary->scenarios.first, scenarios,
                      larger(SHORT_SCENARIOS, SHORT_ROWS / (sizes[BY_POLICY] * sizes[BY_V]))) &&
           is_sampled(index[BY_V], sizes[BY_V], vs);
}

static ds_status finish_group(struct summary *summary, struct group *group, ds_error *error) {
    const struct scan *scan = &summary->scan;
    if (summary->quantile_count != group->samples->count) {
        summary->quantile_count = group->samples->count;
        summary->quantile = student_quantile(summary->quantile_count - 1);
    }
    group->quantile = summary->quantile;
    doubts_add(&summary->doubts, scan, group);
    summary->rows++;
    if (!is_shown(summary, group->index))
        return DRIFTSWEEP_OK;
    if (!summary->rows_shown++)
        append_heading(summary);
    append_label(summary, scan_text(scan, results_labels(scan->results), group->index[BY_SCENARIO]),
                 scan_text(scan, Q_POLICY, group->index[BY_POLICY]));
    append_number(&summary->text, 9, scan_real(scan, Q_V, group->index[BY_V]), 6);
    (results_has(scan->results, Q_TOPOLOGY) ? append_network_row : append_problem_row)(
        summary, group, scan_real(scan, Q_OPTIMUM, group->index[BY_SCENARIO]));
    return report_output_if_large(summary->reporter, &summary->text, error);
}

/* Boxes that each hold some of the seeds follow one another, and their samples carry over. */
static ds_status add_box(struct summary *summary, ds_error *error) {
    const struct scan *scan = &summary->scan;
    struct box groups = scan->box;
    const uint64_t seeds = groups.count[BY_SEED];
    const bool complete =
        groups.start[BY_SEED] + seeds == scan->results->partition.sizes[BY_SEED] ||
        scan->left.first == scan->left.end;
    groups.count[BY_SEED] = 1;
    if (!summary->samples.size &&
        !buffer_extend(&summary->samples,
                       box_instances(&groups) * summary->field_count * sizeof(struct sample)))
        return OUT_OF_MEMORY(error);
    struct group group;
    memcpy(group.index, groups.start, sizeof group.index);
    for (size_t i = 0; i < box_instances(&groups); i++, box_step(&groups, group.index)) {
        struct sample *samples =
            BUFFER_ITEMS(&summary->samples, struct sample) + i * summary->field_count;
        for (size_t seed = 0; seed < seeds; seed++)
            for (size_t field = 0; field < summary->field_count; field++)
                sample_add(&samples[field],
                           scan_real(scan, summary->first_field + field, i * seeds + seed));
        group.samples = samples;
        if (complete)
            TRY(finish_group(summary, &group, error));
    }
    if (complete)
        buffer_truncate(&summary->samples, 0);
    return DRIFTSWEEP_OK;
}

static void append_footing(struct summary *summary) {
    const struct results *results = summary->scan.results;
    const struct results_header *header = &results->layout.header;
    struct buffer *text = &summary->text;
    if (header->shard_count)
        buffer_format(text, "This is shard %" PRIu64 " of %" PRIu64 " alone%s.\n",
                      header->shard_index, header->shard_count,
                      summary->rows ? "" : ", and it is empty");
    else if (results->partition.sizes[BY_SEED] > 1)
        buffer_format(text, "Means and 95%% intervals over %" PRIu64 " seeds.\n",
                      results->partition.sizes[BY_SEED]);
    if (summary->shows_bound)
        buffer_text(text,
                    "* The optimum is only an upper bound, so the true gap may be smaller.\n");
    if (summary->rows_shown < summary->rows)
        buffer_format(text, "%" PRIu64 " of %" PRIu64 " rows; `driftsweep show` prints them all.\n",
                      summary->rows_shown, summary->rows);
}

static ds_status write_summary(struct summary *summary, const struct results *results,
                               ds_error *error) {
    TRY(scan_open(&summary->scan, results, error));
    summary->scenarios = partition_scenarios(&results->partition, results->layout.header.units);
    summary->label_width = strlen("topology");
    for (size_t i = summary->scenarios.first; i < summary->scenarios.end; i++)
        summary->label_width =
            larger(summary->label_width,
                   smaller(character_count(scan_text(&summary->scan, results_labels(results), i)),
                           WIDEST_LABEL));
    summary->first_field = results_has(results, Q_TOPOLOGY) ? Q_QUALITY : Q_OBJECTIVE;
    while (is_headline(results, summary->first_field + summary->field_count))
        summary->field_count++;
    for (bool found = true; found;) {
        TRY(scan_next(&summary->scan, &found, error));
        if (found)
            TRY(add_box(summary, error));
    }
    if (summary->length != WARNINGS_ONLY)
        append_footing(summary);
    TRY(report_output(summary->reporter, &summary->text, error));
    return doubts_report(&summary->doubts, &summary->scan, summary->reporter, error);
}

ds_status summarise(const struct results *results, enum summary_length length,
                    const struct reporter *reporter, ds_error *error) {
    struct summary summary = {.reporter = reporter, .length = length};
    const ds_status status = write_summary(&summary, results, error);
    scan_close(&summary.scan);
    buffer_free(&summary.samples);
    buffer_free(&summary.text);
    return status;
}
