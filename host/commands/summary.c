#include "commands/summary.h"

#include <inttypes.h>
#include <string.h>

#include "commands/scan.h"
#include "commands/verdicts.h"
#include "kinds/kinds.h"
#include "support/format.h"
#include "support/integers.h"

enum { SHORT_ROWS = 16, SHORT_SCENARIOS = 4, ROWS_OF_A_PAGE = 1000 };

struct summary {
    struct scan scan;
    const struct summariser *summariser;
    void *state; /* the summariser's own */
    struct summary_request request;
    struct verdicts verdicts;
    struct buffer samples;  /* struct sample[scenario, policy and V of the box][scalar] */
    struct buffer evidence; /* struct evidence[the same][judged record] */
    uint64_t quantile_count;
    double quantile;
    uint64_t rows;
    uint64_t rows_shown;
    bool is_verdict_shown[VERDICTS];
    struct table_text table;
    struct buffer text;
};

/* Whether `index` is among `wanted` evenly spaced ones of `count`, both ends included. */
static bool is_sampled(uint64_t index, uint64_t count, uint64_t wanted) {
    return wanted >= count ||
           divide_up(index * (wanted - 1), count - 1) * (count - 1) / (wanted - 1) == index;
}

static bool is_shown(const struct summary *summary, const uint64_t *index) {
    if (summary->request.length != SHORT_TABLE)
        return summary->request.length == FULL_TABLE;
    const uint64_t *sizes = summary->scan.results->partition.sizes;
    const uint64_t scenarios =
        summary->scan.view.scenarios.end - summary->scan.view.scenarios.first;
    const uint64_t vs =
        larger(SHORT_ROWS / larger(sizes[BY_POLICY] * smaller(scenarios, SHORT_SCENARIOS), 1), 2);
    return is_sampled(index[BY_SCENARIO] - summary->scan.view.scenarios.first, scenarios,
                      larger(SHORT_SCENARIOS, SHORT_ROWS / (sizes[BY_POLICY] * sizes[BY_V]))) &&
           is_sampled(index[BY_V], sizes[BY_V], vs);
}

static ds_status show_row(struct summary *summary, const struct seed_means *means) {
    const struct summary_view *view = &summary->scan.view;
    struct table_text *table = &summary->table;
    const uint64_t v = means->index[BY_V];
    if (table->row_count == ROWS_OF_A_PAGE) {
        table_flush(table, &summary->text);
        buffer_text(&summary->text, "\n");
    }
    table_add(table, COLUMN_GROUP, schema_dimension(view->schema, BY_SCENARIO)->name,
              view->labels[means->index[BY_SCENARIO]]);
    if (view->has_policy)
        table_add(table, COLUMN_WORD_KEY, "policy", view->policies[means->index[BY_POLICY]]);
    if (view->has_v)
        table_add_number(table, COLUMN_NUMBER_KEY, "V", view->v[v], 6);
    if (view->epsilons) {
        table_add_number(table, COLUMN_VALUE, "epsilon", view->epsilons[v], 4);
        table_add_number(table, COLUMN_VALUE, "slots", (double)view->slots[v], 11);
    }
    summary->summariser->add_cells(summary->state, means, table);
    table_add(table, COLUMN_MARK, "",
              means->verdict == SETTLED ? "" : verdict_names[means->verdict]);
    table_end_row(table);
    summary->rows_shown++;
    summary->is_verdict_shown[means->verdict] = true;
    return send_output_if_large(view->callbacks, &summary->text, view->error);
}

static ds_status finish_row(struct summary *summary, struct seed_means *means,
                            const struct evidence *evidence) {
    const struct summariser *summariser = summary->summariser;
    const uint64_t seeds = means->samples->count;
    if (summary->quantile_count != seeds) {
        summary->quantile_count = seeds;
        summary->quantile = student_quantile(seeds - 1, 0.95);
    }
    means->quantile = summary->quantile;
    means->verdict = verdicts_judge_row(
        &summary->verdicts, means->index, evidence,
        summariser->shortfall ? summariser->shortfall(summary->state, means) : 0);
    if (summary->request.verdicts)
        summary->request.verdicts[row_number(&summary->scan.view.partition, means->index)] =
            (uint8_t)means->verdict;
    if (summariser->add)
        summariser->add(summary->state, means);
    summary->rows++;
    return is_shown(summary, means->index) ? show_row(summary, means) : DRIFTSWEEP_OK;
}

