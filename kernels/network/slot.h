/* One slot of one pack: observe, propose rates for shared channels, then decide and move. Formats
 * are chosen in admit.h. */
#ifndef KERNELS_NETWORK_SLOT_H
#define KERNELS_NETWORK_SLOT_H

#include "access.h"
#include "admit.h"
#include "policy.h"

INLINE void sum_queue(STATE lanes *own, int sum_field, int peak_field, lanes backlog) {
    FIELD(own, sum_field) += backlog;
    FIELD(own, peak_field) = lanes_max(backlog, FIELD(own, peak_field));
}

/* Every decision reads Q as it stood here, while arrivals go on adding to it. */
INLINE void observe_uplinks(const struct network_view *network, STATE lanes *fields) {
    FOR_EACH_OWN (device, network->device_count) {
        STATE lanes *own = device_fields(fields, device);
        FIELD(own, FIELD_UPLINK_SEEN) = FIELD(own, FIELD_UPLINK);
    }
}

/* Writes each uplink's rate and gain as if it had the air to itself. */
INLINE void propose_uplinks(const struct network_view *network, STATE lanes *fields,
                            GLOBAL const tape_entry *slot, enum network_policy policy) {
    GLOBAL const struct channel_group *group = &network->table->uplinks;
    GLOBAL const struct rate_set *sets = TABLE(struct rate_set, network->tables, group->sets_at);
    STATE lanes *rates = &FIELD(fields, group->rate_field);
    STATE lanes *gains = &FIELD(fields, group->gain_field);
    FOR_EACH_OWN (device, network->device_count) {
        lanes backlog = FIELD(device_fields(fields, device), FIELD_UPLINK_SEEN);
        lanes best = tape_read(network, slot, network->first_uplink_source + device);
        lanes rate = policy_restrict(policy, network->tables, sets + device,
                                     policy_uplink(policy, backlog, best), backlog, best);
        FIELD(rates, device) = rate;
        FIELD(gains, device) = policy_uplink_gain(policy, backlog, rate);
    }
}

INLINE void propose_links(const struct network_view *network, STATE lanes *fields,
                          GLOBAL const tape_entry *slot, enum network_policy policy) {
    GLOBAL const struct channel_group *group = &network->table->links;
    GLOBAL const struct rate_set *sets = TABLE(struct rate_set, network->tables, group->sets_at);
    STATE lanes *rates = &FIELD(fields, group->rate_field);
    STATE lanes *gains = &FIELD(fields, group->gain_field);
    FOR_EACH_OWN (device, network->device_count) {
        lanes relay = FIELD(device_fields(fields, device), FIELD_RELAY);
        const size_t end = network->devices[device].end_link;
        for (size_t link = network->devices[device].first_link; link < end; link++) {
            lanes theirs = FIELD(receiver_fields(network, fields, link), FIELD_UPLINK_SEEN);
            lanes difference = lanes_excess(relay, theirs);
            lanes best = tape_read(network, slot, network->first_link_source + link);
            lanes rate =
                policy_restrict(policy, network->tables, sets + link,
                                policy_transfer(policy, relay, theirs, best), difference, best);
            FIELD(rates, link) = rate;
            FIELD(gains, link) = policy_link_gain(policy, difference, rate);
        }
    }
}

/* What is constant through a pass of move_data. */
struct pass {
    enum network_policy policy;
    bool admits; /* some lane has an event */
    bool uplinks_proposed;
    bool links_proposed;
    bool is_plain; /* formats are chosen here, and were not left in the admitted fields */
    size_t degree; /* 0 if the tables must be asked */
};

struct moves {
    lanes to_uplink;
    lanes to_relay;
    lanes kept; /* in K */
};

/* mq = min(K, to_uplink) and mj = min(K - mq, to_relay) */
INLINE struct moves decide_moves(enum network_policy policy, lanes input, lanes uplink, lanes relay,
                                 lanes max_to_uplink, lanes max_to_relay) {
    struct moves moves;
    moves.to_uplink =
        policy_transfer(policy, input, uplink, policy_clip(policy, max_to_uplink, input));
    moves.kept = input - moves.to_uplink;
    moves.to_relay = policy_transfer(policy, input, relay, lanes_min(max_to_relay, moves.kept));
    moves.kept -= moves.to_relay;
    return moves;
}

