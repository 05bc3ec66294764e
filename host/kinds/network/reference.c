#include "kinds/network/reference.h"

#include <stdlib.h>
#include <string.h>

#include "kinds/network/luck.h"
#include "kinds/network/statistics.h"

static int64_t least(int64_t a, int64_t b) {
    return a < b ? a : b;
}

ds_status slot_record_make(struct arena *arena, const struct network *network,
                           struct slot_record *record, ds_error *error) {
    int64_t **lists[] = {&record->observed,  &record->queues[0], &record->queues[1],
                         &record->queues[2], &record->format,    &record->to_uplink,
                         &record->to_relay,  &record->best,      &record->rate,
                         &record->gain,      &record->sending};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        NEW(arena, *lists[i], hop_count(network), error);
    return DRIFTSWEEP_OK;
}

static void draw_event(const struct network *network, uint64_t seed, uint64_t slot,
                       struct slot_record *record) {
    const uint32_t outcome = outcome_of(
        network->class_bounds, stream_draw((struct stream){STREAM_EVENT, 0, 0}, seed, slot));
    record->event = outcome < network->class_count ? outcome + 1 : 0;
    for (uint32_t n = 0; n < network->device_count; n++)
        record->observed[n] =
            record->event &&
            stream_draw((struct stream){STREAM_OBSERVATION, n + 1, 0}, seed, slot) <
                draw_bound(network_observer(network, outcome, n)->observed);
}

static void draw_channels(const struct network *network, uint64_t seed, uint64_t slot,
                          uint64_t *cursor, struct slot_record *record) {
    for (size_t hop = 0; hop < hop_count(network); hop++) {
        const struct channel *channel = hop_channel(network, hop);
        const uint32_t draw = stream_draw(hop_stream(network, hop), seed, slot);
        record->best[hop] = channel->rates[channel_step(channel, draw, cursor)];
        cursor += channel_has_cursor(channel);
    }
}

/* Quadratic minimises d(2K + d) - 2Vr, and max-weight Kd - Vr. */
static double format_cost(struct control control, double k, double d, double r) {
    switch (control.policy) {
    case POLICY_QUADRATIC:
        return d * (2 * k + d) - 2 * control.v * r;
    case POLICY_MAX_WEIGHT:
        break;
    }
    return k * d - control.v * r;
}

static int64_t choose_format(const struct format_list *format_list, struct control control,
                             int64_t input) {
    int64_t best = 0;
    double best_cost = 0;
    double best_data = 0;
    for (uint32_t i = 0; i < format_list->count; i++) {
        const double d = format_list->formats[i].data;
        const double r = format_list->formats[i].reward;
        const double cost = format_cost(control, (double)input, d, r);
        if (cost < best_cost || (cost == best_cost && d < best_data)) {
            best = i + 1;
            best_cost = cost;
            best_data = d;
        }
    }
    return best;
}

static int64_t choose_move(enum network_policy policy, int64_t difference, int64_t most) {
    if (difference <= 0)
        return 0;
    switch (policy) {
    case POLICY_QUADRATIC:
        return least((difference + 1) / 2, most);
    case POLICY_MAX_WEIGHT:
        break;
    }
    return most;
}

/* The usable rate nearest half of `twice_target`. Ties go to the larger. */
static int64_t nearest_rate(const struct channel *channel, int64_t best, int64_t twice_target) {
    if (!channel->allowed)
        return choose_move(POLICY_QUADRATIC, twice_target, best);
    int64_t nearest = 0;
    for (size_t i = 0; i < channel->allowed_count && channel->allowed[i] <= best; i++)
        if (llabs(2 * (int64_t)channel->allowed[i] - twice_target) <=
            llabs(2 * nearest - twice_target))
            nearest = channel->allowed[i];
    return nearest;
}

struct proposal {
    int64_t rate;
    int64_t gain;
};

static struct proposal propose_uplink(enum network_policy policy, const struct channel *channel,
                                      int64_t best, int64_t q) {
    int64_t u = channel_usable(channel, (uint32_t)best);
    switch (policy) {
    case POLICY_QUADRATIC:
        u = nearest_rate(channel, best, 2 * q);
        return (struct proposal){u, q * q - (q - u) * (q - u)};
    case POLICY_MAX_WEIGHT:
        break;
    }
    return (struct proposal){u, q * u};
}

