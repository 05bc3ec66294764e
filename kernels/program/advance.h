/* Iterates a pack of one linear program at several V. Every sum runs in index order, so that all
 * devices round alike. */
#ifndef KERNELS_PROGRAM_ADVANCE_H
#define KERNELS_PROGRAM_ADVANCE_H

#include "../reals.h"
#include "../work_group.h"
#include "tables.h"

#if VECTOR_BYTES
#define VECTORS PROBLEM_VECTORS
#else
#define VECTORS 1
#endif

#define REALS(fields, index) (&FIELD(fields, (size_t)(index)*VECTORS))

struct problem_view {
    GLOBAL const struct variable_entry *variables;
    GLOBAL const struct constraint_entry *constraints;
    GLOBAL const uint32_t *indices;
    GLOBAL const double *values;
    size_t variable_count;
    size_t row_count;
    GLOBAL const reals *v;
    GLOBAL reals *x;
    GLOBAL reals *sums;
    GLOBAL reals *window_sums;
    GLOBAL reals *queues; /* Z */
};

INLINE void sparse_dot(const struct problem_view *problem, size_t entry, size_t end,
                       GLOBAL const reals *fields, reals sums[VECTORS]) {
    UNROLL
    for (int i = 0; i < VECTORS; i++)
        sums[i] = BROADCAST(reals, 0.0);
    KEEP_ROLLED
    for (; entry < end; entry++) {
        GLOBAL const reals *field = REALS(fields, problem->indices[entry]);
        double value = problem->values[entry];
        UNROLL
        for (int i = 0; i < VECTORS; i++)
            sums[i] += value * field[i];
    }
}

/* x[i] = clamp((V c[i] - A[., i].Z) / D[i], 0, xmax[i]), or all or nothing where D[i] is 0. */
INLINE void choose_variables(const struct problem_view *problem, bool series) {
    const reals zero = BROADCAST(reals, 0.0);
    FOR_EACH_OWN (variable, problem->variable_count) {
        GLOBAL const struct variable_entry *entry = problem->variables + variable;
        const double cost = entry->cost;
        const double denominator = entry->denominator;
        const reals width = BROADCAST(reals, entry->width);
        reals prices[VECTORS];
        sparse_dot(problem, entry->first_entry, entry->end_entry, problem->queues, prices);
        UNROLL
        for (int i = 0; i < VECTORS; i++) {
            reals gradient = problem->v[i] * cost - prices[i];
            reals x = denominator > 0 ? reals_max(reals_min(width, gradient / denominator), zero)
                                      : where_greater(gradient, zero, width, zero);
            REALS(problem->x, variable)[i] = x;
            REALS(problem->sums, variable)[i] += x;
            if (series)
                REALS(problem->window_sums, variable)[i] += x;
        }
    }
}

/* Z = max(Z + Ax - b, 0) */
INLINE void update_queues(const struct problem_view *problem) {
    const reals zero = BROADCAST(reals, 0.0);
    FOR_EACH_OWN (row, problem->row_count) {
        GLOBAL const struct constraint_entry *entry = problem->constraints + row;
        const double bound = entry->bound;
        reals loads[VECTORS];
        sparse_dot(problem, entry->first_entry, entry->end_entry, problem->x, loads);
        UNROLL
        for (int i = 0; i < VECTORS; i++) {
            reals queue = REALS(problem->queues, row)[i] + loads[i] - bound;
            REALS(problem->queues, row)[i] = reals_max(queue, zero);
        }
    }
}

INLINE void record_window(const struct problem_view *problem, GLOBAL reals *record) {
    FOR_EACH_OWN (variable, problem->variable_count) {
        for (int i = 0; i < VECTORS; i++) {
            REALS(record, variable)[i] = REALS(problem->window_sums, variable)[i];
            REALS(problem->window_sums, variable)[i] = BROADCAST(reals, 0.0);
        }
    }
}

INLINE void run_task(const struct launch *launch, size_t task_number, GLOBAL const char *scratch) {
    (void)scratch;
    GLOBAL const uint32_t *tables = launch->tables;
    GLOBAL const struct pack_entry *table =
        TABLE(struct pack_entry, tables, launch_header(launch)->tasks_at) + task_number;
    const size_t count = table->variable_count;
    GLOBAL reals *fields = BLOCK(reals, launch->state, table->fields_at) + GROUP_LANE;
    const struct problem_view problem = {
        TABLE(struct variable_entry, tables, table->variables_at),
        TABLE(struct constraint_entry, tables, table->constraints_at),
        tables + table->indices_at,
        TABLE(double, tables, table->values_at),
        count,
        table->row_count,
        fields,
        REALS(fields, 1),
        REALS(fields, 1 + count),
        REALS(fields, 1 + 2 * count),
        REALS(fields, 1 + 3 * count),
    };
    const uint64_t window = launch_window(launch);

    for (uint64_t slot = launch->first_slot; slot < launch->end_slot;) {
        choose_variables(&problem, window != 0);
        BARRIER();
        update_queues(&problem);
        slot++;
        if (window && slot % window == 0)
            record_window(&problem,
                          BLOCK(reals, launch_series(launch, slot), table->series_at) + GROUP_LANE);
        BARRIER();
    }
}

#endif
