/* driftsweep show */
#include <unistd.h>

#include "commands/csv.h"
#include "commands/options.h"
#include "commands/summary.h"
#include "engine/snapshot.h"
#include "support/arithmetic.h"
#include "support/files.h"

/* `name` is the file that the user asked about. */
static ds_status show_file(const char *path, const char *name, const driftsweep_options *options,
                           ds_error *error) {
    struct results results;
    ds_status status = results_open(&results, path, true, error);
    results.path = name;
    if (!status && options->csv)
        status = write_csv(&results, options->arrays, &options->callbacks, error);
    else if (!status)
        status = summarise(&results, (struct summary_request){.length = FULL_TABLE},
                           &options->callbacks, error);
    return results_close(&results, status, error);
}

static ds_status show_checkpoint(const char *checkpoint, const driftsweep_options *options,
                                 struct arena *arena, ds_error *error) {
    const char *folder;
    TRY(folder_make_temporary(arena, &folder, error));
    const char *path = path_join(arena, folder, "finished.h5");
    const char *outline = path_join(arena, checkpoint, "outline.h5");
    struct buffer percent = {0};
    ds_status status =
        path && outline ? snapshot_write(checkpoint, path, &percent, error) : OUT_OF_MEMORY(error);
    if (!status) {
        NOTE(&options->callbacks,
             "this sweep is running or stopped; at its last checkpoint, %s%% of its work was done",
             buffer_string(&percent));
        status = show_file(path, outline, options, error);
    }
    folder_remove(folder);
    buffer_free(&percent);
    return status;
}

static ds_status show(const char *path, const driftsweep_options *options, struct arena *arena,
                      ds_error *error) {
    const char *checkpoint;
    NEED(checkpoint, path_through_links(arena, path), error);
    NEED(checkpoint, arena_format(arena, "%s.checkpoint", checkpoint), error);
    if (!file_exists(checkpoint))
        return show_file(path, path, options, error);
    if (access(path, F_OK) != 0)
        return show_checkpoint(checkpoint, options, arena, error);
    WARN(&options->callbacks, IN_FILE(path),
         "a run that will replace this file is running or stopped; these are the earlier results");
    return show_file(path, path, options, error);
}

driftsweep_status driftsweep_show(const char *results_path, const driftsweep_options *options,
                                  driftsweep_error *error) {
    if (!results_path)
        return REFUSE(error, NOWHERE, "no results file was given");
    if (options_or_defaults(options)->arrays && !options_or_defaults(options)->csv)
        return REFUSE(error, NOWHERE, "--arrays goes with --csv");
    struct arena arena = {0};
    const fenv_t callers = arithmetic_enter();
    const ds_status status = show(results_path, options_or_defaults(options), &arena, error);
    arena_free(&arena);
    return arithmetic_leave(&callers, status);
}
