/* driftsweep check */
#include <inttypes.h>
#include <math.h>

#include "commands/backends.h"
#include "commands/common.h"
#include "commands/useless.h"
#include "model/limits.h"
#include "support/format.h"
#include "support/integers.h"
#include "theory/theory.h"

enum { MOST_SCENARIOS_SHOWN = 12, MOST_V_SHOWN = 5, PROGRAM_BYTES = 20 << 20 };

static double peak_memory(const struct command *command) {
    const driftsweep_options *options = command->options;
    const double budget = options->engine_settings.batch_bytes > 0
                              ? options->engine_settings.batch_bytes
                              : cpu_batch_bytes(backend_settings_of(options).threads);
    double largest = 0;
    for (struct span left = {0, partition_units(&command->plan.partition)};
         left.first < left.end;) {
        double bytes;
        left.first = plan_batch(&command->plan, left, budget, INFINITY, &bytes).end;
        largest = fmax(largest, bytes);
        /* The rest of this scenario has no larger batch. */
        const struct span scenario =
            partition_scenarios(&command->plan.partition, (struct span){0, left.first});
        left.first = scenario.end * (left.end / command->sweep.scenario_count);
    }
    return PROGRAM_BYTES + (double)command->sweep.arena.bytes + largest;
}

static void append_sizes(struct command *command) {
    const struct sweep *sweep = &command->sweep;
    const struct span units = {0, partition_units(&command->plan.partition)};
    struct buffer *text = &command->text;
    const bool networks = sweep->kind == NETWORK_SWEEP;
    buffer_format(text, "instances  %" PRIu64 " = %zu %s x %zu %s x %zu V", sweep_instances(sweep),
                  sweep->scenario_count,
                  sweep->scenario_count == 1 ? (networks ? "topology" : "problem")
                                             : (networks ? "topologies" : "problems"),
                  sweep->policy_count, sweep->policy_count == 1 ? "policy" : "policies",
                  sweep->v.count);
    if (networks)
        buffer_format(text, " x %" PRIu64 " seed%s", sweep->seeds.count,
                      plural(sweep->seeds.count));
    buffer_format(text, "\nslots      %s%" PRIu64 ", of which %" PRIu64 " warm up\n",
                  sweep->epsilons ? "up to " : "", sweep->most_slots, sweep->warmup);
    buffer_format(text, "work       %s %s\n",
                  scientific_text(plan_work(&command->plan, units), 3).text,
                  plan_work_unit(&command->plan));
    buffer_format(text, "memory     about %s on this CPU\n", bytes_text(peak_memory(command)).text);
    buffer_format(text, "file size  about %s\n",
                  bytes_text(plan_file_bytes(&command->plan, units)).text);
}

static void append_cell(struct buffer *text, int width, double value) {
    buffer_format(text, " %*s", width, isnan(value) ? "-" : rounded_text(value, 6).text);
}

static void append_bounds(struct command *command, const struct network *network,
                          const struct network_theory *theory, double *limits) {
    const struct sweep *sweep = &command->sweep;
    const size_t shown = smaller(sweep->v.count, MOST_V_SHOWN);
    struct buffer *text = &command->text;
    buffer_format(text, "  %-10s %10s %14s %14s %12s %12s %12s\n", "policy", "V", "quality bound",
                  "backlog bound", "input limit", "uplink limit", "relay limit");
    for (size_t row = 0; row < sweep->policy_count * shown; row++) {
        const uint32_t policy = sweep->policies[row / shown];
        const double v = sweep->v.values[row % shown * (sweep->v.count - 1) / larger(shown - 1, 1)];
        buffer_format(text, "  %-10s", policy_names[policy]);
        append_cell(text, 10, v);
        append_cell(text, 14, quality_bound(theory, v));
        append_cell(text, 14, backlog_bound(theory, v));
        queue_limits(network, policy, v, limits);
        for (size_t queue = 0; queue < QUEUES; queue++) {
            double largest = 0;
            for (size_t device = 0; device < network->device_count; device++)
                largest = fmax(largest, limits[device * QUEUES + queue]);
            append_cell(text, 12, largest);
        }
        buffer_text(text, "\n");
    }
}

