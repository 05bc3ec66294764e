#include "results/writer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/integers.h"
#include "sweep/kind.h"

enum { PIECE = 32768, MOST_GATHERED = 1 << 22 };

/* A piece at a time keeps 10^8 seeds in little memory. */
static ds_status write_counted(struct results *results, const struct quantity *quantity,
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
    snprintf(header.kind, sizeof header.kind, "%s", plan->sweep->kind->names.stored);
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
static ds_status write_box(struct results *results, const struct box *box, const double *values,
                           uint64_t first, struct arena *scratch, ds_error *error) {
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
    NEW(scratch, gathered, count > 1 ? count * widest : 0, error);
    for (size_t number = 0; number < schema_count(schema); number++) {
        const struct quantity *quantity = schema_at(schema, number);
        if (quantity->role != OF_INSTANCE)
            continue;
        for (size_t i = 0; count > 1 && i < count; i++)
            memcpy(gathered + i * quantity->width, sources[i] + quantity->offset,
                   quantity->width * sizeof *gathered);
        const struct slab slab = slab_of_box(schema, quantity, box);
        TRY(results_write(results, quantity, &slab,
                          count > 1 ? gathered : sources[0] + quantity->offset, error));
    }
    return DRIFTSWEEP_OK;
}

/* Even one unit may be large, and a copy of it would double the run's memory. */
static ds_status write_in_pieces(struct results *results, struct box box, const double *values,
                                 uint64_t first, ds_error *error) {
    const size_t axis = box.count[BY_POLICY] > 1 ? BY_POLICY : BY_V;
    if (box.count[axis] == 1 ||
        box_instances(&box) * results->schema->result_width <= MOST_GATHERED) {
        struct arena scratch = {0};
        const ds_status status = write_box(results, &box, values, first, &scratch, error);
        arena_free(&scratch);
        return status;
    }
    struct box rest = box;
    box.count[axis] /= 2;
    rest.start[axis] += box.count[axis];
    rest.count[axis] -= box.count[axis];
    TRY(write_in_pieces(results, box, values, first, error));
    return write_in_pieces(results, rest, values, first, error);
}

ds_status writer_add_instances(struct results *results, struct span units, const double *values,
                               ds_error *error) {
    const uint64_t first = partition_instances_before(&results->partition, units.first);
    while (units.first < units.end)
        TRY(write_in_pieces(results, results_take_box(results, &units), values, first, error));
    return DRIFTSWEEP_OK;
}
