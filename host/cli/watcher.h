/* A thread beside the library's work, which takes signals and keeps the progress moving. So a phase
 * that cannot call back, such as a driver's compiler, still shows its time and can still be
 * stopped. */
#ifndef CLI_WATCHER_H
#define CLI_WATCHER_H

#include <pthread.h>

#include "cli/terminal.h"

struct watcher {
    pthread_mutex_t mutex; /* guards the rest */
    pthread_t thread;
    struct terminal terminal;
    driftsweep_progress progress;
    double stop_asked_at; /* or 0 */
    bool is_watching;
    bool is_done;
    bool has_output_file; /* so a closed standard output costs nothing */
};

/* From here on, INT, TERM, USR1 and HUP ask for a stop. Call it before any other thread starts. */
void watcher_start(struct watcher *watcher, const char *first_phase);
void watcher_end(struct watcher *watcher);
/* The library's callbacks, whose context is a watcher. They work before watcher_start too. */
int watcher_write(void *context, driftsweep_text_kind kind, const char *text);
int watcher_progress(void *context, const driftsweep_progress *progress);

#endif
