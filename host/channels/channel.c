#include "channels/channel.h"

#include "support/json.h"

uint32_t channel_usable(const struct channel *channel, uint32_t best) {
    if (!channel->allowed)
        return best;
    uint32_t low = 0;
    for (uint32_t high = channel->allowed_count; high - low > 1;) {
        uint32_t middle = (low + high) / 2;
        if (channel->allowed[middle] <= best)
            low = middle;
        else
            high = middle;
    }
    return channel->allowed[low];
}

void channel_summarise(struct channel *channel) {
    const bool replayed = channel->kind == CHANNEL_TRACE;
    channel->largest = 0;
    channel->mean = 0;
    for (size_t i = 0; i < channel->count; i++) {
        const uint32_t rate = channel_usable(channel, channel->rates[i]);
        const double weight = replayed ? 1 : channel->probabilities[i];
        if (weight > 0 && rate > channel->largest)
            channel->largest = rate;
        channel->mean += weight * rate;
    }
    if (replayed)
        channel->mean /= channel->count;
}

bool channel_has_cursor(const struct channel *channel) {
    switch (channel->kind) {
    case CHANNEL_MARKOV:
    case CHANNEL_TRACE:
        return true;
    case CHANNEL_INDEPENDENT:
        break;
    }
    return false;
}

uint32_t channel_first_cursor(const struct channel *channel, struct stream stream, uint64_t seed) {
    stream.kind += STREAM_START;
    const uint32_t draw = stream_draw(stream, seed, 0);
    switch (channel->kind) {
    case CHANNEL_MARKOV:
        return outcome_of(channel->bounds, draw);
    case CHANNEL_TRACE:
        return channel->random_start ? (uint32_t)((uint64_t)draw * channel->count >> 32)
                                     : channel->start;
    case CHANNEL_INDEPENDENT:
        break;
    }
    return 0;
}

uint32_t channel_step(const struct channel *channel, uint32_t draw, uint64_t *cursor) {
    switch (channel->kind) {
    case CHANNEL_MARKOV:
        *cursor = outcome_of(channel->step_bounds + *cursor * channel->count, draw);
        return (uint32_t)*cursor;
    case CHANNEL_TRACE: {
        const uint32_t row = (uint32_t)*cursor;
        *cursor = (row + 1) % channel->count;
        return row;
    }
    case CHANNEL_INDEPENDENT:
        break;
    }
    return outcome_of(channel->bounds, draw);
}

void describe_channel(struct buffer *out, const struct channel *channel) {
    switch (channel->kind) {
    case CHANNEL_TRACE:
        buffer_format(out,
                      "{\"trace_sha256\":\"%s\",\"rows\":%u,\"start\":", channel->contents->hex,
                      channel->count);
        if (channel->random_start)
            buffer_text(out, "\"random\"");
        else
            buffer_format(out, "%u", channel->start);
        break;
    case CHANNEL_INDEPENDENT:
        append_wholes(out, "{\"rates\":", channel->rates, channel->count, 0);
        append_reals(out, ",\"p\":", channel->probabilities, channel->count);
        break;
    case CHANNEL_MARKOV:
        append_wholes(out, "{\"rates\":", channel->rates, channel->count, 0);
        for (size_t row = 0; row < channel->count; row++)
            append_reals(out, row ? "," : ",\"transition\":[",
                         channel->transition + row * channel->count, channel->count);
        buffer_text(out, "]");
        break;
    }
    if (channel->allowed)
        append_wholes(out, ",\"allowed\":", channel->allowed, channel->allowed_count, 0);
    buffer_text(out, "}");
}
