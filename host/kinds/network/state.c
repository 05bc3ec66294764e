#include "kinds/network/state.h"

#include <string.h>

#include "kinds/network/luck.h"

enum { NETWORK_WORDS = 2, DEVICE_WORDS = sizeof(struct device_state) / sizeof(uint64_t) };

struct network_state network_state(const struct network *network, void *words) {
    uint64_t *first = words;
    uint64_t *counts = first + NETWORK_WORDS + (size_t)network->device_count * DEVICE_WORDS;
    uint64_t *window = counts + network->observer_formats;
    uint64_t *cursors = window + network_window_words(network);
    uint64_t *has_luck = cursors + network->cursor_count;
    return (struct network_state){
        first,    first + 1,   (struct device_state *)(first + NETWORK_WORDS),
        counts,   window,      cursors,
        has_luck, has_luck + 1};
}

size_t network_luck_words(const struct network *network) {
    return 1 + luck_count(network);
}

size_t network_window_words(const struct network *network) {
    return 1 + (size_t)network->listed_formats;
}

size_t network_state_words(const struct network *network) {
    return NETWORK_WORDS + (size_t)network->device_count * DEVICE_WORDS +
           network->observer_formats + network_window_words(network) + network->cursor_count +
           network_luck_words(network);
}

ds_status network_start(const struct scenario *scenario, struct setting setting, void *words,
                        ds_error *error) {
    (void)error;
    const struct network *network = scenario->body;
    *network_state(network, words).has_luck = true;
    uint64_t *cursor = network_state(network, words).cursors;
    for (size_t hop = 0; network->cursor_count && hop < hop_count(network); hop++)
        if (channel_has_cursor(hop_channel(network, hop)))
            *cursor++ = channel_first_cursor(hop_channel(network, hop), hop_stream(network, hop),
                                             setting.seed);
    return DRIFTSWEEP_OK;
}

void network_end_warmup(const struct instance *instance) {
    const struct network *network = instance->scenario->body;
    const struct network_state state = network_state(network, instance->state);
    *state.delivered = *state.relayed = 0;
    for (size_t device = 0; device < network->device_count; device++)
        for (size_t queue = 0; queue < QUEUES; queue++)
            state.devices[device].peaks[queue] = state.devices[device].sums[queue] = 0;
    memset(state.counts, 0, network->observer_formats * sizeof *state.counts);
    memset(state.luck, 0, luck_count(network) * sizeof *state.luck);
    *state.has_luck = true;
}
