/* The commands and their help. */
#ifndef CLI_USAGE_H
#define CLI_USAGE_H

#include <stdio.h>

#include "commands/option_table.h"

struct command_usage {
    const char *name;
    const char *operands;
    const char *purpose;
    bool writes; /* it takes -o */
};

extern const struct command_usage commands[COMMANDS];

/* The flags of a command, from 0 on, and false past the last. */
bool flag_at(enum command_id command, size_t index, struct option *flag);
void print_help(FILE *stream);
void print_command_help(enum command_id command);

#endif
