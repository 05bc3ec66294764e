#include "kinds/network/packing/tables.h"

#include "kinds/network/packing/source_tables.h"
#include "support/integers.h"

static uint32_t spread(const struct dispatch *dispatch, uint32_t value) {
    return packs_of(dispatch)->variant.lane_bits == 16 ? value | value << 16 : value;
}

bool needs_proposals(const struct network *network, enum hop_type type) {
    bool proposed = network->access[type].rule != ACCESS_ORTHOGONAL;
    for (size_t i = 0; i < hop_type_count(network, type) && !proposed; i++)
        proposed = hop_channel(network, hop_of(network, type, i))->allowed;
    return proposed;
}

bool is_plain(const struct network *network) {
    return network->class_count == 1 && network->format_list_count == 1 && !network->observes &&
           network->most_formats <= HELD_RANKS && !needs_proposals(network, UPLINKS) &&
           !needs_proposals(network, LINKS);
}

static uint32_t common_degree(const struct network *network) {
    const uint32_t degree = network->devices->end_link;
    for (size_t i = 0; i < network->device_count; i++)
        if (network->devices[i].end_link != (i + 1) * degree)
            return 0;
    return degree;
}

/* A rate is nearest from the midpoint with the rate below, which a link's halving doubles. */
static struct rate_set add_rate_steps(struct dispatch *dispatch, const struct channel *channel,
                                      enum hop_type type) {
    struct rate_set set = {0, dispatch_add_table(dispatch, NULL, 0, 4)};
    for (size_t i = 1; i < channel->allowed_count && channel->allowed[i] <= channel->largest; i++) {
        const uint32_t twice_midpoint = channel->allowed[i - 1] + channel->allowed[i];
        const struct rate_step step = {
            spread(dispatch, channel->allowed[i]),
            spread(dispatch, type == LINKS ? twice_midpoint : (twice_midpoint + 1) / 2)};
        dispatch_add_table(dispatch, &step, sizeof step, 4);
        set.step_count++;
    }
    return set;
}

static ds_status add_rate_sets(struct dispatch *dispatch, const struct network *network,
                               enum hop_type type, struct channel_group *group, ds_error *error) {
    struct rate_set *by_channel;
    NEW(&dispatch->arena, by_channel, network->channel_count, error);
    group->sets_at = dispatch_add_table(dispatch, NULL, group->count * sizeof(struct rate_set), 4);
    for (size_t i = 0; i < group->count; i++) {
        const struct channel *channel = hop_channel(network, hop_of(network, type, i));
        struct rate_set *set = &by_channel[channel - network->channels];
        if (!set->steps_at)
            *set = add_rate_steps(dispatch, channel, type);
        struct rate_set *sets;
        NEED(sets, dispatch_draft_at(dispatch, group->sets_at), error);
        sets[i] = *set;
    }
    return DRIFTSWEEP_OK;
}

static ds_status add_group(struct dispatch *dispatch, const struct network *network,
                           enum hop_type type, uint32_t gain_bits, struct network_table *table,
                           ds_error *error) {
    const struct access *access = &network->access[type];
    struct channel_group *group = type == UPLINKS ? &table->uplinks : &table->links;
    *group = (struct channel_group){
        .count = hop_type_count(network, type),
        .first_source = (uint32_t)(first_hop_source(network) + hop_of(network, type, 0)),
        .proposed = needs_proposals(network, type),
        .rule = access->rule,
        .limit = access->limit,
        .gain_bits = gain_bits,
    };
    if (!group->proposed)
        return DRIFTSWEEP_OK;
    group->rate_field = table->pack_fields;
    group->gain_field = group->rate_field + group->count;
    table->pack_fields = group->gain_field + group->count + MOST_SORTED_GAINS;
    if (access->rule == ACCESS_SCHEDULES) {
        group->starts_at =
            dispatch_add_table(dispatch, access->starts, 4 * ((size_t)access->limit + 1), 4);
        group->members_at = dispatch_add_table(dispatch, access->members,
                                               4 * (size_t)access->starts[access->limit], 4);
    }
    return add_rate_sets(dispatch, network, type, group, error);
}

