/* One slot of one pack: observe, plan shared channels, then decide and move. Formats are chosen
 * in admit.h. */
#ifndef KERNELS_SLOT_H
#define KERNELS_SLOT_H

#include "access.h"
#include "policy.h"
#include "view.h"

INLINE void tally_queue(STATE lanes *own, int sum_row, int peak_row, lanes backlog) {
    ROW(own, sum_row) += backlog;
    ROW(own, peak_row) = lanes_max(ROW(own, peak_row), backlog);
}

/* Every decision reads Q as it stood here, while arrivals go on adding to it. */
INLINE void observe_uplinks(const struct network_view *network, STATE lanes *rows) {
    FOR_EACH_OWN (device, network->device_count) {
        STATE lanes *own = device_rows(rows, device);
        ROW(own, ROW_UPLINK_SEEN) = ROW(own, ROW_UPLINK);
    }
}

/* Writes each uplink's rate and gain as if it had the air to itself. */
INLINE void propose_uplinks(const struct network_view *network, STATE lanes *rows,
                            GLOBAL const tape_entry *slot, uint32_t policy) {
    GLOBAL const struct channel_group *group = &network->table->uplinks;
    GLOBAL const struct rate_set *sets = TABLE(struct rate_set, network->tables, group->sets_at);
    STATE lanes *rates = &ROW(rows, group->rate_row);
    STATE lanes *gains = &ROW(rows, group->gain_row);
    FOR_EACH_OWN (device, network->device_count) {
        lanes backlog = ROW(device_rows(rows, device), ROW_UPLINK_SEEN);
        lanes best = tape_read(slot, network->first_uplink_source + device);
        lanes rate = policy_restrict(policy, network->tables, sets + device,
                                     policy_uplink(policy, backlog, best), backlog, best);
        ROW(rates, device) = rate;
        ROW(gains, device) = policy_uplink_gain(policy, backlog, rate);
    }
}

INLINE void propose_links(const struct network_view *network, STATE lanes *rows,
                          GLOBAL const tape_entry *slot, uint32_t policy) {
    GLOBAL const struct channel_group *group = &network->table->links;
    GLOBAL const struct rate_set *sets = TABLE(struct rate_set, network->tables, group->sets_at);
    STATE lanes *rates = &ROW(rows, group->rate_row);
    STATE lanes *gains = &ROW(rows, group->gain_row);
    FOR_EACH_OWN (device, network->device_count) {
        lanes relay = ROW(device_rows(rows, device), ROW_RELAY);
        const size_t end = network->devices[device].end_link;
        for (size_t link = network->devices[device].first_link; link < end; link++) {
            lanes theirs = ROW(receiver_rows(network, rows, link), ROW_UPLINK_SEEN);
            lanes difference = lanes_excess(relay, theirs);
            lanes best = tape_read(slot, network->first_link_source + link);
            lanes rate =
                policy_restrict(policy, network->tables, sets + link,
                                policy_transfer(policy, relay, theirs, best), difference, best);
            ROW(rates, link) = rate;
            ROW(gains, link) = policy_link_gain(policy, difference, rate);
        }
    }
}

/* What is constant through a pass of move_data. */
struct pass {
    uint32_t policy;
    bool admits; /* some lane has an event */
    bool uplinks_planned;
    bool links_planned;
};

/* Everything at one device but its links. Gives what J has for them to send. */
INLINE lanes move_within(const struct network_view *network, STATE lanes *rows,
                         GLOBAL const tape_entry *slot, size_t device, struct pass pass) {
    GLOBAL const struct device_entry *entry = network->devices + device;
    STATE lanes *own = device_rows(rows, device);
    const uint32_t policy = pass.policy;
    const lanes input = ROW(own, ROW_INPUT);
    const lanes uplink = ROW(own, ROW_UPLINK_SEEN);
    const lanes relay = ROW(own, ROW_RELAY);
    tally_queue(own, ROW_INPUT_SUM, ROW_INPUT_PEAK, input);
    tally_queue(own, ROW_UPLINK_SUM, ROW_UPLINK_PEAK, uplink);
    tally_queue(own, ROW_RELAY_SUM, ROW_RELAY_PEAK, relay);

    lanes to_uplink = policy_transfer(policy, input, uplink, lanes_of_word(entry->max_to_uplink));
    lanes to_relay = policy_transfer(policy, input, relay, lanes_of_word(entry->max_to_relay));
    to_uplink = policy_clip(policy, to_uplink, input);
    lanes kept = input - to_uplink;
    to_relay = lanes_min(to_relay, kept);
    kept -= to_relay;
    ROW(own, ROW_INPUT) = pass.admits ? kept + ROW(rows, network->admitted_row + device) : kept;
    ROW(own, ROW_TO_RELAY_SUM) += to_relay;

    const lanes waiting = uplink + to_uplink;
    const lanes best = tape_read(slot, network->first_uplink_source + device);
    const lanes delivered = pass.uplinks_planned
                                ? lanes_min(ROW(rows, network->uplink_rate_row + device), waiting)
                                : policy_clip(policy, policy_uplink(policy, uplink, best), waiting);
    lanes_deposit(&ROW(own, ROW_UPLINK), to_uplink - delivered);
    return relay + to_relay;
}

/* Sends what it can of `left`, and gives the rest. `relay` is J at the slot's start. */
INLINE lanes move_over_link(const struct network_view *network, STATE lanes *rows,
                            GLOBAL const tape_entry *slot, size_t link, lanes relay, lanes left,
                            struct pass pass) {
    STATE lanes *receiver = receiver_rows(network, rows, link);
    const lanes rate = pass.links_planned
                           ? ROW(rows, network->link_rate_row + link)
                           : policy_transfer(pass.policy, relay, ROW(receiver, ROW_UPLINK_SEEN),
                                             tape_read(slot, network->first_link_source + link));
    const lanes sent = lanes_min(rate, left);
    lanes_deposit(&ROW(receiver, ROW_UPLINK), sent);
    return left - sent;
}

/* Decides what is not decided yet, and moves the data, in one pack or also in its `twin`. Two
 * share the cost of the loops and of reading the tables and the tape. */
INLINE void move_data(const struct network_view *network, STATE lanes *rows, STATE lanes *twin,
                      bool twinned, GLOBAL const tape_entry *slot, struct pass pass) {
    FOR_EACH_OWN (device, network->device_count) {
        const lanes relay = ROW(device_rows(rows, device), ROW_RELAY);
        lanes left = move_within(network, rows, slot, device, pass);
        const lanes twin_relay = twinned ? ROW(device_rows(twin, device), ROW_RELAY) : relay;
        lanes twin_left = twinned ? move_within(network, twin, slot, device, pass) : left;
        const size_t end = network->devices[device].end_link;
        KEEP_ROLLED
        for (size_t link = network->devices[device].first_link; link < end; link++) {
            left = move_over_link(network, rows, slot, link, relay, left, pass);
            if (twinned)
                twin_left = move_over_link(network, twin, slot, link, twin_relay, twin_left, pass);
        }
        ROW(device_rows(rows, device), ROW_RELAY) = left;
        if (twinned)
            ROW(device_rows(twin, device), ROW_RELAY) = twin_left;
    }
}

#endif
