#include "kinds/network/quantities.h"

#include "kinds/network/luck.h"
#include "kinds/topology/theory/theory.h"
#include "support/integers.h"
#include "sweep/declare.h"
#include "sweep/diagnostics.h"

static const struct queue_names {
    const char *backlog[2]; /* the name, and the long name */
    const char *peak[2];
    const char *limit[2];
} queue_names[QUEUES] = {
    [INPUT_QUEUE] = {{"input_backlog", "mean input queue K"},
                     {"input_peak", "largest input queue K"},
                     {"input_limit", "worst-case input queue K"}},
    [UPLINK_QUEUE] = {{"uplink_backlog", "mean uplink queue Q"},
                      {"uplink_peak", "largest uplink queue Q"},
                      {"uplink_limit", "worst-case uplink queue Q"}},
    [RELAY_QUEUE] = {{"relay_backlog", "mean relay queue J"},
                     {"relay_peak", "largest relay queue J"},
                     {"relay_limit", "worst-case relay queue J"}},
};

static size_t add_result(struct schema *schema, bool present, const char *name,
                         const char *dimensions, const char *units, const char *long_name) {
    return schema_add(schema,
                      (struct declaration){name, OF_INSTANCE, REAL, dimensions, units, long_name},
                      present);
}

static void declare_dimensions(const struct sweep *sweep, struct schema *schema,
                               struct network_offsets *at) {
    uint64_t devices = 0;
    for (size_t i = 0; sweep->record_detail && i < sweep->scenario_count; i++) {
        const struct network *network = sweep->scenarios[i].body;
        devices = larger(devices, network->device_count);
        at->formats = larger(at->formats, network->most_formats + 1);
    }
    schema_add_dimension(schema, (struct declaration){"device", SCALE, WHOLE, "", "1", "device"},
                         devices, (struct known_values){.first = 1, .step = 1});
    schema_add_dimension(
        schema, (struct declaration){"format", SCALE, WHOLE, "", "1", "format; 0 is blank"},
        at->formats, (struct known_values){.step = 1});
    declare_window(sweep, schema);
    schema_add_dimension(
        schema, (struct declaration){"slack", SCALE, REAL, "", "data/slot", "Slater slack"},
        sweep->theory_axis.count, (struct known_values){.array = sweep->theory_axis.values});
}

/* Checkpoints hold an instance's results in this order. */
static void declare_results(const struct sweep *sweep, struct schema *schema,
                            struct network_offsets *at) {
    const bool by_device = sweep->record_detail;
    at->quality =
        add_result(schema, true, "quality", "", "reward/slot", "mean quality of information");
    at->backlog = add_result(schema, true, "backlog", "", "data", "mean total backlog");
    at->delay = add_result(schema, true, "delay", "", "slot", "mean delay, by Little's law");
    at->admitted = add_result(schema, true, "admitted", "", "data/slot", "data admitted");
    at->delivered = add_result(schema, true, "delivered", "", "data/slot", "data delivered");
    at->relayed = add_result(schema, true, "relayed", "", "data/slot", "data sent over links");
    at->final_backlog =
        add_result(schema, true, "final_backlog", "", "data", "total backlog after the last slot");
    at->device_quality = add_result(schema, by_device, "device_quality", "device", "reward/slot",
                                    "mean quality of a device");
    for (size_t queue = 0; queue < QUEUES; queue++)
        at->queue_backlogs[queue] = add_result(schema, by_device, queue_names[queue].backlog[0],
                                               "device", "data", queue_names[queue].backlog[1]);
    for (size_t queue = 0; queue < QUEUES; queue++)
        at->queue_peaks[queue] = add_result(schema, by_device, queue_names[queue].peak[0], "device",
                                            "data", queue_names[queue].peak[1]);
    at->format_share = add_result(schema, by_device, "format_share", "device format", "1",
                                  "share of all measured slots in which the format was chosen");
    at->quality_series = add_result(schema, sweep->window, "quality_series", "window",
                                    "reward/slot", "mean quality in the window");
    at->backlog_series = add_result(schema, sweep->window, "backlog_series", "window", "data",
                                    "mean total backlog in the window");
}

static void declare_diagnostics(const struct sweep *sweep, struct schema *schema,
                                struct network_offsets *at) {
    size_t sums = 0;
    for (size_t i = 0; i < sweep->scenario_count; i++)
        sums = larger(sums, luck_count(sweep->scenarios[i].body));
    at->quality_parts = declare_parts(sweep, schema, "quality", "reward/slot");
    at->backlog_parts = declare_parts(sweep, schema, "backlog", "data");
    at->luck = declare_luck(sweep, schema, sums);
}

