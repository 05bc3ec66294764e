/* driftsweep check --emit */
#ifndef COMMANDS_EMIT_H
#define COMMANDS_EMIT_H

#include "commands/common.h"

ds_status emit_sweep(struct command *command);

#endif
