#include "results/writer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/integers.h"
#include "sweep/kind.h"

enum { PIECE = 32768 };

/* A piece at a time keeps 10^8 seeds in little memory. */
static ds_status write_counted(const struct results *results, const struct quantity *quantity,
                               int64_t *piece, ds_error *error) {
    const uint64_t count = quantity_values(results->schema, quantity);
    for (uint64_t first = 0; first < count; first += PIECE) {
        const struct slab slab = {{first}, {smaller(PIECE, count - first)}};
        for (size_t i = 0; i < slab.count[0]; i++)
            piece[i] = quantity->known.first + (int64_t)(first + i) * quantity->known.step;
        TRY(results_write(results, quantity, &slab, piece, error));
    }
    return DRIFTSWEEP_OK;
}

ds_status writer_begin(struct results *results, const char *path, const struct plan *plan,
                       struct results_header header, ds_error *error) {
    const struct schema *schema = &plan->schema;
    snprintf(header.kind, sizeof header.kind, "%s", plan->sweep->kind->name);
    header.warmup = plan->sweep->warmup;
    header.window = plan->sweep->window;
    header.v_slice = plan->partition.v_slice;
    size_t smallest = SIZE_MAX;
    size_t largest = 0;
    for (size_t i = 0; i < plan->sweep->scenario_count; i++) {
        smallest = smaller(smallest, plan->sweep->scenarios[i].demands.state_words);
        largest = larger(largest, plan->sweep->scenarios[i].demands.state_words);
    }
    const uint64_t windows = divide_up(plan->sweep->most_slots, plan->sweep->window);
    header.is_padded = largest > 2 * smallest || (plan->sweep->epsilons && windows > 1);
    TRY(results_create(results, path, schema, &header, error));
    int64_t *piece;
    NEED(piece, malloc(PIECE * sizeof *piece), error);
    ds_status status = DRIFTSWEEP_OK;
    for (size_t i = 0; i < schema_count(schema) && !status; i++) {
        const struct quantity *quantity = schema_at(schema, i);
        const struct slab all = slab_of_all(schema, quantity);
        if (quantity->role == OF_SCENARIO || quantity->role == OF_INSTANCE)
            continue;
        status = quantity->known.array
                     ? results_write(results, quantity, &all, quantity->known.array, error)
                     : write_counted(results, quantity, piece, error);
    }
    free(piece);
    return status;
}

/* `first` is the place in unit order of the instance that `values` start with. */
static ds_status write_box(const struct results *results, const struct box *box,
                           const double *values, uint64_t first, struct arena *scratch,
                           ds_error *error) {
    const struct schema *schema = results->schema;
    const size_t count = box_instances(box);
    const double **sources;
    NEW(scratch, sources, count, error);
    uint64_t index[INSTANCE_AXES];
    memcpy(index, box->start, sizeof index);
    for (size_t i = 0; i < count; i++, box_step(box, index))
        sources[i] = values + (partition_position(&results->partition, index) - first) *
                                  schema->result_width;
    size_t widest = 1;
    for (size_t i = 0; i < schema_count(schema); i++)
        widest = larger(widest, schema_at(schema, i)->width);
    double *gathered;
    NEW(scratch, gathered, count * widest, error);
    for (size_t number = 0; number < schema_count(schema); number++) {
        const struct quantity *quantity = schema_at(schema, number);
        if (quantity->role != OF_INSTANCE)
            continue;
        for (size_t i = 0; i < count; i++)
            for (size_t j = 0; j < quantity->width; j++)
                gathered[i * quantity->width + j] = sources[i][quantity->offset + j];
        const struct slab slab = slab_of_box(schema, quantity, box);
        TRY(results_write(results, quantity, &slab, gathered, error));
    }
    return DRIFTSWEEP_OK;
}

ds_status writer_add_instances(const struct results *results, struct span units,
                               const double *values, ds_error *error) {
    const uint64_t first = partition_instances_before(&results->partition, units.first);
    ds_status status = DRIFTSWEEP_OK;
    while (units.first < units.end && !status) {
        struct arena scratch = {0};
        const struct box box = results_take_box(results, &units);
        status = write_box(results, &box, values, first, &scratch, error);
        arena_free(&scratch);
    }
    return status;
}
