/* Results go to standard output. Messages and progress go to standard error: a bar on a terminal,
 * and occasional plain lines in a log. */
#ifndef CLI_TERMINAL_H
#define CLI_TERMINAL_H

#include <stdbool.h>

#include "driftsweep.h"

struct terminal {
    bool quiet;
    bool interactive;
    bool bar_shown;
    double next_update;
    double log_gap;
    double started;
};

double terminal_clock(void);

struct terminal terminal_start(bool quiet);
/* A driftsweep_text_callback, whose context is a terminal. */
int terminal_write(void *context, driftsweep_text_kind kind, const char *text);
void terminal_show_progress(struct terminal *terminal, const driftsweep_progress *progress);
void terminal_clear_bar(struct terminal *terminal);

#endif
