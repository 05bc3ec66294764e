/* Runs a checkpoint's remaining work on some devices, while the calling thread reports progress
 * and saves checkpoints. */
#ifndef ENGINE_ENGINE_H
#define ENGINE_ENGINE_H

#include "engine/worker.h"

struct engine {
    struct engine_settings settings;
    struct checkpoint *checkpoint;
    struct results_header header; /* of the file that it will write */
    struct reuse *reuse;          /* or NULL */
    const struct callbacks *callbacks;
    double work_run;     /* grows with each call */
    bool out_of_devices; /* set if the call failed because every device did */
};

/* Whatever the status, the checkpoint is left with all the work accounted for, but unsaved. */
ds_status engine_run(struct engine *engine, struct backend *const *backends, size_t count,
                     ds_error *error);
/* Writes the checkpoint's outline.h5, unless it is there. No worker may hold a batch. */
ds_status engine_save_outline(const struct engine *engine, ds_error *error);
/* Saves the checkpoint, with what `show` needs to read it. No worker may hold a batch. */
ds_status engine_save(const struct engine *engine, ds_error *error);
/* Writes the finished journal as the checkpoint's results file. */
ds_status engine_write_results(const struct engine *engine, ds_error *error);

#endif
