/* The optimum of a network, and the bounds of the paper's Theorem 2. */
#include <math.h>

#include "theory/flow_program.h"
#include "theory/theory.h"

static double square(double value) {
    return value * value;
}

static void find_constants(const struct network *network, struct network_theory *theory) {
    for (size_t n = 0; n < network->device_count; n++) {
        double data = 0;
        double reward = 0;
        for (size_t event_class = 0; event_class < network->class_count; event_class++) {
            const struct menu *menu =
                &network->menus[network_report(network, event_class, n)->menu];
            for (size_t i = 0; i < menu->count; i++) {
                data = fmax(data, menu->formats[i].data);
                reward = fmax(reward, menu->formats[i].reward);
            }
        }
        const struct device *device = &network->devices[n];
        const double to_uplink = device->max_to_uplink;
        const double to_relay = device->max_to_relay;
        theory->most_quality += reward;
        theory->drift_constant +=
            (square(to_uplink + to_relay + data) +
             square(to_uplink + carrier_channel(network, n)->largest + (double)device->incoming) +
             square(to_relay + (double)device->outgoing)) /
            2;
    }
}

static bool has_independent_slots(const struct network *network) {
    return network->cursor_count == 0;
}

struct request {
    struct flow_program program;
    struct axis slacks;
    struct network_theory *theory;
};

/* The bound is convex over linear in the slack, so it has one valley, which moves to smaller
 * slacks as V grows. Once the term that grows with V has turned up, no V wants a smaller one. */
static void walk_grid(struct flow_program *program, double largest, struct network_theory *theory) {
    double previous = INFINITY;
    for (int step = SLACK_GRID; step > 0; step--) {
        const double slack = largest * step / SLACK_GRID;
        const struct slack_point point = {slack, flow_best_quality(program, slack)};
        theory->points[theory->point_count++] = point;
        const double growth = (theory->most_quality - point.quality) / slack;
        if (growth >= previous)
            return;
        previous = isnan(growth) ? previous : growth;
    }
}

static ds_status solve_network(glp_prob *lp, void *context, ds_error *error) {
    struct request *request = context;
    struct flow_program *program = &request->program;
    struct network_theory *theory = request->theory;
    program->lp = lp;
    TRY(flow_program_build(program, error));
    theory->optimum = flow_best_quality(program, 0);
    theory->exact = program->exact && !isnan(theory->optimum);
    theory->has_bounds = theory->exact && has_independent_slots(program->network);
    if (!theory->has_bounds && !request->slacks.count)
        return DRIFTSWEEP_OK;
    const double largest = flow_largest_slack(program);
    if (theory->has_bounds && largest > 1e-7 * program->data_unit)
        walk_grid(program, largest, theory);
    for (size_t i = 0; i < request->slacks.count; i++)
        if (request->slacks.values[i] <= largest * (1 + 1e-9))
            theory->points[i].quality = flow_best_quality(program, request->slacks.values[i]);
    return DRIFTSWEEP_OK;
}

ds_status network_theory(struct arena *arena, const struct network *network, struct axis slacks,
                         struct network_theory *theory, ds_error *error) {
    *theory = (struct network_theory){.optimum = NAN, .point_count = slacks.count};
    NEW(arena, theory->points, slacks.count + SLACK_GRID, error);
    for (size_t i = 0; i < slacks.count; i++)
        theory->points[i] = (struct slack_point){slacks.values[i], NAN};
    find_constants(network, theory);
    if (carrier_count(network) > MOST_THEORY_CARRIERS)
        return DRIFTSWEEP_OK;
    struct request request = {{.arena = arena, .network = network}, slacks, theory};
    /* What GLPK cannot solve stays NaN: the simulated results still stand. */
    return with_solver(solve_network, &request, error) == DRIFTSWEEP_FAILED ? DRIFTSWEEP_FAILED
                                                                            : DRIFTSWEEP_OK;
}

bool network_theory_warn(double optimum, const char *label, const struct reporter *reporter) {
    if (isnan(optimum))
        WARN(reporter, NOWHERE,
             "'%.200s' has no optimum or bounds: its devices and links are past the limit of %d "
             "for theory, or GLPK could not solve it",
             label, MOST_THEORY_CARRIERS);
    return isnan(optimum);
}

double quality_bound(const struct network_theory *theory, double v) {
    if (!theory->has_bounds)
        return NAN;
    return v > 0 ? theory->optimum - theory->drift_constant / v : -INFINITY;
}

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