static void declare_theory(const struct sweep *sweep, struct schema *schema) {
    static const struct declaration of_theory[] = {
        {"optimum", OF_SCENARIO, REAL, "", "reward/slot", "best stationary quality"},
        {"optimum_is_exact", OF_SCENARIO, WHOLE, "", "1",
         "1 if the optimum is exact, 0 if it is an upper bound"},
        {"drift_constant", OF_SCENARIO, REAL, "", "1", "the paper's constant E"},
        {"quality_bound", OF_SCENARIO, REAL, "V", "reward/slot", "lower bound on long-run quality"},
        {"backlog_bound", OF_SCENARIO, REAL, "V", "data", "upper bound on long-run backlog"},
    };
    static const struct declaration of_slack[] = {
        {"slack_quality", OF_SCENARIO, REAL, "slack", "reward/slot",
         "best stationary quality that leaves this slack"},
        {"slack_bound", OF_SCENARIO, REAL, "V slack", "data",
         "upper bound on long-run backlog from this slack"},
    };
    schema_add(schema,
               (struct declaration){"devices", OF_SCENARIO, WHOLE, "", "1", "number of devices"},
               true);
    for (size_t i = 0; i < COUNT_OF(of_theory); i++)
        schema_add(schema, of_theory[i], sweep->record_theory);
    for (size_t i = 0; i < COUNT_OF(of_slack); i++)
        schema_add(schema, of_slack[i], sweep->theory_axis.count);
    for (size_t queue = 0; queue < QUEUES; queue++)
        schema_add(schema,
                   (struct declaration){queue_names[queue].limit[0], OF_SCENARIO, REAL,
                                        "policy V device", "data", queue_names[queue].limit[1]},
                   sweep->record_theory && sweep->record_detail);
}

ds_status network_declare(const struct sweep *sweep, struct schema *schema, const void **offsets,
                          ds_error *error) {
    struct network_offsets *at;
    NEW(&schema->arena, at, 1, error);
    *offsets = at;
    declare_dimensions(sweep, schema, at);
    declare_results(sweep, schema, at);
    declare_theory(sweep, schema);
    declare_diagnostics(sweep, schema, at);
    return DRIFTSWEEP_OK;
}

static ds_status write_limits(struct scenario_writer *writer, size_t policy) {
    enum { BLOCK_VALUES = 1 << 18 };
    const struct sweep *sweep = writer->plan->sweep;
    const struct network *network = writer->scenario->body;
    const size_t devices = network->device_count;
    const size_t block = smaller(divide_up(BLOCK_VALUES, devices), sweep->v.count);
    double *limits;
    double *values;
    NEW(&writer->arena, limits, block * devices * QUEUES, writer->error);
    NEW(&writer->arena, values, block * devices, writer->error);
    for (size_t first = 0; first < sweep->v.count; first += block) {
        const size_t count = smaller(block, sweep->v.count - first);
        const struct slab part = {{0, policy, first, 0}, {1, 1, count, devices}};
        for (size_t v = 0; v < count; v++)
            queue_limits(network, sweep->policies[policy], sweep->v.values[first + v],
                         limits + v * devices * QUEUES);
        for (size_t queue = 0; queue < QUEUES; queue++) {
            for (size_t i = 0; i < count * devices; i++)
                values[i] = limits[i * QUEUES + queue];
            TRY(writer->write(writer, queue_names[queue].limit[0], &part, values));
        }
    }
    return DRIFTSWEEP_OK;
}

static ds_status write_bounds(struct scenario_writer *writer, const struct network_theory *theory) {
    const struct axis v = writer->plan->sweep->v;
    const size_t slacks = writer->plan->sweep->theory_axis.count;
    double *values;
    NEW(&writer->arena, values, v.count * larger(slacks, 1), writer->error);
    for (size_t i = 0; i < v.count; i++)
        values[i] = quality_bound(theory, v.values[i]);
    TRY(writer->write(writer, "quality_bound", NULL, values));
    for (size_t i = 0; i < v.count; i++)
        values[i] = backlog_bound(theory, v.values[i]);
    TRY(writer->write(writer, "backlog_bound", NULL, values));
    if (!slacks)
        return DRIFTSWEEP_OK;
    for (size_t i = 0; i < slacks; i++)
        values[i] = theory->points[i].quality;
    TRY(writer->write(writer, "slack_quality", NULL, values));
    for (size_t i = 0; i < v.count * slacks; i++)
        values[i] = slack_bound(theory, i % slacks, v.values[i / slacks]);
    return writer->write(writer, "slack_bound", NULL, values);
}

ds_status network_write_scenario(struct scenario_writer *writer) {
    const struct sweep *sweep = writer->plan->sweep;
    const struct network *network = writer->scenario->body;
    TRY(writer->write(writer, "devices", NULL, &(int64_t){network->device_count}));
    if (!writer->wants_theory)
        return DRIFTSWEEP_OK;
    struct network_theory theory;
    TRY(network_theory(&writer->arena, network, sweep->theory_axis, sweep->theory_limit, &theory,
                       writer->error));
    slack_warn(&theory, writer->scenario->label, writer->callbacks);
    TRY(writer->write(writer, "optimum", NULL, &theory.optimum));
    TRY(writer->write(writer, "optimum_is_exact", NULL, &(int64_t){theory.exact}));
    TRY(writer->write(writer, "drift_constant", NULL, &theory.drift_constant));
    TRY(write_bounds(writer, &theory));
    for (size_t policy = 0; sweep->record_detail && policy < sweep->policy_count; policy++)
        TRY(write_limits(writer, policy));
    return DRIFTSWEEP_OK;
}
