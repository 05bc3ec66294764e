#include "cli/environment.h"

#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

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

void prepare_hdf5(void) {
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
}
