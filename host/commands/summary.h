/* The table of means over seeds that `show` prints and `run` ends with, and its warnings. */
#ifndef COMMANDS_SUMMARY_H
#define COMMANDS_SUMMARY_H

#include "results/file.h"
#include "support/callbacks.h"

enum summary_length { WARNINGS_ONLY, SHORT_TABLE, FULL_TABLE };

/* `sweep_words` gives the sweep to a command in a shell, and is NULL unless the file has just been
 * run. */
ds_status summarise(const struct results *results, const char *sweep_words,
                    enum summary_length length, const struct callbacks *callbacks, ds_error *error);

#endif