/* `difference` is the sender's J less the receiver's Q. */
static struct proposal propose_link(enum network_policy policy, const struct channel *channel,
                                    int64_t best, int64_t difference) {
    int64_t a = difference > 0 ? channel_usable(channel, (uint32_t)best) : 0;
    switch (policy) {
    case POLICY_QUADRATIC:
        a = nearest_rate(channel, best, difference);
        return (struct proposal){a, 2 * a * (difference - a)};
    case POLICY_MAX_WEIGHT:
        break;
    }
    return (struct proposal){a, a * difference};
}

static void choose_rate(const struct network *network, enum network_policy policy, size_t hop,
                        struct slot_record *record) {
    const struct channel *channel = hop_channel(network, hop);
    const int64_t *uplink_queues = record->queues[UPLINK_QUEUE];
    struct proposal proposal;
    if (hop < network->device_count) {
        proposal = propose_uplink(policy, channel, record->best[hop], uplink_queues[hop]);
    } else {
        const struct link *link = &network->links[hop - network->device_count];
        proposal = propose_link(policy, channel, record->best[hop],
                                record->queues[RELAY_QUEUE][link->from] - uplink_queues[link->to]);
    }
    record->rate[hop] = proposal.rate;
    record->gain[hop] = proposal.gain;
}

static size_t count_above(size_t count, const int64_t *gain, int64_t level) {
    size_t above = 0;
    for (size_t i = 0; i < count; i++)
        above += gain[i] > level;
    return above;
}

/* The k largest gains, with ties to the first. Bisection finds the k-th. */
static void pick_largest(size_t count, size_t k, const int64_t *gain, int64_t *sending) {
    int64_t low = 0;
    int64_t high = 0;
    for (size_t i = 0; i < count; i++)
        high = gain[i] > high ? gain[i] : high;
    while (low < high) {
        const int64_t middle = low + (high - low) / 2;
        if (count_above(count, gain, middle) < k)
            high = middle;
        else
            low = middle + 1;
    }
    size_t ties = k - count_above(count, gain, low);
    for (size_t i = 0; i < count; i++) {
        const bool takes_tie = gain[i] == low && ties > 0;
        sending[i] = gain[i] > low || takes_tie;
        ties -= takes_tie;
    }
}

static void pick_schedule(const struct access *access, const int64_t *gain, int64_t *sending) {
    size_t best = 0;
    int64_t best_total = -1;
    for (size_t schedule = 0; schedule < access->limit; schedule++) {
        int64_t total = 0;
        for (size_t i = access->starts[schedule]; i < access->starts[schedule + 1]; i++)
            total += gain[access->members[i]];
        if (total > best_total) {
            best = schedule;
            best_total = total;
        }
    }
    for (size_t i = access->starts[best]; i < access->starts[best + 1]; i++)
        sending[access->members[i]] = true;
}

static void share(const struct network *network, enum hop_type type, struct slot_record *record) {
    const struct access *access = &network->access[type];
    const size_t first = hop_of(network, type, 0);
    const size_t count = hop_type_count(network, type);
    int64_t *sending = record->sending + first;
    for (size_t i = 0; i < count; i++)
        sending[i] = access->rule == ACCESS_ORTHOGONAL;
    if (access->rule == ACCESS_AT_MOST)
        pick_largest(count, access->limit, record->gain + first, sending);
    if (access->rule == ACCESS_SCHEDULES)
        pick_schedule(access, record->gain + first, sending);
    for (size_t i = 0; i < count; i++)
        if (!sending[i])
            record->rate[first + i] = 0;
}

static const struct observer *current_observer(const struct network *network,
                                               const struct slot_record *record, size_t n) {
    return network_observer(network, (size_t)record->event - 1, n);
}

static void decide(const struct network *network, struct control control,
                   struct slot_record *record) {
    for (size_t n = 0; n < network->device_count; n++) {
        const struct device *device = &network->devices[n];
        const int64_t k = record->queues[INPUT_QUEUE][n];
        record->format[n] =
            record->observed[n]
                ? choose_format(
                      &network->format_lists[current_observer(network, record, n)->format_list],
                      control, k)
                : 0;
        record->to_uplink[n] =
            choose_move(control.policy, k - record->queues[UPLINK_QUEUE][n], device->max_to_uplink);
        record->to_relay[n] =
            choose_move(control.policy, k - record->queues[RELAY_QUEUE][n], device->max_to_relay);
    }
    for (size_t hop = 0; hop < hop_count(network); hop++)
        choose_rate(network, control.policy, hop, record);
    share(network, UPLINKS, record);
    share(network, LINKS, record);
}

