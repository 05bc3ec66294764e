#include "commands/scan.h"

#include <math.h>
#include <string.h>

static ds_status read_if_there(struct summary_view *view, const char *name, const struct slab *slab,
                               void *values_pointer) {
    const struct quantity *quantity = schema_find(view->schema, name);
    const void *none = NULL;
    memcpy(values_pointer, &none, sizeof none);
    if (!quantity)
        return DRIFTSWEEP_OK;
    return results_read(((const struct scan *)view)->results, quantity, slab, &view->arena,
                        values_pointer, view->error);
}

static ds_status read_box(struct summary_view *view, const struct quantity *quantity,
                          const double **values) {
    struct scan *scan = (struct scan *)view;
    const struct slab slab = slab_of_box(view->schema, quantity, &scan->box);
    return results_read(scan->results, quantity, &slab, &scan->box_arena, values, view->error);
}

ds_status scan_open(struct scan *scan, const struct results *results,
                    const struct callbacks *callbacks, ds_error *error) {
    const struct schema *schema = results->schema;
    struct summary_view *view = &scan->view;
    *scan = (struct scan){.results = results, .left = results->header.units};
    *view = (struct summary_view){.path = results->path,
                                  .schema = schema,
                                  .partition = results->partition,
                                  .scenarios = partition_scenarios(&results->partition, scan->left),
                                  .warmup = results->header.warmup,
                                  .callbacks = callbacks,
                                  .error = error,
                                  .read = read_if_there,
                                  .read_box = read_box};
    NEW(&view->arena, view->scalars, schema_count(schema), error);
    NEW(&view->arena, scan->values, schema_count(schema), error);
    for (size_t i = 0; i < schema_count(schema); i++)
        if (is_scalar_result(schema, schema_at(schema, i)))
            view->scalars[view->scalar_count++] = schema_at(schema, i);
    TRY(read_if_there(view, schema_dimension(schema, BY_SCENARIO)->name, NULL, &view->labels));
    NEW(&view->arena, view->presence, view->scalar_count, error);
    view->has_policy = strcmp(schema_find(schema, "policy")->long_name, NOT_SWEPT) != 0;
    view->has_v = strcmp(schema_find(schema, "V")->long_name, NOT_SWEPT) != 0;
    view->instances = results_instances(results);
    view->with_theory =
        results->header.missing_count ? (struct span){0, 0} : results_own_scenarios(results);
    const struct quantity *epsilon = schema_find(schema, "epsilon");
    if (epsilon && !epsilon->vary_axis)
        TRY(read_if_there(view, "epsilon", NULL, &view->epsilons));
    TRY(read_if_there(view, "policy", NULL, &view->policies));
    TRY(read_if_there(view, "V", NULL, &view->v));
    return read_if_there(view, "slots", NULL, &view->slots);
}

static void note_presence(const struct box *box, const double *values, struct presence *presence) {
    uint64_t index[INSTANCE_AXES];
    memcpy(index, box->start, sizeof index);
    for (size_t i = 0, count = box_instances(box); i < count; i++) {
        if (isnan(values[i]) || presence->count++)
            continue;
        for (size_t step = 0; step < i; step++)
            box_step(box, index);
        memcpy(presence->first, index, sizeof index);
    }
}

ds_status scan_next(struct scan *scan, bool *found) {
    struct summary_view *view = &scan->view;
    *found = scan->left.first < scan->left.end;
    if (!*found)
        return DRIFTSWEEP_OK;
    arena_free(&scan->box_arena);
    scan->box = results_take_box(scan->results, &scan->left);
    for (size_t i = 0; i < view->scalar_count; i++) {
        TRY(read_box(view, view->scalars[i], &scan->values[i]));
        note_presence(&scan->box, scan->values[i], &view->presence[i]);
    }
    return DRIFTSWEEP_OK;
}

void scan_close(struct scan *scan) {
    arena_free(&scan->view.arena);
    arena_free(&scan->box_arena);
}
