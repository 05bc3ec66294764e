/* What a kind sees of a results file while `show` or `run` sums it up. */
#ifndef SWEEP_SUMMARY_VIEW_H
#define SWEEP_SUMMARY_VIEW_H

#include "support/callbacks.h"
#include "support/table_text.h"
#include "sweep/settling.h"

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
    enum verdict verdict;
};

/* A kind's part of the summary. `state` is its own, made by `start`. */
struct summariser {
    ds_status (*start)(struct summary_view *view, void **state);
    /* How many times as long a row should run, if its means alone show that it is still starting;
     * else 0. It may be NULL. */
    double (*shortfall)(void *state, const struct seed_means *means);
    /* For the warnings of unsettled rows: what that does to the means, and what else may help. */
    const char *effect_of_starting;
    const char *advice_on_growing;
    /* Sees the means of every scenario, policy and V, printed or not. It may be NULL. */
    void (*add)(void *state, const struct seed_means *means);
    /* Sees every instance, a box at a time. It may be NULL. */
    ds_status (*add_box)(void *state, const struct box *box);
    /* The columns after the scenario, the policy and V. */
    void (*add_cells)(void *state, const struct seed_means *means, struct table_text *table);
    /* Whole lines. It may be NULL. */
    void (*append_footing)(void *state, struct buffer *text);
    ds_status (*warn)(void *state);
};

/* Gives a scalar result's place among the samples, and refuses a file that lacks it. */
ds_status view_find_scalar(const struct summary_view *view, const char *name, size_t *index);
/* The mean and its interval. */
void add_mean(struct table_text *table, const char *heading, const struct seed_means *means,
              size_t scalar);
/* The record that a quantity is the correlation with time of, or NULL. */
const struct quantity *record_of_drift(const struct schema *schema,
                                       const struct quantity *quantity);

#endif
