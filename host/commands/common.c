#include "commands/common.h"

#include <sys/stat.h>
#include <unistd.h>

#include "commands/stored_sweep.h"
#include "kinds/kinds.h"
#include "support/arithmetic.h"
#include "support/files.h"
#include "sweep/load.h"

static ds_status load_sweep_file(struct command *command, struct sweep_origin origin) {
    const driftsweep_options *options = command->options;
    const struct sweep_source source = {
        .kinds = all_kinds,
        .path = origin.path,
        .overrides = BUFFER_ITEMS(&options->overrides, const char *),
        .override_count = BUFFER_COUNT(&options->overrides, const char *),
        .frozen_inputs = options->inputs,
        .allows_python = options->allow_python && !options->emit,
        .lists_refusals = origin.lists_refusals};
    return sweep_load(&source, command->callbacks, &command->sweep, command->error);
}

static ds_status run_body(struct command *command, struct sweep_origin origin,
                          ds_status (*body)(struct command *)) {
    if (!origin.path)
        return REFUSE(command->error, NOWHERE, "no sweep file was given");
    TRY(arithmetic_check_own(command->error));
    if (command->output)
        NEED(command->output, path_through_links(&command->arena, command->output), command->error);
    command->is_stored = origin.beside;
    TRY(command->is_stored ? load_stored_sweep(command, origin.path, origin.beside)
                           : load_sweep_file(command, origin));
    TRY(plan_make(&command->sweep, &command->plan, command->error));
    TRY(body(command));
    return send_output(command->callbacks, &command->text, command->error);
}

ds_status command_run(struct sweep_origin origin, const char *output,
                      const driftsweep_options *options, ds_status (*body)(struct command *command),
                      ds_error *error) {
    ds_error own = {""};
    options = options_or_defaults(options);
    struct command command = {.options = options,
                              .callbacks = &options->callbacks,
                              .output = output,
                              .error = error ? error : &own};
    const fenv_t callers = arithmetic_enter();
    const ds_status status = run_body(&command, origin, body);
    buffer_free(&command.text);
    arena_free(&command.arena);
    plan_free(&command.plan);
    sweep_free(&command.sweep);
    return arithmetic_leave(&callers, status);
}

struct printer command_printer(struct command *command) {
    return (struct printer){&command->sweep, &command->arena, &command->text, command->callbacks,
                            command->error};
}

ds_status check_output(const char *output, bool force, ds_error *error) {
    if (!output || !*path_base(output))
        return REFUSE(error, NOWHERE, "the output must name a file");
    struct stat about;
    if (stat(output, &about) == 0 && !S_ISREG(about.st_mode))
        return REFUSE(error, IN_FILE(output),
                      "the output must be a regular file, and this is not one");
    if (!force && access(output, F_OK) == 0)
        return REFUSE(error, IN_FILE(output),
                      "this file exists; choose another name, or use --force to replace it");
    return DRIFTSWEEP_OK;
}
