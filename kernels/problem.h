/* Iterates a pack of one linear program at several V. Every sum runs in index order, so that all
 * devices round alike. */
#ifndef KERNELS_PROBLEM_H
#define KERNELS_PROBLEM_H

#include "reals.h"
#include "team.h"

#define REALS(rows, index) (&ROW(rows, (size_t)(index)*VECTORS))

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
                       GLOBAL const reals *rows, reals sums[VECTORS]) {
    UNROLL
    for (int i = 0; i < VECTORS; i++)
        sums[i] = BROADCAST(reals, 0.0);
    KEEP_ROLLED
    for (; entry < end; entry++) {
        GLOBAL const reals *row = REALS(rows, problem->indices[entry]);
        double value = problem->values[entry];
        UNROLL
        for (int i = 0; i < VECTORS; i++)
            sums[i] += value * row[i];
    }
}

INLINE void choose_variables(const struct problem_view *problem, uint32_t policy, bool series) {
    const reals zero = BROADCAST(reals, 0.0);
    FOR_EACH_OWN (variable, problem->variable_count) {
        GLOBAL const struct variable_entry *entry = problem->variables + variable;
        const double cost = entry->cost;
        const double denominator = entry->denominator[policy];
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

/* A tile of a linear program is one pack, and a task is one tile. */
INLINE void run_task(const struct launch *launch, size_t task_number, GLOBAL const char *scratch) {
    (void)scratch;
    GLOBAL const uint32_t *tables = launch->tables;
    GLOBAL const struct tile_entry *tile = launch_tile(launch, task_number);
    GLOBAL const struct problem_table *table =
        TABLE(struct problem_table, tables, launch_task(launch, task_number)->scenario_at);
    const size_t count = table->variable_count;
    GLOBAL reals *rows = BLOCK(reals, launch->state, tile->rows_at) + PART;
    const struct problem_view problem = {
        TABLE(struct variable_entry, tables, table->variables_at),
        TABLE(struct constraint_entry, tables, table->constraints_at),
        tables + table->indices_at,
        TABLE(double, tables, table->values_at),
        count,
        table->row_count,
        rows,
        REALS(rows, 1 + ROW_X * count),
        REALS(rows, 1 + ROW_X_SUM * count),
        REALS(rows, 1 + ROW_X_WINDOW_SUM * count),
        REALS(rows, 1 + VARIABLE_ROWS * count),
    };
    const uint32_t policy = tile->policy;
    const uint64_t window = launch_window(launch);
    GLOBAL reals *record = BLOCK(reals, launch->series, tile->series_at) + PART;

    for (uint64_t slot = launch->first_slot; slot < launch->end_slot;) {
        choose_variables(&problem, policy, window != 0);
        MEET();
        update_queues(&problem);
        slot++;
        if (window && slot % window == 0) {
            record_window(&problem, record);
            record = REALS(record, count);
        }
        MEET();
    }
}

#endif
