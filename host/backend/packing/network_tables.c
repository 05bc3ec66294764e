#include "backend/packing/network_tables.h"

#include "backend/packing/source_tables.h"

static uint32_t spread(const struct job *job, uint32_t value) {
    return job->variant.lane_bits == 16 ? value | value << 16 : value;
}

static bool side_is_planned(const struct network *network, enum side side) {
    bool planned = network->access[side].rule != ACCESS_ORTHOGONAL;
    for (size_t i = 0; i < side_count(network, side) && !planned; i++)
        planned = carrier_channel(network, carrier_of(network, side, i))->allowed;
    return planned;
}

/* A rate is nearest from the midpoint with the rate below, which a link's halving doubles. */
static struct rate_set add_rate_steps(struct job *job, const struct channel *channel,
                                      enum side side) {
    struct rate_set set = {0, job_add_table(job, NULL, 0, 4)};
    for (size_t i = 1; i < channel->allowed_count && channel->allowed[i] <= channel->largest; i++) {
        const uint32_t twice_midpoint = channel->allowed[i - 1] + channel->allowed[i];
        const struct rate_step step = {
            spread(job, channel->allowed[i]),
            spread(job, side == LINKS ? twice_midpoint : (twice_midpoint + 1) / 2)};
        job_add_table(job, &step, sizeof step, 4);
        set.step_count++;
    }
    return set;
}

static ds_status add_rate_sets(struct job *job, const struct network *network, enum side side,
                               struct channel_group *group, ds_error *error) {
    struct rate_set *by_channel;
    NEW(&job->arena, by_channel, network->channel_count, error);
    group->sets_at = job_add_table(job, NULL, group->count * sizeof(struct rate_set), 4);
    for (size_t i = 0; i < group->count; i++) {
        const struct channel *channel = carrier_channel(network, carrier_of(network, side, i));
        struct rate_set *set = &by_channel[channel - network->channels];
        if (!set->steps_at)
            *set = add_rate_steps(job, channel, side);
        struct rate_set *sets;
        NEED(sets, job_draft_at(job, group->sets_at), error);
        sets[i] = *set;
    }
    return DRIFTSWEEP_OK;
}

static ds_status add_group(struct job *job, const struct network *network, enum side side,
                           uint32_t gain_bits, struct network_table *table, ds_error *error) {
    const struct access *access = &network->access[side];
    struct channel_group *group = side == UPLINKS ? &table->uplinks : &table->links;
    *group = (struct channel_group){
        .count = side_count(network, side),
        .first_source = (uint32_t)(first_carrier_source(network) + carrier_of(network, side, 0)),
        .planned = side_is_planned(network, side),
        .rule = access->rule,
        .limit = access->limit,
        .gain_bits = gain_bits,
    };
    if (!group->planned)
        return DRIFTSWEEP_OK;
    group->rate_row = table->pack_rows;
    group->gain_row = group->rate_row + group->count;
    table->pack_rows = group->gain_row + group->count + MOST_SORTED_GAINS;
    if (access->rule == ACCESS_SCHEDULES) {
        group->starts_at = job_add_table(job, access->starts, 4 * ((size_t)access->limit + 1), 4);
        group->members_at =
            job_add_table(job, access->members, 4 * (size_t)access->starts[access->limit], 4);
    }
    return add_rate_sets(job, network, side, group, error);
}

static void add_devices(struct job *job, const struct network *network,
                        struct network_table *table) {
    table->devices_at = job_add_table(job, NULL, 0, 16);
    for (size_t i = 0; i < network->device_count; i++) {
        const struct device *device = &network->devices[i];
        const struct device_entry entry = {spread(job, device->max_to_uplink),
                                           spread(job, device->max_to_relay), device->first_link,
                                           device->end_link};
        job_add_table(job, &entry, sizeof entry, 4);
    }
    const size_t device_bytes = DEVICE_ROWS * job->lanes * job->variant.lane_bits / 8;
    table->targets_at = job_add_table(job, NULL, 0, 4);
    for (size_t i = 0; i < network->link_count; i++) {
        const uint32_t offset = (uint32_t)(network->links[i].to * device_bytes);
        job_add_table(job, &offset, sizeof offset, 4);
    }
}

static void add_admissions(struct job *job, const struct network *network,
                           struct network_table *table) {
    uint32_t starts[MOST_CLASSES + 1] = {0};
    table->admissions_at = job_add_table(job, NULL, 0, 4);
    for (uint32_t event = 1; event <= network->class_count; event++) {
        const struct report *reports = network_report(network, event - 1, 0);
        starts[event] = starts[event - 1];
        for (uint32_t first = 0, end; first < network->device_count; first = end, starts[event]++) {
            const uint32_t below = observed_below(network, event - 1, first);
            for (end = first + 1; end < network->device_count; end++)
                if (reports[end].menu != reports[first].menu ||
                    observed_below(network, event - 1, end) != below)
                    break;
            const struct menu *menu = &network->menus[reports[first].menu];
            const struct admission_entry entry = {spread(job, event), first,
                                                  end - first,        menu->first,
                                                  menu->count,        reports[first].first_count,
                                                  spread(job, below)};
            job_add_table(job, &entry, sizeof entry, 4);
        }
    }
    table->class_starts_at = job_add_table(job, starts, 4 * ((size_t)network->class_count + 1), 4);
}

static void add_ladders(struct job *job, const struct network *network, const uint32_t *rungs,
                        struct network_table *table) {
    table->data_steps_at = job_add_table(job, NULL, 0, 4);
    for (const struct menu *menu = network->menus; menu < network->menus + network->menu_count;
         menu++) {
        const uint32_t *own = rungs + menu->first;
        for (size_t rung = 0; rung < menu->count; rung++) {
            const uint32_t below = rung + 1 < menu->count ? menu->formats[own[rung + 1]].data : 0;
            const uint32_t step = spread(job, menu->formats[own[rung]].data - below);
            job_add_table(job, &step, sizeof step, 4);
        }
    }
}

ds_status add_network_tables(struct job *job, const struct network *network, const uint32_t *rungs,
                             uint32_t gain_bits, struct network_table *table, uint32_t *at,
                             ds_error *error) {
    const uint32_t admitted_row = network->device_count * DEVICE_ROWS;
    const uint32_t count_row = admitted_row + network->device_count;
    *table = (struct network_table){
        .device_count = network->device_count,
        .class_count = network->class_count,
        .observes = network->observes,
        .pack_rows = count_row + network->report_formats + network->menu_formats,
        .pack_totals = network->device_count * DEVICE_SUMS + network->report_formats,
        .admitted_row = admitted_row,
        .count_row = count_row,
        .count_rows = network->report_formats,
        .threshold_row = count_row + network->report_formats,
        .rung_count = network->menu_formats,
    };
    add_devices(job, network, table);
    add_admissions(job, network, table);
    add_ladders(job, network, rungs, table);
    TRY(add_group(job, network, UPLINKS, gain_bits, table, error));
    TRY(add_group(job, network, LINKS, gain_bits, table, error));
    TRY(add_source_tables(job, network, table, error));
    *at = job_add_table(job, table, sizeof *table, 4);
    return DRIFTSWEEP_OK;
}
