/* Reads the scalar results of a file's instances, a box at a time. */
#ifndef COMMANDS_SCAN_H
#define COMMANDS_SCAN_H

#include "results/file.h"
#include "sweep/summary_view.h"

struct scan {
    struct summary_view view; /* first, so that its `read` can find the rest */
    const struct results *results;
    struct span left;
    struct box box;
    struct arena box_arena;
    const double **values; /* [scalar][instance of the box] */
};

/* Call scan_close whatever the status. */
ds_status scan_open(struct scan *scan, const struct results *results,
                    const struct callbacks *callbacks, ds_error *error);
ds_status scan_next(struct scan *scan, bool *found);
void scan_close(struct scan *scan);

#endif