/* What an uplink that has the air to itself takes from the `waiting` data. */
INLINE lanes deliver(enum network_policy policy, lanes uplink, lanes waiting, lanes best) {
    return policy_clip(policy, policy_uplink(policy, uplink, best), waiting);
}

/* Everything at one device but its links. Gives what J has for them to send.
 *
 *     K' = K - mq - mj + d
 *     Q' = max(Q + mq - u, 0) + what arrives over links
 *     J' = J + mj - what its links send */
INLINE lanes move_within(const struct network_view *network, STATE lanes *fields,
                         GLOBAL const tape_entry *slot, size_t device, struct pass pass,
                         const struct formats *formats) {
    GLOBAL const struct device_entry *entry = network->devices + device;
    STATE lanes *own = device_fields(fields, device);
    const lanes input = FIELD(own, FIELD_INPUT);
    const lanes uplink = FIELD(own, FIELD_UPLINK_SEEN);
    const lanes relay = FIELD(own, FIELD_RELAY);
    sum_queue(own, FIELD_INPUT_SUM, FIELD_INPUT_PEAK, input);
    sum_queue(own, FIELD_UPLINK_SUM, FIELD_UPLINK_PEAK, uplink);
    sum_queue(own, FIELD_RELAY_SUM, FIELD_RELAY_PEAK, relay);

    const struct moves moves =
        decide_moves(pass.policy, input, uplink, relay, lanes_of_word(entry->max_to_uplink),
                     lanes_of_word(entry->max_to_relay));
    FIELD(own, FIELD_INPUT) = !pass.admits ? moves.kept
                              : pass.is_plain
                                  ? take_format(formats, device, input, moves.kept)
                                  : moves.kept + FIELD(fields, network->admitted_field + device);
    FIELD(own, FIELD_TO_RELAY_SUM) += moves.to_relay;

    const lanes waiting = uplink + moves.to_uplink;
    const lanes delivered =
        pass.uplinks_proposed
            ? lanes_min(FIELD(fields, network->uplink_rate_field + device), waiting)
            : deliver(pass.policy, uplink, waiting,
                      tape_read(network, slot, network->first_uplink_source + device));
    lanes_deposit(&FIELD(own, FIELD_UPLINK), moves.to_uplink - delivered);
    return relay + moves.to_relay;
}

/* Sends what it can of `left`, and gives the rest. `relay` is J at the slot's start. */
INLINE lanes move_over_link(const struct network_view *network, STATE lanes *fields,
                            GLOBAL const tape_entry *slot, size_t link, lanes relay, lanes left,
                            struct pass pass) {
    STATE lanes *receiver = receiver_fields(network, fields, link);
    const lanes sent =
        pass.links_proposed
            ? lanes_min(FIELD(fields, network->link_rate_field + link), left)
            : policy_transfer(
                  pass.policy, relay, FIELD(receiver, FIELD_UPLINK_SEEN),
                  lanes_min(tape_read(network, slot, network->first_link_source + link), left));
    lanes_deposit(&FIELD(receiver, FIELD_UPLINK), sent);
    return left - sent;
}

/* Decides what is not decided yet, and moves the data. */
INLINE void move_data(const struct network_view *network, STATE lanes *fields,
                      GLOBAL const tape_entry *slot, struct pass pass,
                      const struct formats *formats) {
    FOR_EACH_OWN (device, network->device_count) {
        const lanes relay = FIELD(device_fields(fields, device), FIELD_RELAY);
        lanes left = move_within(network, fields, slot, device, pass, formats);
        const size_t end = pass.degree ? 0 : network->devices[device].end_link;
        UNROLL
        for (size_t i = 0; i < pass.degree; i++)
            left =
                move_over_link(network, fields, slot, device * pass.degree + i, relay, left, pass);
        KEEP_ROLLED
        for (size_t link = network->devices[device].first_link; link < end; link++)
            left = move_over_link(network, fields, slot, link, relay, left, pass);
        FIELD(device_fields(fields, device), FIELD_RELAY) = left;
    }
}

#endif
