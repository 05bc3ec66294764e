#include "sweep/load.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "input/names.h"
#include "input/text.h"
#include "spec/override.h"
#include "spec/yaml_reader.h"
#include "support/files.h"
#include "support/format.h"
#include "support/integers.h"
#include "sweep/kind.h"
#include "sweep/policies.h"
#include "sweep/scenarios.h"

enum { MOST_SWEEP_BYTES = 1 << 27 };
/* Each kind's own key follows these. */
enum {
    SLOTS,
    WARMUP,
    V,
    EPSILON,
    HORIZON,
    THEORY_AXIS,
    POLICY,
    SEEDS,
    VARY,
    RECORD,
    COMMON_KEYS,
    MOST_KEYS = 31
};
static const char *const common_keys[COMMON_KEYS] = {
    "slots", "warmup", "V", "epsilon", "horizon", NULL, "policy", "seeds", "vary", "record"};

/* 0.1 at power 3 is 1000 slots, although 1 / 0.1^3 rounds to a little more. */
static double horizon_of(double epsilon, double power, double scale) {
    const long double exact = scale / powl(epsilon, power);
    return (double)fmaxl(ceill(exact * (1 - 1e-12L)), 1);
}

static ds_status read_epsilons(struct reader *reader, const struct node *const *fields,
                               struct sweep *sweep) {
    static const char *const horizon_keys[] = {"power", "scale", NULL};
    if (fields[V] || fields[SLOTS])
        return REFUSE_AT(reader, fields[EPSILON], "'epsilon' sets V and slots, so leave those out");
    const struct node *horizon[2] = {0};
    double power = 2;
    double scale = 1;
    if (fields[HORIZON])
        TRY(read_fields(reader, fields[HORIZON], "horizon", horizon_keys, horizon));
    TRY(read_real(reader, horizon[0], "power", 0, 10, &power));
    TRY(read_real(reader, horizon[1], "scale", 1e-30, 1e30, &scale));
    struct axis epsilons;
    TRY(read_axis(reader, fields[EPSILON], "epsilon", 1e-30, 1e30, &epsilons));
    double *values;
    uint64_t *slots;
    NEW(reader->arena, values, epsilons.count, reader->error);
    NEW(reader->arena, slots, epsilons.count, reader->error);
    for (size_t i = 0; i < epsilons.count; i++) {
        const double length = horizon_of(epsilons.values[i], power, scale);
        if (length > MOST_SLOTS)
            return REFUSE_AT(
                reader, fields[EPSILON], "epsilon %s needs %s slots, past the limit of %" PRIu64,
                exact_text(epsilons.values[i]).text, rounded_text(length, 3).text, MOST_SLOTS);
        values[i] = 1 / epsilons.values[i];
        slots[i] = (uint64_t)length;
    }
    sweep->epsilons = epsilons.values;
    sweep->v = (struct axis){epsilons.count, values};
    sweep->slots = slots;
    return DRIFTSWEEP_OK;
}

static ds_status read_v(struct reader *reader, const struct node *root,
                        const struct node *const *fields, struct sweep *sweep) {
    if (fields[HORIZON])
        return REFUSE_AT(reader, fields[HORIZON], "'horizon' goes with 'epsilon'");
    static const double zero = 0;
    sweep->v = (struct axis){1, &zero};
    if (!fields[SLOTS] && sweep->kind->reading.may_lack_v)
        return REFUSE_AT(reader, root, "a sweep needs 'slots', or else 'epsilon'");
    if (!fields[SLOTS] || (!fields[V] && !sweep->kind->reading.may_lack_v))
        return REFUSE_AT(reader, root, "a sweep needs 'V' and 'slots', or else 'epsilon'");
    uint64_t length = 0;
    uint64_t *slots;
    TRY(read_whole(reader, fields[SLOTS], "slots", 1, MOST_SLOTS, &length));
    if (fields[V])
        TRY(read_axis(reader, fields[V], "V", 0, 1e30, &sweep->v));
    NEW(reader->arena, slots, sweep->v.count, reader->error);
    for (size_t i = 0; i < sweep->v.count; i++)
        slots[i] = length;
    sweep->slots = slots;
    return DRIFTSWEEP_OK;
}

static ds_status read_warmup(struct reader *reader, const struct node *node, struct sweep *sweep) {
    uint64_t shortest = MOST_SLOTS;
    for (size_t i = 0; i < sweep->v.count; i++) {
        shortest = smaller(shortest, sweep->slots[i]);
        sweep->largest_v = fmax(sweep->largest_v, sweep->v.values[i]);
        sweep->most_slots = larger(sweep->most_slots, sweep->slots[i]);
    }
    TRY(read_whole(reader, node, "warmup", 0, MOST_SLOTS, &sweep->warmup));
    if (node && sweep->warmup >= shortest)
        return REFUSE_AT(reader, node,
                         "warmup must be less than the %" PRIu64
                         " slots of the shortest run, which include it",
                         shortest);
    return DRIFTSWEEP_OK;
}

