#include "backend/reference/slot.h"

#include <stdlib.h>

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
        NEW(arena, *lists[i], carrier_count(network), error);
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
                draw_bound(network_report(network, outcome, n)->observed);
}

static void draw_channels(const struct network *network, uint64_t seed, uint64_t slot,
                          uint64_t *cursor, struct slot_record *record) {
    for (size_t carrier = 0; carrier < carrier_count(network); carrier++) {
        const struct channel *channel = carrier_channel(network, carrier);
        const uint32_t draw = stream_draw(carrier_stream(network, carrier), seed, slot);
        uint64_t outcome;
        if (channel->kind == CHANNEL_INDEPENDENT) {
            outcome = outcome_of(channel->bounds, draw);
        } else if (channel->kind == CHANNEL_MARKOV) {
            outcome = outcome_of(channel->step_bounds + *cursor * channel->count, draw);
            *cursor++ = outcome;
        } else {
            outcome = *cursor;
            *cursor++ = (outcome + 1) % channel->count;
        }
        record->best[carrier] = channel->rates[outcome];
    }
}

static int64_t choose_format(const struct menu *menu, struct control control, int64_t input) {
    int64_t best = 0;
    double best_cost = 0;
    double best_data = 0;
    for (uint32_t i = 0; i < menu->count; i++) {
        const double d = menu->formats[i].data;
        const double r = menu->formats[i].reward;
        const double k = (double)input;
        const double cost = control.policy == POLICY_QUADRATIC ? d * (2 * k + d) - 2 * control.v * r
                                                               : k * d - control.v * r;
        if (cost < best_cost || (cost == best_cost && d < best_data)) {
            best = i + 1;
            best_cost = cost;
            best_data = d;
        }
    }
    return best;
}

static int64_t choose_move(uint32_t policy, int64_t difference, int64_t most) {
    if (difference <= 0)
        return 0;
    return policy == POLICY_QUADRATIC ? least((difference + 1) / 2, most) : most;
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

static void choose_rate(const struct network *network, uint32_t policy, size_t carrier,
                        struct slot_record *record) {
    const struct channel *channel = carrier_channel(network, carrier);
    const int64_t best = record->best[carrier];
    const int64_t largest = channel_usable(channel, (uint32_t)best);
    const bool quadratic = policy == POLICY_QUADRATIC;
    if (carrier < network->device_count) {
        const int64_t q = record->queues[UPLINK_QUEUE][carrier];
        const int64_t u = quadratic ? nearest_rate(channel, best, 2 * q) : largest;
        record->rate[carrier] = u;
        record->gain[carrier] = quadratic ? q * q - (q - u) * (q - u) : q * u;
    } else {
        const struct link *link = &network->links[carrier - network->device_count];
        const int64_t difference =
            record->queues[RELAY_QUEUE][link->from] - record->queues[UPLINK_QUEUE][link->to];
        const int64_t a = quadratic        ? nearest_rate(channel, best, difference)
                          : difference > 0 ? largest
                                           : 0;
        record->rate[carrier] = a;
        record->gain[carrier] = quadratic ? 2 * a * (difference - a) : a * difference;
    }
}

static void pick_largest(size_t count, size_t k, const int64_t *gain, int64_t *sending) {
    for (size_t picked = 0; picked < k; picked++) {
        size_t best = count;
        for (size_t i = 0; i < count; i++)
            if (!sending[i] && (best == count || gain[i] > gain[best]))
                best = i;
        sending[best] = true;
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

static void share(const struct network *network, enum side side, struct slot_record *record) {
    const struct access *access = &network->access[side];
    const size_t first = carrier_of(network, side, 0);
    const size_t count = side_count(network, side);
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

static const struct report *current_report(const struct network *network,
                                           const struct slot_record *record, size_t n) {
    return network_report(network, (size_t)record->event - 1, n);
}

static void decide(const struct network *network, struct control control,
                   struct slot_record *record) {
    for (size_t n = 0; n < network->device_count; n++) {
        const struct device *device = &network->devices[n];
        const int64_t k = record->queues[INPUT_QUEUE][n];
        record->format[n] =
            record->observed[n]
                ? choose_format(&network->menus[current_report(network, record, n)->menu], control,
                                k)
                : 0;
        record->to_uplink[n] =
            choose_move(control.policy, k - record->queues[UPLINK_QUEUE][n], device->max_to_uplink);
        record->to_relay[n] =
            choose_move(control.policy, k - record->queues[RELAY_QUEUE][n], device->max_to_relay);
    }
    for (size_t carrier = 0; carrier < carrier_count(network); carrier++)
        choose_rate(network, control.policy, carrier, record);
    share(network, UPLINKS, record);
    share(network, LINKS, record);
}

/* Counts the chosen format, and gives its data. */
static int64_t admit(const struct network *network, const struct slot_record *record, size_t n,
                     const struct network_tally *tally) {
    if (!record->format[n])
        return 0;
    const size_t format = (size_t)record->format[n] - 1;
    const struct report *report = current_report(network, record, n);
    const struct menu *menu = &network->menus[report->menu];
    tally->counts[report->first_count + format]++;
    tally->window[1 + menu->first + format]++;
    return menu->formats[format].data;
}

static void move(const struct network *network, const struct slot_record *record,
                 const struct network_tally *tally) {
    for (size_t n = 0; n < network->device_count; n++) {
        const int64_t k = record->queues[INPUT_QUEUE][n];
        const int64_t mq = least(k, record->to_uplink[n]);
        const int64_t mj = least(k - mq, record->to_relay[n]);
        const int64_t waiting = record->queues[UPLINK_QUEUE][n] + mq;
        const int64_t delivered = least(waiting, record->rate[n]);
        uint64_t *queues = tally->devices[n].queues;
        queues[INPUT_QUEUE] = (uint64_t)(k - mq - mj + admit(network, record, n, tally));
        queues[UPLINK_QUEUE] = (uint64_t)(waiting - delivered);
        queues[RELAY_QUEUE] += (uint64_t)mj;
        *tally->delivered += (uint64_t)delivered;
    }
    for (size_t l = 0; l < network->link_count; l++) {
        uint64_t *left = &tally->devices[network->links[l].from].queues[RELAY_QUEUE];
        const uint64_t sent =
            (uint64_t)least((int64_t)*left, record->rate[carrier_of(network, LINKS, l)]);
        *left -= sent;
        tally->devices[network->links[l].to].queues[UPLINK_QUEUE] += sent;
        *tally->relayed += sent;
    }
}

static void read_queues(const struct network *network, const struct network_tally *tally,
                        struct slot_record *record) {
    for (size_t n = 0; n < network->device_count; n++) {
        struct device_tally *device = &tally->devices[n];
        for (size_t queue = 0; queue < QUEUES; queue++) {
            const uint64_t backlog = device->queues[queue];
            record->queues[queue][n] = (int64_t)backlog;
            device->sums[queue] += backlog;
            tally->window[0] += backlog;
            if (backlog > device->peaks[queue])
                device->peaks[queue] = backlog;
        }
    }
}

void reference_slot(const struct network *network, struct control control, uint64_t slot,
                    const struct network_tally *tally, struct slot_record *record) {
    read_queues(network, tally, record);
    draw_event(network, control.seed, slot, record);
    draw_channels(network, control.seed, slot, tally->cursors, record);
    decide(network, control, record);
    move(network, record, tally);
}
