/* One slot of one pack: observe, plan shared channels, then decide and move. */
#ifndef KERNELS_SLOT_H
#define KERNELS_SLOT_H

#include "access.h"
#include "policy.h"
#include "tape.h"

/* The tables that every slot reads, copied to where stores to the state cannot alias them. */
struct network_view {
    GLOBAL const uint32_t *tables;
    GLOBAL const struct network_table *table;
    GLOBAL const struct device_entry *devices;
    GLOBAL const uint32_t *targets;
    size_t device_count;
    size_t first_uplink_source;
    size_t first_link_source;
};

INLINE STATE lanes *device_rows(STATE lanes *rows, size_t device) {
    return &ROW(rows, device * DEVICE_ROWS);
}

INLINE STATE lanes *receiver_rows(const struct network_view *network, STATE lanes *rows,
                                  size_t link) {
    return (STATE lanes *)((STATE char *)rows + network->targets[link]);
}

INLINE void tally_queue(STATE lanes *own, int sum_row, int peak_row, lanes backlog) {
    ROW(own, sum_row) += backlog;
    ROW(own, peak_row) = lanes_max(ROW(own, peak_row), backlog);
}

/* Every decision reads Q as it stood here, while arrivals go on adding to it. */
INLINE void observe_uplinks(const struct network_view *network, STATE lanes *rows) {
    FOR_EACH_OWN (device, network->device_count) {
        STATE lanes *own = device_rows(rows, device);
        lanes uplink = ROW(own, ROW_UPLINK);
        ROW(own, ROW_UPLINK_SEEN) = uplink;
        tally_queue(own, ROW_UPLINK_SUM, ROW_UPLINK_PEAK, uplink);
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

/* The data of the format that a device picks for one event class. Formats are rungs of a ladder,
 * richest first, and the host has found the backlog at which each gives way to the next. */
INLINE lanes climb_ladder(const struct network_view *network, STATE lanes *rows,
                          GLOBAL const tape_entry *slot, size_t event_class, size_t device,
                          lanes input) {
    GLOBAL const struct network_table *table = network->table;
    GLOBAL const struct admission_entry *entry =
        TABLE(struct admission_entry, network->tables, table->admissions_at) +
        event_class * network->device_count + device;
    /* A backlog past every threshold takes the blank format. */
    if (SEED_LANES)
        input = lanes_select(lanes_equal(tape_read(slot, 0), lanes_of((lane)(event_class + 1))),
                             input, lanes_of(LANE_MAX));
    if (table->observes)
        input = lanes_select(
            lanes_less(tape_read(slot, 1 + device), lanes_of_word(entry->observed_below)), input,
            lanes_of(LANE_MAX));

    GLOBAL const uint32_t *steps = network->tables + table->data_steps_at + entry->first_rung;
    STATE const lanes *thresholds = &ROW(rows, table->threshold_row + entry->first_rung);
    STATE lanes *counts = &ROW(rows, table->count_row + entry->first_count);
    lanes data = lanes_of(0);
    KEEP_ROLLED
    for (size_t rung = 0, end = entry->rung_count; rung < end; rung++) {
        lanes taken = lanes_less(input, ROW(thresholds, rung));
        data += taken & lanes_of_word(steps[rung]);
        ROW(counts, rung) -= taken;
    }
    return data;
}

INLINE lanes admit(const struct network_view *network, STATE lanes *rows,
                   GLOBAL const tape_entry *slot, size_t device, lanes input) {
    if (!SEED_LANES)
        return climb_ladder(network, rows, slot, (size_t)(lane)slot[0] - 1, device, input);
    lanes data = lanes_of(0);
    for (size_t event_class = 0; event_class < network->table->class_count; event_class++)
        data += climb_ladder(network, rows, slot, event_class, device, input);
    return data;
}

/* Decides what is not decided yet, and moves the data. `admits` is false if no lane has an
 * event, and `plans` is false if no group of channels is planned. */
INLINE void move_data(const struct network_view *network, STATE lanes *rows,
                      GLOBAL const tape_entry *slot, uint32_t policy, bool admits, bool plans) {
    GLOBAL const struct network_table *table = network->table;
    const bool uplinks_planned = plans && table->uplinks.planned;
    const bool links_planned = plans && table->links.planned;
    STATE const lanes *uplink_rates = &ROW(rows, table->uplinks.rate_row);
    STATE const lanes *link_rates = &ROW(rows, table->links.rate_row);

    FOR_EACH_OWN (device, network->device_count) {
        GLOBAL const struct device_entry *entry = network->devices + device;
        STATE lanes *own = device_rows(rows, device);
        const lanes input = ROW(own, ROW_INPUT);
        const lanes uplink = ROW(own, ROW_UPLINK_SEEN);
        const lanes relay = ROW(own, ROW_RELAY);
        tally_queue(own, ROW_INPUT_SUM, ROW_INPUT_PEAK, input);
        tally_queue(own, ROW_RELAY_SUM, ROW_RELAY_PEAK, relay);

        lanes to_uplink =
            policy_transfer(policy, input, uplink, lanes_of_word(entry->max_to_uplink));
        lanes to_relay = policy_transfer(policy, input, relay, lanes_of_word(entry->max_to_relay));
        to_uplink = policy_clip(policy, to_uplink, input);
        lanes kept = input - to_uplink;
        to_relay = lanes_min(to_relay, kept);
        kept -= to_relay;
        ROW(own, ROW_INPUT) = admits ? kept + admit(network, rows, slot, device, input) : kept;
        ROW(own, ROW_TO_RELAY_SUM) += to_relay;

        lanes best = tape_read(slot, network->first_uplink_source + device);
        lanes delivered = uplinks_planned ? lanes_min(ROW(uplink_rates, device), uplink + to_uplink)
                                          : policy_clip(policy, policy_uplink(policy, uplink, best),
                                                        uplink + to_uplink);
        lanes_deposit(&ROW(own, ROW_UPLINK), to_uplink - delivered);

        lanes left = relay + to_relay;
        KEEP_ROLLED
        for (size_t link = entry->first_link, end = entry->end_link; link < end; link++) {
            STATE lanes *receiver = receiver_rows(network, rows, link);
            lanes rate = links_planned
                             ? ROW(link_rates, link)
                             : policy_transfer(policy, relay, ROW(receiver, ROW_UPLINK_SEEN),
                                               tape_read(slot, network->first_link_source + link));
            lanes sent = lanes_min(rate, left);
            left -= sent;
            lanes_deposit(&ROW(receiver, ROW_UPLINK), sent);
        }
        ROW(own, ROW_RELAY) = left;
    }
}

#endif