/* Every kind's sweeps may spell these, and one kind gives them their meaning. */
static struct kind_reading keys_of_any_kind(const struct sweep *sweep) {
    struct kind_reading keys = {.theory_axis = "", .detail = ""};
    for (const struct kind *const *kind = sweep->all_kinds; *kind; kind++) {
        keys.theory_axis =
            (*kind)->reading.theory_axis ? (*kind)->reading.theory_axis : keys.theory_axis;
        keys.detail = (*kind)->reading.detail ? (*kind)->reading.detail : keys.detail;
    }
    return keys;
}

static ds_status require_texts(struct reader *reader, const struct node *node, const char *what) {
    if (node && node->kind != NODE_MAPPING)
        return REFUSE_AT(reader, node, "%s must give a text for each name, as in {power: W}", what);
    for (size_t i = 0; node && i < node->count; i++) {
        const char *text;
        TRY(read_text(reader, node->items[i], what, &text));
        TRY(require_printable(reader, node->items[i], what));
    }
    return DRIFTSWEEP_OK;
}

static ds_status read_record(struct reader *reader, const struct node *node, struct sweep *sweep) {
    const struct kind_reading own = keys_of_any_kind(sweep);
    const char *const record_keys[] = {own.detail, "theory", "series", "theory_limit",
                                       "labels",   "units",  NULL};
    static const char *const no_series[] = {"none", "false", NULL};
    const struct node *fields[6] = {0};
    if (node)
        TRY(read_fields(reader, node, "record", record_keys, fields));
    sweep->record_detail = sweep->record_theory = true;
    const char *what;
    NEED(what, arena_format(&reader->scratch, "record.%s", own.detail), reader->error);
    TRY(read_flag(reader, fields[0], what, &sweep->record_detail));
    TRY(read_flag(reader, fields[1], "record.theory", &sweep->record_theory));
    sweep->theory_limit = 1;
    TRY(read_real(reader, fields[3], "record.theory_limit", 1e-9, 1e9, &sweep->theory_limit));
    TRY(require_texts(reader, sweep->labels = fields[4], "record.labels"));
    TRY(require_texts(reader, sweep->units = fields[5], "record.units"));
    const struct node *series = fields[2];
    if (!series ||
        (series->kind == NODE_SCALAR && name_index(series->text, no_series) != NOT_FOUND))
        return DRIFTSWEEP_OK;
    TRY(read_whole(reader, series, "series, a window in slots,", 1, MOST_SLOTS, &sweep->window));
    if (divide_up(sweep->most_slots, sweep->window) > MOST_WINDOWS)
        return REFUSE_AT(reader, series,
                         "this makes more than the limit of %d windows; use a longer window",
                         MOST_WINDOWS);
    return DRIFTSWEEP_OK;
}

static ds_status read_seeds_and_theory_axis(struct reader *reader, const struct node *const *fields,
                                            struct sweep *sweep) {
    const struct kind *kind = sweep->kind;
    TRY(read_seeds(reader, fields[SEEDS], MOST_INSTANCES, &sweep->seeds));
    if (!kind->reading.has_seeds && sweep->seeds.count > 1)
        return REFUSE_AT(reader, fields[SEEDS], "%s draw nothing, so leave 'seeds' out",
                         kind->names.title);
    const struct node *node = fields[THEORY_AXIS];
    const char *key = keys_of_any_kind(sweep).theory_axis;
    if (!node)
        return DRIFTSWEEP_OK;
    if (!kind->reading.theory_axis)
        return REFUSE_AT(reader, node, "%s have no bounds that take '%s'", kind->names.title, key);
    if (!sweep->record_theory)
        return REFUSE_AT(reader, node, "'%s' is for the bounds, and needs record.theory", key);
    TRY(read_axis(reader, node, key, 0, 1e30, &sweep->theory_axis));
    if (sweep->theory_axis.count > MOST_THEORY_VALUES)
        return REFUSE_AT(reader, node, "%s has more than the limit of %d values", key,
                         MOST_THEORY_VALUES);
    return DRIFTSWEEP_OK;
}

