/* The slot on a GPU, where a work-item holds HELD_DEVICES devices of one instance in registers.
 *
 * Only Q is seen by other devices, so only Q is in local memory. It has three copies: a slot reads
 * the first, adds up the second, and clears the third. So a slot needs a single barrier.
 *
 * The host defines how much is held: HELD_CLASSES of events with HELD_RANKS_EACH formats, and
 * HELD_LINKS. A device's further links are read from the tables. */
#ifndef KERNELS_NETWORK_HELD_H
#define KERNELS_NETWORK_HELD_H

#include "slot.h"

#if HELD_RANKS_EACH
struct held_class {
    lanes thresholds[HELD_RANKS_EACH];
    lanes steps[HELD_RANKS_EACH];
    lanes counts[HELD_RANKS_EACH];
    lanes observed_below;
};

struct held_device {
    uint32_t number;
    lanes fields[DEVICE_FIELDS];
    struct held_class classes[HELD_CLASSES];
    struct device_entry entry;
    uint32_t
        receivers[HELD_LINKS + 1]; /* places in a copy of Q; its own for a link that it lacks */
};

/* One slot of the tape. It is read a slot ahead, since its latency is most of a slot's time. */
struct held_draws {
    lanes event;
    lanes observation;
    lanes uplink;
    lanes links[HELD_LINKS + 1];
};

INLINE GLOBAL const struct admission_entry *admission_of(const struct network_view *network,
                                                         size_t event, size_t device) {
    GLOBAL const struct admission_entry *run =
        admissions_of(network) + network->tables[network->table->class_starts_at + event];
    while (device >= run->first_device + run->device_count)
        run++;
    return run;
}

INLINE uint32_t receiver_place(const struct network_view *network, size_t link) {
    return network->targets[link] / (uint32_t)(DEVICE_FIELDS * sizeof(lane));
}

/* A rank that the device lacks keeps a threshold of 0, and so is never taken. */
INLINE void exchange_counts(const struct network_view *network, STATE lanes *fields,
                            struct held_device *held, bool inward) {
    GLOBAL const struct network_table *table = network->table;
    UNROLL
    for (size_t event = 0; event < HELD_CLASSES; event++) {
        if (event >= table->class_count)
            continue;
        GLOBAL const struct admission_entry *run = admission_of(network, event, held->number);
        struct held_class *own = &held->classes[event];
        own->observed_below = table->observes ? run->observed_below : LANE_MAX;
        UNROLL
        for (size_t rank = 0; rank < HELD_RANKS_EACH; rank++) {
            const size_t count = table->count_field + run->first_count +
                                 (held->number - run->first_device) * run->rank_count + rank;
            if (rank < run->rank_count && inward) {
                own->thresholds[rank] =
                    FIELD(fields, table->threshold_field + run->first_rank + rank);
                own->steps[rank] = network->tables[table->data_steps_at + run->first_rank + rank];
            } else if (rank < run->rank_count) {
                FIELD(fields, count) += own->counts[rank];
            }
        }
    }
}

INLINE void hold_device(const struct network_view *network, STATE lanes *fields,
                        struct held_device *held) {
    held->entry = network->devices[held->number];
    UNROLL
    for (size_t field = 0; field < DEVICE_FIELDS; field++)
        held->fields[field] = FIELD(device_fields(fields, held->number), field);
    UNROLL
    for (uint32_t i = 0; i < HELD_LINKS; i++)
        if (held->entry.first_link + i < held->entry.end_link)
            held->receivers[i] = receiver_place(network, held->entry.first_link + i);
    exchange_counts(network, fields, held, true);
}

INLINE struct held_draws read_draws(const struct network_view *network,
                                    const struct held_device *held, GLOBAL const tape_entry *slot) {
    const uint32_t device = held->number < network->device_count ? held->number : 0;
    struct held_draws draws = {tape_read(network, slot, 0),
                               HELD_OBSERVES ? tape_read(network, slot, 1 + device) : 0,
                               tape_read(network, slot, network->first_uplink_source + device),
                               {0}};
    UNROLL
    for (uint32_t i = 0; i < HELD_LINKS; i++)
        if (held->entry.first_link + i < held->entry.end_link)
            draws.links[i] =
                tape_read(network, slot, network->first_link_source + held->entry.first_link + i);
    return draws;
}

/* The choice of admit.h. */
INLINE lanes admit_held(struct held_device *held, const struct held_draws *draws) {
    lanes data = 0;
    UNROLL
    for (uint32_t event = 0; event < HELD_CLASSES; event++) {
        struct held_class *own = &held->classes[event];
        const bool reports =
            draws->event == event + 1 && (!HELD_OBSERVES || own->observed_below == LANE_MAX ||
                                          draws->observation < own->observed_below);
        const lanes input = reports ? held->fields[FIELD_INPUT] : LANE_MAX;
        UNROLL
        for (size_t rank = 0; rank < HELD_RANKS_EACH; rank++) {
            if (SIGNED(input) < SIGNED(own->thresholds[rank])) {
                data += own->steps[rank];
                own->counts[rank]++;
            }
        }
    }
    return data;
}

INLINE lanes send_held(enum network_policy policy, lanes relay, lanes left, lanes theirs,
                       lanes best, LOCAL lanes *arrivals) {
    const lanes sent = lanes_min(policy_transfer(policy, relay, theirs, best), left);
    atomic_add(arrivals, sent);
    return left - sent;
}

