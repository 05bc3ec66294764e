/* What the results of models hold, and how totals become those. docs/results.md has the same list.
 */
#include <math.h>

#include "kinds/model/model.h"
#include "kinds/topology/theory/theory.h"
#include "support/integers.h"
#include "sweep/declare.h"
#include "sweep/diagnostics.h"

enum { MEAN, PEAK, FINAL, DRIFT, SERIES, STATISTICS };

/* A name that any of the sweep's models records, at the largest of its shapes. */
struct stored_record {
    const char *name;
    struct place place;
    struct shape shape;
    size_t offsets[STATISTICS];
    size_t parts;
    bool is_cumulative;
};

struct model_offsets {
    size_t fault_slot;
    size_t fault_line;
    size_t fault_kind;
    size_t luck;
    bool has_python;
    size_t count;
    struct stored_record records[4 * MOST_RECORDS];
};

static size_t find_stored(const struct model_offsets *offsets, const char *name) {
    size_t index = 0;
    while (index < offsets->count && !same(offsets->records[index].name, name))
        index++;
    return index;
}

static ds_status gather_records(const struct model *model, struct model_offsets *offsets,
                                ds_error *error) {
    const struct code *code = &model->compiled->code;
    for (const struct record *record = code->records; record < code->records + code->record_count;
         record++) {
        const struct place place = {model->file->path, record->at.line};
        const size_t index = find_stored(offsets, record->name);
        const bool is_cumulative = model->cumulative >> (record - code->records) & 1;
        if (index == COUNT_OF(offsets->records))
            return REFUSE(error, place,
                          "the sweep's models record more than the limit of %zu names", index);
        struct stored_record *stored = &offsets->records[index];
        if (index == offsets->count)
            offsets->records[offsets->count++] =
                (struct stored_record){.name = record->name,
                                       .place = place,
                                       .shape = record->shape,
                                       .is_cumulative = is_cumulative};
        if (stored->is_cumulative != is_cumulative)
            return REFUSE(error, model->request.place,
                          "'%s' is listed as cumulative in only some of the models that record it; "
                          "list it in all, or rename one",
                          record->name);
        if (stored->shape.rank != record->shape.rank)
            return REFUSE(
                error, place,
                "'%s' has %u dimensions here, and %u in another model of the sweep; rename one",
                record->name, record->shape.rank, stored->shape.rank);
        for (size_t i = 0; i < record->shape.rank; i++)
            stored->shape.sizes[i] =
                (uint32_t)larger(stored->shape.sizes[i], record->shape.sizes[i]);
    }
    return DRIFTSWEEP_OK;
}

static ds_status free_name(struct schema *schema, const struct stored_record *record,
                           const char *suffix, const char **name, ds_error *error) {
    NEED(*name, arena_format(&schema->arena, "%s%s", record->name, suffix), error);
    if (schema_has_name(schema, *name))
        return REFUSE(error, record->place,
                      "the results have another use for the name '%s'; rename the record '%s'",
                      *name, record->name);
    return DRIFTSWEEP_OK;
}

static ds_status declare_record(const struct sweep *sweep, struct schema *schema,
                                struct stored_record *record, ds_error *error) {
    static const char *const suffixes[STATISTICS] = {"", "_peak", "_final", "_drift", "_series"};
    static const char *const meanings[STATISTICS] = {
        "mean after the warm-up", "greatest after the warm-up", "value in the last slot",
        "correlation with time after the warm-up", "mean in the window"};
    static const char *const axes[] = {"_0", "_1", "_2", "_3"};
    const char *dimensions = "";
    const char *name;
    for (size_t i = 0; i < record->shape.rank && i < COUNT_OF(axes); i++) {
        TRY(free_name(schema, record, axes[i], &name, error));
        schema_add_dimension(schema,
                             (struct declaration){name, SCALE, WHOLE, "", "1", "index, from 0"},
                             record->shape.sizes[i], (struct known_values){.step = 1});
        NEED(dimensions, arena_format(&schema->arena, "%s%s%s", dimensions, i ? " " : "", name),
             error);
    }
    for (size_t i = 0; i < STATISTICS; i++) {
        const char *own = i == DRIFT ? "" : dimensions;
        if (i == SERIES)
            NEED(own,
                 arena_format(&schema->arena, "%s%swindow", dimensions, *dimensions ? " " : ""),
                 error);
        TRY(free_name(schema, record, suffixes[i], &name, error));
        record->offsets[i] =
            schema_add(schema, (struct declaration){name, OF_INSTANCE, REAL, own, "1", meanings[i]},
                       i != SERIES || sweep->window);
        if (i == MEAN && !schema->failed)
            schema_at(schema, schema_count(schema) - 1)->is_cumulative = record->is_cumulative;
    }
    return DRIFTSWEEP_OK;
}

