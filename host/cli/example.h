/* The shipped sweeps, which the program carries. */
#ifndef CLI_EXAMPLE_H
#define CLI_EXAMPLE_H

#include "support/error.h"

struct example_file {
    const char *name;
    const char *text;
};

/* The build makes this from sweeps/. The last has no name. */
extern const struct example_file example_files[];

void examples_list(void);
/* Writes NAME.yaml, and NAME.py if it has one, into the working folder. It replaces nothing. */
ds_status example_write(const char *name, ds_error *error);

#endif
