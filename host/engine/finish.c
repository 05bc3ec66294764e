/* Turns a finished journal into a results file. Fresh and resumed runs take this one path. */
#include "engine/engine.h"
#include "results/writer.h"
#include "support/machine.h"

struct finisher {
    const struct engine *engine;
    struct results results;
    struct buffer values;
    double started;
    bool saved;
};

/* Writing and theory can be long too, so they can be stopped, and are covered by a checkpoint. */
static ds_status between_steps(struct finisher *finisher, ds_error *error) {
    const struct engine *engine = finisher->engine;
    const driftsweep_progress progress = {1, 0, -1,
                                          engine->checkpoint->plan->sweep->kind->work_unit};
    if (send_progress(engine->callbacks, &progress))
        return DRIFTSWEEP_STOPPED;
    if (finisher->saved || seconds_now() - finisher->started < engine->settings.checkpoint_seconds)
        return DRIFTSWEEP_OK;
    finisher->saved = true;
    return checkpoint_save(engine->checkpoint, error);
}

static ds_status write_all(struct finisher *finisher, struct results_header header,
                           ds_error *error) {
    const struct checkpoint *checkpoint = finisher->engine->checkpoint;
    const struct plan *plan = checkpoint->plan;
    TRY(writer_begin(&finisher->results, checkpoint->results_path, plan, header, error));
    const struct span scenarios = partition_scenarios(&plan->partition, header.units);
    for (size_t index = scenarios.first; index < scenarios.end; index++) {
        TRY(between_steps(finisher, error));
        TRY(writer_add_scenario(&finisher->results, plan, index, finisher->engine->callbacks,
                                error));
    }
    for (uint64_t offset = 0; offset < checkpoint->journal.size;) {
        struct span units;
        TRY(between_steps(finisher, error));
        TRY(journal_read(&checkpoint->journal, &offset, &units, &finisher->values, error));
        TRY(writer_add_instances(&finisher->results, units, BUFFER_ITEMS(&finisher->values, double),
                                 error));
    }
    return DRIFTSWEEP_OK;
}

ds_status engine_write_results(const struct engine *engine, struct results_header header,
                               ds_error *error) {
    struct finisher finisher = {.engine = engine, .started = seconds_now()};
    const ds_status status =
        results_close(&finisher.results, write_all(&finisher, header, error), error);
    buffer_free(&finisher.values);
    return status;
}
