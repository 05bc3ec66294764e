/* Reads the headline results of a file's instances, a box at a time. */
#ifndef COMMANDS_SCAN_H
#define COMMANDS_SCAN_H

#include "results/file.h"

struct scan {
    struct arena arena;
    struct arena box_arena;
    const struct results *results;
    struct span left;
    /* Each field that has no dimension past an instance's, or NULL. Those of instances, and the
     * seeds, hold the current box; the rest are whole. */
    const void *values[MOST_FIELDS_IN_FILE];
    struct box box;
};

/* Call scan_close whatever the status. */
ds_status scan_open(struct scan *scan, const struct results *results, ds_error *error);
ds_status scan_next(struct scan *scan, bool *found, ds_error *error);
void scan_close(struct scan *scan);

/* One number for each instance, such as quality. */
bool is_headline(const struct results *results, size_t field);

/* NaN, 0 or "" where the file lacks the field. */
double scan_real(const struct scan *scan, size_t field, size_t index);
int64_t scan_whole(const struct scan *scan, size_t field, size_t index);
const char *scan_text(const struct scan *scan, size_t field, size_t index);

#endif
