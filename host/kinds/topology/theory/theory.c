/* The optimum of a network, and the bounds of the paper's Theorem 2. */
#include <math.h>

#include "kinds/topology/theory/flow_program.h"
#include "kinds/topology/theory/theory.h"

static double square(double value) {
    return value * value;
}

/* E = half the sum over devices of (to_uplink + to_relay + d)^2 + (to_uplink + u + incoming)^2 +
 * (to_relay + outgoing)^2, with each at its largest. */
static void find_constants(const struct network *network, struct network_theory *theory) {
    for (size_t n = 0; n < network->device_count; n++) {
        double data = 0;
        double reward = 0;
        for (size_t event_class = 0; event_class < network->class_count; event_class++) {
            const struct format_list *format_list =
                &network->format_lists[network_observer(network, event_class, n)->format_list];
            for (size_t i = 0; i < format_list->count; i++) {
                data = fmax(data, format_list->formats[i].data);
                reward = fmax(reward, format_list->formats[i].reward);
            }
        }
        const struct device *device = &network->devices[n];
        const double to_uplink = device->max_to_uplink;
        const double to_relay = device->max_to_relay;
        theory->most_quality += reward;
        theory->drift_constant +=
            (square(to_uplink + to_relay + data) +
             square(to_uplink + hop_channel(network, n)->largest + (double)device->incoming) +
             square(to_relay + (double)device->outgoing)) /
            2;
    }
}

static bool has_independent_slots(const struct network *network) {
    return network->cursor_count == 0;
}

/* Near the largest slack the quality nears 0, so its error is judged against `scale`. */
static ds_status solve_point(struct flow_program *program, double largest, double scale,
                             struct network_theory *theory, struct slack_point *point,
                             ds_error *error) {
    TRY(flow_best_quality(program, fmin(point->slack, largest), 1e-10 * scale, &point->quality,
                          error));
    theory->has_unverified_slack |= isnan(point->quality);
    return DRIFTSWEEP_OK;
}

/* The bound is convex over linear in the slack, so it has one valley, which moves to smaller
 * slacks as V grows. Once the term that grows with V has turned up, no V wants a smaller one. */
static ds_status walk_grid(struct flow_program *program, double largest,
                           struct network_theory *theory, ds_error *error) {
    double previous = INFINITY;
    for (int step = SLACK_GRID; step > 0; step--) {
        struct slack_point *point = &theory->points[theory->point_count++];
        point->slack = largest * step / SLACK_GRID;
        TRY(solve_point(program, largest, theory->most_quality, theory, point, error));
        const double growth = (theory->most_quality - point->quality) / point->slack;
        if (growth >= previous)
            break;
        previous = isnan(growth) ? previous : growth;
    }
    return DRIFTSWEEP_OK;
}

static ds_status solve_network(struct flow_program *program, struct axis slacks,
                               struct network_theory *theory, ds_error *error) {
    TRY(flow_program_build(program, error));
    TRY(flow_best_quality(program, 0, 0, &theory->optimum, error));
    theory->exact = program->exact && !isnan(theory->optimum);
    theory->has_bounds = theory->exact && has_independent_slots(program->network);
    if (isnan(theory->optimum) || (!theory->has_bounds && !slacks.count))
        return DRIFTSWEEP_OK;
    double largest;
    TRY(flow_largest_slack(program, &largest, error));
    theory->has_unverified_slack = isnan(largest);
    if (theory->has_bounds && largest > 0)
        TRY(walk_grid(program, largest, theory, error));
    for (size_t i = 0; i < slacks.count; i++)
        if (slacks.values[i] <= largest * (1 + 1e-9))
            TRY(solve_point(program, largest, theory->optimum, theory, &theory->points[i], error));
    return DRIFTSWEEP_OK;
}

ds_status network_theory(struct arena *arena, const struct network *network, struct axis slacks,
                         double limit, struct network_theory *theory, ds_error *error) {
    *theory = (struct network_theory){.optimum = NAN, .point_count = slacks.count};
    NEW(arena, theory->points, slacks.count + SLACK_GRID, error);
    for (size_t i = 0; i < slacks.count; i++)
        theory->points[i] = (struct slack_point){slacks.values[i], NAN};
    find_constants(network, theory);
    if ((double)hop_count(network) > MOST_THEORY_HOPS * fmax(limit, 1))
        return DRIFTSWEEP_OK;
    double work_left = limit * USUAL_SOLVER_WORK;
    struct flow_program program = {.arena = arena, .network = network, .lp.work_left = &work_left};
    const ds_status status = solve_network(&program, slacks, theory, error);
    lp_free(&program.lp);
    return status;
}

bool network_theory_warn(double optimum, const char *label, const struct callbacks *callbacks) {
    if (isnan(optimum))
        WARN(callbacks, NOWHERE,
             "'%.200s' has no optimum or bounds: it is past the limit of work for theory, which "
             "record: {theory_limit: 10} makes ten times as high, or no solution could be verified",
             label);
    return isnan(optimum);
}

void slack_warn(const struct network_theory *theory, const char *label,
                const struct callbacks *callbacks) {
    if (theory->has_unverified_slack)
        WARN(callbacks, NOWHERE,
             "no solution could be verified at some slacks of '%.200s', within "
             "record.theory_limit, so a NaN there need not "
             "mean that the slack is infeasible",
             label);
}

/* Quality >= optimum - E / V */
double quality_bound(const struct network_theory *theory, double v) {
    if (!theory->has_bounds)
        return NAN;
    return v > 0 ? theory->optimum - theory->drift_constant / v : -INFINITY;
}

/* Backlog <= (E + V (ymax - the best quality that leaves a slack of epsilon)) / epsilon */
double slack_bound(const struct network_theory *theory, size_t point, double v) {
    const struct slack_point *at = &theory->points[point];
    if (!theory->has_bounds || isnan(at->quality))
        return NAN;
    return at->slack > 0
               ? (theory->drift_constant + v * (theory->most_quality - at->quality)) / at->slack
               : INFINITY;
}

double backlog_bound(const struct network_theory *theory, double v) {
    double least = NAN;
    for (size_t point = 0; point < theory->point_count; point++)
        least = fmin(least, slack_bound(theory, point, v));
    return least;
}
