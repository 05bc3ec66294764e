/* The iteration of a linear program, written to be read beside docs/linear-programs.md. */
#include <inttypes.h>
#include <string.h>

#include "kinds/program/program.h"
#include "support/format.h"

/* x[i] = clamp((V c[i] - A[., i].Z) / D[i], 0, xmax[i]), or all or nothing where D[i] is 0;
 * then Z = max(Z + Ax - b, 0). */
static void iterate(const struct problem *problem, enum program_policy policy, double v,
                    const struct problem_state *state) {
    const struct standard_form *form = &problem->standard;
    for (size_t i = 0; i < problem->variable_count; i++) {
        const double gradient =
            v * form->costs[i] - sparse_line_dot(&form->columns, i, state->queues);
        const double denominator = problem_denominator(problem, policy, i);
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

ds_status program_advance(const struct plan *plan, const struct instance *instance, uint64_t first,
                          uint64_t end, ds_error *error) {
    (void)error;
    const struct problem *problem = instance->scenario->body;
    const struct problem_state state = problem_state(problem, instance->state);
    const uint64_t window = plan->sweep->window;
    for (uint64_t slot = first; slot < end; slot++) {
        iterate(problem, instance->policy, plan->sweep->v.values[instance->v], &state);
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
    NEW(printer->arena, queues, problem->constraint_count, printer->error);
    for (uint64_t slot = 0; slot < traced->slots; slot++) {
        problem_user_queues(problem, state.queues, queues);
        iterate(problem, traced->policy, traced->v, &state);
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
