#include "backend/packing/source_tables.h"

#include <stdlib.h>

#include "support/integers.h"

/* Past this many steps, bisecting a lane at a time beats comparing all lanes with every step. */
enum { MOST_STEPS = 24, WIDEST_DRAW = BLOCK_BYTES / 4 };

/* How a source's value follows from a draw: a base and steps, or a look-up. */
struct recipe {
    bool made;
    uint32_t needs;
    uint32_t lookup_at;
    uint32_t base;
    uint32_t step_count;
    uint32_t *steps; /* pairs of `last`, top bit flipped, and `step` */
};

/* Outcomes in the terms of model/streams.h. A channel's values are cut to its usable rates. */
struct outcomes {
    size_t count;
    const uint32_t *values;
    const uint64_t *bounds;
    const struct channel *channel;
};

size_t first_carrier_source(const struct network *network) {
    return 1 + (network->observes ? network->device_count : 0);
}

size_t source_count(const struct network *network) {
    return first_carrier_source(network) + carrier_count(network);
}

/* One draw serves every class: the source's value is how many of their bounds it has reached. */
uint32_t observed_below(const struct network *network, size_t event_class, size_t device) {
    if (!network->observes)
        return 1;
    const uint64_t own = draw_bound(network_report(network, event_class, device)->observed);
    uint32_t lower = 0;
    for (size_t other = 0; other < network->class_count; other++)
        lower += draw_bound(network_report(network, other, device)->observed) < own;
    return lower + 1;
}

static uint32_t value_of(const struct outcomes *outcomes, size_t i) {
    return outcomes->channel ? channel_usable(outcomes->channel, outcomes->values[i])
                             : outcomes->values[i];
}

/* Scenarios that replay one file share its rates, so a batch holds them once. */
static ds_status add_values(struct job *job, const struct outcomes *outcomes, uint32_t *at,
                            ds_error *error) {
    const bool shareable = outcomes->channel && !outcomes->channel->allowed;
    const size_t known =
        shareable ? lookup_get(&job->shared, &outcomes->values, sizeof(void *)) : NOT_FOUND;
    *at = known != NOT_FOUND ? (uint32_t)known : job_add_table(job, NULL, 4 * outcomes->count, 4);
    if (known != NOT_FOUND)
        return DRIFTSWEEP_OK;
    uint32_t *values;
    NEED(values, job_draft_at(job, *at), error);
    for (size_t i = 0; i < outcomes->count; i++)
        values[i] = value_of(outcomes, i);
    return shareable ? lookup_put(&job->shared, &outcomes->values, sizeof(void *), *at, error)
                     : DRIFTSWEEP_OK;
}

static ds_status make_lookup(struct job *job, const struct outcomes *outcomes,
                             enum lookup_kind kind, struct recipe *recipe, ds_error *error) {
    const size_t count = outcomes->count;
    const size_t rows = kind == LOOKUP_MARKOV ? count : kind == LOOKUP_INDEPENDENT;
    struct lookup_entry entry = {.kind = kind, .count = (uint32_t)count};
    TRY(add_values(job, outcomes, &entry.values_at, error));
    entry.bounds_at = job_add_table(job, NULL, 4 * rows * count, 4);
    uint32_t *table;
    NEED(table, job_draft_at(job, entry.bounds_at), error);
    for (size_t at = 0; at < rows * count; at += count)
        for (size_t i = 0; outcomes->bounds[at + i] < DRAW_RANGE; i++, table[at]++)
            table[at + 1 + i] = (uint32_t)outcomes->bounds[at + i];
    *recipe = (struct recipe){.made = true,
                              .needs = NEEDS_LOOKUP | (rows ? NEEDS_DRAWS : 0),
                              .lookup_at = job_add_table(job, &entry, sizeof entry, 4)};
    return DRIFTSWEEP_OK;
}

static ds_status make_independent(struct job *job, struct arena *scratch,
                                  const struct outcomes *outcomes, struct recipe *recipe,
                                  ds_error *error) {
    *recipe = (struct recipe){.made = true};
    NEW(scratch, recipe->steps, 2 * smaller(outcomes->count, MOST_STEPS), error);
    uint32_t current = 0;
    uint64_t reached = 0;
    for (size_t i = 0; i < outcomes->count; reached = outcomes->bounds[i++]) {
        if (outcomes->bounds[i] == reached)
            continue;
        const uint32_t value = value_of(outcomes, i);
        if (reached == 0) {
            recipe->base = value;
        } else if (value != current) {
            if (recipe->step_count == MOST_STEPS)
                return make_lookup(job, outcomes, LOOKUP_INDEPENDENT, recipe, error);
            uint32_t *step = recipe->steps + 2 * (size_t)recipe->step_count++;
            step[0] = (uint32_t)(reached - 1) ^ 0x80000000U;
            step[1] = value - current;
            recipe->needs = NEEDS_DRAWS;
        }
        current = value;
    }
    return DRIFTSWEEP_OK;
}