/* Finds the keys, of which just one must list a kind's scenarios. */
static ds_status read_keys(struct reader *reader, const struct node *root, struct sweep *sweep,
                           const struct node **fields, const struct node **scenarios) {
    const char *keys[MOST_KEYS + 1] = {0};
    memcpy(keys, common_keys, sizeof common_keys);
    keys[THEORY_AXIS] = keys_of_any_kind(sweep).theory_axis;
    for (size_t i = 0; sweep->all_kinds[i]; i++)
        keys[COMMON_KEYS + i] = sweep->all_kinds[i]->names.scenarios;
    TRY(read_fields(reader, root, "a sweep", keys, fields));
    size_t given = 0;
    ds_error choices = {""};
    for (size_t i = 0; sweep->all_kinds[i]; i++) {
        error_write(&choices, NOWHERE, "%s%s'%s'", choices.message, i ? " or " : "",
                    keys[COMMON_KEYS + i]);
        if (fields[COMMON_KEYS + i]) {
            sweep->kind = sweep->all_kinds[i];
            *scenarios = fields[COMMON_KEYS + i];
            given++;
        }
    }
    if (given != 1)
        return REFUSE_AT(reader, root, "a sweep needs either %s", choices.message);
    return DRIFTSWEEP_OK;
}

static ds_status read_sweep(struct reader *reader, const struct node *root, struct sweep *sweep) {
    const struct node *fields[MOST_KEYS];
    const struct node *scenarios = NULL;
    TRY(read_keys(reader, root, sweep, fields, &scenarios));
    TRY(fields[EPSILON] ? read_epsilons(reader, fields, sweep)
                        : read_v(reader, root, fields, sweep));
    if (fields[EPSILON] || fields[V])
        sweep->v_place = fields[fields[V] ? V : EPSILON]->place;
    TRY(read_warmup(reader, fields[WARMUP], sweep));
    TRY(read_policies(reader, fields[POLICY], sweep));
    TRY(read_record(reader, fields[RECORD], sweep));
    TRY(read_seeds_and_theory_axis(reader, fields, sweep));
    TRY(read_vary(reader, fields[VARY], &sweep->vary));
    TRY(read_scenarios(reader, scenarios, sweep));

    NEED(sweep->ranges, buffer_finish(&reader->ranges, reader->arena), reader->error);
    NEED(sweep->readings, buffer_finish(&reader->readings, reader->arena), reader->error);
    sweep->file_count = BUFFER_COUNT(&reader->files, struct input_file);
    NEED(sweep->files, buffer_finish(&reader->files, reader->arena), reader->error);
    return DRIFTSWEEP_OK;
}

static bool is_piped(const struct sweep_source *source) {
    return strcmp(source->path, "-") == 0;
}

static ds_status read_text_of(const struct sweep_source *source, const char *name,
                              struct buffer *text, ds_error *error) {
    if (source->bytes)
        return text_decode(name, source->bytes, source->size, text, error);
    struct buffer bytes = {0};
    ds_status status = file_read(is_piped(source) ? "/dev/stdin" : source->path, MOST_SWEEP_BYTES,
                                 NOWHERE, &bytes, error);
    if (!status)
        status = text_decode(name, buffer_string(&bytes), bytes.size, text, error);
    buffer_free(&bytes);
    return status;
}

static ds_status load(struct reader *reader, const struct sweep_source *source, struct buffer *text,
                      struct sweep *sweep) {
    struct arena *arena = &sweep->arena;
    ds_error *error = reader->error;
    NEED(sweep->path, arena_format(arena, "%s", is_piped(source) ? "<stdin>" : source->path),
         error);
    NEED(reader->directory, path_directory(arena, source->path), error);
    const struct node *root;
    TRY(read_text_of(source, sweep->path, text, error));
    TRY(yaml_read(arena, (struct place){sweep->path, 1}, buffer_string(text), &root, error));
    for (size_t i = 0; i < source->override_count; i++)
        TRY(override_apply(arena, source->overrides[i], &root, error));
    TRY(read_sweep(reader, root, sweep));
    /* An unchanged sweep keeps its comments. */
    if (source->override_count) {
        buffer_truncate(text, 0);
        node_write_yaml(root, text);
    }
    NEED(sweep->text, buffer_finish(text, arena), error);
    return DRIFTSWEEP_OK;
}

ds_status sweep_load(const struct sweep_source *source, const struct callbacks *callbacks,
                     struct sweep *sweep, ds_error *error) {
    *sweep = (struct sweep){.all_kinds = source->kinds};
    struct reader reader = {.arena = &sweep->arena,
                            .callbacks = callbacks,
                            .error = error,
                            .frozen = source->frozen_inputs,
                            .stored = source->stored_files,
                            .allows_python = source->allows_python,
                            .lists_refusals = source->lists_refusals};
    struct buffer text = {0};
    ds_status status = load(&reader, source, &text, sweep);
    buffer_free(&text);
    reader_free(&reader);
    return status;
}

void sweep_free(struct sweep *sweep) {
    arena_free(&sweep->arena);
}
