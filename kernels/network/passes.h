/* The order of a slot's passes, and a loop over slots for each form of network and each policy. */
#ifndef KERNELS_NETWORK_PASSES_H
#define KERNELS_NETWORK_PASSES_H

#include "slot.h"

/* Slots of the tape that are played without a stop. */
struct stretch {
    GLOBAL const tape_entry *first;
    size_t columns;
    size_t slot_count;
};

/* After FORM_PLAIN come its forms for 1 and 2 links at every device. */
enum form { FORM_GENERAL, FORM_PROPOSALS, FORM_PLAIN };

/* Whether rate sets or shared channels need rates to be proposed before data moves. A driver is
 * told for the whole dispatch, which halves its time to compile; the native backend has both forms.
 */
INLINE bool has_proposals(GLOBAL const struct network_table *table) {
#ifdef PROPOSALS
    (void)table;
    return PROPOSALS;
#else
    return table->uplinks.proposed || table->links.proposed;
#endif
}

INLINE void choose_rates(const struct network_view *network, const struct tile_view *tile,
                         GLOBAL const tape_entry *slot, enum network_policy policy) {
    GLOBAL const struct network_table *table = network->table;
    for (STATE lanes *fields = tile->first; fields != tile->end; fields += tile->stride) {
        if (table->uplinks.proposed)
            propose_uplinks(network, fields, slot, policy);
        if (table->links.proposed)
            propose_links(network, fields, slot, policy);
    }
    BARRIER();
#if COOPERATIVE
    share_channels_together(network->tables, table, tile->first);
#else
    for (STATE lanes *fields = tile->first; fields != tile->end; fields += tile->stride) {
        share_channels(network->tables, &table->uplinks, fields);
        share_channels(network->tables, &table->links, fields);
    }
#endif
}

INLINE void move_tile(const struct network_view *network, const struct tile_view *tile,
                      GLOBAL const tape_entry *slot, enum network_policy policy, bool proposals,
                      bool admits) {
    const struct pass pass = {.policy = policy,
                              .admits = admits,
                              .uplinks_proposed = proposals && network->table->uplinks.proposed,
                              .links_proposed = proposals && network->table->links.proposed};
    for (STATE lanes *fields = tile->first; fields != tile->end; fields += tile->stride)
        move_data(network, fields, slot, pass, NULL);
}

INLINE void run_slots(const struct network_view *network, const struct tile_view *tile,
                      struct stretch stretch, enum network_policy policy, bool proposals) {
    GLOBAL const tape_entry *slot = stretch.first;
    for (size_t left = stretch.slot_count; left > 0; left--, slot += stretch.columns) {
        for (STATE lanes *fields = tile->first; fields != tile->end; fields += tile->stride)
            observe_uplinks(network, fields);
        BARRIER();
        if (proposals)
            choose_rates(network, tile, slot, policy);
        if (may_have_event(network, slot)) {
            admit_reports(network, tile, slot);
            move_tile(network, tile, slot, policy, proposals, true);
        } else {
            move_tile(network, tile, slot, policy, proposals, false);
        }
        BARRIER();
    }
}

/* A plain network's formats stay in registers throughout. In a tiny one, to offer them to no lane
 * costs less than a wrong guess at whether there is an event. */
INLINE void run_plain_slots(const struct network_view *network, STATE lanes *fields,
                            struct stretch stretch, enum network_policy policy, size_t degree) {
    GLOBAL const struct admission_entry *run = admissions_of(network);
    struct formats formats = hold_formats(network, fields, run, 0, run->rank_count);
    formats.tried = HELD_RANKS - 1;
    const uint32_t event = run->event;
    const bool is_tiny = network->device_count <= 2;
    GLOBAL const tape_entry *slot = stretch.first;
    for (size_t left = stretch.slot_count; left > 0; left--, slot += stretch.columns) {
        struct pass pass = {.policy = policy, .is_plain = true, .degree = degree};
        observe_uplinks(network, fields);
        if (is_tiny || may_have_event(network, slot)) {
            const struct formats offered = offer_formats(network, formats, slot, event);
            pass.admits = true;
            move_data(network, fields, slot, pass, &offered);
        } else {
            move_data(network, fields, slot, pass, &formats);
        }
    }
}

INLINE void run_policy(struct network_view network, struct tile_view tile, struct stretch stretch,
                       enum network_policy policy, enum form form) {
    if (form >= FORM_PLAIN)
        run_plain_slots(&network, tile.first, stretch, policy, form - FORM_PLAIN);
    else
        run_slots(&network, &tile, stretch, policy, form == FORM_PROPOSALS);
}

/* Each call has a constant policy and form, which gives it a loop of its own. */
INLINE void run_form(const struct network_view *network, const struct tile_view *tile,
                     struct stretch stretch, enum network_policy policy, enum form form) {
    switch (policy) {
    case POLICY_QUADRATIC:
        run_policy(*network, *tile, stretch, POLICY_QUADRATIC, form);
        break;
    case POLICY_MAX_WEIGHT:
        run_policy(*network, *tile, stretch, POLICY_MAX_WEIGHT, form);
        break;
    }
}

#define DEFINE_FORM(name, form)                                                                    \
    APART void name(const struct network_view *network, const struct tile_view *tile,              \
                    struct stretch stretch, enum network_policy policy) {                          \
        run_form(network, tile, stretch, policy, form);                                            \
    }
DEFINE_FORM(run_general, FORM_GENERAL)
DEFINE_FORM(run_proposals, FORM_PROPOSALS)
DEFINE_FORM(run_plain, FORM_PLAIN)
DEFINE_FORM(run_plain_1, FORM_PLAIN + 1)
DEFINE_FORM(run_plain_2, FORM_PLAIN + 2)

INLINE void run_stretch(const struct network_view *network, const struct tile_view *tile,
                        struct stretch stretch, enum network_policy policy) {
    GLOBAL const struct network_table *table = network->table;
#if COOPERATIVE
    /* One copy of the loop, so that no barrier sits under a condition. */
    run_slots(network, tile, stretch, policy, has_proposals(table));
#else
    if (has_proposals(table))
        run_proposals(network, tile, stretch, policy);
    else if (!VECTOR_BYTES || !table->is_plain)
        run_general(network, tile, stretch, policy);
    else if (table->degree == 1)
        run_plain_1(network, tile, stretch, policy);
    else if (table->degree == 2)
        run_plain_2(network, tile, stretch, policy);
    else
        run_plain(network, tile, stretch, policy);
#endif
}

#endif
