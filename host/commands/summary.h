/* The table of means over seeds that `show` prints and `run` ends with, and its warnings. */
#ifndef COMMANDS_SUMMARY_H
#define COMMANDS_SUMMARY_H

#include "results/file.h"
#include "support/callbacks.h"

enum summary_length { WARNINGS_ONLY, SHORT_TABLE, FULL_TABLE };

struct summary_request {
    enum summary_length length;
    const char *sweep_words; /* gives the sweep to a command in a shell; NULL unless the file has
                                just been run */
    uint8_t *verdicts;       /* gets each row's, by its row_number; or NULL */
};

ds_status summarise(const struct results *results, struct summary_request request,
                    const struct callbacks *callbacks, ds_error *error);

#endif
