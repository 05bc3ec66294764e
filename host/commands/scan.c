#include "commands/scan.h"

#include <math.h>

bool is_headline(const struct results *results, size_t field) {
    return field < QUANTITIES && shape_has_row_entry(&results->layout.shape, field) &&
           quantities[field].dimensions < ALONG(DIM_DEVICE);
}

ds_status scan_open(struct scan *scan, const struct results *results, ds_error *error) {
    *scan = (struct scan){.results = results, .left = results->layout.header.units};
    for (size_t field = 0; field < MOST_FIELDS_IN_FILE; field++) {
        if (!results_has(results, field))
            continue;
        const struct quantity quantity = results_field(results, field);
        const bool is_axis = quantity.role <= COORDINATE && quantity.dimensions < ALONG(DIM_SEED);
        if (is_axis || (quantity.dimensions == ALONG(DIM_SCENARIO) && quantity.type != TEXT))
            TRY(results_read(results, field, NULL, &scan->arena, &scan->values[field], error));
    }
    return DRIFTSWEEP_OK;
}

ds_status scan_next(struct scan *scan, bool *found, ds_error *error) {
    const struct results *results = scan->results;
    *found = scan->left.first < scan->left.end;
    if (!*found)
        return DRIFTSWEEP_OK;
    arena_free(&scan->box_arena);
    scan->box = results_take_box(results, &scan->left);
    const struct slab slab = slab_of_box(&results->layout.shape, &scan->box);
    for (size_t field = 0; field < QUANTITIES; field++)
        if (is_headline(results, field) || (field == Q_SEED && results_has(results, field)))
            TRY(results_read(results, field, &slab, &scan->box_arena, &scan->values[field], error));
    return DRIFTSWEEP_OK;
}

void scan_close(struct scan *scan) {
    arena_free(&scan->arena);
    arena_free(&scan->box_arena);
}

double scan_real(const struct scan *scan, size_t field, size_t index) {
    return scan->values[field] ? ((const double *)scan->values[field])[index] : NAN;
}

int64_t scan_whole(const struct scan *scan, size_t field, size_t index) {
    return scan->values[field] ? ((const int64_t *)scan->values[field])[index] : 0;
}

const char *scan_text(const struct scan *scan, size_t field, size_t index) {
    return scan->values[field] ? ((const char *const *)scan->values[field])[index] : "";
}
