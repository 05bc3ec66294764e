#include "engine/checkpoint.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "engine/moved_lines.h"
#include "results/sources.h"
#include "support/files.h"
#include "support/seal.h"

static ds_status write_draft(struct checkpoint *checkpoint, ds_error *error) {
    struct state_header header;
    state_header_start(&header);
    header.journal_size = checkpoint->journal.size;
    header.identity = checkpoint->identity;
    header.provenance = checkpoint->provenance;
    for (const struct batch *batch = checkpoint->waiting; batch; batch = batch->next)
        header.batch_count++;
    struct file_cursor file = {
        .descriptor = open(checkpoint->draft_path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666)};
    if (file.descriptor < 0)
        return file_write_failed(checkpoint->draft_path, error);
    bool written =
        state_write_header(&file, &header) && state_write_lines(&file, checkpoint->plan->sweep);
    for (struct batch *batch = checkpoint->waiting; batch && written; batch = batch->next)
        written = state_write_batch(&file, batch);
    if (close(file.descriptor) != 0 || !written)
        return file_write_failed(checkpoint->draft_path, error);
    return seal_append(checkpoint->draft_path, error);
}

ds_status checkpoint_save(struct checkpoint *checkpoint, ds_error *error) {
    if (fsync(checkpoint->journal.descriptor) != 0)
        return file_write_failed(checkpoint->journal.path, error);
    ds_status status = write_draft(checkpoint, error);
    if (!status)
        status = file_publish(checkpoint->draft_path, checkpoint->state_path, true, error);
    if (status)
        unlink(checkpoint->draft_path);
    checkpoint->saved |= !status;
    return status;
}

/* Names the parts of the sweep that are not as a header has them. */
static ds_status compare_sweep(const struct sweep *sweep, const struct state_header *header,
                               struct buffer *changes, ds_error *error) {
    struct fingerprint ours;
    TRY(fingerprint_take(sweep, header->version < 3 ? BY_TEXT : BY_MEANING, &ours, error));
    fingerprint_compare(&header->identity.fingerprint, &ours, changes);
    return DRIFTSWEEP_OK;
}

static void name_changed_files(const struct checkpoint *checkpoint, struct buffer *changes) {
    const struct sweep *sweep = checkpoint->plan->sweep;
    struct results outline;
    struct buffer files = {0};
    if (!results_open(&outline, checkpoint->outline_path, true, NULL))
        append_changed_files(&outline, sweep->files, sweep->file_count, &files);
    if (files.size)
        buffer_format(changes, "; edited: %s", files.data);
    buffer_free(&files);
    results_close(&outline, DRIFTSWEEP_OK, NULL);
}

/* A state that is sound but cannot be resumed here is somebody's work, even under --force. */
static ds_status check_identity(const struct checkpoint *checkpoint,
                                const struct state_header *header, ds_error *error) {
    const struct run_identity *ours = &checkpoint->identity;
    const struct place place = IN_FILE(checkpoint->folder);
    if (header->version > CHECKPOINT_VERSION)
        return REFUSE(error, place,
                      "this checkpoint has format version %" PRIu64
                      ", newer than this program's %d; upgrade driftsweep",
                      header->version, CHECKPOINT_VERSION);
    struct buffer changes = {0};
    TRY(compare_sweep(checkpoint->plan->sweep, header, &changes, error));
    if (changes.size)
        name_changed_files(checkpoint, &changes);
    else if (memcmp(&header->identity, ours, offsetof(struct run_identity, fingerprint)) != 0)
        buffer_text(&changes, "--shard");
    ds_status status = buffer_check(&changes, error);
    if (changes.size)
        status = REFUSE(
            error, place,
            "the sweep has changed since this checkpoint was saved (in %s). Restore the sweep to "
            "resume, choose another output, or delete this folder to start again",
            changes.data);
    buffer_free(&changes);
    return status;
}

static ds_status refuse_damaged(const struct checkpoint *checkpoint, ds_error *error) {
    return REFUSE(error, IN_FILE(checkpoint->folder),
                  "this checkpoint is damaged, cut short or not driftsweep's; delete it, or use "
                  "--force, to start again");
}

/* The gaps between the started spans are what is unstarted. */
static ds_status find_unstarted(struct checkpoint *checkpoint, struct buffer *started,
                                ds_error *error) {
    TRY(buffer_check(started, error));
    if (!spans_find_gaps(checkpoint->identity.units, started, &checkpoint->unstarted))
        return refuse_damaged(checkpoint, error);
    return buffer_check(&checkpoint->unstarted, error);
}

