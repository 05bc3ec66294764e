#include "cli/environment.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static const int stop_signals[] = {SIGINT, SIGTERM, SIGUSR1};
enum { STOP_SIGNALS = sizeof stop_signals / sizeof stop_signals[0] };

/* Every thread inherits the block, so a signal just stays pending. No handler that a driver
 * installs can swallow it, and a second TERM cannot cut a checkpoint short. */
void watch_for_stop(void) {
    sigset_t blocked;
    sigemptyset(&blocked);
    for (int i = 0; i < STOP_SIGNALS; i++)
        sigaddset(&blocked, stop_signals[i]);
    /* Blocked, a file-size limit is an error from write, like a full disk. */
    sigaddset(&blocked, SIGXFSZ);
    sigprocmask(SIG_BLOCK, &blocked, NULL);
    /* A background job starts with INT ignored, and putting that back after a driver has replaced
     * it would discard a pending one. */
    for (int i = 0; i < STOP_SIGNALS; i++)
        signal(stop_signals[i], SIG_DFL);
}

bool stop_was_asked(void) {
    sigset_t pending;
    bool asked = false;
    for (int i = 0; i < STOP_SIGNALS && sigpending(&pending) == 0; i++)
        asked |= sigismember(&pending, stop_signals[i]) == 1;
    return asked;
}

static bool is_writable_folder(const char *path) {
    return (mkdir(path, 0700) == 0 || errno == EEXIST) && access(path, W_OK | X_OK) == 0;
}

static void ensure_kernel_cache(void) {
    const char *cache = getenv("XDG_CACHE_HOME");
    const char *home = getenv("HOME");
    const char *temporary = getenv("TMPDIR");
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s%s",
             cache  ? cache
             : home ? home
                    : "/nonexistent",
             cache ? "" : "/.cache");
    if (getenv("POCL_CACHE_DIR") || is_writable_folder(path))
        return;
    snprintf(path, sizeof path, "%s/driftsweep-cache-%lu", temporary ? temporary : "/tmp",
             (unsigned long)getuid());
    /* The cache holds code that will be run, so it must be ours alone. */
    struct stat about;
    if (is_writable_folder(path) && lstat(path, &about) == 0 && about.st_uid == getuid() &&
        S_ISDIR(about.st_mode))
        setenv("POCL_CACHE_DIR", path, 0);
}

void prepare_drivers(void) {
    /* ROCm applies one of these after the other, which hides every GPU but the first. */
    if (getenv("ROCR_VISIBLE_DEVICES"))
        unsetenv("GPU_DEVICE_ORDINAL");
    ensure_kernel_cache();
}
