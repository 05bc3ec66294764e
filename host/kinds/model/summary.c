/* What `check` and `show` print of models. */
#include <inttypes.h>
#include <math.h>

#include "kinds/model/model.h"
#include "kinds/topology/theory/theory.h"
#include "support/format.h"

enum { MOST_COLUMNS = 6 };

static void append_shape(struct buffer *text, struct shape shape) {
    for (size_t i = 0; i < shape.rank; i++)
        buffer_format(text, "%s%u%s", i ? ", " : "[", shape.sizes[i],
                      i + 1 == shape.rank ? "]" : "");
}

static size_t count_checks(const struct block *block, enum fault fault) {
    size_t count = 0;
    for (const struct statement *at = block ? block->first : NULL; at; at = at->next)
        count += (at->kind == STATEMENT_CHECK && at->fault_code % FAULT_KINDS == fault) +
                 count_checks(at->body, fault) + count_checks(at->otherwise, fault);
    return count;
}

ds_status model_check(const struct printer *printer, const struct scenario *scenario) {
    static const char *const elements[] = {
        [TRUTHS] = "bool", [WHOLES] = "int", [FRACTIONS] = "float", [WORDS] = "word"};
    const struct model *model = scenario->body;
    const struct request *request = &model->request;
    const struct code *code = &model->compiled->code;
    struct buffer *text = printer->text;
    if (model->refusal)
        buffer_format(text, "%s, in CPython, because of %s\n  records", request->function->text,
                      model->refusal);
    else
        buffer_format(text,
                      "%s, with %zu numbers of state; a slot has %zu draw%s and about %s "
                      "operations\n  records",
                      request->function->text, code->state_words, code->tape_entries,
                      plural(code->tape_entries), rounded_text(code->cost, 2).text);
    for (size_t i = 0; i < code->record_count; i++) {
        buffer_format(text, "%s %s", i ? "," : "", code->records[i].name);
        append_shape(text, code->records[i].shape);
    }
    buffer_text(text, "\n");
    if (code->seeding_line)
        buffer_format(text, "  line %u sets a seed, and the sweep's seeds take its place\n",
                      code->seeding_line);
    size_t checks = count_checks(code->slot, FAULT_TOO_LARGE);
    for (size_t i = 0; i < code->function_count; i++)
        checks += count_checks(code->functions[i], FAULT_TOO_LARGE);
    if (checks)
        buffer_format(text, "  checks that whole numbers stay below 2^53, in %zu place%s\n", checks,
                      plural(checks));
    for (const struct argument *argument = request->arguments;
         argument < request->arguments + request->argument_count; argument++) {
        if (argument->kind != ARGUMENT_INPUT || argument->input < FIRST_OWN_INPUT)
            continue;
        const struct input *input = &request->inputs[argument->input];
        buffer_format(text, "  %s: %s", argument->name, elements[input->element]);
        append_shape(text, input->shape);
        buffer_text(text, input->is_pinned
                              ? ", which sets a shape, so each value has its own build\n"
                              : "\n");
    }
    if (!model->network || !printer->sweep->record_theory)
        return DRIFTSWEEP_OK;
    struct network_theory theory;
    TRY(network_theory(printer->arena, model->network, (struct axis){0},
                       printer->sweep->theory_limit, &theory, printer->error));
    if (!network_theory_warn(theory.optimum, scenario->label, printer->callbacks))
        buffer_format(text, "  optimum %s%s\n", theory.exact ? "" : "at most ",
                      rounded_text(theory.optimum, 6).text);
    return DRIFTSWEEP_OK;
}

struct shown_record {
    const char *name;
    size_t shown; /* a place among the scalar results, or NOT_FOUND */
    const char *heading;
    const struct quantity *means;
    const struct quantity *peaks;
    struct presence infinite; /* instances in which it has no finite mean */
};

struct model_summary {
    struct summary_view *view;
    size_t count;
    struct shown_record *records;
    size_t columns;
    const double *optima;
};