static ds_status read_work(struct checkpoint *checkpoint, struct file_cursor *file,
                           const struct state_header *header, struct buffer *started,
                           ds_error *error) {
    struct span units;
    struct token_lines *earlier;
    if (!state_read_lines(file, header, checkpoint->plan->sweep, &checkpoint->arena, &earlier))
        return refuse_damaged(checkpoint, error);
    checkpoint->journal.size = header->journal_size;
    for (uint64_t offset = 0; offset < header->journal_size; BUFFER_ADD(started, units))
        if (journal_read(&checkpoint->journal, &offset, &units, NULL, NULL))
            return refuse_damaged(checkpoint, error);
    for (uint64_t i = 0; i < header->batch_count; i++, BUFFER_ADD(started, units)) {
        if (!state_read_units(file, header, &units))
            return refuse_damaged(checkpoint, error);
        struct batch *batch;
        TRY(batch_make(checkpoint->plan, units, &batch, error));
        batch->next = checkpoint->waiting;
        checkpoint->waiting = batch;
        bool restarts;
        if (!state_read_batch(file, header, i + 1 == header->batch_count, batch, &restarts))
            return refuse_damaged(checkpoint, error);
        batch_settle(batch);
        checkpoint->restarted += restarts ? batch->running_count : 0;
        if (batch->slot >= batch_next_stop(batch))
            return refuse_damaged(checkpoint, error);
    }
    TRY(find_unstarted(checkpoint, started, error));
    return earlier ? follow_moved_lines(&checkpoint->journal, checkpoint->waiting, earlier, error)
                   : DRIFTSWEEP_OK;
}

static ds_status resume(struct checkpoint *checkpoint, struct file_cursor *file, bool *damaged,
                        ds_error *error) {
    struct state_header header;
    *damaged = seal_check(file->descriptor) != SEAL_WHOLE || !state_read_header(file, &header);
    if (*damaged)
        return refuse_damaged(checkpoint, error);
    TRY(check_identity(checkpoint, &header, error));
    header.provenance.backend[sizeof header.provenance.backend - 1] = '\0';
    header.provenance.device[sizeof header.provenance.device - 1] = '\0';
    checkpoint->provenance = header.provenance;
    checkpoint->is_of_first_release = header.version < 3;
    struct buffer started = {0};
    const ds_status status = read_work(checkpoint, file, &header, &started, error);
    buffer_free(&started);
    *damaged = status == DRIFTSWEEP_BAD_INPUT;
    return status;
}

/* Whatever was kept beside the state. */
static void remove_extras(const char *folder) {
    DIR *listing = opendir(folder);
    for (const struct dirent *entry; listing && (entry = readdir(listing));)
        if (strncmp(entry->d_name, "outline", strlen("outline")) == 0 ||
            strncmp(entry->d_name, "progress", strlen("progress")) == 0 ||
            strncmp(entry->d_name, "theory-", strlen("theory-")) == 0)
            unlinkat(dirfd(listing), entry->d_name, 0);
    if (listing)
        closedir(listing);
}

static ds_status start_afresh(struct checkpoint *checkpoint, ds_error *error) {
    remove_extras(checkpoint->folder);
    unlink(checkpoint->state_path);
    batch_free(checkpoint->waiting);
    checkpoint->waiting = NULL;
    checkpoint->saved = false;
    checkpoint->journal.size = 0;
    checkpoint->provenance = (struct provenance){"", ""};
    buffer_truncate(&checkpoint->unstarted, 0);
    if (checkpoint->identity.units.first < checkpoint->identity.units.end)
        BUFFER_ADD(&checkpoint->unstarted, checkpoint->identity.units);
    return buffer_check(&checkpoint->unstarted, error);
}

static ds_status load_state(struct checkpoint *checkpoint, bool force,
                            const struct callbacks *callbacks, ds_error *error) {
    if (!checkpoint->saved)
        return start_afresh(checkpoint, error);
    struct file_cursor file = {.descriptor = open(checkpoint->state_path, O_RDONLY | O_CLOEXEC)};
    if (file.descriptor < 0)
        return FAIL(error, "cannot read %s", checkpoint->state_path);
    bool damaged;
    const ds_status status = resume(checkpoint, &file, &damaged, error);
    close(file.descriptor);
    const struct code_rules *code = checkpoint->plan->sweep->kind->code;
    if (!status && code && checkpoint->is_of_first_release)
        WARN(callbacks, IN_FILE(checkpoint->folder), "%s", code->first_release);
    if (!status && checkpoint->restarted)
        WARN(callbacks, IN_FILE(checkpoint->folder),
             "another build saved this checkpoint, and its states may be laid out otherwise. The "
             "finished "
             "instances are kept, and the %" PRIu64 " in mid-run start again, to the same results",
             checkpoint->restarted);
    if (!damaged || !force)
        return status;
    WARN(callbacks, IN_FILE(checkpoint->folder),
         "this checkpoint is damaged, so the run starts again");
    return start_afresh(checkpoint, error);
}

