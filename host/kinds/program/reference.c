/* The iteration of a linear program, written to be read beside docs/linear-programs.md. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "kernels/program/tables.h"
#include "kinds/program/program.h"
#include "support/format.h"

/* x[i] = clamp((V c[i] - A[., i].Z) / D[i], 0, xmax[i]), or all or nothing where D[i] is 0;
 * then Z = max(Z + Ax - b, 0). */
static void iterate_as_in_the_paper(const struct problem *problem, enum program_policy policy,
                                    double v, const struct problem_state *state) {
    const struct standard_form *form = &problem->standard;
    for (size_t i = 0; i < problem->variable_count; i++) {
        const double gradient =
            v * form->costs[i] - sparse_line_dot(&form->columns, i, state->queues);
        const double denominator = problem_step_scale(problem, policy, i);
        double x = 0;
        if (gradient > 0)
            x = denominator > 0 && gradient / denominator <= form->widths[i]
                    ? gradient / denominator
                    : form->widths[i];
        state->x[i] = x;
    }
    for (size_t j = 0; j < form->rows.count; j++) {
        const double queue =
            state->queues[j] + sparse_line_dot(&form->rows, j, state->x) - form->bounds[j];
        state->queues[j] = queue > 0 ? queue : 0;
    }
}

/* x' = clamp(x + V tau (c - A'Z), 0, xmax) and Z' = max(Z + (sigma / V) (A (2x' - x) - b), 0),
 * after Yu and Neely (2017). Then Halpern's anchor: (x, Z) = w (2 (x', Z') - (x, Z)) + (1 - w) the
 * epoch's first. */
static void iterate_proximally(const struct problem *problem, double v, struct epoch epoch,
                               uint64_t slot, const struct problem_state *state) {
    const struct standard_form *form = &problem->standard;
    const double k = (double)(slot - epoch.first);
    const double w = (k + 1) / (k + 2);
    const bool restarts = slot + 1 == epoch.end;
    for (size_t i = 0; i < problem->variable_count; i++) {
        const double gradient =
            form->costs[i] - sparse_line_dot(&form->columns, i, state->running_queues);
        const double x =
            fmin(state->running_x[i] + v * form->variable_steps[i] * gradient, form->widths[i]);
        state->x[i] = x > NEGLIGIBLE ? x : 0;
        state->reflected_x[i] = 2 * state->x[i] - state->running_x[i];
        state->running_x[i] = w * state->reflected_x[i] + (1 - w) * state->anchor_x[i];
        if (restarts)
            state->running_x[i] = state->anchor_x[i] = state->x[i];
    }
    for (size_t j = 0; j < form->rows.count; j++) {
        const double excess = sparse_line_dot(&form->rows, j, state->reflected_x) - form->bounds[j];
        const double queue = state->running_queues[j] + 1 / v * form->row_steps[j] * excess;
        state->queues[j] = queue > NEGLIGIBLE ? queue : 0;
        state->running_queues[j] = w * (2 * state->queues[j] - state->running_queues[j]) +
                                   (1 - w) * state->anchor_queues[j];
        if (restarts)
            state->running_queues[j] = state->anchor_queues[j] = state->queues[j];
    }
}

static void iterate(const struct problem *problem, enum program_policy policy, double v,
                    uint64_t slot, const struct problem_state *state) {
    switch (policy) {
    case PROGRAM_PROXIMAL:
        iterate_proximally(problem, v, epoch_of(slot), slot, state);
        break;
    case PROGRAM_QUADRATIC:
    case PROGRAM_MAX_WEIGHT:
    case PROGRAM_DAMPED:
        iterate_as_in_the_paper(problem, policy, v, state);
        break;
    }
}

ds_status program_advance(const struct workload *workload, const struct instance *instance,
                          uint64_t first, uint64_t end, ds_error *error) {
    const struct plan *plan = workload->plan;
    (void)error;
    const struct problem *problem = instance->scenario->body;
    const struct problem_state state = problem_state(problem, instance->state);
    const uint64_t window = plan->sweep->window;
    for (uint64_t slot = first; slot < end; slot++) {
        iterate(problem, instance->policy, plan->sweep->v.values[instance->v], slot, &state);
        for (size_t i = 0; i < problem->variable_count; i++) {
            state.sums[i] += state.x[i];
            if (window)
                state.window[i] += state.x[i];
        }
        if (window && (slot + 1) % window == 0) {
            program_close_window(plan, instance, slot / window, state.window, 1);
            memset(state.window, 0, problem->variable_count * sizeof *state.window);
        }
    }
    return DRIFTSWEEP_OK;
}

ds_status program_trace(const struct printer *printer, const struct traced *traced) {
    const struct problem *problem = traced->scenario->body;
    const struct problem_state state = problem_state(problem, traced->state);
    struct buffer *text = printer->text;
    double *queues;
    if (traced->policy == PROGRAM_PROXIMAL &&
        (!problem->standard.variable_steps || traced->v < 1e-30))
        return REFUSE(printer->error, NOWHERE,
                      "to trace the proximal policy, give --set policy=proximal, and a V above 0");
    NEW(printer->arena, queues, problem->constraint_count, printer->error);
    for (uint64_t slot = 0; slot < traced->slots; slot++) {
        problem_user_queues(problem, state.queues, queues);
        iterate(problem, traced->policy, traced->v, slot, &state);
        buffer_format(text, "{\"t\": %" PRIu64 ", \"x\": [", slot);
        for (size_t i = 0; i < problem->variable_count; i++)
            buffer_format(text, "%s%s", i ? ", " : "",
                          exact_text(problem->variables[i].box_lower + state.x[i]).text);
        buffer_text(text, "], \"Z\": [");
        for (size_t row = 0; row < problem->constraint_count; row++)
            buffer_format(text, "%s%s", row ? ", " : "", exact_text(queues[row]).text);
        buffer_text(text, "]}\n");
        TRY(send_output_if_large(printer->callbacks, text, printer->error));
    }
    return DRIFTSWEEP_OK;
}
