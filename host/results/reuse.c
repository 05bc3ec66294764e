#include "results/reuse.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/integers.h"

#define NO_MATCH UINT32_MAX

/* Two words that identify an entry of an axis, and its index there. */
struct keyed {
    uint64_t key[2];
    uint64_t index;
};

static int compare_keys(const void *left, const void *right) {
    const uint64_t *a = ((const struct keyed *)left)->key;
    const uint64_t *b = ((const struct keyed *)right)->key;
    const size_t word = a[0] == b[0];
    return (a[word] > b[word]) - (a[word] < b[word]);
}

static ds_status match_texts(struct reuse *reuse, size_t axis, size_t field, struct lookup *known,
                             ds_error *error) {
    const struct sweep *sweep = reuse->plan->sweep;
    const char **texts;
    TRY(results_read(&reuse->old, field, NULL, &reuse->arena, &texts, error));
    for (size_t i = 0; i < reuse->old.partition.sizes[axis]; i++)
        TRY(lookup_put_text(known, texts[i], i, error));
    NEW(&reuse->arena, reuse->matches[axis], reuse->plan->partition.sizes[axis], error);
    for (size_t i = 0; i < reuse->plan->partition.sizes[axis]; i++)
        reuse->matches[axis][i] =
            (uint32_t)lookup_get_text(known, axis == BY_POLICY ? policy_names[sweep->policies[i]]
                                                               : sweep->scenarios[i].digest.hex);
    return DRIFTSWEEP_OK;
}

/* A V matches together with its horizon. A linear program has no seeds, so its one matches. */
static ds_status match_numbers(struct reuse *reuse, size_t axis, struct arena *scratch,
                               ds_error *error) {
    const struct sweep *sweep = reuse->plan->sweep;
    const size_t count = reuse->old.partition.sizes[axis];
    NEW(&reuse->arena, reuse->matches[axis], reuse->plan->partition.sizes[axis], error);
    if (axis == BY_SEED && sweep->kind == PROBLEM_SWEEP)
        return DRIFTSWEEP_OK;
    const char *values;
    const uint64_t *slots = NULL;
    struct keyed *sorted;
    TRY(results_read(&reuse->old, axis == BY_V ? Q_V : Q_SEED, NULL, scratch, &values, error));
    if (axis == BY_V)
        TRY(results_read(&reuse->old, Q_SLOTS, NULL, scratch, &slots, error));
    NEW(scratch, sorted, count, error);
    for (size_t i = 0; i < count; i++) {
        sorted[i] = (struct keyed){{0, slots ? slots[i] : 0}, i};
        memcpy(sorted[i].key, values + 8 * i, 8);
    }
    qsort(sorted, count, sizeof *sorted, compare_keys);
    for (size_t i = 0; i < reuse->plan->partition.sizes[axis]; i++) {
        struct keyed wanted = {{slots ? 0 : seed_at(&sweep->seeds, i), slots ? sweep->slots[i] : 0},
                               0};
        if (slots)
            memcpy(wanted.key, &sweep->v.values[i], 8);
        const struct keyed *found = bsearch(&wanted, sorted, count, sizeof *sorted, compare_keys);
        reuse->matches[axis][i] = found ? (uint32_t)found->index : NO_MATCH;
    }
    return DRIFTSWEEP_OK;
}

static const char *obstacle(const struct reuse *reuse) {
    const struct sweep *sweep = reuse->plan->sweep;
    const struct results_layout *old = &reuse->old.layout;
    if (old->shape.has[Q_TOPOLOGY] != (sweep->kind == NETWORK_SWEEP))
        return "it holds another kind of sweep";
    if (old->header.warmup != sweep->warmup)
        return "its warmup differs";
    if (sweep->window && old->header.window != sweep->window)
        return "its series window differs";
    for (size_t field = 0; field < QUANTITIES; field++)
        if (shape_has_row_entry(&reuse->plan->shape, field) && !old->shape.has[field])
            return "it recorded less than this sweep does";
    return NULL;
}

ds_status reuse_open(struct reuse *reuse, const char *path, const struct plan *plan,
                     const struct reporter *reporter, ds_error *error) {
    *reuse = (struct reuse){.plan = plan};
    TRY(results_open(&reuse->old, path, true, error));
    if (obstacle(reuse)) {
        WARN(reporter, IN_FILE(path), "nothing can be reused: %s", obstacle(reuse));
        return DRIFTSWEEP_OK;
    }
    ds_status status = DRIFTSWEEP_OK;
    for (size_t axis = 0; axis < INSTANCE_AXES && !status; axis++) {
        struct lookup known = {0};
        struct arena scratch = {0};
        status = axis >= BY_V
                     ? match_numbers(reuse, axis, &scratch, error)
                     : match_texts(reuse, axis, axis == BY_POLICY ? Q_POLICY : Q_MODEL_SHA256,
                                   &known, error);
        lookup_free(&known);
        arena_free(&scratch);
    }
    return status;
}

/* The entries of a new box that the old file has, sorted by their old index. */
struct overlap {
    struct keyed *entries[INSTANCE_AXES]; /* the key is the old index */
    size_t counts[INSTANCE_AXES];
    uint64_t first_row;
    double *rows;
    uint8_t *finished;
};

