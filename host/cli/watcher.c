#include "cli/watcher.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

/* The library has this long to stop by itself. */
static const double PATIENCE_SECONDS = 0.7;
/* A terminal and a parent process may both pass on one Ctrl-C. */
static const double ECHO_SECONDS = 0.2;

static sigset_t watched_signals(void) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGUSR1);
    sigaddset(&signals, SIGHUP);
    sigaddset(&signals, SIGURG); /* wakes the watcher */
    return signals;
}

static bool ignores_hangups;

static void take_signal(struct watcher *watcher, int number) {
    if (number == SIGURG || (number == SIGHUP && ignores_hangups))
        return;
    if (watcher->stop_asked_at == 0) {
        watcher->stop_asked_at = terminal_clock();
    } else if (number == SIGINT && terminal_clock() - watcher->stop_asked_at > ECHO_SECONDS) {
        terminal_write(&watcher->terminal, DRIFTSWEEP_NOTE, "killed; the last checkpoint stands");
        _exit(128 + SIGINT);
    }
}

static void *watch(void *context) {
    struct watcher *watcher = context;
    const sigset_t signals = watched_signals();
    for (bool done = false; !done;) {
        const int number = sigtimedwait(&signals, NULL, &(struct timespec){0, 100000000});
        pthread_mutex_lock(&watcher->mutex);
        done = watcher->is_done;
        if (number > 0)
            take_signal(watcher, number);
        if (!done && watcher->stop_asked_at > 0 && watcher->progress.may_end &&
            terminal_clock() - watcher->stop_asked_at > PATIENCE_SECONDS) {
            terminal_clear_bar(&watcher->terminal);
            fprintf(stderr,
                    "stopped early, while %s; nothing is lost, and the same command carries on\n",
                    watcher->progress.phase);
            _exit(DRIFTSWEEP_STOPPED);
        }
        if (!done)
            terminal_show_progress(&watcher->terminal, &watcher->progress);
        pthread_mutex_unlock(&watcher->mutex);
    }
    return NULL;
}

/* Every thread inherits the block, so no handler that a driver installs can swallow a signal.
 * Blocked, a file-size limit and a closed pipe are errors from write. */
void watcher_start(struct watcher *watcher, const char *first_phase) {
    sigset_t blocked = watched_signals();
    sigaddset(&blocked, SIGXFSZ);
    if (watcher->has_output_file)
        sigaddset(&blocked, SIGPIPE);
    sigprocmask(SIG_BLOCK, &blocked, NULL);
    /* A background job starts with INT ignored, and putting that back after a driver has replaced
     * it would discard a pending one. */
    signal(SIGINT, SIG_DFL);
    signal(SIGTERM, SIG_DFL);
    signal(SIGUSR1, SIG_DFL);
    struct sigaction hangup;
    ignores_hangups = sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler == SIG_IGN;
    watcher->progress = (driftsweep_progress){0, 0, -1, "", first_phase, 1};
    watcher->is_watching = pthread_create(&watcher->thread, NULL, watch, watcher) == 0;
    if (!watcher->is_watching)
        sigprocmask(SIG_UNBLOCK, &blocked, NULL);
}

void watcher_end(struct watcher *watcher) {
    pthread_mutex_lock(&watcher->mutex);
    watcher->is_done = true;
    terminal_clear_bar(&watcher->terminal);
    pthread_mutex_unlock(&watcher->mutex);
    if (watcher->is_watching) {
        pthread_kill(watcher->thread, SIGURG);
        pthread_join(watcher->thread, NULL);
    }
}

int watcher_write(void *context, driftsweep_text_kind kind, const char *text) {
    struct watcher *watcher = context;
    pthread_mutex_lock(&watcher->mutex);
    const bool failed = terminal_write(&watcher->terminal, kind, text) &&
                        !(watcher->has_output_file && errno == EPIPE);
    pthread_mutex_unlock(&watcher->mutex);
    return failed;
}

int watcher_progress(void *context, const driftsweep_progress *progress) {
    struct watcher *watcher = context;
    pthread_mutex_lock(&watcher->mutex);
    watcher->progress = *progress;
    const bool stops = watcher->stop_asked_at > 0;
    pthread_mutex_unlock(&watcher->mutex);
    return stops;
}
