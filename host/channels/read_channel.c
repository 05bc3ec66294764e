#include "channels/read_channel.h"

#include <stdlib.h>

#include "channels/markov.h"
#include "channels/probabilities.h"
#include "channels/streams.h"
#include "channels/trace.h"
#include "support/integers.h"

enum {
    RATES,
    P,
    TRANSITION,
    TRACE,
    COLUMN,
    SCALE,
    SEPARATOR,
    HEADER,
    PACKET_TIMES,
    START,
    ALLOWED,
    KEYS
};
static const char *const keys[] = {"rates",        "p",     "transition", "trace",
                                   "column",       "scale", "separator",  "header",
                                   "packet_times", "start", "allowed",    NULL};

static ds_status set_probabilities(struct reader *reader, const double *probabilities,
                                   struct channel *channel) {
    uint64_t *bounds;
    NEW(reader->arena, bounds, channel->count, reader->error);
    cumulative_bounds(probabilities, channel->count, bounds);
    channel->probabilities = probabilities;
    channel->bounds = bounds;
    return DRIFTSWEEP_OK;
}

static ds_status read_constant(struct reader *reader, const struct node *node,
                               struct channel *channel) {
    static const double certain = 1;
    uint32_t *rate;
    NEW(reader->arena, rate, 1, reader->error);
    TRY(read_whole32(reader, node, "a constant rate", 0, MOST_AMOUNT, rate));
    *channel = (struct channel){.count = 1, .rates = rate};
    return set_probabilities(reader, &certain, channel);
}

static ds_status read_transition(struct reader *reader, const struct node *node,
                                 struct channel *channel, double *stationary) {
    const size_t count = channel->count;
    double *transition;
    uint64_t *bounds;
    TRY(require_list(reader, node, "transition, with a row for each rate,", count, count));
    NEW(reader->arena, transition, count * count, reader->error);
    NEW(reader->arena, bounds, count * count, reader->error);
    for (size_t i = 0; i < count; i++) {
        const struct node *row = node->items[i];
        TRY(require_list(reader, row, "a row of transition", count, count));
        TRY(read_probabilities(reader, row, row->items, count, false, transition + i * count));
        cumulative_bounds(transition + i * count, count, bounds + i * count);
    }
    channel->kind = CHANNEL_MARKOV;
    channel->transition = transition;
    channel->step_bounds = bounds;
    return markov_analyse(&reader->scratch, transition, count, node->place, stationary,
                          &channel->periodic, reader->error);
}

static ds_status read_random(struct reader *reader, const struct node *node, bool has_fractions,
                             const struct node *const *fields, struct channel *channel) {
    for (size_t key = COLUMN; key <= START; key++)
        if (fields[key])
            return REFUSE_AT(reader, fields[key], "'%s' is for a channel that has a 'trace'",
                             keys[key]);
    if (!fields[RATES] || !fields[P] == !fields[TRANSITION])
        return REFUSE_AT(
            reader, node,
            "a channel needs 'rates' with either 'p' or 'transition', or else a 'trace'");
    TRY(require_list(reader, fields[RATES], "rates", 1, fields[P] ? MOST_RATES : MOST_STATES));
    const size_t count = fields[RATES]->count;
    uint32_t *rates;
    double *probabilities;
    NEW(reader->arena, rates, count, reader->error);
    NEW(reader->arena, probabilities, count, reader->error);
    double *values = NULL;
    if (has_fractions)
        NEW(reader->arena, values, count, reader->error);
    for (size_t i = 0; i < count; i++)
        TRY(values ? read_real(reader, fields[RATES]->items[i], "a rate", -1e300, 1e300, &values[i])
                   : read_whole32(reader, fields[RATES]->items[i], "a rate", 0, MOST_AMOUNT,
                                  &rates[i]));
    *channel = (struct channel){.count = (uint32_t)count,
                                .rates = rates,
                                .values = values,
                                .has_floats = values && node_has_floats(fields[RATES])};
    if (fields[TRANSITION]) {
        TRY(read_transition(reader, fields[TRANSITION], channel, probabilities));
    } else {
        TRY(require_list(reader, fields[P], "p, with a value for each rate,", count, count));
        TRY(read_probabilities(reader, fields[P], fields[P]->items, count, false, probabilities));
    }
    return set_probabilities(reader, probabilities, channel);
}

