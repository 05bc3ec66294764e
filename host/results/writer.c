#include "results/writer.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/integers.h"

enum { PIECE = 32768 };

union value {
    double real;
    int64_t whole;
    const char *text;
};

static union value varied_value(const struct sweep *sweep, size_t axis_number, size_t scenario) {
    const struct vary_axis *axis = &sweep->vary.axes[axis_number];
    const uint32_t choice = sweep->scenarios[scenario].choices[axis_number];
    if (axis->numbers.values)
        return (union value){.real = choice == UNUSED_AXIS ? NAN : axis->numbers.values[choice]};
    return (union value){.text = choice == UNUSED_AXIS ? "" : axis->node->items[choice]->text};
}

static union value constant_value(const struct sweep *sweep, size_t field, size_t i) {
    switch (field) {
    case Q_TOPOLOGY:
    case Q_PROBLEM:
        return (union value){.text = sweep->scenarios[i].label};
    case Q_POLICY:
        return (union value){.text = policy_names[sweep->policies[i]]};
    case Q_V:
        return (union value){.real = sweep->v.values[i]};
    case Q_SEED:
        return (union value){.whole = (int64_t)seed_at(&sweep->seeds, i)};
    case Q_DEVICE:
    case Q_VARIABLE:
    case Q_CONSTRAINT:
        return (union value){.whole = (int64_t)i + 1};
    case Q_FORMAT:
        return (union value){.whole = (int64_t)i};
    case Q_WINDOW:
        return (union value){.whole = (int64_t)(i * sweep->window)};
    case Q_SLACK:
        return (union value){.real = sweep->slacks.values[i]};
    case Q_INPUT_FILE:
        return (union value){.text = sweep->files[i].name};
  case Q_SLOTS:
        return (union value){.whole = (int64_t)sweep->slots[i]};
    case Q_EPSILON:
        return (union value){.real = sweep->epsilons[i]};
    case Q_SWEEP:
        return (union value){.text = sweep->text};
    case Q_INPUT_SHA256:
        return (union value){.text = sweep->files[i].digest.hex};
    default:
        return varied_value(sweep, field - QUANTITIES, i);
    }
}

/* These have one dimension or none, and a piece at a time keeps 10^8 seeds in little memory. */
static ds_status write_constant(const struct results *results, const struct sweep *sweep,
                                size_t field, union value *piece, ds_error *error) {
    const uint64_t count =
        shape_values(&results->layout.shape, results_field(results, field).dimensions, 0);
    for (uint64_t first = 0; first < count; first += PIECE) {
        struct slab slab;
        for (size_t i = 0; i < DIMENSIONS; i++) {
            slab.start[i] = first;
            slab.count[i] = smaller(PIECE, count - first);
        }
        for (size_t i = 0; i < slab.count[0]; i++)
            piece[i] = constant_value(sweep, field, first + i);
        TRY(results_write(results, field, &slab, piece, error));
    }
    return DRIFTSWEEP_OK;
}

ds_status writer_begin(struct results *results, const char *path, const struct plan *plan,
                       struct results_header header, ds_error *error) {
    const struct sweep *sweep = plan->sweep;
    snprintf(header.kind, sizeof header.kind, "%s",
             sweep->kind == NETWORK_SWEEP ? "network" : "program");
    header.warmup = sweep->warmup;
    header.window = sweep->window;
    header.v_slice = plan->partition.v_slice;
    struct results_layout layout = {
        .header = header, .shape = plan->shape, .vary_count = sweep->vary.count};
    for (size_t i = 0; i < sweep->vary.count; i++) {
        snprintf(layout.varied[i].name, sizeof layout.varied[i].name, "%s",
                 sweep->vary.axes[i].name);
        layout.varied[i].type = sweep->vary.axes[i].numbers.values ? REAL : TEXT;
    }
    TRY(results_create(results, path, &layout, error));
    union value *piece;
    NEED(piece, malloc(PIECE * sizeof *piece), error);
    ds_status status = DRIFTSWEEP_OK;
    for (size_t field = 0; field < MOST_FIELDS_IN_FILE && !status; field++)
        if (results_has(results, field) && results_field(results, field).role <= CONSTANT)
            status = write_constant(results, sweep, field, piece, error);
    free(piece);
    return status;
}

static ds_status write_box(const struct results *results, const struct box *box, const double *rows,
                           uint64_t first_row, struct arena *scratch, ds_error *error) {
    const struct shape *shape = &results->layout.shape;
    const struct slab slab = slab_of_box(shape, box);
    const size_t count = box_instances(box);
    const double **sources;
    NEW(scratch, sources, count, error);
    uint64_t index[INSTANCE_AXES];
    memcpy(index, box->start, sizeof index);
    for (size_t i = 0; i < count; i++, box_step(box, index))
        sources[i] =
            rows + (partition_position(&results->partition, index) - first_row) * shape->row_width;
    size_t widest = 1;
    for (size_t field = 0; field < QUANTITIES; field++)
        if (shape_has_row_entry(shape, field))
            widest = larger(widest, shape_values(shape, quantities[field].dimensions, DIM_DEVICE));
    double *values;
    NEW(scratch, values, count * widest, error);
    for (size_t field = 0; field < QUANTITIES; field++) {
        if (!shape_has_row_entry(shape, field))
            continue;
        const size_t width = shape_values(shape, quantities[field].dimensions, DIM_DEVICE);
        for (size_t i = 0; i < count; i++)
            for (size_t j = 0; j < width; j++)
                values[i * width + j] = sources[i][shape->offsets[field] + j];
        TRY(results_write(results, field, &slab, values, error));
    }
    return DRIFTSWEEP_OK;
}

ds_status writer_add_rows(const struct results *results, struct span units, const double *rows,
                          ds_error *error) {
    const uint64_t first_row = partition_instances_before(&results->partition, units.first);
    ds_status status = DRIFTSWEEP_OK;
    while (units.first < units.end && !status) {
        struct arena scratch = {0};
        const struct box box = results_take_box(results, &units);
        status = write_box(results, &box, rows, first_row, &scratch, error);
        arena_free(&scratch);
    }
    return status;
}
