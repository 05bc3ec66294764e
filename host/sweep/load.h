/* From a sweep file to a sweep. */
#ifndef SWEEP_LOAD_H
#define SWEEP_LOAD_H

#include "sweep/sweep.h"

struct sweep_source {
    const struct kind *const *kinds; /* that it may be of; ends with NULL */
    const char *path;                /* "-" for standard input */
    const char *const *overrides;    /* KEY=VALUE */
    size_t override_count;
    const char *frozen_inputs; /* a folder, or NULL */
    const char *bytes;         /* the file's contents if they are at hand, else NULL */
    size_t size;
    const struct stored_file *stored_files; /* NULL, or ends with a NULL name */
    bool allows_python;                     /* for models that do not compile */
    bool lists_refusals;
};

/* Call sweep_free whatever the status. */
ds_status sweep_load(const struct sweep_source *source, const struct callbacks *callbacks,
                     struct sweep *sweep, ds_error *error);
void sweep_free(struct sweep *sweep);

#endif
