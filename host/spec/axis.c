#include "spec/axis.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/files.h"
#include "support/format.h"
#include "support/integers.h"

enum { FROM, TO, STEP, COUNT, SCALE, RANGE_KEYS };
static const char *const range_keys[] = {"from", "to", "step", "count", "scale", NULL};

/* Eight bytes of any kind, and where they stood. */
struct tagged {
    uint64_t bits;
    size_t position;
};

static int compare_tagged(const void *left, const void *right) {
    const struct tagged *a = left;
    const struct tagged *b = right;
    if (a->bits != b->bits)
        return a->bits < b->bits ? -1 : 1;
    return (a->position > b->position) - (a->position < b->position);
}

/* Gives the position of a value that an earlier one equals, or NOT_FOUND. */
static ds_status find_repeat(const void *values, size_t count, size_t *repeat, ds_error *error) {
    struct tagged *sorted;
    NEED(sorted, calloc(count + 1, sizeof *sorted), error);
    for (size_t i = 0; i < count; i++) {
        memcpy(&sorted[i].bits, (const char *)values + i * sizeof(uint64_t), sizeof(uint64_t));
        sorted[i].position = i;
    }
    qsort(sorted, count, sizeof *sorted, compare_tagged);
    *repeat = NOT_FOUND;
    for (size_t i = 1; i < count; i++)
        if (sorted[i].bits == sorted[i - 1].bits && sorted[i].position < *repeat)
            *repeat = sorted[i].position;
    free(sorted);
    return DRIFTSWEEP_OK;
}

/* Rounds to 15 digits of the range's size, so that three steps of 0.1 are 0.3 on any machine. */
static double tidy(long double value, double size) {
    if (fabsl(value) < 1e-15L * size)
        return 0;
    int lost = size > 0 ? (int)(floor(log10(size)) - floor(log10(fabs((double)value)))) : 0;
    int digits = lost < 0 ? 15 : lost > 14 ? 1 : 15 - lost;
    return parse_c_double(rounded_text((double)value, digits).text, NULL);
}

static ds_status count_steps(struct reader *reader, const struct node *node, const char *what,
                             double from, double *to, uint64_t *count) {
    double step = 0;
    TRY(read_real(reader, node, "step", -1e300, 1e300, &step));
    if (step == 0 || (step < 0 && from < *to))
        return REFUSE_AT(reader, node, "a step of %s never gets from %s to %s", node->text,
                         exact_text(from).text, exact_text(*to).text);
    const double steps = fabs((*to - from) / step);
    if (!(steps < MOST_AXIS_VALUES))
        return REFUSE_AT(reader, node, "%s would have more than the limit of %d values", what,
                         MOST_AXIS_VALUES);
    *count = (uint64_t)floor(steps + 1e-7) + 1;
    if (steps - (double)(*count - 1) > 1e-7) {
        const double end = *to;
        *to = tidy(from + copysign(step, end - from) * (long double)(*count - 1), fabs(from));
        WARN_ONCE(reader, node->place, "steps of %s do not land on %s, so %s ends at %s",
                  node->text, exact_text(end).text, what, exact_text(*to).text);
    }
    return DRIFTSWEEP_OK;
}

static ds_status read_range_fields(struct reader *reader, const struct node *node,
                                   const struct node **fields, bool *logarithmic) {
    static const char *const scales[] = {"linear", "log", NULL};
    TRY(read_fields(reader, node, "a range", range_keys, fields));
    TRY(require_fields(reader, node, "a range", range_keys, fields, 2));
    size_t scale = 0;
    TRY(read_choice(reader, fields[SCALE], "scale", scales, &scale));
    *logarithmic = scale == 1;
    if (fields[STEP] && (fields[COUNT] || *logarithmic))
        return REFUSE_AT(reader, fields[STEP],
                         "a range with 'count' or a log scale takes no 'step'");
    return DRIFTSWEEP_OK;
}

/* long double differs between x86 and ARM, which can move the last digit of a value. So a submitted
 * sweep takes the values that it had where it was submitted. */
static ds_status agree_on_range(struct reader *reader, const char *what, double *values,
                                size_t count) {
    const char *heading;
    NEED(heading, arena_format(&reader->scratch, "range %zu %s\n", count, what), reader->error);
    const char *path =
        reader->frozen ? path_join(&reader->scratch, reader->frozen, FROZEN_RANGES) : NULL;
    struct buffer frozen = {0};
    char *at = path && file_exists(path) && !file_read(path, SIZE_MAX / 2, NOWHERE, &frozen, NULL)
                   ? strstr(buffer_string(&frozen), heading)
                   : NULL;
    at = at ? at + strlen(heading) : NULL;
    buffer_text(&reader->ranges, heading);
    for (size_t i = 0; i < count; i++) {
        const double theirs = at ? parse_c_double(at, &at) : NAN;
        values[i] = fabs(theirs - values[i]) <= 1e-13 * fabs(values[i]) ? theirs : values[i];
        buffer_format(&reader->ranges, "%s\n", scientific_text(values[i], 17).text);
    }
    buffer_free(&frozen);
    return DRIFTSWEEP_OK;
}

