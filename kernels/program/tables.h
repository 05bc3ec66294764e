/* The tables of a linear program: maximise c.x subject to Ax <= b and 0 <= x <= width. */
#ifndef KERNELS_PROGRAM_TABLES_H
#define KERNELS_PROGRAM_TABLES_H

#include "../layout.h"

/* A task is one pack: one problem and policy, at a V in each lane. */
struct pack_entry {
    uint32_t variable_count;
    uint32_t row_count;
    uint32_t variables_at;   /* struct variable_entry[variable_count], for this policy */
    uint32_t constraints_at; /* struct constraint_entry[row_count] */
    uint32_t indices_at;     /* [entry]: the variable or constraint that it multiplies */
    uint32_t values_at;      /* double[entry]: A by columns, then A by rows */
    uint32_t fields_at;      /* in the state: V, then the fields of an instance's own state */
    uint32_t series_at;      /* in each window: [variable] */
    uint32_t is_proximal;
};

struct variable_entry {
    double cost;
    double width;
    double step_scale; /* D, where 0 means all or nothing; or the proximal policy's tau */
    uint32_t first_entry;
    uint32_t end_entry;
};

struct constraint_entry {
    double bound;
    double step; /* the proximal policy's sigma */
    uint32_t first_entry;
    uint32_t end_entry;
};

/* The proximal policy takes anything smaller for 0, which keeps it clear of slow denormals. */
#define NEGLIGIBLE 1e-150

/* The iterations between two restarts of the proximal policy. A schedule that is fixed needs no sum
 * across the variables, whose order would differ between devices. */
struct epoch {
    uint64_t first;
    uint64_t end;
};

INLINE struct epoch epoch_from(uint64_t first) {
    const struct epoch epoch = {first, first + 64 + first / 8};
    return epoch;
}

INLINE struct epoch epoch_of(uint64_t iteration) {
    struct epoch epoch = epoch_from(0);
    while (epoch.end <= iteration)
        epoch = epoch_from(epoch.end);
    return epoch;
}

/* Vectors in a field on a CPU: enough independent sums to hide the latency of an addition. */
enum { PROBLEM_VECTORS = 4 };

#endif
