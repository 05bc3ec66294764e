/* What several commands start with. */
#ifndef COMMANDS_COMMON_H
#define COMMANDS_COMMON_H

#include "commands/options.h"
#include "support/format.h"

/* A command on a sweep file. */
struct command {
    const driftsweep_options *options;
    const struct callbacks *callbacks;
    const char *output; /* or NULL */
    struct sweep sweep;
    bool is_stored; /* its sweep came from a results file */
    struct plan plan;
    struct arena arena;
    struct buffer text; /* output, of which the rest is sent when the command succeeds */
    ds_error *error;
};

/* A sweep file, or with `beside` a results file: see stored_sweep.h. */
struct sweep_origin {
    const char *path;
    const char *beside;
    bool lists_refusals; /* of a model, however many they are */
};

/* Loads and plans the sweep, calls `body`, and cleans up. */
ds_status command_run(struct sweep_origin origin, const char *output,
                      const driftsweep_options *options, ds_status (*body)(struct command *command),
                      ds_error *error);
struct printer command_printer(struct command *command);
/* Refuses an output that exists, unless it is forced, and one that could never be a file. */
ds_status check_output(const char *output, bool force, ds_error *error);

#define NOTE_UNLESS_QUIET(options, ...)                                                            \
    do {                                                                                           \
        const driftsweep_options *noted_under = (options);                                         \
        if (!noted_under->quiet)                                                                   \
            NOTE(&noted_under->callbacks, __VA_ARGS__);                                            \
    } while (0)

#endif
