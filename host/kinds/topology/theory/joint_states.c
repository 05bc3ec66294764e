#include "kinds/topology/theory/joint_states.h"

#include "support/integers.h"

/* A random channel's distinct usable rates. A trace has none: it follows the slot. */
struct marginal {
    const struct channel *channel;
    size_t count;
    uint32_t *rates;
    double *probabilities;
};

static ds_status find_marginal(struct arena *arena, const struct channel *channel,
                               struct marginal *marginal, ds_error *error) {
    marginal->channel = channel;
    if (channel->kind == CHANNEL_TRACE)
        return DRIFTSWEEP_OK;
    NEW(arena, marginal->rates, channel->count, error);
    NEW(arena, marginal->probabilities, channel->count, error);
    for (size_t i = 0; i < channel->count; i++) {
        if (channel->probabilities[i] <= 0)
            continue;
        const uint32_t rate = channel_usable(channel, channel->rates[i]);
        size_t at = 0;
        while (at < marginal->count && marginal->rates[at] != rate)
            at++;
        marginal->count += at == marginal->count;
        marginal->rates[at] = rate;
        marginal->probabilities[at] += channel->probabilities[i];
    }
    return DRIFTSWEEP_OK;
}

static uint64_t common_multiple(uint64_t a, uint64_t b) {
    uint64_t divisor = a;
    for (uint64_t other = b; other;) {
        const uint64_t rest = divisor % other;
        divisor = other;
        other = rest;
    }
    return divisor ? a / divisor * b : 0;
}

static void fill_state(const struct marginal *marginals, uint64_t period, size_t state,
                       struct joint_states *states) {
    uint32_t *rates = states->rates + state * states->channel_count;
    const uint64_t phase = state % period;
    size_t digits = state / period;
    states->probabilities[state] = 1 / (double)period;
    for (size_t i = 0; i < states->channel_count; i++) {
        const struct marginal *marginal = &marginals[i];
        const struct channel *channel = marginal->channel;
        if (!marginal->count) {
            rates[i] =
                channel_usable(channel, channel->rates[(channel->start + phase) % channel->count]);
            continue;
        }
        rates[i] = marginal->rates[digits % marginal->count];
        states->probabilities[state] *= marginal->probabilities[digits % marginal->count];
        digits /= marginal->count;
    }
}

ds_status joint_states_list(struct arena *arena, const struct network *network, enum hop_type type,
                            struct joint_states *states, ds_error *error) {
    const struct access *access = &network->access[type];
    const size_t width = hop_type_count(network, type);
    const uint64_t most =
        MOST_JOINT_WORK / larger(width + (access->starts ? access->starts[access->limit] : 0), 1);
    *states = (struct joint_states){.access = access, .channel_count = width};
    struct marginal *marginals;
    NEW(arena, marginals, width, error);
    uint64_t combinations = 1;
    uint64_t period = 1;
    size_t cycling = 0;
    bool seeded_phase = false;
    for (size_t i = 0; i < width; i++) {
        const struct channel *channel = hop_channel(network, hop_of(network, type, i));
        TRY(find_marginal(arena, channel, &marginals[i], error));
        combinations *= larger(marginals[i].count, 1);
        period = channel->kind == CHANNEL_TRACE ? common_multiple(period, channel->count) : period;
        cycling += channel->kind == CHANNEL_TRACE || channel->periodic;
        seeded_phase |= channel->random_start || channel->periodic;
        if (period == 0 || period > most || combinations * period > most)
            return DRIFTSWEEP_OK;
    }
    /* How cycles line up would then differ from seed to seed, and so would the optimum. */
    if (seeded_phase && cycling > 1)
        return DRIFTSWEEP_OK;
    states->count = combinations * period;
    NEW(arena, states->probabilities, states->count, error);
    NEW(arena, states->rates, states->count * width, error);
    NEW(arena, states->gains, width, error);
    for (size_t state = 0; state < states->count; state++)
        fill_state(marginals, period, state, states);
    return DRIFTSWEEP_OK;
}

static void add_largest(const struct joint_states *states, const uint32_t *rates,
                        double probability, double *means) {
    double *gains = states->gains;
    for (size_t picked = 0; picked < states->access->limit; picked++) {
        size_t best = 0;
        for (size_t i = 1; i < states->channel_count; i++)
            best = gains[i] > gains[best] ? i : best;
        means[best] += probability * rates[best];
        gains[best] = -1;
    }
}

static void add_best_schedule(const struct joint_states *states, const uint32_t *rates,
                              double probability, double *means) {
    const struct access *access = states->access;
    size_t best = 0;
    double best_gain = 0;
    for (size_t schedule = 0; schedule < access->limit; schedule++) {
        double gain = 0;
        for (size_t i = access->starts[schedule]; i < access->starts[schedule + 1]; i++)
            gain += states->gains[access->members[i]];
        if (gain > best_gain) {
            best = schedule;
            best_gain = gain;
        }
    }
    for (size_t i = access->starts[best]; i < access->starts[best + 1]; i++)
        means[access->members[i]] += probability * rates[access->members[i]];
}

void joint_states_best_rates(const struct joint_states *states, const double *prices,
                             double *means) {
    for (size_t i = 0; i < states->channel_count; i++)
        means[i] = 0;
    for (size_t state = 0; state < states->count; state++) {
        const uint32_t *rates = states->rates + state * states->channel_count;
        for (size_t i = 0; i < states->channel_count; i++)
            states->gains[i] = prices[i] * rates[i];
        (states->access->rule == ACCESS_AT_MOST ? add_largest : add_best_schedule)(
            states, rates, states->probabilities[state], means);
    }
}
