/* Results as a checkpoint stores them: the NaN that pads them is counted, and not written.
 * docs/results.md gives the format. */
#ifndef ENGINE_RESULT_RUNS_H
#define ENGINE_RESULT_RUNS_H

#include "support/error.h"

struct file_cursor {
    int descriptor;
    uint64_t offset;
    uint32_t checksum; /* of what has passed */
};

/* False, with errno set, unless all were written. */
bool write_result_runs(struct file_cursor *file, const double *values, size_t count);
/* How some instances' results were stored. Earlier builds kept fewer diagnostics, or other ones. */
struct stored_results {
    size_t instances;
    size_t width;
    bool has_runs; /* else they are plain doubles, as in format version 1 */
};

/* False unless the file holds just so many. Each instance's are cut, or padded with NaN, to
 * `width`. With no `results`, it only passes over them. */
bool read_results(struct file_cursor *file, struct stored_results stored, double *results,
                  size_t width);

#endif
