/* A checkpoint's file `state`: a header, the lines of any code, each batch in mid-run, and a seal.
 * It reads every format version, and writes the last. Each function gives false on failure. */
#ifndef ENGINE_STATE_FILE_H
#define ENGINE_STATE_FILE_H

#include "engine/batch.h"
#include "engine/result_runs.h"
#include "results/file.h"
#include "sweep/fingerprint.h"

enum { CHECKPOINT_VERSION = 4 };

/* What a run is of. A checkpoint resumes only the same. */
struct run_identity {
    uint64_t v_slice;
    struct span units;
    struct fingerprint fingerprint; /* by meaning, from version 3 */
};

struct state_header {
    char mark[8];
    uint64_t version;
    uint64_t journal_size;
    uint64_t batch_count;
    struct run_identity identity;
    struct provenance provenance;
};

/* Zeroes it, and sets its mark and its version. */
void state_header_start(struct state_header *header);
bool state_write_header(struct file_cursor *file, const struct state_header *header);
bool state_write_lines(struct file_cursor *file, const struct sweep *sweep);
bool state_write_batch(struct file_cursor *file, const struct batch *batch);

bool state_read_header(struct file_cursor *file, struct state_header *header);
/* Gives the lines of each scenario's outline as they were, or NULL if none has moved. */
bool state_read_lines(struct file_cursor *file, const struct state_header *header,
                      const struct sweep *sweep, struct arena *arena, struct token_lines **earlier);
/* Of the next batch. */
bool state_read_units(struct file_cursor *file, const struct state_header *header,
                      struct span *units);
/* Fills a new batch of those units. If the stored states are not known to be laid out as its own,
 * it takes only the finished instances, stays at slot 0, and sets `*restarts`. */
bool state_read_batch(struct file_cursor *file, const struct state_header *header, bool is_last,
                      struct batch *batch, bool *restarts);

#endif
