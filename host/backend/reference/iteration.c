#include "backend/reference/iteration.h"

void reference_iteration(const struct problem *problem, uint32_t policy, double v, bool series,
                         const struct problem_tally *tally) {
    const struct standard_form *form = &problem->standard;
    for (size_t i = 0; i < problem->variable_count; i++) {
        const double gradient =
            v * form->costs[i] - sparse_line_dot(&form->columns, i, tally->queues);
        const double denominator = problem_denominator(problem, policy, i);
        double x = 0;
        if (gradient > 0)
            x = denominator > 0 && gradient / denominator <= form->widths[i]
                    ? gradient / denominator
                    : form->widths[i];
        tally->x[i] = x;
        tally->sums[i] += x;
        if (series)
            tally->window[i] += x;
    }
    for (size_t j = 0; j < form->rows.count; j++) {
        const double queue =
            tally->queues[j] + sparse_line_dot(&form->rows, j, tally->x) - form->bounds[j];
        tally->queues[j] = queue > 0 ? queue : 0;
    }
}
