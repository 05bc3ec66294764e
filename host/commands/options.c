#include "commands/options.h"

#include <stdlib.h>
#include <string.h>

#include "commands/option_table.h"
#include "input/names.h"
#include "support/version.h"

enum { MOST_OPTIONS = 64 };

static const driftsweep_options defaults = {
    .engine_settings = {.checkpoint_seconds = 60}, .shard = {.count = 1}, .requeues = 20};

const driftsweep_options *options_or_defaults(const driftsweep_options *options) {
    return options ? options : &defaults;
}

const char *driftsweep_version(void) {
    return program_version;
}

driftsweep_options *driftsweep_options_new(void) {
    driftsweep_options *options = malloc(sizeof *options);
    if (options)
        *options = defaults;
    return options;
}

void driftsweep_options_free(driftsweep_options *options) {
    if (!options)
        return;
    arena_free(&options->arena);
    buffer_free(&options->overrides);
    buffer_free(&options->sbatch);
    buffer_free(&options->merge_options);
    buffer_free(&options->forwarded);
    free(options);
}

void driftsweep_on_text(driftsweep_options *options, driftsweep_text_callback *callback,
                        void *context) {
    options->callbacks.on_text = callback;
    options->callbacks.text_context = context;
}

void driftsweep_on_progress(driftsweep_options *options, driftsweep_progress_callback *callback,
                            void *context) {
    options->callbacks.on_progress = callback;
    options->callbacks.progress_context = context;
}

driftsweep_status driftsweep_options_set(driftsweep_options *options, const char *name,
                                         const char *value, driftsweep_error *error) {
    if (!options || !name || !value)
        return REFUSE(error, NOWHERE, "an option needs options to go in, a name and a value");
    const char *names[MOST_OPTIONS + 1] = {0};
    struct option option;
    size_t index = 0;
    for (; index < MOST_OPTIONS && option_at(index, &option); index++)
        names[index] = option.name;
    TRY(name_choose(name, names, NOWHERE, "option", &index, error));
    option_at(index, &option);
    struct option_setting setting = {.member = (char *)options + option.offset, .error = error};
    NEED(setting.flag, arena_format(&options->arena, "--%s", option.name), error);
    NEED(setting.value, arena_copy(&options->arena, value, strlen(value)), error);
    TRY(option.set(&setting));
    if (option.forwarded) {
        BUFFER_ADD(&options->forwarded, setting.flag);
        BUFFER_ADD(&options->forwarded, setting.value);
    }
    return buffer_check(&options->forwarded, error);
}
