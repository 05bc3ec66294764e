/* A kind of sweep, as all the rest of the program sees it. */
#ifndef SWEEP_KIND_H
#define SWEEP_KIND_H

#include "sweep/packing.h"
#include "sweep/summary_view.h"

enum { SMALL_ARRAY = 10 };

/* Where a kind puts its quantities of one scenario. */
struct scenario_writer {
    const struct plan *plan;
    const struct scenario *scenario;
    bool wants_theory;  /* of the shards that share a scenario, only the first does */
    struct arena arena; /* freed after each scenario */
    const struct callbacks *callbacks;
    ds_error *error;
    /* `part` may be NULL, for all of it. Its first dimension, the scenario, is filled in. */
    ds_status (*write)(struct scenario_writer *writer, const char *name, const struct slab *part,
                       const void *values);
};

/* What `check` and `trace` give a kind to print with. */
struct printer {
    const struct sweep *sweep;
    struct arena *arena;
    struct buffer *text;
    const struct callbacks *callbacks;
    ds_error *error;
};

/* The one instance that `trace` prints. It need not be one of the sweep's. */
struct traced {
    const struct scenario *scenario;
    uint32_t policy;
    double v;
    uint64_t seed;
    uint64_t slots;
    void *state; /* at slot 0 */
    double epsilon;
};

static inline struct setting traced_setting(const struct traced *traced) {
    return (struct setting){traced->policy, traced->v, traced->seed, traced->epsilon};
}

/* For `devices --test`: each has instances enough to fill a GPU, and other kernels than the rest.
 */
struct sample_sweep {
    const char *name;
    const char *text;
    const char *file; /* the text of the one that it names as "input", or NULL */
};

/* For instances that no backend can run. */
struct runner {
    unsigned threads;
    bool (*on_ended)(void *context,
                     const struct instance *instance); /* says whether to start more */
    void *context;
};

struct kind_names {
    const char *stored;    /* in results files */
    const char *title;     /* in the plural, for messages */
    const char *scenario;  /* what one is called: a dimension of the results, and a flag of trace */
    const char *scenarios; /* the key that lists them */
    const char *scenario_long_name;
    const char *work_unit;
};

/* In all of these, whatever may be NULL says so. */
struct kind_reading {
    bool has_seeds;
    bool may_lack_v;
    const char *theory_axis; /* the key of an axis that only its theory has, or NULL */
    const char *detail;      /* the key under `record` that turns its finer results off, or NULL */
    /* Policies are numbered from 0, the default, and have no name past the last. If this is NULL,
     * they are any words, numbered in the sweep's order. */
    const char *(*policy_name)(uint32_t policy);
    /* Sets the body and the demands. The sweep has everything but its scenarios. */
    ds_status (*read)(struct reader *reader, const struct sweep *sweep, const struct node *node,
                      struct scenario *scenario);
    /* Makes an entry use an axis of `vary` that nothing mentions, if it can. It may be NULL. */
    ds_status (*take_axis)(struct reader *reader, const struct vary_axis *axis,
                           const struct node **node);
    /* As JSON. Two that behave alike have the same text without `decorated`, which adds what
     * changes no result. That text's hash is stored, so it must never change. */
    void (*describe)(const struct scenario *scenario, bool decorated, struct buffer *out);
};

struct kind_results {
    /* Those with one more dimension that a CSV file lists, up to SMALL_ARRAY; NULL, or ends with
     * it. */
    const char *const *small_arrays;
    /* `offsets` is the kind's own note of where an instance's results lie. */
    ds_status (*declare)(const struct sweep *sweep, struct schema *schema, const void **offsets,
                         ds_error *error);
    /* Its constants and its theory. */
    ds_status (*write_scenario)(struct scenario_writer *writer);
};

struct kind_state {
    uint64_t longest_slice; /* of V in a unit; part of the formats of shards and checkpoints */
    /* Turns zeroed words into the state before slot 0. It may be NULL. */
    ds_status (*start)(const struct scenario *scenario, struct setting setting, void *state,
                       ds_error *error);
    void (*end_warmup)(const struct instance *instance);
    /* Sets the means over a part that has just ended: see diagnostics.h. NULL with no seeds. */
    void (*end_part)(const struct plan *plan, const struct instance *instance, size_t part);
    /* Sets the results, once every slot has run. All backends share this, and so its bits. */
    void (*finish)(const struct plan *plan, const struct instance *instance);
    /* The reference: advances one instance over first <= t < end, plainly. */
    ds_status (*advance)(const struct workload *workload, const struct instance *instance,
                         uint64_t first, uint64_t end, ds_error *error);
    /* Brings the instances whose scenarios run apart to their ends, unless it is halted. */
    ds_status (*run_apart)(const struct workload *workload, const struct runner *runner,
                           ds_error *error);
};

struct kind_kernels {
    bool needs_fp64;
    bool needs_compiler; /* they are made at run time */
    bool has_device_layout;
    bool has_single_layout;
    /* Adds dispatches that hold every instance of the workload. */
    ds_status (*pack)(struct packing *packing, ds_error *error);
    /* Sets the results of `count` windows from `first`, which a launch has left in the series
     * buffer. It may be called again for the same windows after a failure. */
    void (*collect_series)(const struct dispatch *dispatch, uint64_t first, size_t count);
    /* Brings the instances' states up to date. */
    void (*unpack)(const struct dispatch *dispatch);
};

struct kind_commands {
    const struct sample_sweep *samples; /* ends with a NULL name */
    /* Of what can be seen before a run. It may be NULL. */
    void (*warn_early)(const struct sweep *sweep, const struct callbacks *callbacks);
    ds_status (*check)(const struct printer *printer, const struct scenario *scenario);
    ds_status (*trace)(const struct printer *printer, const struct traced *traced);
    const struct summariser *summariser;
};

struct kind {
    struct kind_names names;
    struct kind_reading reading;
    struct kind_results results;
    struct kind_state state;
    struct kind_kernels kernels;
    struct kind_commands commands;
    const struct code_rules *code; /* NULL unless scenarios are users' code */
};

/* The kind's description, with what every kind shares. */
void describe_scenario(const struct kind *kind, const struct scenario *scenario, bool decorated,
                       struct buffer *out);

#endif
