#include "commands/stored_sweep.h"

#include <string.h>

#include "kinds/kinds.h"
#include "results/sources.h"
#include "support/files.h"
#include "sweep/load.h"

static ds_status load_if_same(struct command *command, const struct results *results,
                              const struct sweep_source *source) {
    /* Its warnings were given when it ran. */
    const struct callbacks quiet = {.on_progress = command->callbacks->on_progress,
                                    .progress_context = command->callbacks->progress_context};
    struct sweep_hashes hashes;
    sweep_free(&command->sweep);
    TRY(sweep_load(source, &quiet, &command->sweep, command->error));
    TRY(hash_sweep(&command->sweep, &hashes, command->error));
    if (same_sweep(&hashes, &results->header.sweep))
        return DRIFTSWEEP_OK;
    struct buffer files = {0};
    append_changed_files(results, command->sweep.files, command->sweep.file_count, &files);
    const ds_status status = REFUSE(command->error, NOWHERE, "%s has changed since the sweep ran",
                                    files.size ? files.data : "its meaning");
    buffer_free(&files);
    return status;
}

static ds_status load_from(struct command *command, const struct results *results,
                           const char *beside) {
    struct arena *arena = &command->arena;
    ds_error *error = command->error;
    const struct quantity *stored = schema_find(results->schema, "sweep");
    const char **text;
    TRY(results_read(results, stored && stored->type == TEXT ? stored : NULL, NULL, arena, &text,
                     error));
    struct sweep_source source = {.kinds = all_kinds,
                                  .bytes = *text,
                                  .size = strlen(*text),
                                  .allows_python = command->options->allow_python};
    TRY(results_stored_code(results, arena, &source.stored_files, error));
    const char *folder;
    const char *submitted;
    NEED(folder, path_directory(arena, beside), error);
    NEED(submitted, path_join(arena, folder, "inputs"), error);
    /* The last, which is the likeliest, gives the error. */
    const struct {
        const char *path;
        const char *frozen;
    } places[] = {
        {beside, submitted}, {beside, NULL}, {path_base(beside), command->options->inputs}};
    ds_status status = DRIFTSWEEP_BAD_INPUT;
    for (size_t i = 0; i < COUNT_OF(places) && status == DRIFTSWEEP_BAD_INPUT; i++) {
        source.path = places[i].path;
        source.frozen_inputs = places[i].frozen;
        if (!source.frozen_inputs || file_exists(source.frozen_inputs))
            status = load_if_same(command, results, &source);
    }
    if (status == DRIFTSWEEP_BAD_INPUT)
        error_write(
            error, NOWHERE,
            "this needs the sweep's input files as they were, so run it in the sweep's folder: %s",
            error->message);
    return status;
}

ds_status load_stored_sweep(struct command *command, const char *results_path, const char *beside) {
    if (command->options->overrides.size)
        return REFUSE(command->error, IN_FILE(results_path),
                      "a results file holds its sweep as it was run, so leave --set out");
    struct results results;
    ds_status status = results_open(&results, results_path, true, command->error);
    if (!status)
        status = load_from(command, &results, beside);
    return results_close(&results, status, command->error);
}