static ds_status add_record(struct model_summary *summary, const struct quantity *means) {
    struct summary_view *view = summary->view;
    struct shown_record *record = &summary->records[summary->count++];
    const char *peak;
    *record = (struct shown_record){
        .name = means->name, .shown = NOT_FOUND, .heading = means->name, .means = means};
    NEED(peak, arena_format(&view->arena, "%s_peak", record->name), view->error);
    if (means->is_cumulative)
        NEED(record->heading, arena_format(&view->arena, "%s_final", record->name), view->error);
    record->peaks = schema_find(view->schema, peak);
    for (size_t k = 0; k < view->scalar_count && summary->columns < MOST_COLUMNS; k++)
        record->shown = same(view->scalars[k]->name, record->heading) ? k : record->shown;
    summary->columns += record->shown != NOT_FOUND;
    return DRIFTSWEEP_OK;
}

static ds_status start(struct summary_view *view, void **state) {
    struct model_summary *summary;
    NEW(&view->arena, summary, 1, view->error);
    NEW(&view->arena, summary->records, view->scalar_count, view->error);
    *state = summary;
    summary->view = view;
    for (size_t i = 0; i < view->scalar_count; i++) {
        const struct quantity *means = record_of_drift(view->schema, view->scalars[i]);
        if (means)
            TRY(add_record(summary, means));
    }
    return view->read(view, "optimum", NULL, &summary->optima);
}

/* Infinities of both signs add up to NaN. Padding and a stopped instance have a NaN for a peak too.
 */
static ds_status find_infinities(struct summary_view *view, struct shown_record *record,
                                 const struct box *box) {
    const double *means;
    const double *peaks;
    if (!record->peaks || record->means->role != OF_INSTANCE ||
        record->peaks->width != record->means->width)
        return DRIFTSWEEP_OK;
    TRY(view->read_box(view, record->means, &means));
    TRY(view->read_box(view, record->peaks, &peaks));
    uint64_t index[INSTANCE_AXES];
    memcpy(index, box->start, sizeof index);
    for (size_t i = 0, width = record->means->width; i < box_instances(box);
         i++, box_step(box, index)) {
        bool is_infinite = false;
        for (size_t k = i * width; k < (i + 1) * width; k++)
            is_infinite |= !isfinite(means[k]) && !isnan(peaks[k]);
        if (is_infinite && !record->infinite.count++)
            memcpy(record->infinite.first, index, sizeof index);
    }
    return DRIFTSWEEP_OK;
}

static ds_status add_box(void *state, const struct box *box) {
    const struct model_summary *summary = state;
    for (size_t i = 0; i < summary->count; i++)
        TRY(find_infinities(summary->view, &summary->records[i], box));
    return DRIFTSWEEP_OK;
}

static void add_cells(void *state, const struct seed_means *means, struct table_text *table) {
    const struct model_summary *summary = state;
    for (size_t i = 0; i < summary->count; i++)
        if (summary->records[i].shown != NOT_FOUND)
            add_mean(table, summary->records[i].heading, means, summary->records[i].shown);
    if (summary->optima)
        table_add_number(table, COLUMN_OF_GROUP, "optimum",
                         summary->optima[means->index[BY_SCENARIO]], 6);
}

static void append_footing(void *state, struct buffer *text) {
    const struct model_summary *summary = state;
    for (size_t i = 0, listed = 0; i < summary->count; i++)
        if (summary->records[i].shown == NOT_FOUND)
            buffer_format(text, "%s%s", listed++ ? ", " : "The file also has ",
                          summary->records[i].name);
    buffer_text(text, summary->columns < summary->count ? ".\n" : "");
}

/* The flags of `trace` that pick a row. */
static void append_flags(const struct summary_view *view, const uint64_t *index,
                         struct buffer *text) {
    buffer_text(text, "--model ");
    append_shell_word(text, view->labels[index[BY_SCENARIO]]);
    if (view->has_policy) {
        buffer_text(text, " --policy ");
        append_shell_word(text, view->policies[index[BY_POLICY]]);
    }
    if (view->has_v)
        buffer_format(text, " --V %s", exact_text(view->v[index[BY_V]]).text);
}

