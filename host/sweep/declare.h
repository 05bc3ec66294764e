/* The schema of a sweep's results: what every kind has, around what its own kind declares. */
#ifndef SWEEP_DECLARE_H
#define SWEEP_DECLARE_H

#include "sweep/schema.h"
#include "sweep/sweep.h"

/* Call schema_free whatever the status. `offsets` is as for a kind's `declare`. */
ds_status sweep_declare(const struct sweep *sweep, struct schema *schema, const void **offsets,
                        ds_error *error);
/* For a kind to call, once it has added the dimensions that come before the series' windows. */
void declare_window(const struct sweep *sweep, struct schema *schema);

#endif
