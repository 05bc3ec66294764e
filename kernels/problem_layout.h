/* The tables of a linear program. They hold doubles, which network kernels must never see. */
#ifndef KERNELS_PROBLEM_LAYOUT_H
#define KERNELS_PROBLEM_LAYOUT_H

#include "layout.h"

/* Maximise c.x subject to Ax <= b and 0 <= x <= width. */
struct problem_table {
    uint32_t variable_count;
    uint32_t row_count;
    uint32_t variables_at;   /* struct variable_entry[variable_count] */
    uint32_t constraints_at; /* struct constraint_entry[row_count] */
    uint32_t indices_at;     /* [entry]: the variable or constraint that it multiplies */
    uint32_t values_at;      /* double[entry]: A by columns, then A by rows */
};

struct variable_entry {
    double cost;
    double width;
    double denominator[3]; /* by policy; 0 means all or nothing */
    uint32_t first_entry;
    uint32_t end_entry;
};

struct constraint_entry {
    double bound;
    uint32_t first_entry;
    uint32_t end_entry;
};

/* A pack's rows are V, then these for every variable in turn, then Z for every constraint. */
enum variable_row { ROW_X, ROW_X_SUM, ROW_X_WINDOW_SUM, VARIABLE_ROWS };

/* Vectors in a row on a CPU: enough independent sums to hide the latency of an addition. */
enum { PROBLEM_VECTORS = 4 };

#endif