static ds_status read_one(struct summary_view *view, const char *name, const uint64_t *index,
                          double *value) {
    struct slab slab = {{0}, {1, 1, 1, 1}};
    const double *values;
    memcpy(slab.start, index, INSTANCE_AXES * sizeof *index);
    TRY(view->read(view, name, &slab, &values));
    *value = values ? *values : NAN;
    return DRIFTSWEEP_OK;
}

static ds_status warn_of_stops(struct summary_view *view) {
    size_t line_at;
    TRY(view_find_scalar(view, "fault_line", &line_at));
    const struct presence *stopped = &view->presence[line_at];
    if (!stopped->count)
        return DRIFTSWEEP_OK;
    double line;
    double slot;
    double kind;
    const int64_t *seed;
    TRY(read_one(view, "fault_line", stopped->first, &line));
    TRY(read_one(view, "fault_slot", stopped->first, &slot));
    TRY(read_one(view, "fault_kind", stopped->first, &kind));
    TRY(view->read(view, "seed", &(struct slab){{stopped->first[BY_SEED]}, {1}}, &seed));
    const char **code;
    TRY(view->read(view, CODE_TEXT, &(struct slab){{stopped->first[BY_SCENARIO]}, {1}}, &code));
    const struct quoted_line quoted =
        quote_line(code ? *code : "", line >= 1 && line < 1e9 ? (size_t)line : 1);
    struct buffer command = {0};
    if (view->sweep_words)
        buffer_text(&command, view->sweep_words);
    else
        append_path_word(&command, view->path);
    buffer_text(&command, " ");
    append_flags(view, stopped->first, &command);
    WARN(view->callbacks, NOWHERE,
         "%" PRIu64 " of %" PRIu64 " instances stopped, and their results are NaN. The first "
         "stopped at line %s, in %s%s: %s.\n    %.*s\n    To see it:\n"
         "    driftsweep trace %s --seed %" PRId64 " --slots %s",
         stopped->count, view->instances, exact_text(line).text, slot < 0 ? "its set-up" : "slot ",
         slot < 0 ? "" : exact_text(slot).text,
         fault_cause(kind >= 0 && kind < FAULT_KINDS ? (enum fault)kind : FAULT_KINDS),
         quoted.length, quoted.start, buffer_string(&command), *seed,
         exact_text(fmax(slot, 0) + 1).text);
    buffer_free(&command);
    /* A shard ends well even so, since the others may have results. */
    if (view->sweep_words &&
        stopped->count == partition_instances(&view->partition,
                                              (struct span){0, partition_units(&view->partition)}))
        return FAIL(view->error, "every instance stopped");
    return DRIFTSWEEP_OK;
}

static void warn_of_infinities(const struct summary_view *view, const struct shown_record *record) {
    struct buffer row = {0};
    append_flags(view, record->infinite.first, &row);
    WARN(view->callbacks, NOWHERE,
         "'%s' was infinite in some slot of %" PRIu64 " of %" PRIu64
         " instances, first at %s, so its mean there is infinite or NaN. "
         "A division by zero or the logarithm of 0 is the usual cause",
         record->name, record->infinite.count, view->instances, buffer_string(&row));
    buffer_free(&row);
}

static ds_status warn(void *state) {
    const struct model_summary *summary = state;
    for (size_t i = 0; i < summary->count; i++)
        if (summary->records[i].infinite.count)
            warn_of_infinities(summary->view, &summary->records[i]);
    return warn_of_stops(summary->view);
}

const struct summariser model_summariser = {
    .start = start,
    .effect_of_starting = "their means are not long-run ones",
    .advice_on_growing = "List a record that is meant to grow under the model's key 'cumulative'",
    .add_box = add_box,
    .add_cells = add_cells,
    .append_footing = append_footing,
    .warn = warn};
