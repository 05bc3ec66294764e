#include "results/merge.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "results/file.h"
#include "support/integers.h"

enum { PIECE_VALUES = 1 << 20, MOST_LISTED = 20 };

struct shard {
    const char *path;
    bool readable;
    struct results_header header;
};

struct merger {
    struct arena arena;
    struct shard *shards;
    size_t count;
    struct buffer complaints;
    size_t complaint_count;
    struct results output;
};

PRINTF(2) static void complain(struct merger *merger, const char *format, ...) {
    if (merger->complaint_count++ >= MOST_LISTED)
        return;
    ds_error complaint;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(complaint.message, sizeof complaint.message, format, arguments);
    va_end(arguments);
    buffer_format(&merger->complaints, "\n  %s", complaint.message);
}

static void inspect(struct merger *merger, struct shard *shard) {
    struct results results;
    ds_error error;
    if (results_open(&results, shard->path, true, &error))
        complain(merger, "%s", error.message);
    else if (!results.layout.header.shard_count)
        complain(merger, "%s: this is a whole sweep, not a shard", shard->path);
    else
        shard->readable = true;
    shard->header = results.layout.header;
    results_close(&results, DRIFTSWEEP_OK, NULL);
}

static bool same_split(const struct shard *a, const struct shard *b) {
    return a->readable && b->readable && strcmp(a->header.sweep.hex, b->header.sweep.hex) == 0 &&
           a->header.shard_count == b->header.shard_count && a->header.v_slice == b->header.v_slice;
}

/* The split that most files belong to, so that it is the stray file that gets called foreign. */
static const struct shard *find_usual(const struct merger *merger) {
    const struct shard *usual = NULL;
    size_t lead = 0;
    for (const struct shard *shard = merger->shards; shard < merger->shards + merger->count;
         shard++) {
        if (!shard->readable)
            continue;
        usual = lead ? usual : shard;
        lead = same_split(usual, shard) ? lead + 1 : lead - 1;
    }
    return usual;
}

static int compare_shards(const void *left, const void *right) {
    const uint64_t a = ((const struct shard *)left)->header.shard_index;
    const uint64_t b = ((const struct shard *)right)->header.shard_index;
    return (a > b) - (a < b);
}

static void complain_missing(struct merger *merger, uint64_t first, uint64_t end, uint64_t count) {
    if (end == first + 1)
        complain(merger, "shard %" PRIu64 " of %" PRIu64 " is missing", first, count);
    else if (end > first)
        complain(merger, "shards %" PRIu64 " to %" PRIu64 " of %" PRIu64 " are missing", first,
                 end - 1, count);
}

static void check_set(struct merger *merger) {
    if (!find_usual(merger))
        return;
    const struct shard usual = *find_usual(merger);
    const uint64_t count = usual.header.shard_count;
    qsort(merger->shards, merger->count, sizeof *merger->shards, compare_shards);
    const struct shard *previous = NULL;
    for (const struct shard *shard = merger->shards; shard < merger->shards + merger->count;
         shard++) {
        const struct results_header *header = &shard->header;
        const uint64_t expected = previous ? previous->header.shard_index + 1 : 0;
        if (!shard->readable)
            continue;
        if (!same_split(&usual, shard)) {
            complain(merger, "%s: foreign: it is from a different %s than %s", shard->path,
                     header->shard_count == count ? "sweep" : "number of shards", usual.path);
        } else if (previous && header->shard_index < expected) {
            complain(merger, "%s: shard %" PRIu64 " is repeated: it is also in %s", shard->path,
                     header->shard_index, previous->path);
        } else {
            complain_missing(merger, expected, header->shard_index, count);
            if (header->shard_index == expected &&
                header->units.first != (previous ? previous->header.units.end : 0))
                complain(merger, "%s: foreign: its share does not follow on from the shard before",
                         shard->path);
            previous = shard;
        }
    }
    complain_missing(merger, previous ? previous->header.shard_index + 1 : 0, count, count);
}

static ds_status copy_slab(const struct results *from, const struct results *to, size_t field,
                           const struct slab *slab, ds_error *error) {
    struct arena scratch = {0};
    const void *values;
    ds_status status = results_read(from, field, slab, &scratch, &values, error);
    if (!status)
        status = results_write(to, field, slab, values, error);
    arena_free(&scratch);
    return status;
}

