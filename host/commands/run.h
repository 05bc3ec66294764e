/* driftsweep run, for a command that has loaded its sweep. */
#ifndef COMMANDS_RUN_H
#define COMMANDS_RUN_H

#include "commands/common.h"

ds_status run_sweep(struct command *command);

#endif
