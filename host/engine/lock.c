#include "engine/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/files.h"

/* "PID HOST JOB RESTARTS", with an empty job outside Slurm. */
struct owner {
    char text[256];
};

static const char *variable(const char *name) {
    return getenv(name) ? getenv(name) : "";
}

static struct owner this_owner(void) {
    struct owner owner;
    char host[100] = "";
    gethostname(host, sizeof host - 1);
    snprintf(owner.text, sizeof owner.text, "%ld %s %.30s %.10s", (long)getpid(), host,
             variable("SLURM_JOB_ID"), variable("SLURM_RESTART_COUNT"));
    return owner;
}

enum { PID, HOST, JOB, RESTARTS, OWNER_WORDS };

static void split_owner(struct owner *owner, const char *words[OWNER_WORDS]) {
    char *rest = owner->text;
    for (size_t i = 0; i < OWNER_WORDS; i++)
        words[i] = rest ? strsep(&rest, " ") : "";
}

/* An owner is known to be gone if it was on this host and has ended, or if it was this very
 * Slurm job before a requeue. */
static bool is_gone(struct owner theirs) {
    struct owner ours = this_owner();
    const char *they[OWNER_WORDS];
    const char *we[OWNER_WORDS];
    split_owner(&theirs, they);
    split_owner(&ours, we);
    if (*we[JOB] && strcmp(they[JOB], we[JOB]) == 0 && strcmp(they[RESTARTS], we[RESTARTS]) != 0)
        return true;
    const pid_t process = (pid_t)strtol(they[PID], NULL, 10);
    return strcmp(they[HOST], we[HOST]) == 0 && process > 0 && kill(process, 0) != 0 &&
           errno == ESRCH;
}

/* Making a symbolic link is atomic even on NFS, and it carries its text with it. */
static ds_status take_by_name(struct lock *lock, const char *path, const char *output,
                              ds_error *error) {
    struct owner theirs = {""};
    if (readlink(path, theirs.text, sizeof theirs.text - 1) > 0 && is_gone(theirs))
        unlink(path);
    if (symlink(this_owner().text, path) == 0) {
        lock->owner_path = path;
        return DRIFTSWEEP_OK;
    }
    if (errno != EEXIST)
        return file_write_failed(path, error);
    return REFUSE(error, IN_FILE(output),
                  "another run (process %s) is writing this file; if it has ended, delete %s",
                  theirs.text, path);
}

ds_status lock_take(struct lock *lock, struct arena *arena, const char *folder, const char *output,
                    ds_error *error) {
    const char *owner_path;
    NEED(lock->path, path_join(arena, folder, "lock"), error);
    NEED(owner_path, path_join(arena, folder, "owner"), error);
    if (mkdir(folder, 0777) != 0 && errno != EEXIST)
        return file_write_failed(output, error);
    lock->descriptor = open(lock->path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (lock->descriptor < 0)
        return file_write_failed(output, error);
    const bool locked = flock(lock->descriptor, LOCK_EX | LOCK_NB) == 0;
    const bool unsupported = !locked && errno != EWOULDBLOCK;
    /* A run that was just ending may have unlinked the file that we locked. */
    struct stat about;
    ds_status status = DRIFTSWEEP_OK;
    if (unsupported)
        status = take_by_name(lock, owner_path, output, error);
    else if (!locked || fstat(lock->descriptor, &about) != 0 || about.st_nlink == 0)
        status = REFUSE(error, IN_FILE(output), "another run is writing this file");
    lock->held = !status;
    if (status)
        close(lock->descriptor);
    return status;
}

void lock_release(struct lock *lock) {
    if (!lock->held)
        return;
    unlink(lock->path);
    if (lock->owner_path)
        unlink(lock->owner_path);
    close(lock->descriptor);
    lock->held = false;
}
