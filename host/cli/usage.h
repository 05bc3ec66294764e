/* The commands and their flags: one table for both parsing and help. */
#ifndef CLI_USAGE_H
#define CLI_USAGE_H

#include <stdio.h>

enum command { RUN, CHECK, SHOW, TRACE, MERGE, SUBMIT, DEVICES, COMMANDS };

struct command_usage {
    const char *name;
    const char *operands;
    const char *purpose;
};

struct flag_usage {
    const char *name;
    const char *value; /* NULL if it takes none */
    unsigned commands; /* a bit for each that takes it */
    const char *purpose;
};

extern const struct command_usage commands[COMMANDS];
extern const struct flag_usage flags[]; /* ends with no name */

void print_help(FILE *stream);
void print_command_help(enum command command);

#endif
