#include "slurm/workspace.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "input/text.h"
#include "results/file.h"
#include "support/files.h"

/* The manifest is one line for each part of the fingerprint, then the number of shards. */
enum { LINE_BYTES = sizeof(struct digest), PARTS_BYTES = FINGERPRINT_PARTS * LINE_BYTES };

static void write_manifest(const struct workspace *workspace, const struct fingerprint *fingerprint,
                           struct buffer *text) {
    for (size_t i = 0; i < FINGERPRINT_PARTS; i++)
        buffer_format(text, "%s\n", fingerprint->parts[i].hex);
    buffer_format(text, "%" PRIu64 "\n", workspace->shard_count);
}

static void name_changed_files(const struct workspace *workspace, const struct sweep *sweep,
                               struct buffer *changes) {
    for (size_t i = 0, named = 0; i < sweep->file_count; i++) {
        const struct input_file *file = &sweep->files[i];
        const char *path =
            arena_format(workspace->arena, "%s/inputs/%s", workspace->folder, file->frozen_name);
        struct buffer bytes = {0};
        struct digest frozen;
        if (path && !file_read(path, MOST_INPUT_BYTES, NOWHERE, &bytes, NULL) &&
            !digest_buffer(&bytes, &frozen, NULL) && strcmp(frozen.hex, file->digest.hex) != 0)
            buffer_format(changes, "%s%.200s", named++ ? ", " : "; edited: ", file->name);
        buffer_free(&bytes);
    }
}

static ds_status compare_manifest(const struct workspace *workspace, const struct sweep *sweep,
                                  const struct buffer *stored, ds_error *error) {
    struct fingerprint theirs = {0};
    for (size_t i = 0; stored->size >= PARTS_BYTES && i < FINGERPRINT_PARTS; i++)
        memcpy(theirs.parts[i].hex, stored->data + i * LINE_BYTES, LINE_BYTES - 1);
    struct fingerprint by_text;
    TRY(fingerprint_take(sweep, BY_TEXT, &by_text, error));
    const struct fingerprint *fingerprint =
        strcmp(by_text.parts->hex, theirs.parts->hex) == 0 ? &by_text : &workspace->fingerprint;
    struct buffer ours = {0};
    struct buffer changes = {0};
    write_manifest(workspace, fingerprint, &ours);
    fingerprint_compare(&theirs, fingerprint, &changes);
    if (changes.size)
        name_changed_files(workspace, sweep, &changes);
    ds_status status = buffer_check(&ours, error);
    if (!status && strcmp(buffer_string(&ours), buffer_string(stored)) != 0)
        status = REFUSE(error, IN_FILE(workspace->folder),
                        "this differs from what was submitted before (in %s). To finish the "
                        "earlier one, submit "
                        "this folder's sweep.yaml with --inputs set to its inputs folder, and the "
                        "same --shards. "
                        "To start again, delete the folder or choose another output",
                        changes.size ? changes.data : "--shards");
    buffer_free(&ours);
    buffer_free(&changes);
    return status;
}

ds_status workspace_path(const struct workspace *workspace, const char *name, const char **path,
                         ds_error *error) {
    NEED(*path, path_join(workspace->arena, workspace->folder, name), error);
    return DRIFTSWEEP_OK;
}

ds_status workspace_find(struct workspace *workspace, struct arena *arena, const char *output,
                         const struct sweep *sweep, uint64_t shard_count, ds_error *error) {
    *workspace = (struct workspace){.arena = arena, .shard_count = shard_count};
    const char *manifest;
    NEED(workspace->output, path_absolute(arena, output), error);
    NEED(workspace->folder, arena_format(arena, "%s.shards", workspace->output), error);
    TRY(workspace_path(workspace, "manifest", &manifest, error));
    TRY(fingerprint_take(sweep, BY_MEANING, &workspace->fingerprint, error));
    TRY(hash_sweep(sweep, &workspace->hashes, error));
    workspace->exists = file_exists(manifest);
    if (!workspace->exists)
        return DRIFTSWEEP_OK;
    struct buffer stored = {0};
    ds_status status = file_read(manifest, 1 << 20, NOWHERE, &stored, error);
    if (!status)
        status = compare_manifest(workspace, sweep, &stored, error);
    buffer_free(&stored);
    return status;
}

