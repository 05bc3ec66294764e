#include "kinds/network/packing/source_tables.h"

#include <string.h>

#include <stdlib.h>

#include "kinds/network/luck.h"
#include "support/integers.h"

/* Past this many steps, bisecting a lane at a time beats comparing all lanes with every step. */
enum { MOST_STEPS = 24, WIDEST_DRAW = BLOCK_BYTES / 4 };

/* How a source's value follows from a draw: a base and steps, or a look-up. */
struct sampler {
    bool made;
    uint32_t needs;
    uint32_t lookup_at;
    uint32_t base;
    uint32_t step_count;
    uint32_t *steps; /* pairs of `last`, top bit flipped, and `step` */
};

/* Outcomes in the terms of channels/streams.h. A channel's values are cut to its usable rates. */
struct outcomes {
    size_t count;
    const uint32_t *values;
    const uint64_t *bounds;
    const struct channel *channel;
};

size_t first_hop_source(const struct network *network) {
    return 1 + (network->observes ? network->device_count : 0);
}

static size_t end_of_hop_sources(const struct network *network) {
    return first_hop_source(network) + hop_count(network);
}

size_t event_luck_source(const struct network *network, size_t sum) {
    return sum ? end_of_hop_sources(network) + sum - 1 : 0;
}

size_t source_count(const struct network *network) {
    return end_of_hop_sources(network) + event_luck_count(network) - 1;
}

/* One draw serves every class: the source's value is how many of their bounds it has reached. */
uint32_t observed_below(const struct network *network, size_t event_class, size_t device) {
    if (!network->observes)
        return 1;
    const uint64_t own = draw_bound(network_observer(network, event_class, device)->observed);
    uint32_t lower = 0;
    for (size_t other = 0; other < network->class_count; other++)
        lower += draw_bound(network_observer(network, other, device)->observed) < own;
    return lower + 1;
}

static uint32_t value_of(const struct outcomes *outcomes, size_t i) {
    return outcomes->channel ? channel_usable(outcomes->channel, outcomes->values[i])
                             : outcomes->values[i];
}

/* Scenarios that replay one file share its rates, so a batch holds them once. */
static ds_status add_values(struct dispatch *dispatch, const struct outcomes *outcomes,
                            uint32_t *at, ds_error *error) {
    const struct channel *channel = outcomes->channel;
    struct {
        const uint32_t *values;
        uint32_t allowed[MOST_ALLOWED + 1];
    } key;
    key.values = outcomes->values;
    const size_t allowed_bytes =
        channel && channel->allowed ? 4 * (size_t)channel->allowed_count : 0;
    if (allowed_bytes)
        memcpy(key.allowed, channel->allowed, allowed_bytes);
    const size_t key_bytes = sizeof key.values + allowed_bytes;
    const size_t known = channel ? lookup_get(&dispatch->shared, &key, key_bytes) : NOT_FOUND;
    *at = known != NOT_FOUND ? (uint32_t)known
                             : dispatch_add_table(dispatch, NULL, 4 * outcomes->count, 4);
    if (known != NOT_FOUND)
        return DRIFTSWEEP_OK;
    uint32_t *values;
    NEED(values, dispatch_draft_at(dispatch, *at), error);
    for (size_t i = 0; i < outcomes->count; i++)
        values[i] = value_of(outcomes, i);
    return channel ? lookup_put(&dispatch->shared, &key, key_bytes, *at, error) : DRIFTSWEEP_OK;
}

static ds_status make_lookup(struct dispatch *dispatch, const struct outcomes *outcomes,
                             enum lookup_kind kind, struct sampler *sampler, ds_error *error) {
    const size_t count = outcomes->count;
    const size_t states = kind == LOOKUP_MARKOV ? count : kind == LOOKUP_INDEPENDENT;
    struct lookup_entry entry = {.kind = kind, .count = (uint32_t)count};
    TRY(add_values(dispatch, outcomes, &entry.values_at, error));
    entry.bounds_at = dispatch_add_table(dispatch, NULL, 4 * states * count, 4);
    uint32_t *table;
    NEED(table, dispatch_draft_at(dispatch, entry.bounds_at), error);
    for (size_t at = 0; at < states * count; at += count)
        for (size_t i = 0; outcomes->bounds[at + i] < DRAW_RANGE; i++, table[at]++)
            table[at + 1 + i] = (uint32_t)outcomes->bounds[at + i];
    *sampler = (struct sampler){.made = true,
                                .needs = NEEDS_LOOKUP | (states ? NEEDS_DRAWS : 0),
                                .lookup_at = dispatch_add_table(dispatch, &entry, sizeof entry, 4)};
    return DRIFTSWEEP_OK;
}

static ds_status make_independent(struct dispatch *dispatch, struct arena *scratch,
                                  const struct outcomes *outcomes, struct sampler *sampler,
                                  ds_error *error) {
    *sampler = (struct sampler){.made = true};
    NEW(scratch, sampler->steps, 2 * smaller(outcomes->count, MOST_STEPS), error);
    uint32_t current = 0;
    uint64_t reached = 0;
    for (size_t i = 0; i < outcomes->count; reached = outcomes->bounds[i++]) {
        if (outcomes->bounds[i] == reached)
            continue;
        const uint32_t value = value_of(outcomes, i);
        if (reached == 0) {
            sampler->base = value;
        } else if (value != current) {
            if (sampler->step_count == MOST_STEPS)
                return make_lookup(dispatch, outcomes, LOOKUP_INDEPENDENT, sampler, error);
            uint32_t *step = sampler->steps + 2 * (size_t)sampler->step_count++;
            step[0] = (uint32_t)(reached - 1) ^ 0x80000000U;
            step[1] = value - current;
            sampler->needs = NEEDS_DRAWS;
        }
        current = value;
    }
    return DRIFTSWEEP_OK;
}

