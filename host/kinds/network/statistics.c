#include "kinds/network/statistics.h"

#include <math.h>

#include "kinds/network/luck.h"
#include "kinds/network/quantities.h"
#include "kinds/network/state.h"
#include "sweep/diagnostics.h"

static double reward_of(const struct format_list *format_list, const uint64_t *counts) {
    double reward = 0;
    for (size_t format = 0; format < format_list->count; format++)
        reward += (double)counts[format] * format_list->formats[format].reward;
    return reward;
}

void network_close_window(const struct plan *plan, const struct instance *instance, uint64_t window,
                          const uint64_t *totals) {
    const struct network_offsets *at = plan->offsets;
    const struct network *network = instance->scenario->body;
    const double length = (double)window_length(plan->sweep, instance, window);
    double reward = 0;
    for (size_t i = 0; i < network->format_list_count; i++)
        reward += reward_of(&network->format_lists[i], totals + 1 + network->format_lists[i].first);
    instance->results[at->quality_series + window] = reward / length;
    instance->results[at->backlog_series + window] = (double)totals[0] / length;
}

static void finish_format_shares(const struct network *network, const struct network_state *state,
                                 size_t device, uint64_t slots, double *shares) {
    uint64_t blank = slots;
    for (size_t format = 0; format < network->most_formats; format++) {
        uint64_t count = 0;
        bool offered = false;
        for (size_t event_class = 0; event_class < network->class_count; event_class++) {
            const struct observer *observer = network_observer(network, event_class, device);
            if (format < network->format_lists[observer->format_list].count) {
                count += state->counts[observer->first_count + format];
                offered = true;
            }
        }
        if (offered)
            shares[format + 1] = (double)count / (double)slots;
        blank -= count;
    }
    shares[0] = (double)blank / (double)slots;
}

static void finish_device(const struct plan *plan, const struct instance *instance,
                          const struct network_state *state, size_t device, double reward,
                          uint64_t slots) {
    const struct network_offsets *at = plan->offsets;
    instance->results[at->device_quality + device] = reward / (double)slots;
    for (size_t queue = 0; queue < QUEUES; queue++) {
        instance->results[at->queue_backlogs[queue] + device] =
            (double)state->devices[device].sums[queue] / (double)slots;
        instance->results[at->queue_peaks[queue] + device] =
            (double)state->devices[device].peaks[queue];
    }
    finish_format_shares(instance->scenario->body, state, device, slots,
                         instance->results + at->format_share + device * at->formats);
}

static double device_reward(const struct network *network, const struct network_state *state,
                            size_t device) {
    double reward = 0;
    for (size_t event_class = 0; event_class < network->class_count; event_class++) {
        const struct observer *observer = network_observer(network, event_class, device);
        reward += reward_of(&network->format_lists[observer->format_list],
                            state->counts + observer->first_count);
    }
    return reward;
}

void network_end_part(const struct plan *plan, const struct instance *instance, size_t part) {
    const struct network_offsets *at = plan->offsets;
    const struct network *network = instance->scenario->body;
    const struct network_state state = network_state(network, instance->state);
    const double slots =
        (double)part_length(plan->sweep->slots[instance->v], plan->sweep->warmup, part);
    double reward = 0;
    uint64_t summed = 0;
    for (size_t device = 0; device < network->device_count; device++) {
        reward += device_reward(network, &state, device);
        for (size_t queue = 0; queue < QUEUES; queue++)
            summed += state.devices[device].sums[queue];
    }
    instance->results[at->quality_parts + part] = reward / slots;
    instance->results[at->backlog_parts + part] = (double)summed / slots;
}

void network_finish(const struct plan *plan, const struct instance *instance) {
    const struct sweep *sweep = plan->sweep;
    const struct network_offsets *at = plan->offsets;
    const struct network *network = instance->scenario->body;
    const struct network_state state = network_state(network, instance->state);
    const uint64_t slots = sweep->slots[instance->v] - sweep->warmup;
    if (sweep->window && sweep->slots[instance->v] % sweep->window)
        network_close_window(plan, instance, sweep->slots[instance->v] / sweep->window,
                             state.window);
    double reward = 0;
    uint64_t admitted = 0;
    uint64_t summed = 0;
    uint64_t left = 0;
    for (size_t device = 0; device < network->device_count; device++) {
        const double own = device_reward(network, &state, device);
        for (size_t event_class = 0; event_class < network->class_count; event_class++) {
            const struct observer *observer = network_observer(network, event_class, device);
            const struct format_list *format_list = &network->format_lists[observer->format_list];
            for (size_t format = 0; format < format_list->count; format++)
                admitted += state.counts[observer->first_count + format] *
                            format_list->formats[format].data;
        }
        reward += own;
        for (size_t queue = 0; queue < QUEUES; queue++) {
            summed += state.devices[device].sums[queue];
            left += state.devices[device].queues[queue];
        }
        if (plan->sweep->record_detail)
            finish_device(plan, instance, &state, device, own, slots);
    }
    const double backlog = (double)summed / (double)slots;
    const double delivered = (double)*state.delivered / (double)slots;
    instance->results[at->quality] = reward / (double)slots;
    instance->results[at->backlog] = backlog;
    instance->results[at->delay] = delivered > 0 ? backlog / delivered
                                   : backlog > 0 ? INFINITY
                                                 : NAN;
    instance->results[at->admitted] = (double)admitted / (double)slots;
    instance->results[at->delivered] = delivered;
    instance->results[at->relayed] = (double)*state.relayed / (double)slots;
    instance->results[at->final_backlog] = (double)left;
    if (!is_diagnosed(sweep->slots[instance->v], sweep->warmup))
        return;
    network_end_part(plan, instance, PARTS - 1);
    if (*state.has_luck)
        luck_from_sums(network, state.luck, slots, instance->results + at->luck);
}
