#include "commands/csv.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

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
    struct csv_column *columns;
    size_t count;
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

static ds_status choose_columns(struct csv *csv, ds_error *error) {
    const struct schema *schema = csv->results->schema;
    NEW(&csv->arena, csv->columns, schema_count(schema) * SMALL_ARRAY, error);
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
            buffer_text(&csv->text, i + 1 < csv->count ? "," : "\n");
        }
        TRY(send_output_if_large(csv->callbacks, &csv->text, error));
    }
    return DRIFTSWEEP_OK;
}

static ds_status write_all(struct csv *csv, ds_error *error) {
    TRY(choose_columns(csv, error));
    for (size_t i = 0; i < csv->count; i++) {
        const struct quantity *quantity = csv->columns[i].quantity;
        append_csv_cell(&csv->text, quantity->name);
        if (quantity->role == OF_INSTANCE && !is_scalar_result(csv->results->schema, quantity))
            buffer_format(&csv->text, "_%zu", csv->columns[i].element + 1);
        buffer_text(&csv->text, i + 1 < csv->count ? "," : "\n");
    }
    for (struct span left = csv->results->header.units; left.first < left.end;) {
        const struct box box = results_take_box(csv->results, &left);
        TRY(write_box(csv, &box, error));
    }
    return send_output(csv->callbacks, &csv->text, error);
}

ds_status write_csv(const struct results *results, const struct callbacks *callbacks,
                    ds_error *error) {
    struct csv csv = {.results = results, .callbacks = callbacks};
    const ds_status status = write_all(&csv, error);
    buffer_free(&csv.text);
    arena_free(&csv.arena);
    arena_free(&csv.box_arena);
    return status;
}
