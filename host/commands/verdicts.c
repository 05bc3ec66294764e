#include "commands/verdicts.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "support/format.h"

static ds_status find_sources(struct summary_view *view, const struct quantity *mean,
                              struct judged_record *record) {
    const char *name;
    *record = (struct judged_record){.name = mean->name};
    for (size_t part = 0; part < PARTS; part++) {
        NEED(name, part_name(&view->arena, mean->name, part), view->error);
        const struct quantity *found = schema_find(view->schema, name);
        record->sources[part] = found && is_diagnostic(found) && found->width == 1 ? found : NULL;
    }
    NEED(name, arena_format(&view->arena, "%s_drift", mean->name), view->error);
    const struct quantity *drift = schema_find(view->schema, name);
    record->sources[PARTS] = drift && record_of_drift(view->schema, drift) ? drift : NULL;
    return DRIFTSWEEP_OK;
}

ds_status verdicts_start(struct verdicts *verdicts, struct summary_view *view) {
    *verdicts = (struct verdicts){.view = view};
    NEW(&view->arena, verdicts->records, schema_count(view->schema), view->error);
    for (size_t i = 0; i < schema_count(view->schema); i++) {
        const struct quantity *quantity = schema_at(view->schema, i);
        struct judged_record *record = &verdicts->records[verdicts->judge.record_count];
        if (quantity->role != OF_INSTANCE || quantity->is_cumulative)
            continue;
        TRY(find_sources(view, quantity, record));
        verdicts->judge.record_count += record->sources[0] || record->sources[PARTS];
    }
    return DRIFTSWEEP_OK;
}

ds_status verdicts_read_box(struct verdicts *verdicts) {
    for (size_t i = 0; i < verdicts->judge.record_count; i++) {
        struct judged_record *record = &verdicts->records[i];
        for (size_t k = 0; k <= PARTS; k++)
            if (record->sources[k])
                TRY(verdicts->view->read_box(verdicts->view, record->sources[k],
                                             &record->values[k]));
    }
    return DRIFTSWEEP_OK;
}

void verdicts_add_instance(const struct verdicts *verdicts, size_t position,
                           struct evidence *evidence) {
    for (size_t i = 0; i < verdicts->judge.record_count; i++) {
        const struct judged_record *record = &verdicts->records[i];
        double own[PARTS + 1];
        for (size_t k = 0; k <= PARTS; k++)
            own[k] = record->sources[k] ? record->values[k][position] : NAN;
        evidence_add(&evidence[i], own, own[PARTS]);
    }
}

enum verdict verdicts_judge_row(struct verdicts *verdicts, const uint64_t *index,
                                const struct evidence *evidence, double shortfall) {
    const struct summary_view *view = verdicts->view;
    /* Of the longer run that is advised for a row that falls short. */
    const double warmup_share = 0.2;
    struct judgement worst = {shortfall > 0 ? STARTING : SETTLED, true, warmup_share * shortfall,
                              (1 - warmup_share) * shortfall};
    struct tally own = {.is_rising = true};
    for (size_t i = 0; i < verdicts->judge.record_count; i++) {
        const struct judgement found = judge_record(&verdicts->judge, &evidence[i]);
        if (found.verdict < worst.verdict ||
            (found.verdict == worst.verdict && found.more_warmup <= worst.more_warmup))
            continue;
        worst = found;
        own = (struct tally){.record = verdicts->records[i].name,
                             .is_rising = found.is_rising,
                             .growing_seeds = evidence[i].growing_seeds,
                             .seeds = evidence[i].drift.count};
    }
    struct tally *tally = &verdicts->tallies[worst.verdict];
    bool is_example = !tally->rows;
    if (worst.verdict == STARTING) {
        const double measured = (double)view->slots[index[BY_V]] - (double)view->warmup;
        const double warmup = (double)view->warmup + worst.more_warmup * measured;
        is_example |= warmup > verdicts->warmup_to_try;
        verdicts->warmup_to_try = fmax(verdicts->warmup_to_try, warmup);
        verdicts->slots_to_try = fmax(verdicts->slots_to_try, worst.measured * measured);
    }
    own.rows = ++tally->rows;
    memcpy(own.example, index, sizeof own.example);
    *tally = is_example ? own : *tally;
    return worst.verdict;
}

static double rounded_up(double slots) {
    const double unit = pow(10, floor(log10(fmax(slots, 1))));
    return ceil(slots / unit) * unit;
}

static ds_error row_text(const struct summary_view *view, const uint64_t *index) {
    ds_error text;
    error_write(
        &text, NOWHERE, "'%.200s'%s%.60s%s%s", view->labels[index[BY_SCENARIO]],
        view->has_policy ? ", " : "", view->has_policy ? view->policies[index[BY_POLICY]] : "",
        view->has_v ? ", V = " : "", view->has_v ? rounded_text(view->v[index[BY_V]], 6).text : "");
    return text;
}

static void warn_of_starting(const struct verdicts *verdicts, uint64_t rows, const char *effect) {
    const struct summary_view *view = verdicts->view;
    const struct tally *tally = &verdicts->tallies[STARTING];
    const double warmup = rounded_up(verdicts->warmup_to_try);
    ds_error advice = {"Raise horizon.scale or horizon.power"};
    if (!view->epsilons)
        error_write(&advice, NOWHERE, "Try slots: %.0f and warmup: %.0f",
                    warmup + rounded_up(verdicts->slots_to_try), warmup);
    WARN(view->callbacks, NOWHERE,
         "the horizon was too short for %" PRIu64 " of %" PRIu64
         " rows, which are still starting, so %s. "
         "The worst is %.400s, where '%.100s' is still %s. %.100s.",
         tally->rows, rows, effect, row_text(view, tally->example).message,
         tally->record ? tally->record : "backlog", tally->is_rising ? "rising" : "falling",
         advice.message);
}

void verdicts_warn(const struct verdicts *verdicts, const struct summariser *summariser) {
    const struct tally *tallies = verdicts->tallies;
    const uint64_t rows = tallies[SETTLED].rows + tallies[STARTING].rows + tallies[GROWING].rows;
    if (tallies[GROWING].rows)
        WARN(verdicts->view->callbacks, NOWHERE,
             "%" PRIu64 " of %" PRIu64
             " rows are growing, and have no long-run means. The first is %.400s, "
             "where '%.100s' grows to the end in %" PRIu64 " of %" PRIu64
             " seeds. If a queue is overloaded, "
             "no horizon cures that; one that is only filling needs a far longer run. %s.",
             tallies[GROWING].rows, rows,
             row_text(verdicts->view, tallies[GROWING].example).message, tallies[GROWING].record,
             tallies[GROWING].growing_seeds, tallies[GROWING].seeds, summariser->advice_on_growing);
    if (tallies[STARTING].rows)
        warn_of_starting(verdicts, rows, summariser->effect_of_starting);
}
