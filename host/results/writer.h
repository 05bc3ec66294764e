/* Fills a results file from a plan and from rows of instances. */
#ifndef RESULTS_WRITER_H
#define RESULTS_WRITER_H

#include "plan/plan.h"
#include "results/file.h"

/* Creates the file and writes its coordinates. The header needs only its provenance, its hash and
 * its shard. Call results_close whatever the status. */
ds_status writer_begin(struct results *results, const char *path, const struct plan *plan,
                       struct results_header header, ds_error *error);
/* Its description and its theory. */
ds_status writer_add_scenario(const struct results *results, const struct plan *plan, size_t index,
                              const struct reporter *reporter, ds_error *error);
/* `rows` are those of the units' instances, in unit order. */
ds_status writer_add_rows(const struct results *results, struct span units, const double *rows,
                          ds_error *error);

#endif
