/* Turns a finished journal into a results file. Fresh and resumed runs take this one path. */
#include <stdio.h>
#include <string.h>

#include "engine/engine.h"
#include "results/writer.h"
#include "support/files.h"
#include "support/format.h"

ds_status engine_save_outline(const struct engine *engine, ds_error *error) {
    struct checkpoint *checkpoint = engine->checkpoint;
    if (file_exists(checkpoint->outline_path))
        return DRIFTSWEEP_OK;
    const char *draft;
    struct results outline;
    NEED(draft, path_join(&checkpoint->arena, checkpoint->folder, "outline.tmp"), error);
    TRY(results_close(
        &outline, writer_begin(&outline, draft, checkpoint->plan, engine->header, error), error));
    return file_publish(draft, checkpoint->outline_path, true, error);
}

static ds_status save_progress(const struct checkpoint *checkpoint, struct arena *arena,
                               ds_error *error) {
    const char *path;
    NEED(path, path_join(arena, checkpoint->folder, "progress"), error);
    const double total = plan_work(checkpoint->plan, checkpoint->identity.units);
    const struct number_text percent =
        rounded_text(total > 0 ? 100 * (1 - checkpoint_work_left(checkpoint) / total) : 100, 3);
    return file_replace(path, percent.text, strlen(percent.text), error);
}

/* The work is in the state alone, so a failure of the other two is no reason to stop the run. */
ds_status engine_save(const struct engine *engine, ds_error *error) {
    struct arena arena = {0};
    engine_save_outline(engine, NULL);
    const ds_status status = checkpoint_save(engine->checkpoint, error);
    if (!status)
        save_progress(engine->checkpoint, &arena, NULL);
    arena_free(&arena);
    return status;
}

static ds_status write_all(const struct engine *engine, struct results *results,
                           struct buffer *values, ds_error *error) {
    struct checkpoint *checkpoint = engine->checkpoint;
    const struct plan *plan = checkpoint->plan;
    /* Theory and writing can be long too, and from here on the process may end at any time. */
    TRY(checkpoint_save(checkpoint, error));
    TRY(writer_begin(results, checkpoint->results_path, plan, engine->header, error));
    const struct span scenarios = partition_scenarios(&plan->partition, engine->header.units);
    for (size_t index = scenarios.first; index < scenarios.end; index++) {
        TRY(send_phase(engine->callbacks, plan->sweep->record_theory ? "finding optima" : "writing",
                       (double)(index - scenarios.first) /
                           (double)(scenarios.end - scenarios.first),
                       true, error));
        TRY(writer_add_scenario(results, plan, index, checkpoint->folder, engine->callbacks,
                                error));
    }
    for (uint64_t offset = 0; offset < checkpoint->journal.size;) {
        struct span units;
        TRY(send_phase(engine->callbacks, "writing",
                       (double)offset / (double)checkpoint->journal.size, true, error));
        TRY(journal_read(&checkpoint->journal, &offset, &units, values, error));
        TRY(writer_add_instances(results, units, BUFFER_ITEMS(values, double), error));
    }
    return DRIFTSWEEP_OK;
}

ds_status engine_write_results(const struct engine *engine, ds_error *error) {
    struct results results = {0};
    struct buffer values = {0};
    const ds_status status =
        results_close(&results, write_all(engine, &results, &values, error), error);
    buffer_free(&values);
    return status;
}
