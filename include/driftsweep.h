/* libdriftsweep: parameter sweeps for Lyapunov control of wireless networks.
 *
 * Each command of the driftsweep program is one function here. The library never prints or
 * exits: text and progress go to your callbacks, always on the calling thread. Call it from one
 * thread at a time, because HDF5 is usually built that way. See docs/library.md. */
#ifndef DRIFTSWEEP_H
#define DRIFTSWEEP_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define DRIFTSWEEP_API __attribute__((visibility("default")))

/* The values are the program's exit statuses. */
typedef enum driftsweep_status {
    DRIFTSWEEP_OK = 0,
    DRIFTSWEEP_FAILED = 1,
    DRIFTSWEEP_BAD_INPUT = 2,
    DRIFTSWEEP_STOPPED = 75 /* by your callback; the same call resumes */
} driftsweep_status;

/* Filled in whenever a status is not DRIFTSWEEP_OK. You may pass NULL instead. */
typedef struct driftsweep_error {
    char message[2048];
} driftsweep_error;

typedef enum driftsweep_text_kind {
    DRIFTSWEEP_OUTPUT, /* a piece of a command's result, with its own line ends */
    DRIFTSWEEP_NOTE,   /* one message, with no line end */
    DRIFTSWEEP_WARNING
} driftsweep_text_kind;

/* Only the library makes these, and later releases may add fields at the end. */
typedef struct driftsweep_progress {
    double fraction;     /* of the work, from 0 to 1 */
    double rate;         /* in `unit`s a second; 0 until known */
    double seconds_left; /* negative until known */
    const char *unit;
    const char *phase; /* such as "running" or "finding optima" */
    /* Nonzero if, until the next call, ending the process would lose nothing and leave no litter. A
     * driver's compiler and one large linear program cannot be stopped in any other way. */
    int may_end;
} driftsweep_progress;

/* Return nonzero from DRIFTSWEEP_OUTPUT to say that the output could not be written. */
typedef int driftsweep_text_callback(void *context, driftsweep_text_kind kind, const char *text);
/* Called several times a second. Return nonzero to save a checkpoint and stop. */
typedef int driftsweep_progress_callback(void *context, const driftsweep_progress *progress);

/* Wherever options are asked for, NULL means the defaults and no callbacks. */
typedef struct driftsweep_options driftsweep_options;

DRIFTSWEEP_API const char *driftsweep_version(void);

/* Returns NULL if memory has run out. */
DRIFTSWEEP_API driftsweep_options *driftsweep_options_new(void);
DRIFTSWEEP_API void driftsweep_options_free(driftsweep_options *options);
/* `name` is a command-line flag without its dashes, such as "backend". A flag that takes no
 * value takes "true" or "false" here. "set" and "sbatch" add a value each time. */
DRIFTSWEEP_API driftsweep_status driftsweep_options_set(driftsweep_options *options,
                                                        const char *name, const char *value,
                                                        driftsweep_error *error);
DRIFTSWEEP_API void driftsweep_on_text(driftsweep_options *options,
                                       driftsweep_text_callback *callback, void *context);
DRIFTSWEEP_API void driftsweep_on_progress(driftsweep_options *options,
                                           driftsweep_progress_callback *callback, void *context);

DRIFTSWEEP_API driftsweep_status driftsweep_run(const char *sweep_path, const char *output_path,
                                                const driftsweep_options *options,
                                                driftsweep_error *error);
DRIFTSWEEP_API driftsweep_status driftsweep_check(const char *sweep_path,
                                                  const driftsweep_options *options,
                                                  driftsweep_error *error);
DRIFTSWEEP_API driftsweep_status driftsweep_trace(const char *sweep_path,
                                                  const driftsweep_options *options,
                                                  driftsweep_error *error);
DRIFTSWEEP_API driftsweep_status driftsweep_show(const char *results_path,
                                                 const driftsweep_options *options,
                                                 driftsweep_error *error);
DRIFTSWEEP_API driftsweep_status driftsweep_merge(const char *const *shard_paths,
                                                  size_t shard_count, const char *output_path,
                                                  const driftsweep_options *options,
                                                  driftsweep_error *error);
DRIFTSWEEP_API driftsweep_status driftsweep_submit(const char *sweep_path, const char *output_path,
                                                   const driftsweep_options *options,
                                                   driftsweep_error *error);
DRIFTSWEEP_API driftsweep_status driftsweep_devices(const driftsweep_options *options,
                                                    driftsweep_error *error);

#ifdef __cplusplus
}
#endif

#endif