INLINE void step_held(const struct network_view *network, struct held_device *held,
                      const struct held_draws *draws, GLOBAL const tape_entry *slot,
                      LOCAL const lanes *seen, LOCAL lanes *next, enum network_policy policy) {
    lanes *own = held->fields;
    lanes theirs[HELD_LINKS + 1];
    const lanes queues[3] = {own[FIELD_INPUT], FIELD(seen, held->number), own[FIELD_RELAY]};
    UNROLL
    for (size_t i = 0; i < HELD_LINKS; i++)
        theirs[i] = seen[held->receivers[i]];
    UNROLL
    for (size_t i = 0; i < 3; i++) {
        own[FIELD_INPUT_SUM + i] += queues[i];
        own[FIELD_INPUT_PEAK + i] = lanes_max(own[FIELD_INPUT_PEAK + i], queues[i]);
    }
    const struct moves moves = decide_moves(policy, queues[0], queues[1], queues[2],
                                            held->entry.max_to_uplink, held->entry.max_to_relay);
    own[FIELD_INPUT] = moves.kept + admit_held(held, draws);
    own[FIELD_TO_RELAY_SUM] += moves.to_relay;
    const lanes waiting = queues[1] + moves.to_uplink;
    atomic_add(&FIELD(next, held->number),
               waiting - deliver(policy, queues[1], waiting, draws->uplink));
    lanes left = queues[2] + moves.to_relay;
    UNROLL
    for (size_t i = 0; i < HELD_LINKS; i++)
        left = send_held(policy, queues[2], left, theirs[i], draws->links[i],
                         next + held->receivers[i]);
    KEEP_ROLLED
    for (uint32_t link = held->entry.first_link + HELD_LINKS;
         HELD_FURTHER_LINKS && link < held->entry.end_link; link++) {
        const uint32_t place = receiver_place(network, link);
        left = send_held(policy, queues[2], left, seen[place],
                         tape_read(network, slot, network->first_link_source + link), next + place);
    }
    own[FIELD_RELAY] = left;
}

#define FOR_EACH_HELD(k) UNROLL for (size_t k = 0; k < HELD_DEVICES; k++)

INLINE void step_all_held(const struct network_view *network, struct held_device *held,
                          const struct held_draws *draws, GLOBAL const tape_entry *slot,
                          LOCAL const lanes *seen, LOCAL lanes *next, enum network_policy policy) {
    FOR_EACH_HELD (k) {
        step_held(network, &held[k], &draws[k], slot, seen, next, policy);
    }
}

INLINE void release_device(const struct network_view *network, STATE lanes *fields,
                           struct held_device *held, LOCAL const lanes *seen) {
    held->fields[FIELD_UPLINK] = FIELD(seen, held->number);
    UNROLL
    for (size_t field = 0; field < DEVICE_FIELDS; field++)
        if (field != FIELD_UPLINK_SEEN)
            FIELD(device_fields(fields, held->number), field) = held->fields[field];
    exchange_counts(network, fields, held, false);
}

/* Past the last device, a work-item holds one that is empty, and only keeps the barriers company.
 */
INLINE void run_held(const struct network_view *network, STATE lanes *fields, LOCAL lanes *exchange,
                     GLOBAL const tape_entry *slot, size_t columns, uint32_t slot_count,
                     enum network_policy policy) {
    struct held_device held[HELD_DEVICES] = {0};
    struct held_draws draws[HELD_DEVICES];
    LOCAL lanes *seen = exchange;
    LOCAL lanes *next = &FIELD(seen, HELD_DEVICES * HELD_ITEMS);
    LOCAL lanes *spare = &FIELD(next, HELD_DEVICES * HELD_ITEMS);
    FOR_EACH_HELD (k) {
        held[k].number = ITEM + (uint32_t)k * HELD_ITEMS;
        UNROLL
        for (size_t i = 0; i < HELD_LINKS; i++)
            held[k].receivers[i] = held[k].number * GROUP_LANES;
        if (held[k].number < network->device_count)
            hold_device(network, fields, &held[k]);
        FIELD(seen, held[k].number) = held[k].fields[FIELD_UPLINK];
        FIELD(next, held[k].number) = 0;
        draws[k] = read_draws(network, &held[k], slot);
    }
    BARRIER();
    for (; slot_count > 0; slot_count--, slot += columns) {
        struct held_draws ahead[HELD_DEVICES];
        FOR_EACH_HELD (k) {
            /* The tape has one slot to spare. */
            ahead[k] = read_draws(network, &held[k], slot + columns);
            FIELD(spare, held[k].number) = 0;
        }
        switch (policy) {
        case POLICY_QUADRATIC:
            step_all_held(network, held, draws, slot, seen, next, POLICY_QUADRATIC);
            break;
        case POLICY_MAX_WEIGHT:
            step_all_held(network, held, draws, slot, seen, next, POLICY_MAX_WEIGHT);
            break;
        }
        barrier(CLK_LOCAL_MEM_FENCE);
        LOCAL lanes *const used = seen;
        seen = next;
        next = spare;
        spare = used;
        FOR_EACH_HELD (k) {
            draws[k] = ahead[k];
        }
    }
    FOR_EACH_HELD (k) {
        if (held[k].number < network->device_count)
            release_device(network, fields, &held[k], seen);
    }
    BARRIER();
}
#endif

#endif
