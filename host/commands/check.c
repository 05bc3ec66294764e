/* driftsweep check */
#include <inttypes.h>
#include <math.h>

#include "commands/backends.h"
#include "commands/common.h"
#include "commands/emit.h"
#include "support/integers.h"

enum { MOST_SCENARIOS_SHOWN = 12, LARGE_GPU_UNITS = 100, PROGRAM_BYTES = 20 << 20 };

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
    const struct kind *kind = sweep->kind;
    buffer_format(text, "instances  %" PRIu64 " = %zu %s x %zu %s x %zu V", sweep_instances(sweep),
                  sweep->scenario_count,
                  sweep->scenario_count == 1 ? kind->names.scenario : kind->names.scenarios,
                  sweep->policy_count, sweep->policy_count == 1 ? "policy" : "policies",
                  sweep->v.count);
    if (kind->reading.has_seeds)
        buffer_format(text, " x %" PRIu64 " seed%s", sweep->seeds.count,
                      plural(sweep->seeds.count));
    buffer_format(text, "\nslots      %s%" PRIu64 ", of which %" PRIu64 " warm up\n",
                  sweep->epsilons ? "up to " : "", sweep->most_slots, sweep->warmup);
    buffer_format(text, "work       %s %s\n",
                  scientific_text(plan_work(&command->plan, units), 3).text,
                  command->sweep.kind->names.work_unit);
    const double gpus =
        plan_items(&command->plan, units) / (LARGE_GPU_UNITS * ITEMS_TO_FILL_A_UNIT);
    buffer_format(text,
                  gpus < 1 ? "GPUs       fills about %s%% of a large one\n"
                           : "GPUs       fills about %s large ones\n",
                  rounded_text(gpus < 1 ? 100 * gpus : gpus, 2).text);
    buffer_format(text, "memory     about %s on this CPU\n", bytes_text(peak_memory(command)).text);
    buffer_format(text, "file size  about %s\n",
                  bytes_text(plan_file_bytes(&command->plan, units)).text);
}

static ds_status check_sweep(struct command *command) {
    if (command->options->emit)
        return emit_sweep(command);
    const struct sweep *sweep = &command->sweep;
    const struct printer printer = command_printer(command);
    if (sweep->kind->commands.warn_early)
        sweep->kind->commands.warn_early(sweep, command->callbacks);
    append_sizes(command);
    buffer_text(&command->text, "time       ");
    TRY(append_time_estimate(command->options, &command->plan, &command->text, command->error));
    buffer_text(&command->text, "\n");
    if (*sweep->readings)
        buffer_format(&command->text, "\n%s", sweep->readings);
    for (size_t i = 0; i < smaller(sweep->scenario_count, MOST_SCENARIOS_SHOWN); i++) {
        const struct scenario *scenario = &sweep->scenarios[i];
        TRY(send_output(command->callbacks, &command->text, command->error));
        TRY(send_phase(command->callbacks, "finding optima",
                       (double)i / (double)smaller(sweep->scenario_count, MOST_SCENARIOS_SHOWN),
                       true, command->error));
        buffer_format(&command->text, "\n%s: ", scenario->label);
        TRY(sweep->kind->commands.check(&printer, scenario));
        arena_free(&command->arena);
    }
    if (sweep->scenario_count > MOST_SCENARIOS_SHOWN)
        buffer_format(&command->text, "\nand %zu more, all valid\n",
                      sweep->scenario_count - MOST_SCENARIOS_SHOWN);
    return DRIFTSWEEP_OK;
}

driftsweep_status driftsweep_check(const char *sweep_path, const driftsweep_options *options,
                                   driftsweep_error *error) {
    return command_run((struct sweep_origin){.path = sweep_path, .lists_refusals = true}, NULL,
                       options, check_sweep, error);
}
