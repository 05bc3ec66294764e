/* A results file as CSV, a row an instance. */
#ifndef COMMANDS_CSV_H
#define COMMANDS_CSV_H

#include "results/file.h"
#include "support/callbacks.h"

ds_status write_csv(const struct results *results, bool has_arrays,
                    const struct callbacks *callbacks, ds_error *error);

#endif