ds_status checkpoint_open(struct checkpoint *checkpoint, const char *output,
                          const struct plan *plan, const struct run_identity *identity, bool force,
                          const struct callbacks *callbacks, ds_error *error) {
    *checkpoint =
        (struct checkpoint){.plan = plan, .identity = *identity, .journal = {plan, NULL, -1, 0}};
    struct arena *arena = &checkpoint->arena;
    struct journal *journal = &checkpoint->journal;
    NEED(checkpoint->folder, arena_format(arena, "%s.checkpoint", output), error);
    NEED(checkpoint->state_path, path_join(arena, checkpoint->folder, "state"), error);
    NEED(checkpoint->draft_path, path_join(arena, checkpoint->folder, "state.tmp"), error);
    NEED(checkpoint->results_path, path_join(arena, checkpoint->folder, "results.tmp"), error);
    NEED(checkpoint->outline_path, path_join(arena, checkpoint->folder, "outline.h5"), error);
    NEED(journal->path, path_join(arena, checkpoint->folder, "journal"), error);
    TRY(lock_take(&checkpoint->lock, arena, checkpoint->folder, output, error));
    /* A kill can leave this as a second name of the finished file, which must not be truncated. */
    unlink(checkpoint->results_path);
    checkpoint->saved = file_exists(checkpoint->state_path);
    journal->descriptor = open(journal->path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (journal->descriptor < 0)
        return file_write_failed(journal->path, error);
    TRY(load_state(checkpoint, force, callbacks, error));
    /* What was appended after the state was saved is in that state as unfinished. */
    return ftruncate(journal->descriptor, (off_t)journal->size) == 0
               ? DRIFTSWEEP_OK
               : file_write_failed(journal->path, error);
}

double checkpoint_work_left(const struct checkpoint *checkpoint) {
    double work = 0;
    for (const struct batch *batch = checkpoint->waiting; batch; batch = batch->next)
        work += batch_work_left(batch);
    for (size_t i = 0; i < BUFFER_COUNT(&checkpoint->unstarted, struct span); i++)
        work += plan_work(checkpoint->plan, BUFFER_ITEMS(&checkpoint->unstarted, struct span)[i]);
    return work;
}

static bool peek(const char *state_path, struct state_header *header) {
    struct file_cursor file = {.descriptor = open(state_path, O_RDONLY | O_CLOEXEC)};
    if (file.descriptor < 0)
        return false;
    const bool is_read = state_read_header(&file, header);
    close(file.descriptor);
    return is_read && header->version <= CHECKPOINT_VERSION;
}

ds_status checkpoint_peek(const char *state_path, uint64_t *journal_size, ds_error *error) {
    struct state_header header;
    if (!peek(state_path, &header))
        return REFUSE(error, IN_FILE(state_path), "this checkpoint cannot be read");
    *journal_size = header.journal_size;
    return DRIFTSWEEP_OK;
}

ds_status checkpoint_adopt_cut(const char *output, struct plan *plan, struct results_header *wanted,
                               ds_error *error) {
    const char *state_path;
    const char *outline_path;
    struct state_header header;
    NEED(state_path, arena_format(&plan->arena, "%s.checkpoint/state", output), error);
    NEED(outline_path, arena_format(&plan->arena, "%s.checkpoint/outline.h5", output), error);
    if (!plan->sweep->kind->code || !peek(state_path, &header) || !header.identity.v_slice ||
        header.identity.v_slice > plan->sweep->v.count)
        return DRIFTSWEEP_OK;
    TRY(plan_set_slice(plan, header.identity.v_slice, error));
    wanted->units = plan_shard(plan, wanted->shard_index, wanted->shard_count);
    struct results outline;
    const struct results_header *saved = &outline.header;
    if (!results_open(&outline, outline_path, true, NULL) && saved->is_shard &&
        saved->shard_index == wanted->shard_index && saved->shard_count == wanted->shard_count &&
        saved->v_slice == header.identity.v_slice &&
        saved->units.end <= partition_units(&plan->partition))
        wanted->units = saved->units;
    return results_close(&outline, DRIFTSWEEP_OK, error);
}

void checkpoint_close(struct checkpoint *checkpoint, bool succeeded) {
    if (checkpoint->lock.held) {
        if (checkpoint->journal.descriptor >= 0)
            close(checkpoint->journal.descriptor);
        unlink(checkpoint->results_path);
        unlink(checkpoint->draft_path);
        /* The state goes first: without it, a journal is ignored. */
        if (succeeded || !checkpoint->saved) {
            unlink(checkpoint->state_path);
            unlink(checkpoint->journal.path);
            remove_extras(checkpoint->folder);
        }
        lock_release(&checkpoint->lock);
        rmdir(checkpoint->folder);
    }
    batch_free(checkpoint->waiting);
    buffer_free(&checkpoint->unstarted);
    arena_free(&checkpoint->arena);
}
