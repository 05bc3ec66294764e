/* Arrays as np.save writes them. */
#ifndef INPUT_NPY_H
#define INPUT_NPY_H

#include "support/arena.h"

enum { MOST_NPY_RANK = 4 };

struct npy_array {
    char kind; /* as NumPy has it: b, i, u or f */
    uint32_t rank;
    uint32_t sizes[MOST_NPY_RANK];
    double *values; /* the last subscript changes fastest */
};

ds_status npy_read(const char *path, const char *bytes, size_t size, struct arena *arena,
                   struct npy_array *array, ds_error *error);

#endif