/* Copies a range of a field's first dimension, a piece at a time. */
static ds_status copy_along(const struct results *from, const struct results *to, size_t field,
                            struct span range, ds_error *error) {
    const struct quantity quantity = results_field(from, field);
    struct slab slab = slab_of_all(&from->layout.shape);
    const size_t first =
        quantity.dimensions ? (size_t)__builtin_ctz(quantity.dimensions) : DIM_SCENARIO;
    range.end = smaller(range.end, quantity.dimensions ? slab.count[first] : 1);
    slab.count[first] = 1;
    const uint64_t step = field == Q_DESCRIPTION
                              ? 16
                              : divide_up(PIECE_VALUES, slab_values(&slab, quantity.dimensions));
    for (; range.first < range.end; range.first += step) {
        slab.start[first] = range.first;
        slab.count[first] = smaller(step, range.end - range.first);
        TRY(copy_slab(from, to, field, &slab, error));
    }
    return DRIFTSWEEP_OK;
}

static ds_status copy_shard(const struct results *from, const struct results *to, bool is_first,
                            ds_error *error) {
    struct span units = from->layout.header.units;
    /* Of the shards that share a scenario, the one that has its first unit gives its theory. */
    const struct span scenarios = {
        partition_scenarios(&from->partition, (struct span){0, units.first}).end,
        partition_scenarios(&from->partition, (struct span){0, units.end}).end};
    for (size_t field = 0; field < MOST_FIELDS_IN_FILE; field++) {
        const enum role role = results_has(to, field) ? results_field(to, field).role : OF_INSTANCE;
        if (role == OF_SCENARIO || (role <= CONSTANT && is_first))
            TRY(copy_along(from, to, field,
                           role == OF_SCENARIO ? scenarios : (struct span){0, UINT64_MAX}, error));
    }
    while (units.first < units.end) {
        const struct box box = results_take_box(from, &units);
        const struct slab slab = slab_of_box(&from->layout.shape, &box);
        for (size_t field = 0; field < QUANTITIES; field++)
            if (shape_has_row_entry(&to->layout.shape, field))
                TRY(copy_slab(from, to, field, &slab, error));
    }
    return DRIFTSWEEP_OK;
}

static ds_status add_shard(struct merger *merger, size_t index, const char *path,
                           struct results *input, ds_error *error) {
    TRY(results_open(input, merger->shards[index].path, false, error));
    if (index == 0) {
        struct results_layout layout = input->layout;
        layout.header.shard_count = 0;
        layout.header.provenance = (struct provenance){"", ""};
        for (const struct shard *shard = merger->shards; shard < merger->shards + merger->count;
             shard++)
            if (strcmp(shard->header.provenance.backend, "none") != 0)
                provenance_add(&layout.header.provenance, shard->header.provenance.backend,
                               shard->header.provenance.device);
        TRY(results_create(&merger->output, path, &layout, error));
    }
    return copy_shard(input, &merger->output, index == 0, error);
}

static ds_status merge(struct merger *merger, const char *const *shard_paths, const char *path,
                       const struct reporter *reporter, ds_error *error) {
    NEW(&merger->arena, merger->shards, merger->count, error);
    for (size_t i = 0; i < merger->count; i++) {
        merger->shards[i].path = shard_paths[i];
        inspect(merger, &merger->shards[i]);
    }
    check_set(merger);
    if (merger->complaint_count)
        return REFUSE(error, NOWHERE, "cannot merge, so nothing was written:%s%s",
                      buffer_string(&merger->complaints),
                      merger->complaint_count > MOST_LISTED ? "\n  and more" : "");
    for (size_t i = 0; i < merger->count; i++) {
        const driftsweep_progress progress = {(double)i / (double)merger->count, 0, -1, "shards"};
        if (report_progress(reporter, &progress)) {
            error_write(error, NOWHERE,
                        "stopped before the merge was done; the shards are unchanged");
            return DRIFTSWEEP_STOPPED;
        }
        struct results input;
        TRY(results_close(&input, add_shard(merger, i, path, &input, error), error));
    }
    return DRIFTSWEEP_OK;
}

ds_status merge_shards(const char *const *shard_paths, size_t count, const char *path,
                       const struct reporter *reporter, ds_error *error) {
    struct merger merger = {.count = count};
    const ds_status status =
        results_close(&merger.output, merge(&merger, shard_paths, path, reporter, error), error);
    buffer_free(&merger.complaints);
    arena_free(&merger.arena);
    return status;
}