/* The two dimensions, at most, that a field has within one instance. */
static void inner_sizes(const uint64_t *sizes, unsigned dimensions, uint64_t inner[2]) {
    inner[0] = inner[1] = 1;
    for (size_t i = DIM_DEVICE, used = 0; i < DIMENSIONS && used < 2; i++)
        if (dimensions & ALONG(i))
            inner[used++] = sizes[i];
}

/* `run` is a box of positions in the overlap, whose old indices are consecutive. */
static ds_status copy_field(struct reuse *reuse, const struct overlap *overlap,
                            const struct box *run, size_t field, struct arena *scratch,
                            ds_error *error) {
    const struct shape *shape = &reuse->plan->shape;
    struct slab slab = slab_of_box(shape, run);
    for (size_t i = 0; i < INSTANCE_AXES; i++)
        slab.start[i] = overlap->entries[i][run->start[i]].key[0];
    for (size_t i = DIM_DEVICE; i < DIMENSIONS; i++)
        slab.count[i] = smaller(shape->sizes[i], reuse->old.layout.shape.sizes[i]);
    const double *values;
    TRY(results_read(&reuse->old, field, &slab, scratch, &values, error));
    uint64_t read[2];
    uint64_t kept[2];
    inner_sizes(slab.count, quantities[field].dimensions, read);
    inner_sizes(shape->sizes, quantities[field].dimensions, kept);
    uint64_t at[INSTANCE_AXES];
    memcpy(at, run->start, sizeof at);
    for (size_t i = 0; i < box_instances(run);
         i++, box_step(run, at), values += read[0] * read[1]) {
        uint64_t index[INSTANCE_AXES];
        for (size_t axis = 0; axis < INSTANCE_AXES; axis++)
            index[axis] = overlap->entries[axis][at[axis]].index;
        const uint64_t row =
            partition_position(&reuse->plan->partition, index) - overlap->first_row;
        double *target = overlap->rows + row * shape->row_width + shape->offsets[field];
        for (size_t outer = 0; outer < read[0]; outer++)
            memcpy(target + outer * kept[1], values + outer * read[1], read[1] * sizeof *values);
        /* A row starts with quality or objective, which is NaN only outside an old shard. */
        if (shape->offsets[field] == 0 && !isnan(*target)) {
            overlap->finished[row] = true;
            reuse->copied++;
        }
    }
    return DRIFTSWEEP_OK;
}

static ds_status copy_runs(struct reuse *reuse, const struct overlap *overlap, struct box *run,
                           size_t axis, ds_error *error) {
    ds_status status = DRIFTSWEEP_OK;
    if (axis == INSTANCE_AXES) {
        for (size_t field = 0; field < QUANTITIES && !status; field++) {
            struct arena scratch = {0};
            if (shape_has_row_entry(&reuse->plan->shape, field))
                status = copy_field(reuse, overlap, run, field, &scratch, error);
            arena_free(&scratch);
        }
        return status;
    }
    const struct keyed *entries = overlap->entries[axis];
    for (size_t first = 0, end; first < overlap->counts[axis] && !status; first = end) {
        for (end = first + 1;
             end < overlap->counts[axis] && entries[end].key[0] == entries[end - 1].key[0] + 1;)
            end++;
        run->start[axis] = first;
        run->count[axis] = end - first;
        status = copy_runs(reuse, overlap, run, axis + 1, error);
    }
    return status;
}

static ds_status copy_box(struct reuse *reuse, const struct box *box, struct overlap *overlap,
                          struct arena *scratch, ds_error *error) {
    for (size_t axis = 0; axis < INSTANCE_AXES; axis++) {
        NEW(scratch, overlap->entries[axis], box->count[axis], error);
        size_t count = 0;
        for (uint64_t i = box->start[axis]; i < box->start[axis] + box->count[axis]; i++)
            if (reuse->matches[axis][i] != NO_MATCH)
                overlap->entries[axis][count++] = (struct keyed){{reuse->matches[axis][i], 0}, i};
        qsort(overlap->entries[axis], count, sizeof(struct keyed), compare_keys);
        overlap->counts[axis] = count;
    }
    struct box run;
    return copy_runs(reuse, overlap, &run, 0, error);
}

ds_status reuse_fill(struct reuse *reuse, struct span units, double *rows, uint8_t *finished,
                     ds_error *error) {
    const struct partition *partition = &reuse->plan->partition;
    struct overlap overlap = {.first_row = partition_instances_before(partition, units.first)};
    overlap.rows = rows;
    overlap.finished = finished;
    ds_status status = DRIFTSWEEP_OK;
    while (reuse->matches[BY_SEED] && units.first < units.end && !status) {
        struct arena scratch = {0};
        const struct box box = partition_take_box(partition, &units);
        status = copy_box(reuse, &box, &overlap, &scratch, error);
        arena_free(&scratch);
    }
    return status;
}

void reuse_close(struct reuse *reuse) {
    results_close(&reuse->old, DRIFTSWEEP_OK, NULL);
    arena_free(&reuse->arena);
}
