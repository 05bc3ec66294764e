/* What a kind sees of a results file while `show` or `run` sums it up. */
#ifndef SWEEP_SUMMARY_VIEW_H
#define SWEEP_SUMMARY_VIEW_H

#include "support/callbacks.h"
#include "sweep/interval.h"
#include "sweep/schema.h"

/* The instances seen so far in which a scalar result is not NaN. */
struct presence {
    uint64_t count;
    uint64_t first[INSTANCE_AXES];
};

struct summary_view {
    const char *path;
    const char *sweep_words; /* that give its sweep to a command, if the file has just been run */
    bool has_policy;
    bool has_v;
    uint64_t instances;
    struct presence *presence; /* [scalar] */
    const struct schema *schema;
    struct partition partition;
    struct span scenarios; /* that the file has any instances of */
    struct span with_theory;
    uint64_t warmup;
    const double *epsilons;      /* [V], or NULL */
    const char *const *labels;   /* [scenario] */
    const char *const *policies; /* [policy] */
    const double *v;             /* [V] */
    const int64_t *slots;        /* [V] */
    size_t scalar_count;         /* results that are one number for each instance */
    const struct quantity **scalars;
    struct arena arena;
    const struct callbacks *callbacks;
    ds_error *error;
    /* Gives values in the arena, or NULL if the file lacks the quantity. A NULL slab is all. */
    ds_status (*read)(struct summary_view *view, const char *name, const struct slab *slab,
                      void *values_pointer);
    /* The same of a result, for the instances that `add_box` is told of, and until it returns. */
    ds_status (*read_box)(struct summary_view *view, const struct quantity *quantity,
                          const double **values);
};

/* One scenario, policy and V: each scalar result over the seeds. */
struct seed_means {
    uint64_t index[INSTANCE_AXES];
    const struct sample *samples; /* [scalar] */
    double quantile;              /* turns a standard error into a 95% interval */
};

/* A kind's part of the summary. `state` is its own, made by `start`. */
struct summariser {
    ds_status (*start)(struct summary_view *view, void **state);
    /* Sees the means of every scenario, policy and V, printed or not. It may be NULL. */
    void (*add)(void *state, const struct seed_means *means);
    /* Sees every instance, a box at a time. It may be NULL. */
    ds_status (*add_box)(void *state, const struct box *box);
    /* The columns after the scenario, the policy and V, with no line end. */
    void (*append_heading)(void *state, struct buffer *text);
    void (*append_cells)(void *state, const struct seed_means *means, struct buffer *text);
    /* Whole lines. It may be NULL. */
    void (*append_footing)(void *state, struct buffer *text);
    ds_status (*warn)(void *state);
};

/* Gives a scalar result's place among the samples, and refuses a file that lacks it. */
ds_status view_find_scalar(const struct summary_view *view, const char *name, size_t *index);
/* Right-aligned after a space, with "-" for NaN. */
void append_number(struct buffer *text, int width, double value, int digits);
/* The mean and its interval, in as much room as append_mean_heading takes. */
void append_mean(struct buffer *text, const struct seed_means *means, size_t scalar);
void append_mean_heading(struct buffer *text, const char *name);

#endif
