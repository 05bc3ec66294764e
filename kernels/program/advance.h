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

INLINE void keep_iterate(const struct problem_view *problem, size_t variable, int vector, reals x,
                         bool series) {
    REALS(problem->x, variable)[vector] = x;
    REALS(problem->sums, variable)[vector] += x;
    if (series)
        REALS(problem->window_sums, variable)[vector] += x;
}

/* x[i] = clamp((V c[i] - A[., i].Z) / D[i], 0, xmax[i]), or all or nothing where D[i] is 0. */
INLINE void choose_variables(const struct problem_view *problem, bool series) {
    const reals zero = BROADCAST(reals, 0.0);
    FOR_EACH_OWN (variable, problem->variable_count) {
        GLOBAL const struct variable_entry *entry = problem->variables + variable;
        const double cost = entry->cost;
        const double denominator = entry->step_scale;
        const reals width = BROADCAST(reals, entry->width);
        reals prices[VECTORS];
        sparse_dot(problem, entry->first_entry, entry->end_entry, problem->queues, prices);
        UNROLL
        for (int i = 0; i < VECTORS; i++) {
            reals gradient = problem->v[i] * cost - prices[i];
            reals x = denominator > 0 ? reals_max(reals_min(width, gradient / denominator), zero)
                                      : where_greater(gradient, zero, width, zero);
            keep_iterate(problem, variable, i, x, series);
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

/* Halpern's step: running = w (2 next - running) + (1 - w) anchor. Gives 2 next - running. */
INLINE reals pull_to_anchor(GLOBAL reals *running, GLOBAL reals *anchor, reals next, double w,
                            bool restarts) {
    const reals reflected = 2.0 * next - *running;
    *running = restarts ? next : w * reflected + (1 - w) * *anchor;
    if (restarts)
        *anchor = next;
    return reflected;
}

INLINE reals positive_part(reals x) {
    return where_greater(x, BROADCAST(reals, NEGLIGIBLE), x, BROADCAST(reals, 0.0));
}

/* The proximal policy's own fields follow Z: x, its anchor and 2x' - x, and then Z and its anchor.
 */
INLINE GLOBAL reals *proximal_fields(const struct problem_view *problem, size_t variable_sets,
                                     size_t row_sets) {
    return REALS(problem->queues,
                 variable_sets * problem->variable_count + (1 + row_sets) * problem->row_count);
}

/* x' = clamp(x + V tau (c - A'Z), 0, xmax) */
INLINE void step_variables(const struct problem_view *problem, double w, bool restarts,
                           bool series) {
    FOR_EACH_OWN (variable, problem->variable_count) {
        GLOBAL const struct variable_entry *entry = problem->variables + variable;
        GLOBAL reals *running = REALS(proximal_fields(problem, 0, 0), variable);
        GLOBAL reals *anchor = REALS(proximal_fields(problem, 1, 0), variable);
        GLOBAL reals *reflected = REALS(proximal_fields(problem, 2, 0), variable);
        const double cost = entry->cost;
        const double step = entry->step_scale;
        const reals width = BROADCAST(reals, entry->width);
        reals prices[VECTORS];
        sparse_dot(problem, entry->first_entry, entry->end_entry, proximal_fields(problem, 3, 0),
                   prices);
        UNROLL
        for (int i = 0; i < VECTORS; i++) {
            const reals x = positive_part(
                reals_min(running[i] + problem->v[i] * step * (cost - prices[i]), width));
            reflected[i] = pull_to_anchor(running + i, anchor + i, x, w, restarts);
            keep_iterate(problem, variable, i, x, series);
        }
    }
}

/* Z' = max(Z + (sigma / V) (A (2x' - x) - b), 0) */
INLINE void step_queues(const struct problem_view *problem, const reals per_v[VECTORS], double w,
                        bool restarts) {
    FOR_EACH_OWN (row, problem->row_count) {
        GLOBAL const struct constraint_entry *entry = problem->constraints + row;
        GLOBAL reals *running = REALS(proximal_fields(problem, 3, 0), row);
        GLOBAL reals *anchor = REALS(proximal_fields(problem, 3, 1), row);
        const double bound = entry->bound;
        const double step = entry->step;
        reals loads[VECTORS];
        sparse_dot(problem, entry->first_entry, entry->end_entry, proximal_fields(problem, 2, 0),
                   loads);
        UNROLL
        for (int i = 0; i < VECTORS; i++) {
            const reals queue = positive_part(running[i] + per_v[i] * step * (loads[i] - bound));
            pull_to_anchor(running + i, anchor + i, queue, w, restarts);
            REALS(problem->queues, row)[i] = queue;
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
    const bool is_proximal = table->is_proximal;
    struct epoch epoch = epoch_of(launch->first_slot);
    reals per_v[VECTORS];
    UNROLL
    for (int i = 0; i < VECTORS; i++)
        per_v[i] = 1.0 / problem.v[i];

    for (uint64_t slot = launch->first_slot; slot < launch->end_slot;) {
        epoch = slot == epoch.end ? epoch_from(slot) : epoch;
        const bool restarts = slot + 1 == epoch.end;
        const double k = (double)(int64_t)(slot - epoch.first);
        const double w = is_proximal ? (k + 1) / (k + 2) : 0;
        if (is_proximal)
            step_variables(&problem, w, restarts, window != 0);
        else
            choose_variables(&problem, window != 0);
        BARRIER();
        if (is_proximal)
            step_queues(&problem, per_v, w, restarts);
        else
            update_queues(&problem);
        slot++;
        if (window && slot % window == 0)
            record_window(&problem,
                          BLOCK(reals, launch_series(launch, slot), table->series_at) + GROUP_LANE);
        BARRIER();
    }
}

#endif
