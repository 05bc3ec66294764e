/* What a program may do to its process and a library may not. */
#ifndef CLI_ENVIRONMENT_H
#define CLI_ENVIRONMENT_H

#include <stdbool.h>

/* From here on, INT, TERM and USR1 ask for a stop. Call before any thread is started. */
void watch_for_stop(void);
bool stop_was_asked(void);
/* PoCL hides its device if it cannot make its cache, as in a read-only home. */
void prepare_drivers(void);

#endif
