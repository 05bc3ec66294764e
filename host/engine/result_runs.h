/* Results as a checkpoint stores them: the NaN that pads them is counted, and not written.
 * docs/results.md gives the format. */
#ifndef ENGINE_RESULT_RUNS_H
#define ENGINE_RESULT_RUNS_H

#include "sweep/schema.h"

struct file_cursor {
    int descriptor;
    uint64_t offset;
    uint32_t checksum; /* of what has passed */
};

/* False, with errno set, unless all were written. */
bool write_result_runs(struct file_cursor *file, const double *values, size_t count);
/* False unless the file holds just so many. With no `values`, only passes over them. */
bool read_result_runs(struct file_cursor *file, double *values, size_t count);
/* Spreads out results that were stored before format version 4, and leaves the diagnostics NaN. */
void make_room_for_diagnostics(const struct schema *schema, double *results, size_t instances);

#endif
