/* Shared channels: silences all but the channels that the receiver station would pick. */
#ifndef KERNELS_NETWORK_ACCESS_H
#define KERNELS_NETWORK_ACCESS_H

#include "masks.h"

enum { HELD_GAINS = 4 };

/* Leaves the k largest gains in `best`, in order. The first few stay in registers. */
INLINE void sort_best(STATE const lanes *gains, size_t count, size_t k, STATE lanes *best) {
    lanes first[HELD_GAINS];
    UNROLL
    for (size_t rank = 0; rank < HELD_GAINS; rank++)
        first[rank] = lanes_of(0);
    for (size_t rank = HELD_GAINS; rank < k; rank++)
        FIELD(best, rank) = lanes_of(0);
    for (size_t channel = 0; channel < count; channel++) {
        lanes gain = FIELD(gains, channel);
        UNROLL
        for (size_t rank = 0; rank < HELD_GAINS; rank++) {
            const lanes held = first[rank];
            first[rank] = gains_max(held, gain);
            gain = gains_min(held, gain);
        }
        KEEP_ROLLED
        for (size_t rank = HELD_GAINS; UNLIKELY(rank < k); rank++) {
            const lanes held = FIELD(best, rank);
            FIELD(best, rank) = gains_max(held, gain);
            gain = gains_min(held, gain);
        }
    }
    UNROLL
    for (size_t rank = 0; rank < HELD_GAINS; rank++)
        FIELD(best, rank) = first[rank];
}

/* The k-th largest gain, a bit at a time: the cost does not grow with k. */
INLINE lanes cutoff_by_bisection(STATE const lanes *gains, size_t count, size_t k, uint32_t bits) {
    lanes cutoff = lanes_of(0);
    while (bits-- > 0) {
        lanes trial = cutoff | lanes_of((lane)((lane)1 << bits));
        lanes below = lanes_of(0);
        for (size_t channel = 0; channel < count; channel++)
            below = lanes_count_where(gains_less(FIELD(gains, channel), trial), below);
        cutoff = lanes_select(lanes_less(lanes_of((lane)(count - k)), below), cutoff, trial);
    }
    return cutoff;
}

/* Needs 0 < k < count. */
INLINE void keep_at_most(GLOBAL const struct channel_group *group, STATE lanes *rates,
                         STATE lanes *gains) {
    const size_t count = group->count;
    const size_t k = group->limit;
    const bool sorts = k <= MOST_SORTED_GAINS;
    STATE lanes *best = &FIELD(gains, count);
    if (sorts)
        sort_best(gains, count, k, best);
    const lanes cutoff =
        sorts ? FIELD(best, k - 1) : cutoff_by_bisection(gains, count, k, group->gain_bits);
    /* The places that larger gains leave go to the first channels at the cutoff. */
    lanes taken = lanes_of(0);
    for (size_t i = 0; i < (sorts ? k : count); i++)
        taken = lanes_count_where(gains_less(cutoff, FIELD(sorts ? best : gains, i)), taken);
    for (size_t channel = 0; channel < count; channel++) {
        const lanes gain = FIELD(gains, channel);
        const masks tied = lanes_equal(gain, cutoff);
        const masks sends =
            gains_less(cutoff, gain) | (tied & lanes_less(taken, lanes_of((lane)k)));
        FIELD(rates, channel) = lanes_where(sends, FIELD(rates, channel));
        taken = lanes_count_where(tied, taken);
    }
}

INLINE void keep_best_schedule(GLOBAL const uint32_t *tables,
                               GLOBAL const struct channel_group *group, STATE lanes *rates,
                               STATE lanes *gains) {
    GLOBAL const uint32_t *starts = tables + group->starts_at;
    GLOBAL const uint32_t *members = tables + group->members_at;
    const size_t count = group->count;
    const size_t schedule_count = group->limit;
    lanes best_gain = lanes_of(0);
    lanes best = lanes_of(0);
    for (size_t schedule = 0; schedule < schedule_count; schedule++) {
        lanes gain = lanes_of(0);
        KEEP_ROLLED
        for (size_t i = starts[schedule], end = starts[schedule + 1]; i < end; i++)
            gain += FIELD(gains, members[i]);
        best = lanes_select(gains_less(best_gain, gain), lanes_of((lane)schedule), best);
        best_gain = gains_max(best_gain, gain);
    }

    /* The gains have served; their fields now mark the channels that may send. */
    STATE lanes *sending = gains;
    for (size_t channel = 0; channel < count; channel++)
        FIELD(sending, channel) = lanes_of(0);
    for (size_t schedule = 0; schedule < schedule_count; schedule++) {
        const lanes chosen = lanes_where(lanes_equal(best, lanes_of((lane)schedule)), ~lanes_of(0));
        KEEP_ROLLED
        for (size_t i = starts[schedule], end = starts[schedule + 1]; i < end; i++)
            FIELD(sending, members[i]) |= chosen;
    }
    for (size_t channel = 0; channel < count; channel++)
        FIELD(rates, channel) &= FIELD(sending, channel);
}