static size_t add_fault_result(struct schema *schema, const char *name, const char *long_name) {
    return schema_add(schema, (struct declaration){name, OF_INSTANCE, REAL, "", "1", long_name},
                      true);
}

ds_status model_declare(const struct sweep *sweep, struct schema *schema, const void **offsets,
                        ds_error *error) {
    static const char *const kept[] = {"V", "policy", "seed", "model", "fault", "label"};
    struct model_offsets *at;
    NEW(&schema->arena, at, 1, error);
    *offsets = at;
    bool has_network = false;
    size_t luck_count = 0;
    for (size_t i = 0; i < sweep->scenario_count; i++) {
        const struct model *model = sweep->scenarios[i].body;
        has_network |= model->network != NULL;
        luck_count = larger(luck_count, model->compiled->code.luck_count);
        at->has_python |= model->refusal != NULL;
        TRY(gather_records(model, at, error));
    }
    for (size_t i = 0; i < COUNT_OF(kept); i++)
        if (!schema_has_name(schema, kept[i]))
            schema_add(schema, (struct declaration){.name = kept[i]}, false);
    declare_window(sweep, schema);
    schema_add(schema,
               (struct declaration){CODE_TEXT, OF_SCENARIO, TEXT, "", "1", "the model's file"},
               true);
    schema_add(schema,
               (struct declaration){"optimum", OF_SCENARIO, REAL, "", "reward/slot",
                                    "best quality of any policy on the topology"},
               has_network && sweep->record_theory);
    schema_add(schema,
               (struct declaration){"optimum_is_exact", OF_SCENARIO, WHOLE, "", "1",
                                    "0 if the optimum is only an upper bound"},
               has_network && sweep->record_theory);
    if (at->has_python)
        schema_add(schema,
                   (struct declaration){
                       "in_python", OF_SCENARIO, WHOLE, "", "1",
                       "1 if it ran in CPython, so that its last bits may differ between machines"},
                   true);
    /* Checkpoints hold an instance's results in this order. */
    at->fault_slot = add_fault_result(schema, "fault_slot",
                                      "slot in which the instance stopped; -1 for the set-up");
    at->fault_line = add_fault_result(schema, "fault_line", "line at which the instance stopped");
    at->fault_kind = add_fault_result(schema, "fault_kind", "why the instance stopped");
    for (size_t i = 0; i < at->count; i++)
        TRY(declare_record(sweep, schema, &at->records[i], error));
    for (size_t i = 0; i < at->count; i++)
        at->records[i].parts = declare_parts(sweep, schema, at->records[i].name, "1");
    at->luck = declare_luck(sweep, schema, luck_count);
    return DRIFTSWEEP_OK;
}

ds_status model_write_scenario(struct scenario_writer *writer) {
    const struct model *model = writer->scenario->body;
    TRY(writer->write(writer, CODE_TEXT, NULL, &model->file->text));
    const struct model_offsets *offsets = writer->plan->offsets;
    if (offsets->has_python)
        TRY(writer->write(writer, "in_python", NULL, &(int64_t){model->refusal != NULL}));
    if (!model->network || !writer->wants_theory)
        return DRIFTSWEEP_OK;
    struct network_theory theory;
    TRY(network_theory(&writer->arena, model->network, (struct axis){0},
                       writer->plan->sweep->theory_limit, &theory, writer->error));
    network_theory_warn(theory.optimum, writer->scenario->label, writer->callbacks);
    TRY(writer->write(writer, "optimum", NULL, &theory.optimum));
    return writer->write(writer, "optimum_is_exact", NULL, &(int64_t){theory.exact});
}

static const struct code *code_of(const struct instance *instance) {
    return &((const struct model *)instance->scenario->body)->compiled->code;
}

static const struct stored_record *stored_of(const struct plan *plan, const struct record *record) {
    const struct model_offsets *offsets = plan->offsets;
    return &offsets->records[find_stored(offsets, record->name)];
}

/* Where an element lies once its array is padded to the stored shape. */
static size_t padded(const struct record *record, const struct stored_record *stored,
                     size_t element) {
    size_t position = 0;
    for (size_t axis = record->shape.rank, stride = 1; axis-- > 0;
         stride *= stored->shape.sizes[axis]) {
        position += element % record->shape.sizes[axis] * stride;
        element /= record->shape.sizes[axis];
    }
    return position;
}

static void close_record(const struct plan *plan, const struct instance *instance,
                         const struct record *record, uint64_t window, const double *sums,
                         size_t stride) {
    const struct stored_record *stored = stored_of(plan, record);
    const uint64_t windows = divide_up(plan->sweep->most_slots, plan->sweep->window);
    const double length = (double)window_length(plan->sweep, instance, window);
    for (size_t i = 0; i < shape_count(record->shape); i++) {
        const double mean = sums[i * stride] / length;
        instance->results[stored->offsets[SERIES] + padded(record, stored, i) * windows + window] =
            isnan(mean) ? NAN : mean;
    }
}

