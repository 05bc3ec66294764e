/* Opens the backends that the options ask for. */
#ifndef COMMANDS_BACKENDS_H
#define COMMANDS_BACKENDS_H

#include "backend/opencl/opencl.h"
#include "commands/options.h"

struct backends {
    size_t count;
    struct backend *list[MOST_OPENCL_DEVICES];
    bool needs_compiler;
    bool has_fallen_back;
    bool may_fall_back; /* `auto` chose these, so the CPU may take over if they fail */
};

struct backend_settings backend_settings_of(const driftsweep_options *options);
/* Call backends_close after either, whatever the status. Both say what they chose. */
ds_status backends_open(const driftsweep_options *options, const struct sweep *sweep,
                        struct backends *backends, ds_error *error);
ds_status backends_fall_back(const driftsweep_options *options, const char *why,
                             struct backends *backends, ds_error *error);
void backends_close(struct backends *backends);

#endif
