#include "results/merge.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "results/sources.h"
#include "support/integers.h"

enum { PIECE_VALUES = 1 << 20, MOST_LISTED = 20 };

struct shard {
    const char *path;
    bool readable;
    struct results_header header;
    size_t result_width;
};

struct merger {
    struct arena arena;
    struct shard *shards;
    size_t count;
    struct buffer complaints;
    size_t complaint_count;
    struct results fullest; /* open throughout, since the output takes its schema */
    struct results output;
    const struct merge_request *request;
    const struct code_rules *code; /* of their kind, or NULL */
    bool texts_differ;             /* in nothing that changes a result */
    bool has_gaps;
    const struct outline *from_outline; /* these two are the last that were needed */
    const struct outline *to_outline;
    struct buffer present; /* struct span[] */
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
    else if (!results.header.is_shard)
        complain(merger, "%s: this is a whole sweep, not a shard", shard->path);
    else
        shard->readable = true;
    for (const struct kind *const *kind = merger->request->kinds; shard->readable && *kind; kind++)
        if (strcmp((*kind)->names.stored, results.header.kind) == 0)
            merger->code = (*kind)->code;
    if (shard->readable && results.is_unsealed)
        WARN(merger->request->callbacks, IN_FILE(shard->path), UNSEALED);
    shard->header = results.header;
    shard->result_width = shard->readable ? results.schema->result_width : 0;
    results_close(&results, DRIFTSWEEP_OK, NULL);
}

static bool same_split(const struct shard *a, const struct shard *b) {
    return a->readable && b->readable && same_sweep(&a->header.sweep, &b->header.sweep) &&
           a->header.shard_count == b->header.shard_count;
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
    if (merger->request->is_partial)
        return;
    if (end == first + 1)
        complain(merger, "shard %" PRIu64 " of %" PRIu64 " is missing", first, count);
    else if (end > first)
        complain(merger, "shards %" PRIu64 " to %" PRIu64 " of %" PRIu64 " are missing", first,
                 end - 1, count);
}

static void append_changes(const struct results *a, const struct results *b, struct buffer *out) {
    struct arena arena = {0};
    struct input_file *files;
    size_t count;
    if (!results_input_files(a, &arena, &files, &count, NULL))
        append_changed_files(b, files, count, out);
    arena_free(&arena);
}

static void complain_foreign(struct merger *merger, const struct shard *shard,
                             const struct shard *usual) {
    struct results ours = {0};
    struct results theirs = {0};
    struct buffer changes = {0};
    if (!results_open(&ours, usual->path, false, NULL) &&
        !results_open(&theirs, shard->path, false, NULL))
        append_changes(&ours, &theirs, &changes);
    complain(merger, "%s: foreign: it is from a different %s than %s%s%s", shard->path,
             shard->header.shard_count == usual->header.shard_count ? "sweep" : "number of shards",
             usual->path, changes.size ? "; they differ in " : "", buffer_string(&changes));
    buffer_free(&changes);
    results_close(&ours, DRIFTSWEEP_OK, NULL);
    results_close(&theirs, DRIFTSWEEP_OK, NULL);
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
            complain_foreign(merger, shard, &usual);
        } else if (previous && header->shard_index < expected) {
            complain(merger, "%s: shard %" PRIu64 " is repeated: it is also in %s", shard->path,
                     header->shard_index, previous->path);
        } else {
            complain_missing(merger, expected, header->shard_index, count);
            const bool follows_on =
                header->shard_index != expected ||
                header->units.first == (previous ? previous->header.units.end : 0);
            if (!merger->code && (!follows_on || header->v_slice != usual.header.v_slice))
                complain(merger, "%s: foreign: its share does not follow on from the shard before",
                         shard->path);
            previous = shard;
        }
    }
    complain_missing(merger, previous ? previous->header.shard_index + 1 : 0, count, count);
}

/* `quantity` is the output's. */
static ds_status copy_slab(const struct results *from, struct results *to,
                           const struct quantity *quantity, const struct slab *slab,
                           ds_error *error) {
    const struct quantity *theirs = schema_find(from->schema, quantity->name);
    const bool alike = theirs && theirs->type == quantity->type && theirs->rank == quantity->rank;
    /* A shard from an earlier release may lack diagnostics, or a later addition to theory. */
    if (!theirs && (quantity->role == OF_SCENARIO || is_diagnostic(quantity)))
        return DRIFTSWEEP_OK;
    struct arena scratch = {0};
    const void *values;
    ds_status status = results_read(from, alike ? theirs : NULL, slab, &scratch, &values, error);
    if (!status)
        status = results_write(to, quantity, slab, values, error);
    arena_free(&scratch);
    return status;
}