static ds_status make_channel(struct job *job, struct arena *scratch, const struct channel *channel,
                              struct recipe *recipe, ds_error *error) {
    struct outcomes outcomes = {channel->count, channel->rates, channel->bounds, channel};
    if (channel->kind == CHANNEL_INDEPENDENT)
        return make_independent(job, scratch, &outcomes, recipe, error);
    outcomes.bounds = channel->step_bounds;
    return make_lookup(job, &outcomes,
                       channel->kind == CHANNEL_MARKOV ? LOOKUP_MARKOV : LOOKUP_TRACE, recipe,
                       error);
}

static ds_status make_event(struct job *job, struct arena *scratch, const struct network *network,
                            struct recipe *recipe, ds_error *error) {
    uint32_t values[MOST_CLASSES + 1] = {0};
    for (uint32_t i = 0; i < network->class_count; i++)
        values[i] = i + 1;
    const struct outcomes outcomes = {network->class_count + 1, values, network->class_bounds,
                                      NULL};
    return make_independent(job, scratch, &outcomes, recipe, error);
}

static ds_status make_observation(struct job *job, struct arena *scratch,
                                  const struct network *network, size_t device,
                                  struct recipe *recipe, ds_error *error) {
    uint32_t values[MOST_CLASSES + 1];
    uint64_t bounds[MOST_CLASSES + 1];
    for (uint32_t i = 0; i <= network->class_count; i++) {
        const uint64_t bound = i < network->class_count
                                   ? draw_bound(network_report(network, i, device)->observed)
                                   : DRAW_RANGE;
        size_t at = i;
        for (; at > 0 && bounds[at - 1] > bound; at--)
            bounds[at] = bounds[at - 1];
        bounds[at] = bound;
        values[i] = i;
    }
    const struct outcomes outcomes = {network->class_count + 1, values, bounds, NULL};
    return make_independent(job, scratch, &outcomes, recipe, error);
}

/* Recipes are the event's, the observations' and then the channels'. */
static size_t recipe_of(const struct network *network, size_t source) {
    const size_t first = first_carrier_source(network);
    return source < first
               ? source
               : first + (size_t)(carrier_channel(network, source - first) - network->channels);
}

static struct stream stream_of(const struct network *network, size_t source) {
    const size_t first = first_carrier_source(network);
    if (source >= first)
        return carrier_stream(network, source - first);
    return (struct stream){source ? STREAM_OBSERVATION : STREAM_EVENT, (uint32_t)source, 0};
}

static ds_status add_tables(struct job *job, struct arena *scratch, const struct network *network,
                            struct network_table *table, ds_error *error) {
    const size_t first = first_carrier_source(network);
    struct recipe *recipes;
    table->source_depth = LEAST_DEPTH;
    NEW(scratch, recipes, first + network->channel_count, error);
    for (size_t source = 0; source < source_count(network); source++) {
        struct recipe *recipe = &recipes[recipe_of(network, source)];
        if (!recipe->made)
            TRY(source == 0 ? make_event(job, scratch, network, recipe, error)
                : source < first
                    ? make_observation(job, scratch, network, source - 1, recipe, error)
                    : make_channel(job, scratch, carrier_channel(network, source - first), recipe,
                                   error));
        table->source_depth = (uint32_t)larger(table->source_depth, recipe->step_count);
    }
    const size_t stride = round_up(source_count(network), WIDEST_DRAW);
    table->source_stride = (uint32_t)stride;
    table->sources_at = job_add_table(
        job, NULL, 4 * stride * (SOURCE_FIELDS + 2 * (size_t)table->source_depth), BLOCK_BYTES);
    uint32_t *fields;
    NEED(fields, job_draft_at(job, table->sources_at), error);
    for (size_t source = 0; source < source_count(network); source++, fields++) {
        const struct recipe *recipe = &recipes[recipe_of(network, source)];
        const struct stream stream = stream_of(network, source);
        fields[SOURCE_FIRST_NAME * stride] = stream.first_name;
        fields[SOURCE_SECOND_NAME * stride] = stream.second_name;
        fields[SOURCE_KIND * stride] = stream.kind;
        fields[SOURCE_NEEDS * stride] = recipe->needs;
        fields[SOURCE_LOOKUP_AT * stride] = recipe->lookup_at;
        fields[SOURCE_BASE * stride] = recipe->base;
        for (size_t i = 0; i < 2 * (size_t)recipe->step_count; i++)
            fields[(SOURCE_FIELDS + i) * stride] = recipe->steps[i];
    }
    return DRIFTSWEEP_OK;
}

ds_status add_source_tables(struct job *job, const struct network *network,
                            struct network_table *table, ds_error *error) {
    struct arena scratch = {0};
    ds_status status = add_tables(job, &scratch, network, table, error);
    arena_free(&scratch);
    return status;
}
