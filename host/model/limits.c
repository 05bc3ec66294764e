#include "model/limits.h"

#include <math.h>

/* A menu's two shares of K's limit: the last backlog at which it admits, and its largest data. */
struct admission {
    double backlog;
    double data;
};

static struct admission menu_admission(const struct menu *menu, uint32_t policy, double v) {
    struct admission most = {-INFINITY, 0};
    for (size_t i = 0; i < menu->count; i++) {
        const double data = menu->formats[i].data;
        if (data == 0)
            continue;
        double backlog = v * menu->formats[i].reward / data;
        most.backlog =
            fmax(most.backlog, policy == POLICY_QUADRATIC ? backlog - data / 2 : backlog);
        most.data = fmax(most.data, data);
    }
    return most;
}

static double input_limit(const struct network *network, uint32_t policy, double v, size_t device) {
    struct admission most = {-INFINITY, 0};
    for (size_t event_class = 0; event_class < network->class_count; event_class++) {
        const struct menu *menu =
            &network->menus[network_report(network, event_class, device)->menu];
        struct admission own = menu_admission(menu, policy, v);
        most = (struct admission){fmax(most.backlog, own.backlog), fmax(most.data, own.data)};
    }
    return most.data > 0 ? most.backlog + most.data : 0;
}

void queue_limits(const struct network *network, uint32_t policy, double v, double *limits) {
    double largest_relay = 0;
    double input = 0;
    for (size_t device = 0; device < network->device_count; device++) {
        double *own = limits + device * QUEUES;
        if (device == 0 || network->menu_count > 1)
            input = input_limit(network, policy, v, device);
        own[INPUT_QUEUE] = input;
        own[RELAY_QUEUE] =
            policy == POLICY_QUADRATIC ? input : input + network->devices[device].max_to_relay;
        largest_relay = fmax(largest_relay, own[RELAY_QUEUE]);
    }
    for (size_t device = 0; device < network->device_count; device++)
        limits[device * QUEUES + UPLINK_QUEUE] = largest_relay +
                                                 network->devices[device].max_to_uplink +
                                                 (double)network->devices[device].incoming;
}

/* In the kernels a quadratic uplink gains at most 2Qu, and any other channel rate x queue. */
static double largest_gain(const struct network *network, enum side side, double queue) {
    const struct access *access = &network->access[side];
    if (access->rule == ACCESS_ORTHOGONAL)
        return 0;
    double rate = 0;
    for (size_t i = 0; i < side_count(network, side); i++)
        rate = fmax(rate, carrier_channel(network, carrier_of(network, side, i))->largest);
    double together = 1;
    for (size_t i = 0; access->rule == ACCESS_SCHEDULES && i < access->limit; i++)
        together = fmax(together, access->starts[i + 1] - access->starts[i]);
    const double gain = (side == UPLINKS ? 2 : 1) * rate * queue * together;
    /* Lanes also count the channels, and number the schedules. */
    return fmax(gain, fmax(side_count(network, side), access->limit));
}

struct extent network_extent(const struct network *network, uint32_t policy, double v,
                             double *scratch) {
    struct extent extent = {0};
    queue_limits(network, policy, v, scratch);
    double step = 0;
    for (size_t device = 0; device < network->device_count; device++) {
        const double *own = scratch + device * QUEUES;
        /* Q's limit is above every K's and every J's. */
        extent.queue = fmax(extent.queue, own[UPLINK_QUEUE]);
        extent.backlog += own[INPUT_QUEUE] + own[UPLINK_QUEUE] + own[RELAY_QUEUE];
        step = fmax(step, network->devices[device].max_to_uplink);
        extent.working = fmax(extent.working, network->devices[device].max_to_relay);
    }
    for (size_t i = 0; i < network->channel_count; i++)
        extent.working = fmax(extent.working, network->channels[i].largest);
    for (size_t i = 0; i < network->menu_count; i++) {
        for (size_t j = 0; j < network->menus[i].count; j++) {
            const struct format *format = &network->menus[i].formats[j];
            extent.reward = fmax(extent.reward, 2 * v * format->reward);
            extent.working = fmax(extent.working, format->data);
        }
    }
    extent.queue = ceil(extent.queue);
    /* A rate set's thresholds add two rates. */
    extent.working = fmax(2 * extent.working, extent.queue + step);
    extent.gain = fmax(largest_gain(network, UPLINKS, extent.queue),
                       largest_gain(network, LINKS, extent.queue));
    return extent;
}
