#include "plan/tally.h"

#include <string.h>

enum { NETWORK_WORDS = 2, DEVICE_WORDS = sizeof(struct device_tally) / sizeof(uint64_t) };

struct network_tally network_tally(const struct network *network, void *words) {
    uint64_t *first = words;
    uint64_t *counts = first + NETWORK_WORDS + (size_t)network->device_count * DEVICE_WORDS;
    uint64_t *window = counts + network->report_formats;
    return (struct network_tally){first,  first + 1, (struct device_tally *)(first + NETWORK_WORDS),
                                  counts, window,    window + 1 + network->menu_formats};
}

struct problem_tally problem_tally(const struct problem *problem, void *words) {
    double *x = words;
    const size_t count = problem->variable_count;
    return (struct problem_tally){x, x + count, x + 2 * count, x + 3 * count};
}

size_t tally_size(const struct scenario *scenario) {
    const struct network *network = scenario->network;
    if (!network)
        return 3 * scenario->problem->variable_count + scenario->problem->standard.rows.count;
    return NETWORK_WORDS + (size_t)network->device_count * DEVICE_WORDS + network->report_formats +
           tally_window_size(scenario) + network->cursor_count;
}

void tally_start(const struct scenario *scenario, uint64_t seed, void *words) {
    const struct network *network = scenario->network;
    if (!network || !network->cursor_count)
        return;
    uint64_t *cursor = network_tally(network, words).cursors;
    for (size_t carrier = 0; carrier < carrier_count(network); carrier++) {
        const struct channel *channel = carrier_channel(network, carrier);
        struct stream stream = carrier_stream(network, carrier);
        stream.kind += STREAM_START;
        if (channel->kind == CHANNEL_MARKOV)
            *cursor++ = outcome_of(channel->bounds, stream_draw(stream, seed, 0));
        else if (channel->kind == CHANNEL_TRACE && channel->random_start)
            *cursor++ = (uint64_t)stream_draw(stream, seed, 0) * channel->count >> 32;
        else if (channel->kind == CHANNEL_TRACE)
            *cursor++ = channel->start;
    }
}

void tally_end_warmup(const struct scenario *scenario, void *words) {
    const struct network *network = scenario->network;
    if (!network) {
        memset(problem_tally(scenario->problem, words).sums, 0,
               scenario->problem->variable_count * sizeof(double));
        return;
    }
    const struct network_tally tally = network_tally(network, words);
    *tally.delivered = *tally.relayed = 0;
    for (size_t device = 0; device < network->device_count; device++)
        for (size_t queue = 0; queue < QUEUES; queue++)
            tally.devices[device].peaks[queue] = tally.devices[device].sums[queue] = 0;
    memset(tally.counts, 0, network->report_formats * sizeof *tally.counts);
}

void *tally_window(const struct scenario *scenario, void *words) {
    if (scenario->network)
        return network_tally(scenario->network, words).window;
    return problem_tally(scenario->problem, words).window;
}

size_t tally_window_size(const struct scenario *scenario) {
    return scenario->network ? 1 + (size_t)scenario->network->menu_formats
                             : scenario->problem->variable_count;
}
