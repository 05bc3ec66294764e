/* A results file as CSV, a row an instance. */
#ifndef COMMANDS_CSV_H
#define COMMANDS_CSV_H

#include "results/file.h"

ds_status write_csv(const struct results *results, const struct reporter *reporter,
                    ds_error *error);

#endif
