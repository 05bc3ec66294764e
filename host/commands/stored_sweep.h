/* The sweep that a results file was run from. */
#ifndef COMMANDS_STORED_SWEEP_H
#define COMMANDS_STORED_SWEEP_H

#include "commands/common.h"

/* Loads it into the command. Its code is in the file. Its other inputs are looked for in
 * `--inputs`, in the working folder, and around `beside`. They must be the very ones that it was
 * run with. */
ds_status load_stored_sweep(struct command *command, const char *results_path, const char *beside);

#endif