/* Boxes that each hold some of the seeds follow one another, and their samples carry over. */
static ds_status add_box(struct summary *summary) {
    const struct scan *scan = &summary->scan;
    const size_t scalars = scan->view.scalar_count;
    const struct results_header *header = &scan->results->header;
    if (summary->summariser->add_box)
        TRY(summary->summariser->add_box(summary->state, &scan->box));
    TRY(verdicts_read_box(&summary->verdicts));
    const size_t judged = summary->verdicts.judge.record_count;
    struct box rows = scan->box;
    const uint64_t seeds = rows.count[BY_SEED];
    const bool complete = rows.start[BY_SEED] + seeds == scan->view.partition.sizes[BY_SEED] ||
                          scan->left.first == scan->left.end;
    rows.count[BY_SEED] = 1;
    if (!summary->samples.size &&
        (!buffer_extend(&summary->samples,
                        box_instances(&rows) * scalars * sizeof(struct sample)) ||
         !buffer_extend(&summary->evidence,
                        (box_instances(&rows) * judged + 1) * sizeof(struct evidence))))
        return OUT_OF_MEMORY(scan->view.error);
    struct seed_means means;
    memcpy(means.index, rows.start, sizeof means.index);
    for (size_t i = 0; i < box_instances(&rows); i++, box_step(&rows, means.index)) {
        struct sample *samples = BUFFER_ITEMS(&summary->samples, struct sample) + i * scalars;
        struct evidence *evidence = BUFFER_ITEMS(&summary->evidence, struct evidence) + i * judged;
        for (size_t seed = 0; seed < seeds; seed++) {
            uint64_t index[INSTANCE_AXES];
            memcpy(index, means.index, sizeof index);
            index[BY_SEED] += seed;
            if (header->missing_count &&
                !header_has_unit(header, partition_unit_of(&scan->view.partition, index)))
                continue;
            for (size_t scalar = 0; scalar < scalars; scalar++)
                sample_add(&samples[scalar], scan->values[scalar][i * seeds + seed]);
            verdicts_add_instance(&summary->verdicts, i * seeds + seed, evidence);
        }
        means.samples = samples;
        if (complete && samples->count)
            TRY(finish_row(summary, &means, evidence));
    }
    if (complete) {
        buffer_truncate(&summary->samples, 0);
        buffer_truncate(&summary->evidence, 0);
    }
    return DRIFTSWEEP_OK;
}

static void append_footing(struct summary *summary) {
    const struct results *results = summary->scan.results;
    const struct results_header *header = &results->header;
    struct buffer *text = &summary->text;
    table_flush(&summary->table, text);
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
    if (summary->is_verdict_shown[STARTING])
        buffer_text(text, "starting (s): the run is too short for these to be long-run means.\n");
    if (summary->is_verdict_shown[GROWING])
        buffer_text(text, "growing (g): a record keeps growing, as an overloaded queue does.\n");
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
    TRY(verdicts_start(&summary->verdicts, view));
    view->sweep_words = summary->request.sweep_words;
    for (bool found = true; found;) {
        TRY(scan_next(&summary->scan, &found));
        if (found)
            TRY(add_box(summary));
    }
    if (summary->request.length != WARNINGS_ONLY)
        append_footing(summary);
    TRY(send_output(callbacks, &summary->text, error));
    verdicts_warn(&summary->verdicts, summary->summariser);
    return kind->commands.summariser->warn(summary->state);
}

ds_status summarise(const struct results *results, struct summary_request request,
                    const struct callbacks *callbacks, ds_error *error) {
    struct summary summary = {.request = request};
    const ds_status status = write_summary(&summary, results, callbacks, error);
    scan_close(&summary.scan);
    buffer_free(&summary.samples);
    buffer_free(&summary.evidence);
    table_free(&summary.table);
    buffer_free(&summary.text);
    return status;
}