#if COOPERATIVE
/* Each work-item counts the channels that outrank its own. */
INLINE void keep_at_most_together(GLOBAL const struct channel_group *group, STATE lanes *rates,
                                  STATE const lanes *gains) {
    FOR_EACH_OWN (channel, group->count) {
        const lanes gain = FIELD(gains, channel);
        uint32_t ahead = 0;
        for (uint32_t other = 0; other < group->count; other++)
            ahead += FIELD(gains, other) + (other < channel) > gain;
        if (ahead >= group->limit)
            FIELD(rates, channel) = 0;
    }
}

/* Each of a few work-items finds the best of its share of the schedules, and leaves that gain and
 * its number after the gains. */
INLINE void try_schedules(GLOBAL const uint32_t *tables, GLOBAL const struct channel_group *group,
                          STATE lanes *gains, uint32_t searchers) {
    GLOBAL const uint32_t *starts = tables + group->starts_at;
    GLOBAL const uint32_t *members = tables + group->members_at;
    lanes best_gain = 0;
    lanes best = 0;
    for (uint32_t schedule = ITEM; schedule < group->limit; schedule += searchers) {
        lanes gain = 0;
        /* Four at a time, so that the loads wait together. */
        for (uint32_t i = starts[schedule], end = starts[schedule + 1]; i < end; i += 4) {
            UNROLL
            for (uint32_t k = 0; k < 4; k++) {
                const lanes own = FIELD(gains, members[min(i + k, end - 1)]);
                gain += i + k < end ? own : 0;
            }
        }
        best = gain > best_gain ? schedule : best;
        best_gain = lanes_max(best_gain, gain);
    }
    FIELD(gains, group->count + 2 * ITEM) = best_gain;
    FIELD(gains, group->count + 2 * ITEM + 1) = best;
}

INLINE void keep_found_schedule(GLOBAL const uint32_t *tables,
                                GLOBAL const struct channel_group *group, STATE lanes *rates,
                                STATE const lanes *gains, uint32_t searchers) {
    lanes best_gain = 0;
    lanes best = 0;
    UNROLL
    for (uint32_t k = 0; k < MOST_SORTED_GAINS / 2; k++) {
        const uint32_t i = min(k, searchers - 1);
        const lanes gain = FIELD(gains, group->count + 2 * i);
        const lanes schedule = FIELD(gains, group->count + 2 * i + 1);
        best = gain + (schedule < best) > best_gain ? schedule : best;
        best_gain = lanes_max(best_gain, gain);
    }
    GLOBAL const uint32_t *members = tables + group->members_at;
    const uint32_t first = tables[group->starts_at + best];
    const uint32_t end = tables[group->starts_at + best + 1];
    FOR_EACH_OWN (channel, group->count) {
        bool sends = false;
        for (uint32_t i = first; i < end; i += 4) {
            UNROLL
            for (uint32_t k = 0; k < 4; k++)
                sends |= members[min(i + k, end - 1)] == channel;
        }
        if (!sends)
            FIELD(rates, channel) = 0;
    }
}

/* The same choices as share_channels makes, with every work-item of an instance helping. */
INLINE void share_channels_together(GLOBAL const uint32_t *tables,
                                    GLOBAL const struct network_table *table, STATE lanes *fields) {
    const uint32_t searchers = ITEMS < MOST_SORTED_GAINS / 2 ? ITEMS : MOST_SORTED_GAINS / 2;
    UNROLL
    for (int type = 0; type < 2; type++) {
        GLOBAL const struct channel_group *group = type ? &table->links : &table->uplinks;
        STATE lanes *rates = &FIELD(fields, group->rate_field);
        STATE lanes *gains = &FIELD(fields, group->gain_field);
        /* Counting takes count^2 / ITEMS steps, which one work-item alone beats in a large network.
         */
        if (group->rule == ACCESS_AT_MOST && group->count <= 16 * ITEMS)
            keep_at_most_together(group, rates, gains);
        else if (group->rule == ACCESS_AT_MOST && ITEM == 0)
            keep_at_most(group, rates, gains);
        else if (group->rule == ACCESS_SCHEDULES && ITEM < searchers)
            try_schedules(tables, group, gains, searchers);
    }
    BARRIER();
    UNROLL
    for (int type = 0; type < 2; type++) {
        GLOBAL const struct channel_group *group = type ? &table->links : &table->uplinks;
        if (group->rule == ACCESS_SCHEDULES)
            keep_found_schedule(tables, group, &FIELD(fields, group->rate_field),
                                &FIELD(fields, group->gain_field), searchers);
    }
    BARRIER();
}
#endif

INLINE void share_channels(GLOBAL const uint32_t *tables, GLOBAL const struct channel_group *group,
                           STATE lanes *fields) {
    STATE lanes *rates = &FIELD(fields, group->rate_field);
    STATE lanes *gains = &FIELD(fields, group->gain_field);
    if (group->rule == ACCESS_AT_MOST)
        keep_at_most(group, rates, gains);
    else if (group->rule == ACCESS_SCHEDULES)
        keep_best_schedule(tables, group, rates, gains);
}

#endif
