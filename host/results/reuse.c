#include "results/reuse.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "results/sources.h"
#include "support/integers.h"
#include "sweep/kind.h"

#define NO_MATCH UINT32_MAX
/* One read across some unwanted entries is much cheaper than a read for each wanted one. */
enum { LONGEST_GAP = 256, MOST_READ_VALUES = 1 << 22 };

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

static ds_status list_meanings(struct reuse *reuse, struct lookup *known, ds_error *error) {
    const size_t count = reuse->old.partition.sizes[BY_SCENARIO];
    NEW(&reuse->arena, reuse->outlines, count, error);
    for (size_t i = 0; i < count; i++) {
        struct digest meaning;
        reuse->outlines[i] = i ? reuse->outlines[i - 1] : NULL;
        TRY(results_identify(&reuse->old, reuse->plan->sweep->kind->code, i, &reuse->arena,
                             &reuse->outlines[i], &meaning, error));
        TRY(lookup_put_text(known, meaning.hex, i, error));
    }
    return DRIFTSWEEP_OK;
}

static ds_status list_texts(struct reuse *reuse, size_t axis, struct lookup *known,
                            ds_error *error) {
    const char **texts;
    TRY(results_read(&reuse->old,
                     schema_find(reuse->old.schema, axis == BY_POLICY ? "policy" : "model_sha256"),
                     NULL, &reuse->arena, &texts, error));
    for (size_t i = 0; i < reuse->old.partition.sizes[axis]; i++)
        TRY(lookup_put_text(known, texts[i], i, error));
    return DRIFTSWEEP_OK;
}

static ds_status match_texts(struct reuse *reuse, size_t axis, struct lookup *known,
                             ds_error *error) {
    const struct sweep *sweep = reuse->plan->sweep;
    TRY(axis == BY_SCENARIO && sweep->kind->code ? list_meanings(reuse, known, error)
                                                 : list_texts(reuse, axis, known, error));
    NEW(&reuse->arena, reuse->matches[axis], reuse->plan->partition.sizes[axis], error);
    for (size_t i = 0; i < reuse->plan->partition.sizes[axis]; i++)
        reuse->matches[axis][i] = (uint32_t)lookup_get_text(
            known, axis == BY_POLICY ? sweep->policy_names[i] : sweep->scenarios[i].meaning.hex);
    return DRIFTSWEEP_OK;
}

