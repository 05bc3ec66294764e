/* The paper's networks, as a kind of sweep. */
#include "kinds/network/check.h"
#include "kinds/network/packing/pack.h"
#include "kinds/network/packing/transfer.h"
#include "kinds/network/quantities.h"
#include "kinds/network/reference.h"
#include "kinds/network/statistics.h"
#include "kinds/network/summary.h"
#include "kinds/network/trace.h"
#include "kinds/network/useless.h"
#include "kinds/topology/describe.h"
#include "kinds/topology/topology.h"

static const char *policy_name(uint32_t policy) {
    switch ((enum network_policy)policy) {
    case POLICY_QUADRATIC:
        return "quadratic";
    case POLICY_MAX_WEIGHT:
        return "max-weight";
    }
    return NULL;
}

/* Unlike work, time also grows with links and with sharing. */
static double slot_cost(const struct network *network) {
    double cost = 2.0 * network->device_count + network->link_count;
    for (enum hop_type type = 0; type < HOP_TYPES; type++) {
        const struct access *access = &network->access[type];
        if (access->rule != ACCESS_ORTHOGONAL)
            cost += 2.0 * hop_type_count(network, type);
        if (access->rule == ACCESS_SCHEDULES)
            cost += access->starts[access->limit];
    }
    return cost;
}

static ds_status read_scenario(struct reader *reader, const struct sweep *sweep,
                               const struct node *node, struct scenario *scenario) {
    const struct network *network;
    TRY(read_topology(reader, node, &network));
    scenario->body = network;
    scenario->demands = (struct demands){network->device_count,
                                         slot_cost(network),
                                         network_state_words(network),
                                         64.0 * (double)hop_count(network),
                                         0,
                                         network_luck_words(network)};
    for (size_t i = 0; i < sweep->policy_count; i++)
        TRY(check_overflow(&reader->scratch, scenario, sweep->policies[i], sweep->largest_v,
                           sweep->most_slots, reader->error));
    return DRIFTSWEEP_OK;
}

static void describe(const struct scenario *scenario, bool decorated, struct buffer *out) {
    describe_network(scenario->body, decorated, out);
}

#define RING                                                                                       \
    "slots: 1e9\npolicy: [quadratic, max-weight]\nV: {from: 10, to: 640, step: 10}\nseeds: 32\n"   \
    "topologies:\n  ring:\n    devices: 16\n    links: ring\n    relay: {rates: [0, 10], p: "      \
    "[0.5, 0.5]}\n"                                                                                \
    "    events: [{probability: 0.3, formats: [{data: 50, reward: 15}, {data: 10, reward: "        \
    "10}]}]\n"

static const struct sample_sweep samples[] = {
    {"network", RING "    uplink: {rates: [0, 10, 20], p: [0.1, 0.3, 0.6]}\n", NULL},
    {"shared channels",
     RING "    uplink: {rates: [0, 20], transition: [[0.9, 0.1], [0.2, 0.8]]}\n    uplink_access: "
          "{at_most: 4}\n",
     NULL},
    {NULL, NULL, NULL},
};

const struct kind network_kind = {
    .names = {.stored = "network",
              .title = "networks",
              .scenario = "topology",
              .scenarios = "topologies",
              .scenario_long_name = "topology",
              .work_unit = "device-slots"},
    .reading = {.has_seeds = true,
                .policy_name = policy_name,
                .read = read_scenario,
                .describe = describe,
                .theory_axis = "slack",
                .detail = "devices"},
    .results = {.declare = network_declare, .write_scenario = network_write_scenario},
    .state = {.longest_slice = 16384,
              .start = network_start,
              .end_warmup = network_end_warmup,
              .end_part = network_end_part,
              .finish = network_finish,
              .advance = network_advance},
    .kernels = {.pack = network_pack,
                .collect_series = network_collect_series,
                .unpack = network_unpack,
                .has_device_layout = true},
    .commands = {.samples = samples,
                 .warn_early = useless_foresee,
                 .check = network_check,
                 .trace = network_trace,
                 .summariser = &network_summariser},
};
