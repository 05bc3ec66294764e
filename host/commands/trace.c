/* driftsweep trace */
#include <inttypes.h>
#include <string.h>

#include "backend/reference/iteration.h"
#include "backend/reference/slot.h"
#include "commands/common.h"
#include "input/names.h"
#include "input/number.h"
#include "support/format.h"

struct traced {
    const struct scenario *scenario;
    struct control control;
    uint64_t slots;
    void *tally;
};

static ds_status pick_scenario(struct command *command, const char *label,
                               const struct scenario **scenario) {
    const struct sweep *sweep = &command->sweep;
    const char **labels;
    NEW(&command->arena, labels, sweep->scenario_count + 1, command->error);
    size_t index = NOT_FOUND;
    for (size_t i = 0; i < sweep->scenario_count; i++) {
        labels[i] = sweep->scenarios[i].label;
        index = strcmp(labels[i], label) == 0 ? i : index;
    }
    if (index == NOT_FOUND)
        TRY(name_choose(label, labels, IN_FILE(sweep->path),
                        sweep->kind == NETWORK_SWEEP ? "topology" : "problem", &index,
                        command->error));
    *scenario = &sweep->scenarios[index];
    return DRIFTSWEEP_OK;
}

/* The V need not be one of the sweep's, but one that is brings its own horizon. */
static ds_status pick_v(const struct command *command, struct traced *traced) {
    const struct sweep *sweep = &command->sweep;
    TRY(number_read_real(command->options->v, NOWHERE, "--V", 0, 1e30, &traced->control.v,
                         command->error));
    for (size_t i = 0; i < sweep->v.count; i++)
        if (sweep->v.values[i] == traced->control.v)
            traced->slots = sweep->slots[i];
    return DRIFTSWEEP_OK;
}

static ds_status pick(struct command *command, struct traced *traced) {
    const driftsweep_options *options = command->options;
    const struct sweep *sweep = &command->sweep;
    *traced = (struct traced){sweep->scenarios,
                              {sweep->policies[0], sweep->v.values[0], seed_at(&sweep->seeds, 0)},
                              sweep->slots[0],
                              NULL};
    if (options->topology)
        TRY(pick_scenario(command, options->topology, &traced->scenario));
    size_t policy = traced->control.policy;
    if (options->policy)
        TRY(name_choose(options->policy, policy_names, NOWHERE, "--policy", &policy,
                        command->error));
    traced->control.policy = (uint32_t)policy;
    if (options->v)
        TRY(pick_v(command, traced));
    if (options->seed)
        TRY(number_read_whole(options->seed, NOWHERE, "--seed", 0, INT64_MAX, &traced->control.seed,
                              command->error));
    if (options->slots)
        traced->slots = options->slots;
    if (sweep->kind == NETWORK_SWEEP && policy == POLICY_DAMPED)
        return REFUSE(command->error, NOWHERE, "the damped policy is for linear programs only");
    if (sweep->kind == NETWORK_SWEEP)
        TRY(check_overflow(&command->arena, traced->scenario, traced->control.policy,
                           traced->control.v, traced->slots, command->error));
    NEED(traced->tally, arena_allocate(&command->arena, tally_size(traced->scenario), 8),
         command->error);
    tally_start(traced->scenario, traced->control.seed, traced->tally);
    return DRIFTSWEEP_OK;
}

static void append_slot(struct buffer *text, const struct network *network, uint64_t slot,
                        const struct slot_record *record) {
    const size_t devices = network->device_count;
    const struct {
        const char *name;
        const int64_t *values;
        size_t count;
    } lists[] = {
        {"observed", record->observed, devices},
        {"uplink_best", record->best, devices},
        {"relay_best", record->best + devices, network->link_count},
        {"K", record->queues[INPUT_QUEUE], devices},
        {"Q", record->queues[UPLINK_QUEUE], devices},
        {"J", record->queues[RELAY_QUEUE], devices},
        {"format", record->format, devices},
        {"to_uplink", record->to_uplink, devices},
        {"to_relay", record->to_relay, devices},
        {"uplink", record->rate, devices},
        {"relay", record->rate + devices, network->link_count},
    };
    buffer_format(text, "{\"t\": %" PRIu64 ", \"event\": %" PRId64, slot, record->event);
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        buffer_format(text, ", \"%s\": [", lists[i].name);
        for (size_t j = 0; j < lists[i].count; j++)
            buffer_format(text, "%s%" PRId64, j ? ", " : "", lists[i].values[j]);
        buffer_text(text, "]");
    }
    buffer_text(text, "}\n");
}

static ds_status trace_network(struct command *command, const struct traced *traced) {
    const struct network *network = traced->scenario->network;
    const struct network_tally tally = network_tally(network, traced->tally);
    struct slot_record record;
    TRY(slot_record_make(&command->arena, network, &record, command->error));
    for (uint64_t slot = 0; slot < traced->slots; slot++) {
        reference_slot(network, traced->control, slot, &tally, &record);
        append_slot(&command->text, network, slot, &record);
        TRY(report_output_if_large(command->reporter, &command->text, command->error));
    }
    return DRIFTSWEEP_OK;
}

static ds_status trace_problem(struct command *command, const struct traced *traced) {
    const struct problem *problem = traced->scenario->problem;
    const struct problem_tally tally = problem_tally(problem, traced->tally);
    struct buffer *text = &command->text;
    double *queues;
    NEW(&command->arena, queues, problem->constraint_count, command->error);
    for (uint64_t slot = 0; slot < traced->slots; slot++) {
        problem_user_queues(problem, tally.queues, queues);
        reference_iteration(problem, traced->control.policy, traced->control.v, false, &tally);
        buffer_format(text, "{\"t\": %" PRIu64 ", \"x\": [", slot);
        for (size_t i = 0; i < problem->variable_count; i++)
            buffer_format(text, "%s%s", i ? ", " : "",
                          exact_text(problem->variables[i].box_lower + tally.x[i]).text);
        buffer_text(text, "], \"Z\": [");
        for (size_t row = 0; row < problem->constraint_count; row++)
            buffer_format(text, "%s%s", row ? ", " : "", exact_text(queues[row]).text);
        buffer_text(text, "]}\n");
        TRY(report_output_if_large(command->reporter, text, command->error));
    }
    return DRIFTSWEEP_OK;
}

static ds_status trace_sweep(struct command *command) {
    struct traced traced;
    TRY(pick(command, &traced));
    return traced.scenario->network ? trace_network(command, &traced)
                                    : trace_problem(command, &traced);
}

driftsweep_status driftsweep_trace(const char *sweep_path, const driftsweep_options *options,
                                   driftsweep_error *error) {
    return command_run(sweep_path, NULL, options, trace_sweep, error);
}
