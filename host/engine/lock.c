#include "engine/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "support/files.h"

/* An owner touches its link this often, and is taken for gone after this long a silence. */
enum { BEAT_SECONDS = 20, SILENT_SECONDS = 300 };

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

/* The owner of a link that is there, if it is gone or has long been silent. */
static bool read_stale(const char *path, struct owner *theirs) {
    struct stat about;
    *theirs = (struct owner){""};
    return readlink(path, theirs->text, sizeof theirs->text - 1) > 0 && lstat(path, &about) == 0 &&
           (is_gone(*theirs) || difftime(time(NULL), about.st_mtime) > SILENT_SECONDS);
}

/* Making a symbolic link is atomic even on NFS, and it carries its text with it. A stale link is
 * replaced only by whoever holds the link beside it, which is claimed in just the same way. So two
 * runs cannot both take over. Fails with errno, which is EEXIST if another run has it. */
static bool claim(const char *path, struct owner *theirs) {
    if (symlink(this_owner().text, path) == 0)
        return true;
    if (errno != EEXIST)
        return false;
    char ticket[PATH_MAX];
    struct owner other;
    if (snprintf(ticket, sizeof ticket, "%s+", path) < PATH_MAX && read_stale(path, theirs) &&
        claim(ticket, &other)) {
        if (read_stale(path, &other) && strcmp(other.text, theirs->text) == 0 &&
            rename(ticket, path) == 0)
            return true;
        unlink(ticket);
    }
    errno = EEXIST;
    return false;
}

static void *beat(void *context) {
    const struct lock *lock = context;
    while (poll(&(struct pollfd){.fd = lock->alive[0], .events = POLLIN}, 1, 1000 * BEAT_SECONDS) <=
           0)
        utimensat(AT_FDCWD, lock->owner_path, NULL, AT_SYMLINK_NOFOLLOW);
    return NULL;
}

/* Always, since Lustre's localflock and NFS's local_lock succeed on every node at once. */
static ds_status take_by_name(struct lock *lock, const char *path, bool is_locked,
                              const char *output, ds_error *error) {
    struct owner theirs = {""};
    if (!claim(path, &theirs)) {
        /* On a file system with no symbolic links, the lock must do. */
        if (errno != EEXIST)
            return is_locked ? DRIFTSWEEP_OK : file_write_failed(path, error);
        return REFUSE(error, IN_FILE(output),
                      "another run (process %s) is writing this file; if it has ended, wait %d s "
                      "or delete %s",
                      theirs.text, SILENT_SECONDS, path);
    }
    lock->owner_path = path;
    if (pipe2(lock->alive, O_CLOEXEC) != 0)
        return FAIL(error, "cannot make a pipe: %s", strerror(errno));
    lock->has_heartbeat = pthread_create(&lock->heartbeat, NULL, beat, lock) == 0;
    return lock->has_heartbeat ? DRIFTSWEEP_OK : FAIL(error, "cannot start a thread");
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
    if (!unsupported && (!locked || fstat(lock->descriptor, &about) != 0 || about.st_nlink == 0))
        status = REFUSE(error, IN_FILE(output), "another run is writing this file");
    else
        status = take_by_name(lock, owner_path, locked, output, error);
    lock->held = !status;
    if (status)
        close(lock->descriptor);
    return status;
}

void lock_release(struct lock *lock) {
    if (!lock->held)
        return;
    if (lock->has_heartbeat) {
        close(lock->alive[1]);
        pthread_join(lock->heartbeat, NULL);
        close(lock->alive[0]);
    }
    unlink(lock->path);
    if (lock->owner_path)
        unlink(lock->owner_path);
    close(lock->descriptor);
    lock->held = false;
}
