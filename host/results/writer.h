/* Fills a results file from a plan and from its instances' results. */
#ifndef RESULTS_WRITER_H
#define RESULTS_WRITER_H

#include "results/file.h"
#include "sweep/plan.h"

/* Creates the file and writes its coordinates. The header needs only its provenance, its hash and
 * its shard. Call results_close whatever the status. */
ds_status writer_begin(struct results *results, const char *path, const struct plan *plan,
                       struct results_header header, ds_error *error);
/* Its description, and whatever its kind adds. What is slow to find is kept in `folder`. */
ds_status writer_add_scenario(struct results *results, const struct plan *plan, size_t index,
                              const char *folder, const struct callbacks *callbacks,
                              ds_error *error);
/* `values` are the results of the units' instances, in unit order. */
ds_status writer_add_instances(struct results *results, struct span units, const double *values,
                               ds_error *error);

#endif