static ds_status read_allowed(struct reader *reader, const struct node *node,
                              struct channel *channel) {
    TRY(require_list(reader, node, "allowed", 1, MOST_ALLOWED));
    uint32_t *allowed;
    NEW(reader->arena, allowed, node->count + 1, reader->error);
    for (size_t i = 0; i < node->count; i++)
        TRY(read_whole32(reader, node->items[i], "an allowed rate", 0, MOST_AMOUNT,
                         &allowed[i + 1]));
    qsort(allowed, node->count + 1, sizeof *allowed, compare_uint32);
    channel->allowed = allowed;
    channel->allowed_count = 1;
    for (size_t i = 1; i <= node->count; i++)
        if (allowed[i] != allowed[channel->allowed_count - 1])
            allowed[channel->allowed_count++] = allowed[i];
    return DRIFTSWEEP_OK;
}

static ds_status read_mapping(struct reader *reader, const struct node *node, bool has_fractions,
                              struct channel *channel) {
    const struct node *fields[KEYS];
    TRY(read_fields(reader, node, "a channel, unless it is a constant rate,", keys, fields));
    if (fields[TRACE] && (fields[RATES] || fields[P] || fields[TRANSITION]))
        return REFUSE_AT(reader, node, "a channel has either a 'trace' or 'rates', not both");
    if (fields[TRACE])
        TRY(read_trace(reader,
                       (struct trace_keys){{fields[TRACE], fields[SEPARATOR], fields[HEADER]},
                                           fields[COLUMN],
                                           fields[SCALE],
                                           fields[START],
                                           fields[PACKET_TIMES],
                                           has_fractions},
                       channel));
    else
        TRY(read_random(reader, node, has_fractions, fields, channel));
    return fields[ALLOWED] ? read_allowed(reader, fields[ALLOWED], channel) : DRIFTSWEEP_OK;
}

static ds_status add_channel(struct reader *reader, struct buffer *channels,
                             struct channel *channel, uint32_t *index) {
    /* A shared trace comes summarised, which saves a pass over it for each use. */
    if (channel->kind != CHANNEL_TRACE || channel->allowed)
        channel_summarise(channel);
    *index = (uint32_t)BUFFER_COUNT(channels, struct channel);
    BUFFER_ADD(channels, *channel);
    return buffer_check(channels, reader->error);
}

ds_status read_channel(struct reader *reader, const struct node *node, struct buffer *channels,
                       uint32_t *index) {
    struct channel channel;
    TRY(node->kind == NODE_SCALAR ? read_constant(reader, node, &channel)
                                  : read_mapping(reader, node, false, &channel));
    return add_channel(reader, channels, &channel, index);
}

ds_status read_real_channel(struct reader *reader, const struct node *node,
                            struct channel *channel) {
    if (node_field(node, keys[ALLOWED]))
        return REFUSE_AT(reader, node,
                         "nothing would enforce 'allowed' here; leave it out, and choose among the "
                         "rates in the code");
    return read_mapping(reader, node, true, channel);
}

ds_status add_intermittent(struct reader *reader, struct buffer *channels, uint32_t base,
                           double probability, uint32_t *index) {
    struct channel channel = BUFFER_ITEMS(channels, struct channel)[base];
    uint32_t *rates;
    double *probabilities;
    NEW(reader->arena, rates, channel.count + 1, reader->error);
    NEW(reader->arena, probabilities, channel.count + 1, reader->error);
    probabilities[0] = 1 - probability;
    for (size_t i = 0; i < channel.count; i++) {
        rates[i + 1] = channel.rates[i];
        probabilities[i + 1] = channel.probabilities[i] * probability;
    }
    channel.count++;
    channel.rates = rates;
    TRY(set_probabilities(reader, probabilities, &channel));
    return add_channel(reader, channels, &channel, index);
}
