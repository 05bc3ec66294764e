/* A job is the buffers for one variant of the kernels, laid out as kernels/layout.h says. */
#ifndef BACKEND_PACKING_JOB_H
#define BACKEND_PACKING_JOB_H

#include "backend/packing/profile.h"
#include "kernels/layout.h"

/* What a device can do. */
struct target {
    enum layout layout;     /* LAYOUT_AUTO leaves the choice between the two GPU layouts */
    unsigned widest_vector; /* in bytes, for LAYOUT_VECTOR */
    unsigned narrowest_vector;
    unsigned threads;
    size_t local_bytes; /* of memory that is faster than global memory */
};

/* The compile-time choices of the kernels. */
struct variant {
    unsigned problem;
    unsigned lane_bits;
    unsigned vector_bytes;
    unsigned parts;
    unsigned seed_lanes;
    unsigned team;
    unsigned local_rows;
    unsigned plans;
};

/* Where one pack's instances are, for filling it and reading it back. */
struct pack {
    const struct scenario *scenario;
    struct member *lanes; /* with no instance where a lane is empty */
    uint32_t policy;
    uint32_t tile;
    uint32_t position;     /* in its tile */
    const uint32_t *rungs; /* of networks: [menu][rung], the format */
    uint64_t *marks;       /* of networks with series: the totals when the open window began */
    double *window;        /* of problems with series: room for one lane's sums */
};

struct job {
    struct arena arena;
    const struct workload *workload;
    struct variant variant;
    size_t lanes; /* in a pack */

    struct buffer draft;  /* the tables, until job_seal */
    struct lookup shared; /* arrays that are in the tables already */
    struct buffer tasks;
    struct buffer tiles;
    struct buffer packs;

    uint32_t *tables;
    size_t table_bytes;
    char *state;
    size_t state_bytes;
    char *series;
    size_t series_bytes;
    size_t tape_bytes;
    uint64_t tape_slots;     /* where the tape is one launch long; else 0 */
    uint64_t launch_windows; /* that the series buffer holds */
    size_t most_columns;
    size_t most_members;   /* devices or variables, for a team to share */
    size_t most_row_bytes; /* of a pack */
};

#define JOB_TASKS(job) BUFFER_ITEMS(&(job)->tasks, struct task_entry)
#define JOB_TILES(job) BUFFER_ITEMS(&(job)->tiles, struct tile_entry)
#define JOB_PACKS(job) BUFFER_ITEMS(&(job)->packs, struct pack)
#define TASK_COUNT(job) BUFFER_COUNT(&(job)->tasks, struct task_entry)
#define TILE_COUNT(job) BUFFER_COUNT(&(job)->tiles, struct tile_entry)
#define PACK_COUNT(job) BUFFER_COUNT(&(job)->packs, struct pack)

/* Picks a GPU layout where the target leaves it open, by the usual size of the scenarios. */
struct variant variant_for(const struct target *target, double members, double instances);
size_t variant_lanes(const struct variant *variant);

void job_start(struct job *job, const struct workload *workload, struct variant variant);
/* Adds to the tables, zeros if `data` is NULL, and gives the position. */
uint32_t job_add_table(struct job *job, const void *data, size_t bytes, size_t alignment);
/* NULL once memory has run out. Valid until the next addition. */
void *job_draft_at(struct job *job, uint32_t at);
/* Makes room in the state, and gives the position. */
uint32_t job_reserve_state(struct job *job, size_t bytes);
/* Until job_seal, each tile's series_at holds the blocks that one window of it takes, and each
 * task's tape_slots is unset. This places them and makes the buffers. */
ds_status job_seal(struct job *job, const struct target *target, ds_error *error);
/* Where a launch from `slot` towards `end` must stop for the tape and the series to fit. */
uint64_t job_launch_end(const struct job *job, uint64_t slot, uint64_t end);
void job_free(struct job *job);

#endif
