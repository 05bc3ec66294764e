/* Turns the sums of a linear program's instance into its results. */
#include <math.h>
#include <string.h>

#include "kinds/program/program.h"
#include "support/integers.h"

void program_close_window(const struct plan *plan, const struct instance *instance, uint64_t window,
                          const double *sums, size_t stride) {
    const struct problem_offsets *at = plan->offsets;
    const struct problem *problem = instance->scenario->body;
    const size_t windows = divide_up(plan->sweep->most_slots, plan->sweep->window);
    const double length = (double)window_length(plan->sweep, instance, window);
    for (size_t i = 0; i < problem->variable_count; i++)
        instance->results[at->x_series + i * windows + window] =
            problem->variables[i].box_lower + sums[i * stride] / length;
}

void program_end_warmup(const struct instance *instance) {
    const struct problem *problem = instance->scenario->body;
    memset(problem_state(problem, instance->state).sums, 0,
           problem->variable_count * sizeof(double));
}

/* In the user's own terms. `loads` has room for each constraint. */
static void assess(const struct problem *problem, const double *x, double *loads, double *objective,
                   double *violation) {
    const struct sparse *columns = &problem->columns;
    for (size_t row = 0; row < problem->constraint_count; row++)
        loads[row] = 0;
    *objective = 0;
    for (size_t i = 0; i < problem->variable_count; i++) {
        *objective += problem->variables[i].cost * x[i];
        for (size_t at = columns->starts[i]; at < columns->starts[i + 1]; at++)
            loads[columns->indices[at]] += columns->values[at] * x[i];
    }
    *objective += problem->constant;
    *violation = 0;
    for (size_t row = 0; row < problem->constraint_count; row++) {
        const struct constraint *constraint = &problem->constraints[row];
        const double excess = fmax(loads[row] - constraint->upper, constraint->lower - loads[row]);
        *violation = excess > *violation ? excess : *violation;
    }
}

void program_finish(const struct plan *plan, const struct instance *instance) {
    const struct sweep *sweep = plan->sweep;
    const struct problem_offsets *at = plan->offsets;
    const uint64_t slots = sweep->slots[instance->v] - sweep->warmup;
    const struct problem *problem = instance->scenario->body;
    const struct problem_state state = problem_state(problem, instance->state);
    if (sweep->window && sweep->slots[instance->v] % sweep->window)
        program_close_window(plan, instance, sweep->slots[instance->v] / sweep->window,
                             state.window, 1);
    double *mean = instance->results + at->x_mean;
    double *last = instance->results + at->x_last;
    double *duals = instance->results + at->dual;
    for (size_t i = 0; i < problem->variable_count; i++) {
        mean[i] = problem->variables[i].box_lower + state.sums[i] / (double)slots;
        last[i] = problem->variables[i].box_lower + state.x[i];
    }
    assess(problem, mean, duals, instance->results + at->objective,
           instance->results + at->violation);
    assess(problem, last, duals, instance->results + at->last_objective,
           instance->results + at->last_violation);
    /* The proximal policy's Z is the dual itself. */
    const double v = instance->policy == PROGRAM_PROXIMAL ? 1 : plan->sweep->v.values[instance->v];
    problem_user_queues(problem, state.queues, duals);
    for (size_t row = 0; row < problem->constraint_count; row++)
        duals[row] = v > 0 ? (problem->minimize ? 0 - duals[row] : duals[row]) / v : NAN;
}
