/* The results of finished batches, appended as they come. Unlike an open HDF5 file, a journal is
 * still good up to its last sync after a kill. */
#ifndef ENGINE_JOURNAL_H
#define ENGINE_JOURNAL_H

#include "engine/batch.h"

struct journal {
    const struct plan *plan;
    const char *path;
    int descriptor; /* -1 when closed */
    uint64_t size;
};

/* A record takes the place of any earlier one of the same units. */
ds_status journal_append(struct journal *journal, struct span units, const double *results,
                         ds_error *error);
/* Reads the record at `*offset`, checks it, and moves the offset past it. With no `results`, only
 * gives its units. Refuses a damaged record. */
ds_status journal_read(const struct journal *journal, uint64_t *offset, struct span *units,
                       struct buffer *results, ds_error *error);

#endif