static ds_status append_network(struct command *command, const struct scenario *scenario) {
    const struct network *network = scenario->network;
    const struct axis slacks = command->sweep.slacks;
    struct buffer *text = &command->text;
    struct network_theory theory = {.optimum = NAN};
    buffer_format(text, "%u device%s, %u link%s\n", network->device_count,
                  plural(network->device_count), network->link_count, plural(network->link_count));
    if (command->sweep.record_theory) {
        TRY(network_theory(&command->arena, network, slacks, &theory, command->error));
        network_theory_warn(theory.optimum, scenario->label, command->reporter);
        slack_warn(&theory, scenario->label, command->reporter);
    }
    if (command->sweep.record_theory && !isnan(theory.optimum)) {
        buffer_format(text, "  optimum %s (%s), E = %s\n", rounded_text(theory.optimum, 9).text,
                      theory.exact ? "exact"
                                   : "an upper bound: the joint channel states cannot be listed",
                      rounded_text(theory.drift_constant, 9).text);
        if (!theory.has_bounds)
            buffer_text(
                text,
                "  The quality and backlog bounds need an exact optimum and independent slots.\n");
        for (size_t i = 0; i < slacks.count; i++)
            buffer_format(text, "  with slack %s: %s%s\n", exact_text(slacks.values[i]).text,
                          isnan(theory.points[i].quality) ? "infeasible" : "quality ",
                          isnan(theory.points[i].quality)
                              ? ""
                              : rounded_text(theory.points[i].quality, 6).text);
    }
    double *limits;
    NEW(&command->arena, limits, (size_t)network->device_count * QUEUES, command->error);
    append_bounds(command, network, &theory, limits);
    return DRIFTSWEEP_OK;
}

static ds_status append_problem(struct command *command, const struct scenario *scenario) {
    const struct problem *problem = scenario->problem;
    struct buffer *text = &command->text;
    buffer_format(text, "%s, %zu variable%s, %zu constraint%s, %u nonzeros\n",
                  problem->minimize ? "minimize" : "maximize", problem->variable_count,
                  plural(problem->variable_count), problem->constraint_count,
                  plural(problem->constraint_count),
                  problem->columns.starts[problem->variable_count]);
    buffer_format(text, "  lambda %s%s\n", rounded_text(problem->standard.damping, 4).text,
                  problem->standard.damping < 2
                      ? ""
                      : ", so the quadratic policy's last iterate may not settle");
    if (!command->sweep.record_theory)
        return DRIFTSWEEP_OK;
    struct problem_theory theory;
    TRY(problem_theory(problem, &theory, command->error));
    problem_theory_warn(&theory, scenario->label, command->reporter);
    if (theory.feasible > 0)
        buffer_format(text, "  optimum %s, E = %s\n", rounded_text(theory.optimum, 11).text,
                      rounded_text(theory.drift_constant, 6).text);
    else
        buffer_text(text, theory.feasible ? "  no optimum was found\n" : "  infeasible\n");
    return DRIFTSWEEP_OK;
}

static ds_status check_sweep(struct command *command) {
    const struct sweep *sweep = &command->sweep;
    useless_foresee(sweep, command->reporter);
    append_sizes(command);
    if (*sweep->readings)
        buffer_format(&command->text, "\n%s", sweep->readings);
    for (size_t i = 0; i < smaller(sweep->scenario_count, MOST_SCENARIOS_SHOWN); i++) {
        const struct scenario *scenario = &sweep->scenarios[i];
        TRY(report_output(command->reporter, &command->text, command->error));
        buffer_format(&command->text, "\n%s: ", scenario->label);
        TRY(scenario->network ? append_network(command, scenario)
                              : append_problem(command, scenario));
        arena_free(&command->arena);
    }
    if (sweep->scenario_count > MOST_SCENARIOS_SHOWN)
        buffer_format(&command->text, "\nand %zu more, all valid\n",
                      sweep->scenario_count - MOST_SCENARIOS_SHOWN);
    return DRIFTSWEEP_OK;
}

driftsweep_status driftsweep_check(const char *sweep_path, const driftsweep_options *options,
                                   driftsweep_error *error) {
    return command_run(sweep_path, NULL, options, check_sweep, error);
}
