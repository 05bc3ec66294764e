/* The functions that make linear programs a kind of sweep. sweep/kind.h says what each does. */
#ifndef KINDS_PROGRAM_PROGRAM_H
#define KINDS_PROGRAM_PROGRAM_H

#include "kinds/program/problem.h"
#include "sweep/kind.h"

/* Views of an instance's state, in standard form. Changing it changes the checkpoint format. */
struct problem_state {
    double *x;
    double *sums;   /* of x, since the warm-up */
    double *window; /* of x, in the open window of the series */
    double *queues; /* Z */
    /* With the proximal policy, x and Z above are its x' and Z'. The rest is there only in a sweep
     * that has it. */
    double *running_x;
    double *anchor_x;
    double *reflected_x; /* 2x' - x */
    double *running_queues;
    double *anchor_queues;
};

static inline struct problem_state problem_state(const struct problem *problem, void *words) {
    double *x = words;
    const size_t count = problem->variable_count;
    const size_t rows = problem->standard.rows.count;
    struct problem_state state = {
        .x = x, .sums = x + count, .window = x + 2 * count, .queues = x + 3 * count};
    if (problem->standard.variable_steps) {
        state.running_x = state.queues + rows;
        state.anchor_x = state.running_x + count;
        state.reflected_x = state.anchor_x + count;
        state.running_queues = state.reflected_x + count;
        state.anchor_queues = state.running_queues + rows;
    }
    return state;
}

static inline size_t problem_state_words(const struct problem *problem) {
    const size_t rows = problem->standard.rows.count;
    return problem->standard.variable_steps ? 6 * problem->variable_count + 3 * rows
                                            : 3 * problem->variable_count + rows;
}

/* Where each of an instance's results lies among them. */
struct problem_offsets {
    size_t objective;
    size_t violation;
    size_t last_objective;
    size_t last_violation;
    size_t x_mean;
    size_t x_last;
    size_t x_series;
    size_t dual;
};

/* describe.c */
void describe_problem(const struct scenario *scenario, bool decorated, struct buffer *out);

/* quantities.c */
ds_status program_declare(const struct sweep *sweep, struct schema *schema, const void **offsets,
                          ds_error *error);
ds_status program_write_scenario(struct scenario_writer *writer);

/* statistics.c. `sums` has one for each variable, `stride` apart. */
void program_close_window(const struct plan *plan, const struct instance *instance, uint64_t window,
                          const double *sums, size_t stride);
void program_end_warmup(const struct instance *instance);
void program_finish(const struct plan *plan, const struct instance *instance);

/* reference.c */
ds_status program_advance(const struct workload *workload, const struct instance *instance,
                          uint64_t first, uint64_t end, ds_error *error);
ds_status program_trace(const struct printer *printer, const struct traced *traced);

/* packing.c */
ds_status program_pack(struct packing *packing, ds_error *error);
void program_collect_series(const struct dispatch *dispatch, uint64_t first, size_t count);
void program_unpack(const struct dispatch *dispatch);

/* summary.c */
ds_status program_check(const struct printer *printer, const struct scenario *scenario);
extern const struct summariser program_summariser;

#endif