static void add_devices(struct dispatch *dispatch, const struct network *network,
                        struct network_table *table) {
    table->devices_at = dispatch_add_table(dispatch, NULL, 0, 16);
    for (size_t i = 0; i < network->device_count; i++) {
        const struct device *device = &network->devices[i];
        const struct device_entry entry = {spread(dispatch, device->max_to_uplink),
                                           spread(dispatch, device->max_to_relay),
                                           device->first_link, device->end_link};
        dispatch_add_table(dispatch, &entry, sizeof entry, 4);
    }
    const size_t device_bytes =
        DEVICE_FIELDS * packs_of(dispatch)->lanes * packs_of(dispatch)->variant.lane_bits / 8;
    table->targets_at = dispatch_add_table(dispatch, NULL, 0, 4);
    for (size_t i = 0; i < network->link_count; i++) {
        const uint32_t offset = (uint32_t)(network->links[i].to * device_bytes);
        dispatch_add_table(dispatch, &offset, sizeof offset, 4);
    }
}

static void add_admissions(struct dispatch *dispatch, const struct network *network,
                           struct network_table *table) {
    uint32_t starts[MOST_CLASSES + 1] = {0};
    table->admissions_at = dispatch_add_table(dispatch, NULL, 0, 4);
    for (uint32_t event = 1; event <= network->class_count; event++) {
        const struct observer *observers = network_observer(network, event - 1, 0);
        starts[event] = starts[event - 1];
        for (uint32_t first = 0, end; first < network->device_count; first = end, starts[event]++) {
            const uint32_t below = observed_below(network, event - 1, first);
            for (end = first + 1; end < network->device_count; end++)
                if (observers[end].format_list != observers[first].format_list ||
                    observed_below(network, event - 1, end) != below)
                    break;
            const struct format_list *format_list =
                &network->format_lists[observers[first].format_list];
            const struct admission_entry entry = {spread(dispatch, event),
                                                  first,
                                                  end - first,
                                                  format_list->first,
                                                  format_list->count,
                                                  observers[first].first_count,
                                                  spread(dispatch, below)};
            dispatch_add_table(dispatch, &entry, sizeof entry, 4);
        }
    }
    table->class_starts_at =
        dispatch_add_table(dispatch, starts, 4 * ((size_t)network->class_count + 1), 4);
}

static void add_data_steps(struct dispatch *dispatch, const struct network *network,
                           const uint32_t *ranks, struct network_table *table) {
    table->data_steps_at = dispatch_add_table(dispatch, NULL, 0, 4);
    for (const struct format_list *format_list = network->format_lists;
         format_list < network->format_lists + network->format_list_count; format_list++) {
        const uint32_t *own = ranks + format_list->first;
        for (size_t rank = 0; rank < format_list->count; rank++) {
            const uint32_t below =
                rank + 1 < format_list->count ? format_list->formats[own[rank + 1]].data : 0;
            const uint32_t step = spread(dispatch, format_list->formats[own[rank]].data - below);
            dispatch_add_table(dispatch, &step, sizeof step, 4);
        }
    }
}

ds_status add_network_tables(struct dispatch *dispatch, const struct network *network,
                             const uint32_t *ranks, uint32_t gain_bits, struct network_table *table,
                             uint32_t *at, ds_error *error) {
    const uint32_t admitted_field = network->device_count * DEVICE_FIELDS;
    const uint32_t count_field = admitted_field + network->device_count;
    *table = (struct network_table){
        .device_count = network->device_count,
        .class_count = network->class_count,
        .observes = network->observes,
        .is_plain = is_plain(network),
        .degree = common_degree(network),
        .pack_fields = count_field + network->observer_formats + network->listed_formats,
        .pack_totals = network->device_count * DEVICE_SUMS + network->observer_formats,
        .admitted_field = admitted_field,
        .count_field = count_field,
        .count_fields = network->observer_formats,
        .threshold_field = count_field + network->observer_formats,
        .rank_count = network->listed_formats,
    };
    /* A plain loop adds 0 to the counts of ranks that are not there, which may pass the last field.
     */
    if (table->is_plain)
        table->pack_fields =
            (uint32_t)larger(table->pack_fields, table->threshold_field + HELD_RANKS);
    table->carry_field = table->pack_fields;
    if (packs_of(dispatch)->variant.lane_bits == 16)
        table->pack_fields += network->device_count * DEVICE_SUMS;
    add_devices(dispatch, network, table);
    add_admissions(dispatch, network, table);
    add_data_steps(dispatch, network, ranks, table);
    TRY(add_group(dispatch, network, UPLINKS, gain_bits, table, error));
    TRY(add_group(dispatch, network, LINKS, gain_bits, table, error));
    TRY(add_source_tables(dispatch, network, table, error));
    *at = dispatch_add_table(dispatch, table, sizeof *table, 4);
    return DRIFTSWEEP_OK;
}
