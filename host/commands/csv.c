#include "commands/csv.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "commands/summary.h"
#include "kinds/kinds.h"
#include "support/format.h"

struct csv_column {
    const struct quantity *quantity;
    size_t element;     /* of an instance's result */
    const void *values; /* of the current box */
};

struct csv {
    const struct results *results;
    const struct callbacks *callbacks;
    const uint8_t *verdicts; /* or NULL */
    bool has_arrays;
    struct csv_column *columns;
    size_t count;
    size_t first_asked_for; /* of the columns of --arrays */
    struct arena arena;
    struct arena box_arena;
    struct buffer text;
};

/* The axes, the scalar results and the optimum, in the file's order. */
static bool is_main_column(const struct schema *schema, const struct quantity *quantity) {
    const bool along_axis = quantity->rank == 1 && quantity->dimensions[0] < INSTANCE_AXES;
    return is_scalar_result(schema, quantity) ||
           (along_axis && (quantity->role == SCALE || (quantity->role == OF_SCENARIO &&
                                                       strcmp(quantity->name, "optimum") == 0)));
}

/* A series is not one. */
static bool is_array_result(const struct schema *schema, const struct quantity *quantity) {
    return quantity->role == OF_INSTANCE && quantity->rank > schema_instance_rank(schema) &&
           quantity->dimensions[quantity->rank - 1] !=
               schema_find_dimension(schema, "window", strlen("window"));
}

static ds_status choose_columns(struct csv *csv, ds_error *error) {
    const struct schema *schema = csv->results->schema;
    NEW(&csv->arena, csv->columns,
        schema_count(schema) * SMALL_ARRAY + (csv->has_arrays ? schema->result_width : 0), error);
    for (size_t i = 0; i < schema_count(schema); i++)
        if (is_main_column(schema, schema_at(schema, i)))
            csv->columns[csv->count++].quantity = schema_at(schema, i);
    for (size_t i = 0; i < schema_count(schema); i++)
        if (schema_at(schema, i)->role == COORDINATE &&
            schema_at(schema, i)->dimensions[0] < INSTANCE_AXES)
            csv->columns[csv->count++].quantity = schema_at(schema, i);
    const struct kind *kind;
    TRY(kind_of_file(csv->results->path, csv->results->header.kind, schema, &kind, error));
    for (const char *const *name = kind->results.small_arrays; name && *name; name++) {
        const struct quantity *array = schema_find(schema, *name);
        for (size_t i = 0; array && array->width <= SMALL_ARRAY && i < array->width; i++)
            csv->columns[csv->count++] = (struct csv_column){array, i, NULL};
    }
    csv->first_asked_for = csv->count;
    for (size_t i = 0; csv->has_arrays && i < schema_count(schema); i++)
        for (size_t k = 0;
             is_array_result(schema, schema_at(schema, i)) && k < schema_at(schema, i)->width; k++)
            csv->columns[csv->count++] = (struct csv_column){schema_at(schema, i), k, NULL};
    return DRIFTSWEEP_OK;
}

static void append_value(const struct csv_column *column, size_t at, struct buffer *out) {
    if (column->quantity->type == TEXT)
        append_csv_cell(out, ((const char *const *)column->values)[at]);
    else if (column->quantity->type == WHOLE)
        buffer_format(out, "%" PRId64, ((const int64_t *)column->values)[at]);
    else if (!isnan(((const double *)column->values)[at]))
        buffer_text(out, exact_text(((const double *)column->values)[at]).text);
}

