/* Whole reads, and writes that either finish or leave the old file alone. */
#ifndef SUPPORT_FILES_H
#define SUPPORT_FILES_H

#include "support/buffer.h"

/* Errors are reported at `asked_at`, the place that named the file. */
ds_status file_read(const char *path, size_t most_bytes, struct place asked_at,
                    struct buffer *contents, ds_error *error);
/* Both return false, with errno set, unless every byte was moved. */
bool file_write_at(int descriptor, uint64_t offset, const void *data, size_t size);
bool file_read_at(int descriptor, uint64_t offset, void *data, size_t size);
/* Syncs `temporary` and renames it. Without `replace`, an existing `path` is an error; with it, the
 * new file takes that one's permissions. */
ds_status file_publish(const char *temporary, const char *path, bool replace, ds_error *error);
/* Writes through a temporary beside `path`. */
ds_status file_replace(const char *path, const void *data, size_t size, ds_error *error);
/* A new private one under TMPDIR. */
ds_status folder_make_temporary(struct arena *arena, const char **folder, ds_error *error);
/* With all that is in it. Links are not followed. */
void folder_remove(const char *folder);

bool file_exists(const char *path);
/* Fails as "cannot write PATH: cause", by errno. */
ds_status file_write_failed(const char *path, ds_error *error);
/* Bytes that the file system holding `directory` can still take; UINT64_MAX if unknown. */
uint64_t free_space(const char *directory);

/* These three return NULL if memory runs out. */
char *path_directory(struct arena *arena, const char *path);
char *path_join(struct arena *arena, const char *directory, const char *path);
char *path_absolute(struct arena *arena, const char *path);
/* What a chain of symbolic links ends at, whether or not that exists. */
const char *path_through_links(struct arena *arena, const char *path);
/* A name beside `path` that no other process on any host will choose. */
char *path_temporary(struct arena *arena, const char *path);
const char *path_base(const char *path);

#endif
