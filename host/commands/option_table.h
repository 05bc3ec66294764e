/* Each option, declared once: for the library, for the command line and for its help. */
#ifndef COMMANDS_OPTION_TABLE_H
#define COMMANDS_OPTION_TABLE_H

#include "commands/options.h"

enum command_id { RUN, CHECK, SHOW, TRACE, MERGE, SUBMIT, DEVICES, EXAMPLE, COMMANDS };

/* An option's value as it was given, and where to put it. */
struct option_setting {
    const char *flag; /* like "--threads" */
    char *value;      /* lives as long as the options */
    void *member;     /* of the options, at this option's offset */
    ds_error *error;
};

struct option {
    const char *name;
    const char *value; /* what the help calls it; NULL for a switch */
    unsigned commands; /* a bit for each that takes it as a flag */
    bool forwarded;    /* `submit` passes it on to each shard */
    ds_status (*set)(const struct option_setting *setting);
    size_t offset;
    const char *help;
};

/* From 0 on, and false past the last. Each kind adds one, to pick a scenario for `trace`. */
bool option_at(size_t index, struct option *option);

#endif
