/* driftsweep merge */
#include "results/merge.h"

#include <unistd.h>

#include "commands/run.h"
#include "kinds/kinds.h"
#include "support/arithmetic.h"
#include "support/files.h"

static ds_status fill_gaps(const char *partial, const char *shard_path, const char *output,
                           const driftsweep_options *options, ds_error *error) {
    WARN(&options->callbacks, NOWHERE,
         "different builds cut these shards at different places, so the instances between them are "
         "run now");
    driftsweep_options filling = *options;
    filling.reuse = partial;
    filling.quiet = true;
    filling.shard = (struct shard_choice){.count = 1};
    return command_run((struct sweep_origin){.path = partial, .beside = shard_path}, output,
                       &filling, run_sweep, error);
}

static ds_status merge_through(const char *temporary, const char *const *shard_paths,
                               size_t shard_count, const char *output,
                               const driftsweep_options *options, ds_error *error) {
    const struct merge_request request = {shard_paths, shard_count, options->partial, all_kinds,
                                          &options->callbacks};
    bool has_gaps;
    TRY(merge_shards(&request, temporary, &has_gaps, error));
    TRY(has_gaps ? fill_gaps(temporary, *shard_paths, output, options, error)
                 : file_publish(temporary, output, options->force, error));
    NOTE_UNLESS_QUIET(options, "wrote %s from %zu shard%s", output, shard_count,
                      plural(shard_count));
    return DRIFTSWEEP_OK;
}

driftsweep_status driftsweep_merge(const char *const *shard_paths, size_t shard_count,
                                   const char *output_path, const driftsweep_options *options,
                                   driftsweep_error *error) {
    options = options_or_defaults(options);
    if (!shard_paths || !shard_count)
        return REFUSE(error, NOWHERE, "no shards were given");
    TRY(check_output(output_path, options->force, error));
    struct arena arena = {0};
    output_path = path_through_links(&arena, output_path);
    const char *temporary = output_path ? path_temporary(&arena, output_path) : NULL;
    const fenv_t callers = arithmetic_enter();
    const ds_status status =
        temporary ? merge_through(temporary, shard_paths, shard_count, output_path, options, error)
                  : OUT_OF_MEMORY(error);
    if (temporary)
        unlink(temporary);
    arena_free(&arena);
    return arithmetic_leave(&callers, status);
}
