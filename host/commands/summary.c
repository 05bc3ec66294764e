#include "commands/summary.h"

#include <inttypes.h>
#include <string.h>

#include "commands/scan.h"
#include "kinds/kinds.h"
#include "support/format.h"
#include "support/integers.h"

enum {
    SHORT_ROWS = 16,
    SHORT_SCENARIOS = 4,
    NARROWEST_LABEL = 8,
    NARROWEST_POLICY = 10,
    WIDEST_LABEL = 60
};

struct summary {
    struct scan scan;
    const struct summariser *summariser;
    void *state; /* the summariser's own */
    enum summary_length length;
    size_t label_width;
    size_t policy_width;
    const char *sweep_words;
    struct buffer samples; /* struct sample[scenario, policy and V of the box][scalar] */
    uint64_t quantile_count;
    double quantile;
    uint64_t rows;
    uint64_t rows_shown;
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
    buffer_format(&summary->text, "%s%*s", printable.message,
                  (int)(larger(summary->label_width, width) - width), "");
    error_write(&printable, NOWHERE, "%s", policy);
    if (summary->scan.view.has_policy)
        buffer_format(&summary->text, "  %s%*s", printable.message,
                      (int)(larger(summary->policy_width, character_count(printable.message)) -
                            character_count(printable.message)),
                      "");
}

static void append_heading(struct summary *summary) {
    append_label(summary, schema_dimension(summary->scan.view.schema, BY_SCENARIO)->name, "policy");
    if (summary->scan.view.has_v)
        buffer_format(&summary->text, " %9s", "V");
    if (summary->scan.view.epsilons)
        buffer_format(&summary->text, " %9s %11s", "epsilon", "slots");
    summary->summariser->append_heading(summary->state, &summary->text);
    buffer_text(&summary->text, "\n");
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
    const uint64_t scenarios =
        summary->scan.view.scenarios.end - summary->scan.view.scenarios.first;
    const uint64_t vs =
        larger(SHORT_ROWS / larger(sizes[BY_POLICY] * smaller(scenarios, SHORT_SCENARIOS), 1), 2);
    return is_sampled(index[BY_SCENARIO] - summary->scan.view.scenarios.first, scenarios,
                      larger(SHORT_SCENARIOS, SHORT_ROWS / (sizes[BY_POLICY] * sizes[BY_V]))) &&
           is_sampled(index[BY_V], sizes[BY_V], vs);
}

static ds_status finish_means(struct summary *summary, struct seed_means *means, uint64_t seeds) {
    const struct summary_view *view = &summary->scan.view;
    if (summary->quantile_count != seeds) {
        summary->quantile_count = seeds;
        summary->quantile = student_quantile(seeds - 1);
    }
    means->quantile = summary->quantile;
    if (summary->summariser->add)
        summary->summariser->add(summary->state, means);
    summary->rows++;
    if (!is_shown(summary, means->index))
        return DRIFTSWEEP_OK;
    if (!summary->rows_shown++)
        append_heading(summary);
    append_label(summary, view->labels[means->index[BY_SCENARIO]],
                 view->policies[means->index[BY_POLICY]]);
    if (view->has_v)
        append_number(&summary->text, 9, view->v[means->index[BY_V]], 6);
    if (view->epsilons) {
        append_number(&summary->text, 9, view->epsilons[means->index[BY_V]], 4);
        buffer_format(&summary->text, " %11" PRId64, view->slots[means->index[BY_V]]);
    }
    summary->summariser->append_cells(summary->state, means, &summary->text);
    buffer_text(&summary->text, "\n");
    return send_output_if_large(view->callbacks, &summary->text, view->error);
}

