/* driftsweep trace */
#include <string.h>

#include "commands/common.h"
#include "input/names.h"
#include "input/number.h"
#include "sweep/policies.h"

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
        TRY(name_choose(label, labels, IN_FILE(sweep->path), sweep->kind->names.scenario, &index,
                        command->error));
    *scenario = &sweep->scenarios[index];
    return DRIFTSWEEP_OK;
}

/* The V need not be one of the sweep's, but one that is brings its own horizon. */
static ds_status pick_v(const struct command *command, struct traced *traced) {
    const struct sweep *sweep = &command->sweep;
    if (!sweep->v_place.file)
        return REFUSE(command->error, IN_FILE(sweep->path),
                      "this sweep has no V, so leave --V out");
    TRY(number_read_real(command->options->v, NOWHERE, "--V", 0, 1e30, &traced->v, command->error));
    traced->epsilon = 1 / traced->v;
    for (size_t i = 0; i < sweep->v.count; i++) {
        if (sweep->v.values[i] != traced->v)
            continue;
        traced->slots = sweep->slots[i];
        traced->epsilon = sweep->epsilons ? sweep->epsilons[i] : 0;
    }
    return DRIFTSWEEP_OK;
}

static ds_status pick(struct command *command, struct traced *traced) {
    const driftsweep_options *options = command->options;
    const struct sweep *sweep = &command->sweep;
    *traced = (struct traced){sweep->scenarios,
                              sweep->policies[0],
                              sweep->v.values[0],
                              seed_at(&sweep->seeds, 0),
                              sweep->slots[0],
                              NULL,
                              sweep->epsilons ? sweep->epsilons[0] : 0};
    if (options->scenario)
        TRY(pick_scenario(command, options->scenario, &traced->scenario));
    if (options->policy)
        TRY(find_policy(sweep, options->policy, NOWHERE, "--policy", &traced->policy,
                        command->error));
    if (options->v)
        TRY(pick_v(command, traced));
    if (options->seed)
        TRY(number_read_whole(options->seed, NOWHERE, "--seed", 0, INT64_MAX, &traced->seed,
                              command->error));
    if (options->slots)
        traced->slots = options->slots;
    return DRIFTSWEEP_OK;
}

static ds_status trace_sweep(struct command *command) {
    const struct kind *kind = command->sweep.kind;
    const struct printer printer = command_printer(command);
    struct traced traced;
    TRY(pick(command, &traced));
    traced.seed = philox_key_of(traced.scenario, traced.seed);
    NEED(traced.state, arena_allocate(&command->arena, traced.scenario->demands.state_words, 8),
         command->error);
    if (kind->state.start)
        TRY(kind->state.start(traced.scenario, traced_setting(&traced), traced.state,
                              command->error));
    return kind->commands.trace(&printer, &traced);
}

driftsweep_status driftsweep_trace(const char *sweep_path, const driftsweep_options *options,
                                   driftsweep_error *error) {
    const bool is_stored = sweep_path && looks_like_results(sweep_path);
    return command_run(
        (struct sweep_origin){.path = sweep_path, .beside = is_stored ? sweep_path : NULL}, NULL,
        options, trace_sweep, error);
}
