#include "support/files.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

static ds_status read_all(int descriptor, const char *path, size_t most_bytes,
                          struct place asked_at, struct buffer *contents, ds_error *error) {
    struct stat about;
    bool too_large = fstat(descriptor, &about) == 0 && (uint64_t)about.st_size > most_bytes;
    while (!too_large) {
        char piece[1 << 16];
        ssize_t got = read(descriptor, piece, sizeof piece);
        if (got < 0 && errno == EINTR)
            continue;
        if (got < 0)
            return REFUSE(error, asked_at, "cannot read %s: %s", path, strerror(errno));
        buffer_append(contents, piece, (size_t)got);
        if (got == 0 || contents->failed)
            return buffer_check(contents, error);
        too_large = contents->size > most_bytes;
    }
    return REFUSE(error, asked_at, "%s is larger than the limit of %zu MiB", path,
                  most_bytes >> 20);
}

ds_status file_read(const char *path, size_t most_bytes, struct place asked_at,
                    struct buffer *contents, ds_error *error) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return REFUSE(error, asked_at, "cannot read %s: %s", path, strerror(errno));
    ds_status status = read_all(descriptor, path, most_bytes, asked_at, contents, error);
    close(descriptor);
    return status;
}

bool file_write_at(int descriptor, uint64_t offset, const void *data, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t moved =
            pwrite(descriptor, (const char *)data + done, size - done, (off_t)(offset + done));
        if (moved < 0 && errno != EINTR)
            return false;
        done += moved > 0 ? (size_t)moved : 0;
    }
    return true;
}

bool file_read_at(int descriptor, uint64_t offset, void *data, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t moved = pread(descriptor, (char *)data + done, size - done, (off_t)(offset + done));
        if (moved == 0)
            errno = ENODATA;
        if (moved <= 0 && errno != EINTR)
            return false;
        done += moved > 0 ? (size_t)moved : 0;
    }
    return true;
}

static bool sync_path(const char *path) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    bool synced = fsync(descriptor) == 0;
    return close(descriptor) == 0 && synced;
}

/* A hard link cannot replace a file, so it closes the gap between looking and renaming. Some
 * file systems have none. */
static bool rename_unless_taken(const char *from, const char *to) {
    if (link(from, to) == 0) {
        unlink(from);
        return true;
    }
    if (!file_exists(to))
        return rename(from, to) == 0;
    errno = EEXIST;
    return false;
}

ds_status file_publish(const char *temporary, const char *path, bool replace, ds_error *error) {
    struct stat old;
    if (replace && stat(path, &old) == 0)
        chmod(temporary, old.st_mode & 0777);
    if (!sync_path(temporary) ||
        !(replace ? rename(temporary, path) == 0 : rename_unless_taken(temporary, path)))
        return file_write_failed(path, error);
    /* Makes the new name durable, on file systems that can sync a directory. */
    struct arena arena = {0};
    const char *directory = path_directory(&arena, path);
    if (directory)
        sync_path(directory);
    arena_free(&arena);
    return DRIFTSWEEP_OK;
}

static ds_status write_and_publish(const char *temporary, const char *path, const void *data,
                                   size_t size, ds_error *error) {
    int descriptor = open(temporary, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return file_write_failed(path, error);
    bool written = file_write_at(descriptor, 0, data, size);
    ds_status status = close(descriptor) == 0 && written
                           ? file_publish(temporary, path, true, error)
                           : file_write_failed(path, error);
    if (status)
        unlink(temporary);
    return status;
}

ds_status file_replace(const char *path, const void *data, size_t size, ds_error *error) {
    struct arena arena = {0};
    const char *temporary = path_temporary(&arena, path);
    ds_status status =
        temporary ? write_and_publish(temporary, path, data, size, error) : OUT_OF_MEMORY(error);
    arena_free(&arena);
    return status;
}

bool file_exists(const char *path) {
    struct stat about;
    return lstat(path, &about) == 0;
}

ds_status file_write_failed(const char *path, ds_error *error) {
    return FAIL(error, "cannot write %s: %s", path, strerror(errno));
}

uint64_t free_space(const char *directory) {
    struct statvfs about;
    if (statvfs(directory, &about) != 0 || about.f_blocks == 0)
        return UINT64_MAX;
    return (uint64_t)about.f_bavail * about.f_frsize;
}

const char *path_base(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *path_directory(struct arena *arena, const char *path) {
    size_t length = (size_t)(path_base(path) - path);
    return length ? arena_copy(arena, path, length > 1 ? length - 1 : 1)
                  : arena_copy(arena, ".", 1);
}

char *path_join(struct arena *arena, const char *directory, const char *path) {
    if (path[0] == '/' || strcmp(directory, ".") == 0)
        return arena_copy(arena, path, strlen(path));
    return arena_format(arena, "%s/%s", directory, path);
}

char *path_absolute(struct arena *arena, const char *path) {
    char here[PATH_MAX];
    return path_join(arena, getcwd(here, sizeof here) ? here : ".", path);
}

char *path_temporary(struct arena *arena, const char *path) {
    char host[64] = "";
    gethostname(host, sizeof host - 1);
    return arena_format(arena, "%s.%s-%ld.tmp", path, host, (long)getpid());
}

ds_status folder_make_temporary(struct arena *arena, const char **folder, ds_error *error) {
    const char *base = getenv("TMPDIR");
    char *path = arena_format(arena, "%s/driftsweep-XXXXXX", base && *base == '/' ? base : "/tmp");
    NEED(*folder, path, error);
    return mkdtemp(path) ? DRIFTSWEEP_OK : file_write_failed(path, error);
}

static int remove_entry(const char *path, const struct stat *about, int type, struct FTW *walk) {
    (void)about;
    (void)type;
    (void)walk;
    remove(path);
    return 0;
}

void folder_remove(const char *folder) {
    enum { MOST_OPEN = 8 };
    nftw(folder, remove_entry, MOST_OPEN, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}

const char *path_through_links(struct arena *arena, const char *path) {
    enum { MOST_LINKS = 40 };
    for (int i = 0; path && i < MOST_LINKS; i++) {
        char target[PATH_MAX] = "";
        if (readlink(path, target, sizeof target - 1) <= 0)
            break;
        const char *directory = path_directory(arena, path);
        path = directory ? path_join(arena, directory, target) : NULL;
    }
    return path;
}