static ds_status make_channel(struct dispatch *dispatch, struct arena *scratch,
                              const struct channel *channel, struct sampler *sampler,
                              ds_error *error) {
    struct outcomes outcomes = {channel->count, channel->rates, channel->bounds, channel};
    switch (channel->kind) {
    case CHANNEL_MARKOV:
        outcomes.bounds = channel->step_bounds;
        return make_lookup(dispatch, &outcomes, LOOKUP_MARKOV, sampler, error);
    case CHANNEL_TRACE:
        return make_lookup(dispatch, &outcomes, LOOKUP_TRACE, sampler, error);
    case CHANNEL_INDEPENDENT:
        break;
    }
    return make_independent(dispatch, scratch, &outcomes, sampler, error);
}

static ds_status make_event(struct dispatch *dispatch, struct arena *scratch,
                            const struct network *network, size_t sum, struct sampler *sampler,
                            ds_error *error) {
    uint32_t values[MOST_CLASSES + 1] = {0};
    for (uint32_t i = 0; i < network->class_count; i++)
        values[i] = event_luck(sum, i + 1);
    const struct outcomes outcomes = {network->class_count + 1, values, network->class_bounds,
                                      NULL};
    return make_independent(dispatch, scratch, &outcomes, sampler, error);
}

static ds_status make_observation(struct dispatch *dispatch, struct arena *scratch,
                                  const struct network *network, size_t device,
                                  struct sampler *sampler, ds_error *error) {
    uint32_t values[MOST_CLASSES + 1];
    uint64_t bounds[MOST_CLASSES + 1];
    for (uint32_t i = 0; i <= network->class_count; i++) {
        const uint64_t bound = i < network->class_count
                                   ? draw_bound(network_observer(network, i, device)->observed)
                                   : DRAW_RANGE;
        size_t at = i;
        for (; at > 0 && bounds[at - 1] > bound; at--)
            bounds[at] = bounds[at - 1];
        bounds[at] = bound;
        values[i] = i;
    }
    const struct outcomes outcomes = {network->class_count + 1, values, bounds, NULL};
    return make_independent(dispatch, scratch, &outcomes, sampler, error);
}

/* Samplers are the event's, the observations', the channels', and the event's further ones. */
static size_t sampler_of(const struct network *network, size_t source) {
    const size_t first = first_hop_source(network);
    if (source >= end_of_hop_sources(network))
        return source - hop_count(network) + network->channel_count;
    return source < first
               ? source
               : first + (size_t)(hop_channel(network, source - first) - network->channels);
}

static struct stream stream_of(const struct network *network, size_t source) {
    const size_t first = first_hop_source(network);
    if (source >= end_of_hop_sources(network))
        return stream_of(network, 0);
    if (source >= first)
        return hop_stream(network, source - first);
    return (struct stream){source ? STREAM_OBSERVATION : STREAM_EVENT, (uint32_t)source, 0};
}

static ds_status add_tables(struct dispatch *dispatch, struct arena *scratch,
                            const struct network *network, struct network_table *table,
                            ds_error *error) {
    const size_t first = first_hop_source(network);
    struct sampler *samplers;
    table->source_depth = LEAST_DEPTH;
    NEW(scratch, samplers, first + network->channel_count + MOST_SUMS_OF_A_TYPE, error);
    for (size_t sum = 0; sum < event_luck_count(network); sum++)
        TRY(make_event(dispatch, scratch, network, sum,
                       &samplers[sampler_of(network, event_luck_source(network, sum))], error));
    for (size_t source = 0; source < source_count(network); source++) {
        struct sampler *sampler = &samplers[sampler_of(network, source)];
        if (!sampler->made)
            TRY(source < first
                    ? make_observation(dispatch, scratch, network, source - 1, sampler, error)
                    : make_channel(dispatch, scratch, hop_channel(network, source - first), sampler,
                                   error));
        table->source_depth = (uint32_t)larger(table->source_depth, sampler->step_count);
    }
    const size_t repeats = packs_of(dispatch)->variant.seed_count;
    const size_t stride = round_up(source_count(network) * repeats, WIDEST_DRAW);
    table->source_stride = (uint32_t)stride;
    table->sources_at = dispatch_add_table(
        dispatch, NULL, 4 * stride * (SOURCE_FIELDS + 2 * (size_t)table->source_depth),
        BLOCK_BYTES);
    uint32_t *fields;
    NEED(fields, dispatch_draft_at(dispatch, table->sources_at), error);
    for (size_t column = 0; column < source_count(network) * repeats; column++, fields++) {
        const size_t source = column / repeats;
        const struct sampler *sampler = &samplers[sampler_of(network, source)];
        const struct stream stream = stream_of(network, source);
        fields[SOURCE_FIRST_NAME * stride] = stream.first_name;
        fields[SOURCE_SECOND_NAME * stride] = stream.second_name;
        fields[SOURCE_KIND * stride] = stream.kind;
        fields[SOURCE_NEEDS * stride] = sampler->needs;
        fields[SOURCE_LOOKUP_AT * stride] = sampler->lookup_at;
        fields[SOURCE_BASE * stride] = sampler->base;
        for (size_t i = 0; i < 2 * (size_t)sampler->step_count; i++)
            fields[(SOURCE_FIELDS + i) * stride] = sampler->steps[i];
    }
    return DRIFTSWEEP_OK;
}

ds_status add_source_tables(struct dispatch *dispatch, const struct network *network,
                            struct network_table *table, ds_error *error) {
    struct arena scratch = {0};
    ds_status status = add_tables(dispatch, &scratch, network, table, error);
    arena_free(&scratch);
    return status;
}
