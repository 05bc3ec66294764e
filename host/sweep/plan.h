/* A sweep's units, what they cost, and how they fall into shards and batches. */
#ifndef SWEEP_PLAN_H
#define SWEEP_PLAN_H

#include "sweep/schema.h"
#include "sweep/sweep.h"

struct plan {
    struct arena arena;
    const struct sweep *sweep;
    struct schema schema;
    const void *offsets; /* the kind's own note of where an instance's results lie */
    struct partition partition;
    const uint32_t *v_order;    /* the V indices of each slice, by ascending V */
    const double *slots_before; /* [V + 1]: running total of the horizons */
};

/* Call plan_free whatever the status. */
ds_status plan_make(const struct sweep *sweep, struct plan *plan, ds_error *error);
/* Cuts it into other units, as a checkpoint of another build may have them. */
ds_status plan_set_slice(struct plan *plan, uint64_t v_slice, ds_error *error);
void plan_free(struct plan *plan);

/* In the kind's unit of work. */
double plan_work(const struct plan *plan, struct span units);

double plan_cost(const struct plan *plan, struct span units);
/* How many work-items of a GPU these units can keep busy: one for each piece of work in a slot. */
double plan_items(const struct plan *plan, struct span units);

/* A fixed share of about equal cost. It may be empty if there are more shards than units. */
struct span plan_shard(const struct plan *plan, uint64_t index, uint64_t count);
/* The front of `units` that fits both limits, and at least one unit. Gives its memory too. */
struct span plan_batch(const struct plan *plan, struct span units, double most_bytes,
                       double most_work, double *bytes);
double plan_file_bytes(const struct plan *plan, struct span units);

#endif
