/* Opens the backends that the options ask for. */
#ifndef COMMANDS_BACKENDS_H
#define COMMANDS_BACKENDS_H

#include "commands/choose_devices.h"
#include "commands/options.h"

struct backends {
    size_t count;
    struct backend *list[MOST_OPENCL_DEVICES];
    const struct kind *kind;
    struct opencl_devices devices;
    struct device_choice choice;
    size_t tried; /* of the choice */
    enum layout layout;
    bool needs_compiler;
    bool has_fallen_back;
    bool may_fall_back; /* `auto` chose these, so the CPU may take over if they fail */
};

struct backend_settings backend_settings_of(const driftsweep_options *options);
/* Refuses what would be refused on any machine. */
ds_status check_backend_options(const driftsweep_options *options, ds_error *error);
/* Call backends_close afterwards, whatever the status. It says what it chose. */
ds_status backends_open(const driftsweep_options *options, const struct plan *plan,
                        struct span units, double share_left, struct backends *backends,
                        ds_error *error);
/* How long the whole sweep would take on what backends_open would choose. */
ds_status append_time_estimate(const driftsweep_options *options, const struct plan *plan,
                               struct buffer *text, ds_error *error);
/* After every open device has failed, as `error` says: takes the next best, or else the CPU. */
bool backends_can_move(const struct backends *backends);
ds_status backends_move(const driftsweep_options *options, struct backends *backends,
                        ds_error *error);
void backends_close(struct backends *backends);

#endif