static ds_status read_range(struct reader *reader, const struct node *node, const char *what,
                            double least, double most, struct axis *axis) {
    const struct node *fields[RANGE_KEYS];
    bool logarithmic;
    TRY(read_range_fields(reader, node, fields, &logarithmic));
    double from = 0;
    double to = 0;
    uint64_t count = 0;
    TRY(read_real(reader, fields[FROM], what, least, most, &from));
    TRY(read_real(reader, fields[TO], what, least, most, &to));
    if (fields[STEP])
        TRY(count_steps(reader, fields[STEP], what, from, &to, &count));
    else if (fields[COUNT])
        TRY(read_whole(reader, fields[COUNT], "count", from == to ? 1 : 2, MOST_AXIS_VALUES,
                       &count));
    else
        return REFUSE_AT(reader, node, "a range needs 'step' or 'count'");
    if (logarithmic && (from <= 0 || to <= 0))
        return REFUSE_AT(reader, node, "a log scale needs 'from' and 'to' above 0");

    double *values;
    NEW(reader->arena, values, count, reader->error);
    for (size_t i = 1; i + 1 < count; i++) {
        const long double part = (long double)i / (long double)(count - 1);
        const long double linear = from + ((long double)to - from) * part;
        values[i] = logarithmic                ? tidy(from * powl((long double)to / from, part), 0)
                    : linear == roundl(linear) ? (double)linear
                                               : tidy(linear, fmax(fabs(from), fabs(to)));
    }
    values[count - 1] = to;
    values[0] = from;
    TRY(agree_on_range(reader, what, values, count));
    *axis = (struct axis){count, values};
    return DRIFTSWEEP_OK;
}

ds_status read_axis(struct reader *reader, const struct node *node, const char *what, double least,
                    double most, struct axis *axis) {
    const bool listed = node->kind == NODE_LIST;
    if (node->kind == NODE_MAPPING) {
        TRY(read_range(reader, node, what, least, most, axis));
    } else {
        if (listed)
            TRY(require_list(reader, node, what, 1, MOST_AXIS_VALUES));
        double *values;
        axis->count = listed ? node->count : 1;
        NEW(reader->arena, values, axis->count, reader->error);
        for (size_t i = 0; i < axis->count; i++)
            TRY(read_real(reader, listed ? node->items[i] : node, what, least, most, &values[i]));
        axis->values = values;
    }
    size_t repeat;
    TRY(find_repeat(axis->values, axis->count, &repeat, reader->error));
    if (repeat != NOT_FOUND)
        return REFUSE_AT(reader, listed ? node->items[repeat] : node, "%s repeats the value %s",
                         what, exact_text(axis->values[repeat]).text);
    return DRIFTSWEEP_OK;
}

static ds_status read_seed_range(struct reader *reader, const struct node *node,
                                 struct seeds *seeds) {
    const struct node *fields[RANGE_KEYS];
    bool logarithmic;
    TRY(read_range_fields(reader, node, fields, &logarithmic));
    if (logarithmic)
        return REFUSE_AT(reader, node, "seeds cannot have a log scale");
    uint64_t last = 0;
    uint64_t step = 1;
    TRY(read_whole(reader, fields[FROM], "a seed", 0, INT64_MAX, &seeds->first));
    TRY(read_whole(reader, fields[TO], "a seed", 0, INT64_MAX, &last));
    TRY(read_whole(reader, fields[STEP], "step", 1, INT64_MAX, &step));
    const uint64_t span = last > seeds->first ? last - seeds->first : seeds->first - last;
    uint64_t count = 1;
    TRY(read_whole(reader, fields[COUNT], "count, in this range of seeds,", span ? 2 : 1, span + 1,
                   &count));
    if (count > 1) {
        if (span % (count - 1))
            return REFUSE_AT(reader, node,
                             "%" PRIu64 " evenly spaced seeds would not be whole numbers", count);
        step = larger(span / (count - 1), 1);
    }
    if (span % step)
        WARN_ONCE(reader, node->place, "steps of %" PRIu64 " do not land on seed %" PRIu64, step,
                  last);
    seeds->count = span / step + 1;
    seeds->step = last < seeds->first ? -(int64_t)step : (int64_t)step;
    return DRIFTSWEEP_OK;
}

ds_status read_seeds(struct reader *reader, const struct node *node, uint64_t most,
                     struct seeds *seeds) {
    *seeds = (struct seeds){.count = 1, .step = 1};
    if (!node || node->kind == NODE_SCALAR)
        return read_whole(reader, node, "seeds", 1, most, &seeds->count);
    if (node->kind == NODE_MAPPING) {
        TRY(read_seed_range(reader, node, seeds));
        if (seeds->count > most)
            return REFUSE_AT(reader, node, "more than the limit of %" PRIu64 " seeds", most);
        return DRIFTSWEEP_OK;
    }
    TRY(require_list(reader, node, "seeds", 1, MOST_AXIS_VALUES));
    uint64_t *listed;
    NEW(reader->arena, listed, node->count, reader->error);
    for (size_t i = 0; i < node->count; i++)
        TRY(read_whole(reader, node->items[i], "a seed", 0, INT64_MAX, &listed[i]));
    size_t repeat;
    TRY(find_repeat(listed, node->count, &repeat, reader->error));
    if (repeat != NOT_FOUND)
        return REFUSE_AT(reader, node->items[repeat], "seeds repeats the value %" PRIu64,
                         listed[repeat]);
    *seeds = (struct seeds){.count = node->count, .listed = listed};
    return DRIFTSWEEP_OK;
}
