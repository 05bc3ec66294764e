#include "engine/snapshot.h"

#include <fcntl.h>
#include <unistd.h>

#include "engine/checkpoint.h"
#include "results/merge.h"
#include "results/writer.h"
#include "support/files.h"

struct snapshot {
    struct arena arena;
    struct results outline;
    struct results output;
    struct plan plan; /* only what a journal needs */
    struct journal journal;
    struct buffer present; /* struct span[] */
    struct buffer values;
};

static ds_status write_snapshot(struct snapshot *snapshot, const char *folder, const char *path,
                                struct buffer *percent, ds_error *error) {
    enum { AT_STATE, OUTLINE, PROGRESS, JOURNAL };
    const char *paths[] = {"state", "outline.h5", "progress", "journal"};
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        NEED(paths[i], path_join(&snapshot->arena, folder, paths[i]), error);
    if (!file_exists(paths[OUTLINE]) || !file_exists(paths[PROGRESS]))
        return REFUSE(
            error, IN_FILE(folder),
            "this run has nothing to show yet; by default it saves a checkpoint every 60 s");
    struct journal *journal = &snapshot->journal;
    TRY(file_read(paths[PROGRESS], 40, NOWHERE, percent, error));
    TRY(checkpoint_peek(paths[AT_STATE], &journal->size, error));
    TRY(results_open(&snapshot->outline, paths[OUTLINE], true, error));
    snapshot->plan.partition = snapshot->outline.partition;
    snapshot->plan.schema.result_width = snapshot->outline.schema->result_width;
    snapshot->plan.schema.plain_width = snapshot->outline.schema->plain_width;
    *journal = (struct journal){&snapshot->plan, paths[JOURNAL],
                                open(paths[JOURNAL], O_RDONLY | O_CLOEXEC), journal->size};

    struct span units;
    for (uint64_t offset = 0; offset < journal->size; BUFFER_ADD(&snapshot->present, units))
        TRY(journal_read(journal, &offset, &units, NULL, error));
    struct results_header header = snapshot->outline.header;
    TRY(header_set_missing(&header, &snapshot->present, &snapshot->arena, error));
    header.lacks_scenarios = true;
    TRY(results_create(&snapshot->output, path, snapshot->outline.schema, &header, error));
    TRY(copy_axes(&snapshot->outline, &snapshot->output, error));
    for (uint64_t offset = 0; offset < journal->size;) {
        TRY(journal_read(journal, &offset, &units, &snapshot->values, error));
        TRY(writer_add_instances(&snapshot->output, units, BUFFER_ITEMS(&snapshot->values, double),
                                 error));
    }
    return DRIFTSWEEP_OK;
}

ds_status snapshot_write(const char *folder, const char *path, struct buffer *percent,
                         ds_error *error) {
    struct snapshot snapshot = {.journal.descriptor = -1};
    const ds_status status = results_close(
        &snapshot.output, write_snapshot(&snapshot, folder, path, percent, error), error);
    results_close(&snapshot.outline, DRIFTSWEEP_OK, NULL);
    if (snapshot.journal.descriptor >= 0)
        close(snapshot.journal.descriptor);
    buffer_free(&snapshot.present);
    buffer_free(&snapshot.values);
    arena_free(&snapshot.arena);
    return status;
}