/* Copies a range of a quantity's first dimension, a piece at a time. */
static ds_status copy_along(const struct results *from, struct results *to,
                            const struct quantity *quantity, struct span range, ds_error *error) {
    struct slab slab = slab_of_all(to->schema, quantity);
    range.end = smaller(range.end, quantity->rank ? slab.count[0] : 1);
    slab.count[0] = 1;
    const bool may_be_long = quantity->type == TEXT && quantity->role == OF_SCENARIO;
    const uint64_t step =
        may_be_long ? 16 : divide_up(PIECE_VALUES, slab_values(&slab, quantity->rank));
    for (; range.first < range.end; range.first += step) {
        slab.start[0] = range.first;
        slab.count[0] = smaller(step, range.end - range.first);
        TRY(copy_slab(from, to, quantity, &slab, error));
    }
    return DRIFTSWEEP_OK;
}

ds_status copy_axes(const struct results *from, struct results *to, ds_error *error) {
    for (size_t i = 0; i < schema_count(to->schema); i++) {
        const struct quantity *quantity = schema_at(to->schema, i);
        if (quantity->role != OF_SCENARIO && quantity->role != OF_INSTANCE)
            TRY(copy_along(from, to, quantity, (struct span){0, UINT64_MAX}, error));
    }
    return DRIFTSWEEP_OK;
}

/* Makes a scenario's instances cite the lines of the text that the output has. */
static ds_status move_cited_lines(struct merger *merger, const struct results *from, struct box box,
                                  struct arena *scratch, ds_error *error) {
    struct results *to = &merger->output;
    const struct quantity *cited = schema_find(to->schema, merger->code->cited_line);
    struct digest meaning;
    TRY(results_identify(from, merger->code, box.start[BY_SCENARIO], &merger->arena,
                         &merger->from_outline, &meaning, error));
    TRY(results_identify(to, merger->code, box.start[BY_SCENARIO], &merger->arena,
                         &merger->to_outline, &meaning, error));
    if (!cited || !merger->from_outline || !merger->to_outline)
        return DRIFTSWEEP_OK;
    const struct slab slab = slab_of_box(to->schema, cited, &box);
    double *lines;
    TRY(results_read(to, cited, &slab, scratch, &lines, error));
    for (size_t i = 0; i < box_instances(&box); i++)
        move_cited_line(&lines[i], merger->from_outline->tokens, merger->to_outline->tokens);
    return results_write(to, cited, &slab, lines, error);
}

static ds_status copy_box(struct merger *merger, const struct results *from, struct box box,
                          ds_error *error) {
    const struct schema *schema = merger->output.schema;
    for (size_t i = 0; i < schema_count(schema); i++) {
        const struct slab slab = slab_of_box(schema, schema_at(schema, i), &box);
        if (schema_at(schema, i)->role == OF_INSTANCE)
            TRY(copy_slab(from, &merger->output, schema_at(schema, i), &slab, error));
    }
    const uint64_t end = box.start[BY_SCENARIO] + box.count[BY_SCENARIO];
    ds_status status = DRIFTSWEEP_OK;
    for (box.count[BY_SCENARIO] = 1;
         merger->texts_differ && !status && box.start[BY_SCENARIO] < end;
         box.start[BY_SCENARIO]++) {
        struct arena scratch = {0};
        status = move_cited_lines(merger, from, box, &scratch, error);
        arena_free(&scratch);
    }
    return status;
}

static ds_status copy_shard(struct merger *merger, const struct results *from, size_t index,
                            ds_error *error) {
    struct results *to = &merger->output;
    const struct schema *schema = to->schema;
    struct span units = from->header.units;
    /* The shard that has a scenario's first unit gives its theory. If that is missing, the next
     * gives the rest. */
    struct span scenarios = results_own_scenarios(from);
    const uint64_t reached = index ? merger->shards[index - 1].header.units.end : 0;
    if (units.first < units.end)
        scenarios.first =
            larger(partition_scenarios(&from->partition, units).first,
                   partition_scenarios(&from->partition, (struct span){0, reached}).end);
    for (size_t i = 0; i < schema_count(schema); i++)
        if (schema_at(schema, i)->role == OF_SCENARIO)
            TRY(copy_along(from, to, schema_at(schema, i), scenarios, error));
    while (units.first < units.end) {
        TRY(send_phase(merger->request->callbacks, "merging",
                       (double)units.first / (double)to->header.units.end, false, error));
        TRY(copy_box(merger, from, results_take_box(from, &units), error));
    }
    return DRIFTSWEEP_OK;
}

