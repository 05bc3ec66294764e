/* The folder OUT.h5.checkpoint, which holds a run's work until its results file is whole.
 * docs/results.md gives the format. */
#ifndef ENGINE_CHECKPOINT_H
#define ENGINE_CHECKPOINT_H

#include "engine/journal.h"
#include "engine/lock.h"
#include "engine/state_file.h"

struct checkpoint {
    struct arena arena;
    const struct plan *plan;
    struct run_identity identity;
    const char *folder;
    const char *state_path;
    const char *draft_path;   /* the next state, until it is whole */
    const char *results_path; /* likewise the results file */
    const char *outline_path; /* a results file with nothing in it but its axes */
    struct lock lock;
    struct journal journal;
    struct provenance provenance;
    bool saved; /* the folder holds a state, and must outlast this run unless it succeeds */
    bool is_of_first_release;
    uint64_t restarted; /* instances whose saved states could not be used */

    /* The work that is left. */
    struct batch *waiting;
    struct buffer unstarted; /* struct span[], in order */
};

/* Another build may cut a sweep of code into other units and shards. If the output has a
 * checkpoint, this gives its cut to the plan and to the header, before they are used to open it. */
ds_status checkpoint_adopt_cut(const char *output, struct plan *plan, struct results_header *wanted,
                               ds_error *error);
/* Locks the folder, and resumes from it if it has a state. `force` discards a damaged one, but
 * never a sound one. Call checkpoint_close whatever the status. */
ds_status checkpoint_open(struct checkpoint *checkpoint, const char *output,
                          const struct plan *plan, const struct run_identity *identity, bool force,
                          const struct callbacks *callbacks, ds_error *error);
/* Every batch must be in the journal, waiting or unstarted. Failing leaves the last state whole. */
ds_status checkpoint_save(struct checkpoint *checkpoint, ds_error *error);
double checkpoint_work_left(const struct checkpoint *checkpoint);
/* How much of the journal the last state in this folder covers. It takes no lock. */
ds_status checkpoint_peek(const char *state_path, uint64_t *journal_size, ds_error *error);
/* Removes the folder if the run succeeded, or if it has nothing to resume from. */
void checkpoint_close(struct checkpoint *checkpoint, bool succeeded);

#endif
