#include "model/channel.h"

uint32_t channel_usable(const struct channel *channel, uint32_t best) {
    if (!channel->allowed)
        return best;
    uint32_t low = 0;
    for (uint32_t high = channel->allowed_count; high - low > 1;) {
        uint32_t middle = (low + high) / 2;
        *(channel->allowed[middle] <= best ? &low : &high) = middle;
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
    return channel->kind != CHANNEL_INDEPENDENT;
}