ds_status workspace_agree_on_cluster(const struct workspace *workspace, ds_error *error) {
    const char *path;
    TRY(workspace_path(workspace, "cluster", &path, error));
    struct buffer stored = {0};
    ds_status status =
        file_exists(path) ? file_read(path, 1000, NOWHERE, &stored, error) : DRIFTSWEEP_OK;
    if (!status && workspace->exists &&
        strcmp(buffer_string(&stored), workspace->cluster ? workspace->cluster : "") != 0)
        status = REFUSE(error, IN_FILE(workspace->folder),
                        "this was submitted to %s%s, so its jobs can only be seen there",
                        stored.size ? "--clusters=" : "the local cluster", buffer_string(&stored));
    buffer_free(&stored);
    return status;
}

static ds_status copy_input(const struct workspace *workspace, const char *inputs,
                            const struct input_file *file, struct buffer *bytes, ds_error *error) {
    const char *path;
    struct digest digest;
    NEED(path, path_join(workspace->arena, inputs, file->frozen_name), error);
    TRY(file_read(file->path, MOST_INPUT_BYTES, NOWHERE, bytes, error));
    TRY(digest_bytes(buffer_string(bytes), bytes->size, &digest, error));
    if (strcmp(digest.hex, file->digest.hex) != 0)
        return FAIL(error, "%s changed while it was being submitted", file->path);
    return file_replace(path, buffer_string(bytes), bytes->size, error);
}

/* The manifest comes last, so a folder that has one is whole. */
static ds_status freeze(const struct workspace *workspace, const struct sweep *sweep,
                        struct buffer *bytes, ds_error *error) {
    enum { INPUTS, LOGS, SWEEP, RANGES, CLUSTER, MANIFEST };
    const char *paths[] = {"inputs",  "logs",    "sweep.yaml", ("inputs/" FROZEN_RANGES),
                           "cluster", "manifest"};
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        TRY(workspace_path(workspace, paths[i], &paths[i], error));
    const char *const folders[] = {workspace->folder, paths[INPUTS], paths[LOGS]};
    for (size_t i = 0; i < COUNT_OF(folders); i++)
        if (mkdir(folders[i], 0777) != 0 && errno != EEXIST)
            return file_write_failed(folders[i], error);
    for (size_t i = 0; i < sweep->file_count; i++) {
        TRY(copy_input(workspace, paths[INPUTS], &sweep->files[i], bytes, error));
        buffer_truncate(bytes, 0);
    }
    TRY(file_replace(paths[SWEEP], sweep->text, strlen(sweep->text), error));
    if (workspace->cluster)
        TRY(file_replace(paths[CLUSTER], workspace->cluster, strlen(workspace->cluster), error));
    TRY(file_replace(paths[RANGES], sweep->ranges, strlen(sweep->ranges), error));
    write_manifest(workspace, &workspace->fingerprint, bytes);
    TRY(buffer_check(bytes, error));
    return file_replace(paths[MANIFEST], bytes->data, bytes->size, error);
}

ds_status workspace_freeze(const struct workspace *workspace, const struct sweep *sweep,
                           ds_error *error) {
    struct buffer bytes = {0};
    const ds_status status =
        workspace->exists ? DRIFTSWEEP_OK : freeze(workspace, sweep, &bytes, error);
    buffer_free(&bytes);
    return status;
}

ds_status workspace_has_shard(const struct workspace *workspace, uint64_t index, bool *whole,
                              const char **damaged, ds_error *error) {
    const char *path;
    NEED(path, arena_format(workspace->arena, "%s/shard-%" PRIu64 ".h5", workspace->folder, index),
         error);
    *whole = false;
    *damaged = NULL;
    if (!file_exists(path))
        return DRIFTSWEEP_OK;
    if (access(path, R_OK) != 0)
        return FAIL(error, "cannot read %s: %s", path, strerror(errno));
    struct results results;
    const struct results_header *header = &results.header;
    *whole = !results_open(&results, path, true, NULL) &&
             same_sweep(&header->sweep, &workspace->hashes) && header->shard_index == index &&
             header->shard_count == workspace->shard_count;
    *damaged = *whole ? NULL : path;
    return results_close(&results, DRIFTSWEEP_OK, error);
}