/* Counts the chosen format, and gives its data. */
static int64_t admit(const struct network *network, const struct slot_record *record, size_t n,
                     const struct network_state *state) {
    if (!record->format[n])
        return 0;
    const size_t format = (size_t)record->format[n] - 1;
    const struct observer *observer = current_observer(network, record, n);
    const struct format_list *format_list = &network->format_lists[observer->format_list];
    state->counts[observer->first_count + format]++;
    state->window[1 + format_list->first + format]++;
    return format_list->formats[format].data;
}

/* K' = K - mq - mj + d, Q' = max(Q + mq - u, 0) + arrivals, and J' = J + mj - what is sent. */
static void move(const struct network *network, const struct slot_record *record,
                 const struct network_state *state) {
    for (size_t n = 0; n < network->device_count; n++) {
        const int64_t k = record->queues[INPUT_QUEUE][n];
        const int64_t mq = least(k, record->to_uplink[n]);
        const int64_t mj = least(k - mq, record->to_relay[n]);
        const int64_t waiting = record->queues[UPLINK_QUEUE][n] + mq;
        const int64_t delivered = least(waiting, record->rate[n]);
        uint64_t *queues = state->devices[n].queues;
        queues[INPUT_QUEUE] = (uint64_t)(k - mq - mj + admit(network, record, n, state));
        queues[UPLINK_QUEUE] = (uint64_t)(waiting - delivered);
        queues[RELAY_QUEUE] += (uint64_t)mj;
        *state->delivered += (uint64_t)delivered;
    }
    for (size_t l = 0; l < network->link_count; l++) {
        uint64_t *left = &state->devices[network->links[l].from].queues[RELAY_QUEUE];
        const uint64_t sent =
            (uint64_t)least((int64_t)*left, record->rate[hop_of(network, LINKS, l)]);
        *left -= sent;
        state->devices[network->links[l].to].queues[UPLINK_QUEUE] += sent;
        *state->relayed += sent;
    }
}

static void read_queues(const struct network *network, const struct network_state *state,
                        struct slot_record *record) {
    for (size_t n = 0; n < network->device_count; n++) {
        struct device_state *device = &state->devices[n];
        for (size_t queue = 0; queue < QUEUES; queue++) {
            const uint64_t backlog = device->queues[queue];
            record->queues[queue][n] = (int64_t)backlog;
            device->sums[queue] += backlog;
            state->window[0] += backlog;
            if (backlog > device->peaks[queue])
                device->peaks[queue] = backlog;
        }
    }
}

static void add_luck(const struct network *network, const struct slot_record *record,
                     uint64_t *sums) {
    for (size_t sum = 0; sum < event_luck_count(network); sum++)
        sums[sum] += event_luck(sum, (uint32_t)record->event);
    for (size_t hop = 0, count = luck_count(network); hop < hop_count(network); hop++) {
        const size_t place = hop_luck_place(network, hop);
        if (place < count)
            sums[place] += channel_usable(hop_channel(network, hop), (uint32_t)record->best[hop]);
    }
}

void reference_slot(const struct network *network, struct control control, uint64_t slot,
                    const struct network_state *state, struct slot_record *record) {
    read_queues(network, state, record);
    draw_event(network, control.seed, slot, record);
    draw_channels(network, control.seed, slot, state->cursors, record);
    add_luck(network, record, state->luck);
    decide(network, control, record);
    move(network, record, state);
}

ds_status network_advance(const struct workload *workload, const struct instance *instance,
                          uint64_t first, uint64_t end, ds_error *error) {
    const struct plan *plan = workload->plan;
    const struct network *network = instance->scenario->body;
    const struct network_state state = network_state(network, instance->state);
    const struct control control = {instance->policy, plan->sweep->v.values[instance->v],
                                    instance->seed};
    const uint64_t window = plan->sweep->window;
    struct arena arena = {0};
    struct slot_record record;
    const ds_status status = slot_record_make(&arena, network, &record, error);
    for (uint64_t slot = first; slot < end && !status; slot++) {
        reference_slot(network, control, slot, &state, &record);
        if (window && (slot + 1) % window == 0) {
            network_close_window(plan, instance, slot / window, state.window);
            memset(state.window, 0, network_window_words(network) * sizeof *state.window);
        }
    }
    arena_free(&arena);
    return status;
}