void model_close_window(const struct plan *plan, const struct instance *instance, uint64_t window,
                        const double *sums, size_t stride) {
    const struct code *code = code_of(instance);
    for (size_t i = 0; i < code->record_count; i++) {
        close_record(plan, instance, &code->records[i], window, sums, stride);
        sums += shape_count(code->records[i].shape) * stride;
    }
}

void model_close_own_window(const struct plan *plan, const struct instance *instance,
                            uint64_t window, double *state) {
    const struct code *code = code_of(instance);
    for (const struct record *record = code->records; record < code->records + code->record_count;
         record++) {
        double *sums = state + record->totals[TOTAL_WINDOW]->offset;
        close_record(plan, instance, record, window, sums, 1);
        memset(sums, 0, shape_count(record->shape) * sizeof *sums);
    }
}

void model_end_warmup(const struct instance *instance) {
    const struct code *code = code_of(instance);
    double *state = instance->state;
    for (const struct record *record = code->records;
         state[FAULT_CODE] == 0 && record < code->records + code->record_count; record++)
        for (size_t total = 0; total <= TOTAL_PEAK; total++)
            for (size_t i = 0; i < shape_count(record->shape); i++)
                state[record->totals[total]->offset + i] = total == TOTAL_PEAK ? -INFINITY : 0;
    for (size_t i = 0; i < code->luck_count; i++)
        state[code->luck[i].sum->offset] = 0;
}

/* Of an array, the mean of its elements. */
void model_end_part(const struct plan *plan, const struct instance *instance, size_t part) {
    const struct code *code = code_of(instance);
    const double *state = instance->state;
    const double slots =
        (double)part_length(plan->sweep->slots[instance->v], plan->sweep->warmup, part);
    for (const struct record *record = code->records; record < code->records + code->record_count;
         record++) {
        double sum = 0;
        for (size_t i = 0; i < shape_count(record->shape); i++)
            sum += state[record->totals[TOTAL_SUM]->offset + i];
        instance->results[stored_of(plan, record)->parts + part] =
            isnan(sum) ? NAN : sum / (double)shape_count(record->shape) / slots;
    }
}

/* Pearson's r of x[t] and t, for t from 1 to n. The sum of sums is that of (n + 1 - t) x[t]. */
static double correlation_with_time(double sum, double sum_of_sums, double squares, double n) {
    const double spread = squares - sum * sum / n;
    if (!(spread > 1e-6 * squares) || n < 3)
        return 0;
    return ((n + 1) / 2 * sum - sum_of_sums) / sqrt(spread * n * (n * n - 1) / 12);
}

void model_finish(const struct plan *plan, const struct instance *instance) {
    const struct model_offsets *offsets = plan->offsets;
    const struct sweep *sweep = plan->sweep;
    const struct code *code = code_of(instance);
    double *state = instance->state;
    double *results = instance->results;
    if (state[FAULT_CODE] != 0) {
        for (size_t i = 0; i < plan->schema.result_width; i++)
            results[i] = NAN;
        results[offsets->fault_slot] = state[FAULT_SLOT];
        results[offsets->fault_line] = floor(state[FAULT_CODE] / FAULT_KINDS);
        results[offsets->fault_kind] = fmod(state[FAULT_CODE], FAULT_KINDS);
        return;
    }
    const uint64_t slots = sweep->slots[instance->v];
    const double n = (double)(slots - sweep->warmup);
    if (sweep->window && slots % sweep->window)
        model_close_own_window(plan, instance, slots / sweep->window, state);
    for (const struct record *record = code->records; record < code->records + code->record_count;
         record++) {
        const struct stored_record *stored = stored_of(plan, record);
        double strongest = 0;
        for (size_t i = 0; i < shape_count(record->shape); i++) {
            double totals[TOTAL_WINDOW];
            for (size_t total = 0; total < TOTAL_WINDOW; total++)
                totals[total] = state[record->totals[total]->offset + i];
            const size_t at = padded(record, stored, i);
            results[stored->offsets[MEAN] + at] = totals[TOTAL_SUM] / n;
            results[stored->offsets[PEAK] + at] = totals[TOTAL_PEAK];
            results[stored->offsets[FINAL] + at] = totals[TOTAL_FINAL];
            const double drift = correlation_with_time(totals[TOTAL_SUM], totals[TOTAL_SUM_OF_SUMS],
                                                       totals[TOTAL_SQUARES], n);
            strongest = fabs(drift) > fabs(strongest) ? drift : strongest;
        }
        results[stored->offsets[DRIFT]] = strongest;
    }
    if (!is_diagnosed(slots, sweep->warmup))
        return;
    model_end_part(plan, instance, PARTS - 1);
    for (size_t i = 0; i < code->luck_count; i++) {
        const struct luck_sum *luck = &code->luck[i];
        results[offsets->luck + i] = state[luck->sum->offset] / n - state[luck->expected->offset];
    }
}
