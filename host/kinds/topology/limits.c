#include "kinds/topology/limits.h"

#include <math.h>

#include "support/format.h"

/* The backlog from which a format is no better than the blank one: where d(2K + d) - 2Vr, or
 * Kd - Vr, reaches 0. */
static double refused_from(enum network_policy policy, double v, const struct format *format) {
    const double backlog = v * format->reward / format->data;
    switch (policy) {
    case POLICY_QUADRATIC:
        return backlog - format->data / 2.0;
    case POLICY_MAX_WEIGHT:
        break;
    }
    return backlog;
}

/* How far J can pass K's limit. */
static double relay_overshoot(enum network_policy policy, const struct device *device) {
    switch (policy) {
    case POLICY_QUADRATIC:
        return 0;
    case POLICY_MAX_WEIGHT:
        break;
    }
    return device->max_to_relay;
}

/* A list's two shares of K's limit: the last backlog at which it admits, and its largest data. */
struct admission {
    double backlog;
    double data;
};

static struct admission format_list_admission(const struct format_list *format_list,
                                              enum network_policy policy, double v) {
    struct admission most = {-INFINITY, 0};
    for (size_t i = 0; i < format_list->count; i++) {
        const double data = format_list->formats[i].data;
        if (data == 0)
            continue;
        most.backlog = fmax(most.backlog, refused_from(policy, v, &format_list->formats[i]));
        most.data = fmax(most.data, data);
    }
    return most;
}

static double input_limit(const struct network *network, enum network_policy policy, double v,
                          size_t device) {
    struct admission most = {-INFINITY, 0};
    for (size_t event_class = 0; event_class < network->class_count; event_class++) {
        const struct format_list *format_list =
            &network->format_lists[network_observer(network, event_class, device)->format_list];
        struct admission own = format_list_admission(format_list, policy, v);
        most = (struct admission){fmax(most.backlog, own.backlog), fmax(most.data, own.data)};
    }
    return most.data > 0 ? most.backlog + most.data : 0;
}

void queue_limits(const struct network *network, enum network_policy policy, double v,
                  double *limits) {
    double largest_relay = 0;
    double input = 0;
    for (size_t device = 0; device < network->device_count; device++) {
        double *own = limits + device * QUEUES;
        if (device == 0 || network->format_list_count > 1)
            input = input_limit(network, policy, v, device);
        own[INPUT_QUEUE] = input;
        own[RELAY_QUEUE] = input + relay_overshoot(policy, &network->devices[device]);
        largest_relay = fmax(largest_relay, own[RELAY_QUEUE]);
    }
    for (size_t device = 0; device < network->device_count; device++)
        limits[device * QUEUES + UPLINK_QUEUE] = largest_relay +
                                                 network->devices[device].max_to_uplink +
                                                 (double)network->devices[device].incoming;
}

/* In the kernels a channel gains at most rate x queue, and a quadratic uplink twice that. */
static double gain_factor(enum network_policy policy, enum hop_type type) {
    switch (policy) {
    case POLICY_QUADRATIC:
        return type == UPLINKS ? 2 : 1;
    case POLICY_MAX_WEIGHT:
        break;
    }
    return 1;
}

static double largest_gain(const struct network *network, enum network_policy policy,
                           enum hop_type type, double queue) {
    const struct access *access = &network->access[type];
    if (access->rule == ACCESS_ORTHOGONAL)
        return 0;
    double rate = 0;
    for (size_t i = 0; i < hop_type_count(network, type); i++)
        rate = fmax(rate, hop_channel(network, hop_of(network, type, i))->largest);
    double together = 1;
    for (size_t i = 0; access->rule == ACCESS_SCHEDULES && i < access->limit; i++)
        together = fmax(together, access->starts[i + 1] - access->starts[i]);
    return gain_factor(policy, type) * rate * queue * together;
}

struct worst_case network_worst_case(const struct network *network, enum network_policy policy,
                                     double v, double *scratch) {
    struct worst_case worst_case = {0};
    queue_limits(network, policy, v, scratch);
    double step = 0;
    for (size_t device = 0; device < network->device_count; device++) {
        const double *own = scratch + device * QUEUES;
        /* Q's limit is above every K's and every J's. */
        worst_case.queue = fmax(worst_case.queue, own[UPLINK_QUEUE]);
        worst_case.backlog += own[INPUT_QUEUE] + own[UPLINK_QUEUE] + own[RELAY_QUEUE];
        step = fmax(step, network->devices[device].max_to_uplink);
        worst_case.working = fmax(worst_case.working, network->devices[device].max_to_relay);
    }
    for (size_t i = 0; i < network->channel_count; i++)
        worst_case.working = fmax(worst_case.working, network->channels[i].largest);
    for (size_t i = 0; i < network->format_list_count; i++) {
        for (size_t j = 0; j < network->format_lists[i].count; j++) {
            const struct format *format = &network->format_lists[i].formats[j];
            worst_case.reward = fmax(worst_case.reward, 2 * v * format->reward);
            worst_case.working = fmax(worst_case.working, format->data);
        }
    }
    worst_case.queue = ceil(worst_case.queue);
    /* A rate set's thresholds add two rates. */
    worst_case.working = fmax(2 * worst_case.working, worst_case.queue + step);
    for (enum hop_type type = 0; type < HOP_TYPES; type++) {
        const struct access *access = &network->access[type];
        worst_case.gain =
            fmax(worst_case.gain, largest_gain(network, policy, type, worst_case.queue));
        /* Lanes also count shared channels, and number their schedules. */
        if (access->rule != ACCESS_ORTHOGONAL)
            worst_case.working =
                fmax(worst_case.working, fmax(hop_type_count(network, type), access->limit));
    }
    return worst_case;
}

ds_status check_overflow(struct arena *scratch, const struct scenario *scenario,
                         enum network_policy policy, double v, uint64_t slots, ds_error *error) {
    const struct network *network = scenario->body;
    double *limits;
    NEW(scratch, limits, (size_t)network->device_count * QUEUES, error);
    const struct worst_case worst = network_worst_case(network, policy, v, limits);
    const char *what = worst.working >= INT32_MAX ? "a queue could overflow 31 bits"
                       : worst.reward >= 0x1p53   ? "2 x V x reward could overflow 53 bits"
                       : worst.gain >= 0x1p62
                           ? "the gains of shared channels could overflow 62 bits"
                       : worst.backlog * (double)slots >= 0x1p62
                           ? "the backlog summed over all slots could overflow 62 bits"
                           : NULL;
    if (!what)
        return DRIFTSWEEP_OK;
    return REFUSE(error, scenario->place,
                  "in '%.100s' at V = %s, %s (queues can reach %s). Count data and rates in larger "
                  "units, such as "
                  "packets rather than bits: units k times larger need a V that is k^2 times "
                  "smaller. Or lower V.",
                  scenario->label, exact_text(v).text, what, rounded_text(worst.queue, 3).text);
}
