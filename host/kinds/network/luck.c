#include "kinds/network/luck.h"

#include <math.h>

#include "support/integers.h"

size_t event_luck_count(const struct network *network) {
    return network->class_count <= MOST_SUMS_OF_A_TYPE ? larger(network->class_count, 1) : 1;
}

static size_t hop_luck_count(const struct network *network, enum hop_type type) {
    const size_t hops = hop_type_count(network, type);
    return hops <= MOST_SUMS_OF_A_TYPE ? hops
                                       : smaller(network->channel_count, MOST_SUMS_OF_A_TYPE);
}

size_t luck_count(const struct network *network) {
    return event_luck_count(network) + hop_luck_count(network, UPLINKS) +
           hop_luck_count(network, LINKS);
}

/* The first sum is of the number itself, which the kernels draw anyway. With the others, it tells
 * every class apart. */
uint32_t event_luck(size_t sum, uint32_t event) {
    return sum == 0 ? event : event == sum;
}

size_t hop_luck_place(const struct network *network, size_t hop) {
    const struct channel *channel = hop_channel(network, hop);
    if (channel->kind == CHANNEL_TRACE && !channel->random_start)
        return luck_count(network);
    const enum hop_type type = hop < network->device_count ? UPLINKS : LINKS;
    const size_t first =
        event_luck_count(network) + (type == LINKS ? hop_luck_count(network, UPLINKS) : 0);
    if (hop_type_count(network, type) <= MOST_SUMS_OF_A_TYPE)
        return first + hop - hop_of(network, type, 0);
    return first + (size_t)(channel - network->channels) % MOST_SUMS_OF_A_TYPE;
}

void luck_from_sums(const struct network *network, const uint64_t *sums, uint64_t slots,
                    double *luck) {
    double expected[MOST_NETWORK_SUMS + 1] = {0};
    for (size_t sum = 0; sum < event_luck_count(network); sum++)
        for (uint32_t i = 0; i < network->class_count; i++)
            expected[sum] += network->class_probabilities[i] * event_luck(sum, i + 1);
    for (size_t hop = 0; hop < hop_count(network); hop++)
        expected[hop_luck_place(network, hop)] += hop_channel(network, hop)->mean;
    /* A sum may have wrapped round. */
    for (size_t sum = 0; sum < luck_count(network); sum++)
        luck[sum] =
            remainder((double)sums[sum] - expected[sum] * (double)slots, 0x1p64) / (double)slots;
}