/* A V matches together with its horizon. In a kind with no seeds, the one seed matches. */
static ds_status match_numbers(struct reuse *reuse, size_t axis, struct arena *scratch,
                               ds_error *error) {
    const struct sweep *sweep = reuse->plan->sweep;
    const size_t count = reuse->old.partition.sizes[axis];
    NEW(&reuse->arena, reuse->matches[axis], reuse->plan->partition.sizes[axis], error);
    if (axis == BY_SEED && !sweep->kind->reading.has_seeds)
        return DRIFTSWEEP_OK;
    const char *values;
    const uint64_t *slots = NULL;
    struct keyed *sorted;
    TRY(results_read(&reuse->old, schema_find(reuse->old.schema, axis == BY_V ? "V" : "seed"), NULL,
                     scratch, &values, error));
    if (axis == BY_V)
        TRY(results_read(&reuse->old, schema_find(reuse->old.schema, "slots"), NULL, scratch,
                         &slots, error));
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

/* The old file's, or NULL. */
static const struct quantity *same_quantity(const struct reuse *reuse,
                                            const struct quantity *ours) {
    const struct quantity *theirs = schema_find(reuse->old.schema, ours->name);
    return theirs && theirs->role == OF_INSTANCE && theirs->rank == ours->rank ? theirs : NULL;
}

static const char *obstacle(const struct reuse *reuse) {
    const struct sweep *sweep = reuse->plan->sweep;
    const struct results *old = &reuse->old;
    const struct schema *schema = &reuse->plan->schema;
    if (strcmp(schema_dimension(old->schema, BY_SCENARIO)->name, sweep->kind->names.scenario) != 0)
        return "it holds another kind of sweep";
    if (old->header.warmup != sweep->warmup)
        return "its warmup differs";
    if (sweep->window && old->header.window != sweep->window)
        return "its series window differs";
    /* Code says itself what it records. What the old file lacks is another scenario's. */
    for (size_t i = 0; i < schema_count(schema) && !sweep->kind->code; i++)
        if (schema_at(schema, i)->role == OF_INSTANCE && !is_diagnostic(schema_at(schema, i)) &&
            !same_quantity(reuse, schema_at(schema, i)))
            return "it recorded less than this sweep does";
    return NULL;
}

ds_status reuse_open(struct reuse *reuse, const char *path, const struct plan *plan,
                     const struct callbacks *callbacks, ds_error *error) {
    *reuse = (struct reuse){.plan = plan};
    TRY(results_open(&reuse->old, path, true, error));
    if (reuse->old.is_unsealed)
        WARN(callbacks, IN_FILE(path), UNSEALED);
    if (obstacle(reuse)) {
        WARN(callbacks, IN_FILE(path), "nothing can be reused: %s", obstacle(reuse));
        return DRIFTSWEEP_OK;
    }
    ds_status status = DRIFTSWEEP_OK;
    for (size_t axis = 0; axis < INSTANCE_AXES && !status; axis++) {
        struct lookup known = {0};
        struct arena scratch = {0};
        status = axis == BY_V || axis == BY_SEED ? match_numbers(reuse, axis, &scratch, error)
                                                 : match_texts(reuse, axis, &known, error);
        lookup_free(&known);
        arena_free(&scratch);
    }
    return status;
}

/* The entries of a new box that the old file has, sorted by their old index. */
struct overlap {
    struct keyed *entries[INSTANCE_AXES]; /* the key is the old index */
    size_t counts[INSTANCE_AXES];
    uint64_t first_place;
    double *results;
    uint8_t *finished;
};

/* The place among the batch's instances of the one at `at` in the overlap, or NOT_FOUND if it lies
 * outside the old file's shard. */
static size_t place_of(const struct reuse *reuse, const struct overlap *overlap,
                       const uint64_t *at) {
    uint64_t old_index[INSTANCE_AXES];
    uint64_t index[INSTANCE_AXES];
    for (size_t axis = 0; axis < INSTANCE_AXES; axis++) {
        old_index[axis] = overlap->entries[axis][at[axis]].key[0];
        index[axis] = overlap->entries[axis][at[axis]].index;
    }
    const uint64_t unit = partition_unit_of(&reuse->old.partition, old_index);
    if (!header_has_unit(&reuse->old.header, unit))
        return NOT_FOUND;
    return partition_position(&reuse->plan->partition, index) - overlap->first_place;
}

/* Copies an array of `read` sizes into the corner of one of `kept` sizes. Gives the rest of `from`.
 */
static const double *copy_corner(const double *from, double *to, const uint64_t *read,
                                 const uint64_t *kept, size_t rank) {
    if (rank <= 1) {
        const size_t count = rank ? read[0] : 1;
        memcpy(to, from, count * sizeof *from);
        return from + count;
    }
    size_t stride = 1;
    for (size_t i = 1; i < rank; i++)
        stride *= kept[i];
    for (size_t i = 0; i < read[0]; i++)
        from = copy_corner(from, to + i * stride, read + 1, kept + 1, rank - 1);
    return from;
}

/* `places` has one for each instance of `old_box`. The files may differ in their padding. */
static ds_status copy_quantity(const struct reuse *reuse, const struct overlap *overlap,
                               const struct box *old_box, const size_t *places,
                               const struct quantity *ours, struct arena *scratch,
                               ds_error *error) {
    const struct schema *schema = &reuse->plan->schema;
    const struct quantity *theirs = same_quantity(reuse, ours);
    if (!theirs)
        return DRIFTSWEEP_OK;
    const size_t outer = schema_instance_rank(schema);
    const struct slab kept = slab_of_all(schema, ours);
    struct slab read = slab_of_box(reuse->old.schema, theirs, old_box);
    size_t width = 1;
    for (size_t i = outer; i < ours->rank; i++) {
        read.count[i] = smaller(read.count[i], kept.count[i]);
        width *= read.count[i];
    }
    const double *values;
    TRY(results_read(&reuse->old, theirs, &read, scratch, &values, error));
    for (size_t i = 0; i < box_instances(old_box); i++)
        if (places[i] != NOT_FOUND)
            copy_corner(values + i * width,
                        overlap->results + places[i] * schema->result_width + ours->offset,
                        read.count + outer, kept.count + outer, ours->rank - outer);
    return DRIFTSWEEP_OK;
}

/* `run` is a box of positions in the overlap, whose old indices ascend and lie close together. */
static ds_status copy_run(struct reuse *reuse, const struct overlap *overlap, const struct box *run,
                          ds_error *error) {
    const struct schema *schema = &reuse->plan->schema;
    struct box old_box = *run;
    uint64_t at[INSTANCE_AXES];
    for (size_t axis = 0; axis < INSTANCE_AXES; axis++) {
        at[axis] = run->start[axis];
        old_box.start[axis] = overlap->entries[axis][at[axis]].key[0];
        old_box.count[axis] = overlap->entries[axis][at[axis] + run->count[axis] - 1].key[0] + 1 -
                              old_box.start[axis];
    }
    size_t *places;
    NEED(places, calloc(box_instances(&old_box), sizeof *places), error);
    for (size_t i = 0; i < box_instances(&old_box); i++)
        places[i] = NOT_FOUND;
    for (size_t step = 0; step < box_instances(run); step++, box_step(run, at)) {
        size_t i = 0;
        for (size_t axis = 0; axis < INSTANCE_AXES; axis++)
            i = i * old_box.count[axis] + overlap->entries[axis][at[axis]].key[0] -
                old_box.start[axis];
        places[i] = place_of(reuse, overlap, at);
        if (places[i] != NOT_FOUND) {
            overlap->finished[places[i]] = true;
            reuse->copied++;
        }
    }
    ds_status status = DRIFTSWEEP_OK;
    for (size_t i = 0; i < schema_count(schema) && !status; i++) {
        struct arena scratch = {0};
        if (schema_at(schema, i)->role == OF_INSTANCE)
            status = copy_quantity(reuse, overlap, &old_box, places, schema_at(schema, i), &scratch,
                                   error);
        arena_free(&scratch);
    }
    free(places);
    return status;
}

static ds_status copy_runs(struct reuse *reuse, const struct overlap *overlap, struct box *run,
                           size_t depth, uint64_t room, ds_error *error) {
    if (depth == INSTANCE_AXES)
        return copy_run(reuse, overlap, run, error);
    ds_status status = DRIFTSWEEP_OK;
    /* The room goes first to the axes that lie together in a file. */
    static const size_t order[INSTANCE_AXES] = {BY_V, BY_POLICY, BY_SEED, BY_SCENARIO};
    const size_t axis = order[depth];
    const struct keyed *entries = overlap->entries[axis];
    for (size_t first = 0, end; first < overlap->counts[axis] && !status; first = end) {
        for (end = first + 1; end < overlap->counts[axis] &&
                              entries[end].key[0] > entries[end - 1].key[0] &&
                              entries[end].key[0] - entries[end - 1].key[0] <= LONGEST_GAP &&
                              entries[end].key[0] - entries[first].key[0] < room;)
            end++;
        run->start[axis] = first;
        run->count[axis] = end - first;
        status = copy_runs(reuse, overlap, run, depth + 1,
                           room / (entries[end - 1].key[0] + 1 - entries[first].key[0]), error);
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
    return copy_runs(reuse, overlap, &run, 0,
                     divide_up(MOST_READ_VALUES, reuse->plan->schema.result_width), error);
}

static void move_cited_lines(const struct reuse *reuse, const struct box *box,
                             const struct overlap *overlap) {
    const struct plan *plan = reuse->plan;
    const size_t offset = schema_find(&plan->schema, plan->sweep->kind->code->cited_line)->offset;
    uint64_t index[INSTANCE_AXES];
    memcpy(index, box->start, sizeof index);
    for (size_t i = 0; i < box_instances(box); i++, box_step(box, index)) {
        const size_t place = partition_position(&plan->partition, index) - overlap->first_place;
        const size_t scenario = index[BY_SCENARIO];
        if (overlap->finished[place])
            move_cited_line(&overlap->results[place * plan->schema.result_width + offset],
                            reuse->outlines[reuse->matches[BY_SCENARIO][scenario]]->tokens,
                            plan->sweep->scenarios[scenario].outline->tokens);
    }
}

ds_status reuse_fill(struct reuse *reuse, struct span units, double *results, uint8_t *finished,
                     ds_error *error) {
    const struct partition *partition = &reuse->plan->partition;
    struct overlap overlap = {.first_place = partition_instances_before(partition, units.first)};
    overlap.results = results;
    overlap.finished = finished;
    ds_status status = DRIFTSWEEP_OK;
    while (reuse->matches[BY_SEED] && units.first < units.end && !status) {
        struct arena scratch = {0};
        const struct box box = partition_take_box(partition, &units);
        status = copy_box(reuse, &box, &overlap, &scratch, error);
        if (!status && reuse->outlines)
            move_cited_lines(reuse, &box, &overlap);
        arena_free(&scratch);
    }
    return status;
}

void reuse_append_changes(const struct reuse *reuse, struct buffer *out) {
    const struct sweep *sweep = reuse->plan->sweep;
    const uint32_t *matches = reuse->matches[BY_SCENARIO];
    bool lacks_any = false;
    for (size_t i = 0; matches && i < sweep->scenario_count; i++)
        lacks_any |= matches[i] == NO_MATCH;
    if (lacks_any)
        append_changed_files(&reuse->old, sweep->files, sweep->file_count, out);
}

void reuse_close(struct reuse *reuse) {
    results_close(&reuse->old, DRIFTSWEEP_OK, NULL);
    arena_free(&reuse->arena);
}
