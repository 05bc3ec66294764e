/* A table that is a square matrix, with or without labels for its rows and columns. */
#ifndef GRAPHS_MATRIX_H
#define GRAPHS_MATRIX_H

#include "input/table.h"

struct matrix_frame {
    size_t size;
    bool labels_above; /* the first row that the table takes for data is really labels */
    bool labels_left;
};

/* `size` is 0 if the table is not square. */
ds_status matrix_find_frame(struct table *table, struct matrix_frame *frame, ds_error *error);
/* Whether a table that was to be a list of links is more likely a matrix. */
ds_status looks_like_matrix(struct table *table, bool *likely, ds_error *error);

#endif