/* Units of another size do not fit the output, so such a shard leaves a gap. */
static void keep_fitting_shards(struct merger *merger) {
    const uint64_t v_slice = merger->shards->header.v_slice;
    size_t kept = 0;
    for (size_t i = 0; i < merger->count; i++) {
        if (merger->shards[i].header.v_slice != v_slice)
            continue;
        BUFFER_ADD(&merger->present, merger->shards[i].header.units);
        merger->shards[kept++] = merger->shards[i];
    }
    merger->count = kept;
}

static ds_status create_output(struct merger *merger, const char *path, ds_error *error) {
    const struct shard *fullest = merger->shards;
    for (size_t i = 0; i < merger->count; i++)
        fullest =
            merger->shards[i].result_width > fullest->result_width ? &merger->shards[i] : fullest;
    TRY(results_open(&merger->fullest, fullest->path, false, error));
    struct results_header header = merger->fullest.header;
    header.is_shard = false;
    header.units = (struct span){0, partition_units(&merger->fullest.partition)};
    TRY(header_set_missing(&header, &merger->present, &merger->arena, error));
    header.provenance = (struct provenance){"", ""};
    for (const struct shard *shard = merger->shards; shard < merger->shards + merger->count;
         shard++) {
        merger->texts_differ |=
            merger->code && strcmp(shard->header.sweep.text.hex, header.sweep.text.hex) != 0;
        if (!*shard->header.sweep.meaning.hex)
            header.sweep = shard->header.sweep;
        if (*shard->header.kind)
            memcpy(header.kind, shard->header.kind, sizeof header.kind);
        if (strcmp(shard->header.provenance.backend, "none") != 0)
            provenance_add(&header.provenance, shard->header.provenance.backend,
                           shard->header.provenance.device);
    }
    if (merger->code && !*header.sweep.meaning.hex &&
        (!header.missing_count || merger->request->is_partial))
        WARN(merger->request->callbacks, NOWHERE, "in some of the shards, %s",
             merger->code->first_release);
    return results_create(&merger->output, path, merger->fullest.schema, &header, error);
}

static ds_status add_shard(struct merger *merger, size_t index, ds_error *error) {
    struct results input;
    ds_status status = results_open(&input, merger->shards[index].path, false, error);
    if (!status)
        status = copy_shard(merger, &input, index, error);
    return results_close(&input, status, error);
}

static ds_status merge(struct merger *merger, const char *path, ds_error *error) {
    const struct callbacks *callbacks = merger->request->callbacks;
    NEW(&merger->arena, merger->shards, merger->count, error);
    for (size_t i = 0; i < merger->count; i++) {
        TRY(send_phase(callbacks, "checking the shards", (double)i / (double)merger->count, true,
                       error));
        merger->shards[i].path = merger->request->shard_paths[i];
        inspect(merger, &merger->shards[i]);
    }
    check_set(merger);
    if (merger->complaint_count)
        return REFUSE(error, NOWHERE, "cannot merge, so nothing was written:%s%s",
                      buffer_string(&merger->complaints),
                      merger->complaint_count > MOST_LISTED ? "\n  and more" : "");
    TRY(send_phase(callbacks, "merging", 0, false, error));
    keep_fitting_shards(merger);
    TRY(create_output(merger, path, error));
    TRY(copy_axes(&merger->fullest, &merger->output, error));
    for (size_t i = 0; i < merger->count; i++)
        TRY(add_shard(merger, i, error));
    const struct results *output = &merger->output;
    merger->has_gaps = output->header.missing_count && !merger->request->is_partial;
    if (output->header.missing_count && merger->request->is_partial)
        WARN(callbacks, NOWHERE,
             "this has %" PRIu64 " of %" PRIu64
             " instances, and the rest are NaN; `run --reuse` on it runs just those",
             results_instances(output),
             partition_instances(&output->partition, output->header.units));
    return DRIFTSWEEP_OK;
}

ds_status merge_shards(const struct merge_request *request, const char *path, bool *has_gaps,
                       ds_error *error) {
    struct merger merger = {.count = request->count, .request = request};
    const ds_status status = results_close(&merger.output, merge(&merger, path, error), error);
    *has_gaps = merger.has_gaps;
    results_close(&merger.fullest, DRIFTSWEEP_OK, NULL);
    buffer_free(&merger.present);
    buffer_free(&merger.complaints);
    arena_free(&merger.arena);
    return status;
}
