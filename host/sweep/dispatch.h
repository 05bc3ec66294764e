/* A dispatch is one build of a kernel, with the buffers that it runs over. A kind fills it in,
 * and the native and OpenCL backends differ only in where they run it. */
#ifndef SWEEP_DISPATCH_H
#define SWEEP_DISPATCH_H

#include "kernels/work_group.h"
#include "sweep/workload.h"

/* About what a compute unit of a GPU needs to hide its latencies. */
enum { ITEMS_TO_FILL_A_UNIT = 1024 };

/* How instances map to work-items. */
enum layout { LAYOUT_AUTO, LAYOUT_VECTOR, LAYOUT_INSTANCE, LAYOUT_DEVICE, LAYOUT_SINGLE };

extern const char *const layout_names[]; /* NULL after the last */

/* What the lanes of a CPU's vector hold, for a kind that has a choice. */
enum filling { FILL_BY_GUESS, FILL_WITH_INSTANCES, FILL_WITH_ELEMENTS };

static inline enum filling filling_of(enum layout layout) {
    return layout == LAYOUT_SINGLE   ? FILL_WITH_ELEMENTS
           : layout == LAYOUT_VECTOR ? FILL_WITH_INSTANCES
                                     : FILL_BY_GUESS;
}

/* What a device can do. */
struct target {
    enum layout layout;     /* LAYOUT_AUTO leaves the choice between the two GPU layouts */
    enum filling filling;   /* LAYOUT_SINGLE comes to a kind as LAYOUT_VECTOR and this */
    unsigned widest_vector; /* in bytes, for LAYOUT_VECTOR */
    unsigned narrowest_vector;
    unsigned threads;
    size_t local_bytes; /* of memory that is faster than global memory */
    unsigned wave;      /* work-items that a GPU runs in step */
    size_t largest_group;
    size_t tape_bytes; /* the most for draws that are made a launch ahead */
    bool quotes_lines; /* the kernels are to be read, so they show any user's code as comments */
};

/* How a kernel holds a pack of instances. */
struct geometry {
    unsigned vector_bytes; /* 0 for scalars */
    unsigned group_lanes;  /* work-items side by side */
    bool cooperative;      /* several work-items share each instance */
};

/* Otherwise a work-item is a CPU thread. */
static inline bool is_for_gpu(const struct geometry *geometry) {
    return geometry->group_lanes > 1 || geometry->cooperative;
}

/* One task on one CPU thread, which has `scratch` to itself. */
typedef void task_function(const struct launch *launch, size_t task, char *scratch);

struct kernel {
    const char *source;      /* OpenCL C, with a kernel `advance` */
    char options[320];       /* -D flags */
    unsigned most_registers; /* that a GPU should give a work-item; 0 leaves that to its compiler */
    task_function
        *built_in; /* the same, compiled as C; if NULL, the source is also C, with `advance_task` */
};

struct dispatch {
    struct arena arena;
    const struct workload *workload;
    struct geometry geometry;
    struct kernel kernel;
    const struct instance *sample; /* one of its instances, for the self-test */
    void *packs;                   /* the kind's own account of where each instance is */

    size_t task_count;     /* for CPU threads to take */
    size_t group_count;    /* work-groups, in the GPU layouts */
    size_t most_items;     /* that could share one instance */
    bool needs_all_items;  /* its kernel is built for just that many */
    bool is_metered;       /* its slots may come to cost far more, so it takes fuel */
    size_t local_bytes;    /* of a last argument to `advance`, if it has one */
    size_t draw_columns;   /* if a kernel `draw` goes first, its work-items for each task */
    uint64_t launch_slots; /* where the scratch buffer holds one launch's draws; else 0 */

    struct buffer draft;  /* the tables, until dispatch_allocate */
    struct lookup shared; /* arrays that are in the tables already */
    uint32_t *tables;
    size_t table_bytes;
    char *state;
    size_t state_bytes;
    char *series;
    size_t window_bytes;     /* of the series, for each window */
    uint64_t launch_windows; /* that the series buffer holds */
    size_t series_bytes;
    size_t thread_scratch_bytes;
    size_t scratch_bytes;
};

/* Picks a GPU layout where the target leaves it open, by how many work-items could share one
 * instance, on average. */
struct geometry geometry_for(const struct target *target, double items, double instances);
/* Sets the source, and the options that every kernel takes, followed by the kind's own. */
PRINTF(3)
void dispatch_set_kernel(struct dispatch *dispatch, const char *source, const char *options, ...);

/* Its source, after its options as #defines. */
void append_whole_kernel(struct buffer *out, const struct kernel *kernel);
/* What a build is known by. `compiler` is whatever else goes into it. */
ds_status kernel_digest(const struct kernel *kernel, const char *compiler, struct digest *digest,
                        ds_error *error);

/* Adds to the tables, zeros if `data` is NULL, and gives the position in words. */
uint32_t dispatch_add_table(struct dispatch *dispatch, const void *data, size_t bytes,
                            size_t alignment);
/* NULL once memory has run out. Valid until the next addition. */
void *dispatch_draft_at(struct dispatch *dispatch, uint32_t at);
/* These make room in the state, or in each window of the series, and give the position in blocks.
 */
uint32_t dispatch_reserve_state(struct dispatch *dispatch, size_t bytes);
uint32_t dispatch_reserve_series(struct dispatch *dispatch, size_t bytes);
/* Makes the buffers, zeroed, with a header that points at the kind's tasks and tiles. */
ds_status dispatch_allocate(struct dispatch *dispatch, const struct target *target,
                            uint32_t tasks_at, uint32_t tiles_at, ds_error *error);
/* A window's record, counted from the first that the last launch ended. */
const char *dispatch_window(const struct dispatch *dispatch, size_t window);
void dispatch_free(struct dispatch *dispatch);

#endif