static ds_status write_box(struct csv *csv, const struct box *box, ds_error *error) {
    arena_free(&csv->box_arena);
    for (struct csv_column *column = csv->columns; column < csv->columns + csv->count; column++) {
        const struct slab slab = slab_of_box(csv->results->schema, column->quantity, box);
        if (column->element) {
            column->values = column[-1].values;
            continue;
        }
        TRY(results_read(csv->results, column->quantity, &slab, &csv->box_arena, &column->values,
                         error));
    }
    uint64_t index[INSTANCE_AXES];
    memcpy(index, box->start, sizeof index);
    for (size_t position = 0; position < box_instances(box); position++, box_step(box, index)) {
        if (!header_has_unit(&csv->results->header,
                             partition_unit_of(&csv->results->partition, index)))
            continue;
        for (size_t i = 0; i < csv->count; i++) {
            const struct quantity *quantity = csv->columns[i].quantity;
            const size_t axis = quantity->dimensions[0];
            append_value(&csv->columns[i],
                         quantity->role == OF_INSTANCE
                             ? position * quantity->width + csv->columns[i].element
                             : index[axis] - box->start[axis],
                         &csv->text);
            buffer_text(&csv->text, i + 1 < csv->count ? "," : "");
        }
        if (csv->verdicts)
            buffer_format(
                &csv->text, ",%s",
                verdict_names[csv->verdicts[row_number(&csv->results->partition, index)]]);
        buffer_text(&csv->text, "\n");
        TRY(send_output_if_large(csv->callbacks, &csv->text, error));
    }
    return DRIFTSWEEP_OK;
}

/* As in Q[0][2], by the labels of its dimensions. */
static ds_status append_subscripts(struct csv *csv, const struct csv_column *column,
                                   struct buffer *name, ds_error *error) {
    const struct schema *schema = csv->results->schema;
    const struct quantity *quantity = column->quantity;
    uint64_t stride = quantity->width;
    for (size_t i = schema_instance_rank(schema); i < quantity->rank; i++) {
        const struct dimension *dimension = schema_dimension(schema, quantity->dimensions[i]);
        const struct quantity *scale = schema_find(schema, dimension->name);
        stride /= dimension->size;
        const int64_t place = (int64_t)(column->element / stride % dimension->size);
        const int64_t *label = &place;
        if (scale && scale->type == WHOLE)
            TRY(results_read(csv->results, scale, &(struct slab){{(uint64_t)place}, {1}},
                             &csv->box_arena, &label, error));
        buffer_format(name, "[%" PRId64 "]", *label);
    }
    return DRIFTSWEEP_OK;
}

static ds_status append_heading(struct csv *csv, size_t number, ds_error *error) {
    const struct csv_column *column = &csv->columns[number];
    struct buffer name = {0};
    ds_status status = DRIFTSWEEP_OK;
    buffer_text(&name, column->quantity->name);
    if (number >= csv->first_asked_for)
        status = append_subscripts(csv, column, &name, error);
    else if (is_array_result(csv->results->schema, column->quantity))
        buffer_format(&name, "_%zu", column->element + 1);
    buffer_text(&csv->text, number ? "," : "");
    append_csv_cell(&csv->text, buffer_string(&name));
    buffer_free(&name);
    return status;
}

static ds_status write_all(struct csv *csv, ds_error *error) {
    TRY(choose_columns(csv, error));
    for (size_t i = 0; i < csv->count; i++)
        TRY(append_heading(csv, i, error));
    if (csv->verdicts)
        buffer_text(&csv->text,
                    schema_find(csv->results->schema, "verdict") ? ",row.verdict" : ",verdict");
    buffer_text(&csv->text, "\n");
    for (struct span left = csv->results->header.units; left.first < left.end;) {
        const struct box box = results_take_box(csv->results, &left);
        TRY(write_box(csv, &box, error));
    }
    return send_output(csv->callbacks, &csv->text, error);
}

/* A row's verdict needs all its seeds, so those come from a pass of their own, which also warns. */
static ds_status judge_and_write(struct csv *csv, ds_error *error) {
    const struct results *results = csv->results;
    const uint64_t *sizes = results->partition.sizes;
    struct summary_request request = {.length = WARNINGS_ONLY};
    if (schema_instance_rank(results->schema) > BY_SEED)
        NEW(&csv->arena, request.verdicts, sizes[BY_SCENARIO] * sizes[BY_POLICY] * sizes[BY_V],
            error);
    TRY(summarise(results, request, csv->callbacks, error));
    csv->verdicts = request.verdicts;
    return write_all(csv, error);
}

ds_status write_csv(const struct results *results, bool has_arrays,
                    const struct callbacks *callbacks, ds_error *error) {
    struct csv csv = {.results = results, .callbacks = callbacks, .has_arrays = has_arrays};
    const ds_status status = judge_and_write(&csv, error);
    buffer_free(&csv.text);
    arena_free(&csv.arena);
    arena_free(&csv.box_arena);
    return status;
}