/* Boxes that each hold some of the seeds follow one another, and their samples carry over. */
static ds_status add_box(struct summary *summary) {
    const struct scan *scan = &summary->scan;
    const size_t scalars = scan->view.scalar_count;
    const struct results_header *header = &scan->results->header;
    if (summary->summariser->add_box)
        TRY(summary->summariser->add_box(summary->state, &scan->box));
    struct box rows = scan->box;
    const uint64_t seeds = rows.count[BY_SEED];
    const bool complete = rows.start[BY_SEED] + seeds == scan->view.partition.sizes[BY_SEED] ||
                          scan->left.first == scan->left.end;
    rows.count[BY_SEED] = 1;
    if (!summary->samples.size &&
        !buffer_extend(&summary->samples, box_instances(&rows) * scalars * sizeof(struct sample)))
        return OUT_OF_MEMORY(scan->view.error);
    struct seed_means means;
    memcpy(means.index, rows.start, sizeof means.index);
    for (size_t i = 0; i < box_instances(&rows); i++, box_step(&rows, means.index)) {
        struct sample *samples = BUFFER_ITEMS(&summary->samples, struct sample) + i * scalars;
        for (size_t seed = 0; seed < seeds; seed++) {
            uint64_t index[INSTANCE_AXES];
            memcpy(index, means.index, sizeof index);
            index[BY_SEED] += seed;
            if (header->missing_count &&
                !header_has_unit(header, partition_unit_of(&scan->view.partition, index)))
                continue;
            for (size_t scalar = 0; scalar < scalars; scalar++)
                sample_add(&samples[scalar], scan->values[scalar][i * seeds + seed]);
        }
        means.samples = samples;
        if (complete && samples->count)
            TRY(finish_means(summary, &means, samples->count));
    }
    if (complete) {
        buffer_truncate(&summary->samples, 0);
    }
    return DRIFTSWEEP_OK;
}

static void append_footing(struct summary *summary) {
    const struct results *results = summary->scan.results;
    const struct results_header *header = &results->header;
    struct buffer *text = &summary->text;
    if (header->missing_count)
        buffer_format(
            text,
            "%" PRIu64 " of %" PRIu64 " instances are finished, and the means are of those.\n",
            results_instances(results), partition_instances(&results->partition, header->units));
    else if (header->is_shard)
        buffer_format(text, "This is shard %" PRIu64 " of %" PRIu64 " alone%s.\n",
                      header->shard_index, header->shard_count,
                      summary->rows ? "" : ", and it is empty");
    else if (results->partition.sizes[BY_SEED] > 1)
        buffer_format(text, "Means and 95%% intervals over %" PRIu64 " seeds.\n",
                      results->partition.sizes[BY_SEED]);
    if (summary->summariser->append_footing)
        summary->summariser->append_footing(summary->state, text);
    if (summary->rows_shown < summary->rows)
        buffer_format(text, "%" PRIu64 " of %" PRIu64 " rows; `driftsweep show` prints them all.\n",
                      summary->rows_shown, summary->rows);
}

static ds_status write_summary(struct summary *summary, const struct results *results,
                               const struct callbacks *callbacks, ds_error *error) {
    struct summary_view *view = &summary->scan.view;
    const struct kind *kind;
    TRY(scan_open(&summary->scan, results, callbacks, error));
    TRY(kind_of_file(results->path, results->header.kind, results->schema, &kind, error));
    summary->summariser = kind->commands.summariser;
    TRY(kind->commands.summariser->start(view, &summary->state));
    view->sweep_words = summary->sweep_words;
    summary->policy_width = NARROWEST_POLICY;
    for (size_t i = 0; i < view->partition.sizes[BY_POLICY]; i++)
        summary->policy_width = larger(summary->policy_width, character_count(view->policies[i]));
    summary->label_width = NARROWEST_LABEL;
    for (size_t i = view->scenarios.first; i < view->scenarios.end; i++)
        summary->label_width =
            larger(summary->label_width, smaller(character_count(view->labels[i]), WIDEST_LABEL));
    for (bool found = true; found;) {
        TRY(scan_next(&summary->scan, &found));
        if (found)
            TRY(add_box(summary));
    }
    if (summary->length != WARNINGS_ONLY)
        append_footing(summary);
    TRY(send_output(callbacks, &summary->text, error));
    return kind->commands.summariser->warn(summary->state);
}

ds_status summarise(const struct results *results, const char *sweep_words,
                    enum summary_length length, const struct callbacks *callbacks,
                    ds_error *error) {
    struct summary summary = {.length = length, .sweep_words = sweep_words};
    const ds_status status = write_summary(&summary, results, callbacks, error);
    scan_close(&summary.scan);
    buffer_free(&summary.samples);
    buffer_free(&summary.text);
    return status;
}
