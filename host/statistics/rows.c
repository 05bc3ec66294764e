#include "statistics/rows.h"

#include <math.h>

#include "plan/tally.h"
#include "support/integers.h"

static double *entry(const struct plan *plan, const struct instance *instance, size_t quantity) {
    return instance->row + plan->shape.offsets[quantity];
}

static double reward_of(const struct menu *menu, const uint64_t *counts) {
    double reward = 0;
    for (size_t format = 0; format < menu->count; format++)
        reward += (double)counts[format] * menu->formats[format].reward;
    return reward;
}

void row_close_window(const void *context, const struct instance *instance, uint64_t window,
                      const void *sums) {
    const struct plan *plan = context;
    const struct sweep *sweep = plan->sweep;
    const struct network *network = instance->scenario->network;
    const struct problem *problem = instance->scenario->problem;
    const double length =
        (double)smaller(sweep->window, sweep->slots[instance->v] - window * sweep->window);
    if (problem) {
        double *series = entry(plan, instance, Q_X_SERIES) + window;
        for (size_t i = 0; i < problem->variable_count; i++)
            series[i * plan->shape.sizes[DIM_WINDOW]] =
                problem->variables[i].box_lower + ((const double *)sums)[i] / length;
        return;
    }
    const uint64_t *totals = sums;
    double reward = 0;
    for (size_t i = 0; i < network->menu_count; i++)
        reward += reward_of(&network->menus[i], totals + 1 + network->menus[i].first);
    entry(plan, instance, Q_QUALITY_SERIES)[window] = reward / length;
    entry(plan, instance, Q_BACKLOG_SERIES)[window] = (double)totals[0] / length;
}

static void finish_format_shares(const struct network *network, const struct network_tally *tally,
                                 size_t device, uint64_t slots, double *shares) {
    uint64_t blank = slots;
    for (size_t format = 0; format < network->most_formats; format++) {
        uint64_t count = 0;
        bool offered = false;
        for (size_t event_class = 0; event_class < network->class_count; event_class++) {
            const struct report *report = network_report(network, event_class, device);
            if (format < network->menus[report->menu].count) {
                count += tally->counts[report->first_count + format];
                offered = true;
            }
        }
        if (offered)
            shares[format + 1] = (double)count / (double)slots;
        blank -= count;
    }
    shares[0] = (double)blank / (double)slots;
}

static void finish_device(const struct plan *plan, const struct instance *instance,
                          const struct network_tally *tally, size_t device, double reward,
                          uint64_t slots) {
    entry(plan, instance, Q_DEVICE_QUALITY)[device] = reward / (double)slots;
    for (size_t queue = 0; queue < QUEUES; queue++) {
        entry(plan, instance, Q_INPUT_BACKLOG + queue)[device] =
            (double)tally->devices[device].sums[queue] / (double)slots;
        entry(plan, instance, Q_INPUT_PEAK + queue)[device] =
            (double)tally->devices[device].peaks[queue];
    }
    finish_format_shares(instance->scenario->network, tally, device, slots,
                         entry(plan, instance, Q_FORMAT_SHARE) +
                             device * plan->shape.sizes[DIM_FORMAT]);
}

static void finish_network(const struct plan *plan, const struct instance *instance,
                           uint64_t slots) {
    const struct network *network = instance->scenario->network;
    const struct network_tally tally = network_tally(network, instance->tally);
    double reward = 0;
    uint64_t admitted = 0;
    uint64_t summed = 0;
    uint64_t left = 0;
    for (size_t device = 0; device < network->device_count; device++) {
        double own = 0;
        for (size_t event_class = 0; event_class < network->class_count; event_class++) {
            const struct report *report = network_report(network, event_class, device);
            const struct menu *menu = &network->menus[report->menu];
            own += reward_of(menu, tally.counts + report->first_count);
            for (size_t format = 0; format < menu->count; format++)
                admitted += tally.counts[report->first_count + format] * menu->formats[format].data;
        }
        reward += own;
        for (size_t queue = 0; queue < QUEUES; queue++) {
            summed += tally.devices[device].sums[queue];
            left += tally.devices[device].queues[queue];
        }
        if (plan->sweep->record_devices)
            finish_device(plan, instance, &tally, device, own, slots);
    }
    const double backlog = (double)summed / (double)slots;
    const double delivered = (double)*tally.delivered / (double)slots;
    *entry(plan, instance, Q_QUALITY) = reward / (double)slots;
    *entry(plan, instance, Q_BACKLOG) = backlog;
    *entry(plan, instance, Q_DELAY) = delivered > 0 ? backlog / delivered
                                      : backlog > 0 ? INFINITY
                                                    : NAN;
    *entry(plan, instance, Q_ADMITTED) = (double)admitted / (double)slots;
    *entry(plan, instance, Q_DELIVERED) = delivered;
    *entry(plan, instance, Q_RELAYED) = (double)*tally.relayed / (double)slots;
    *entry(plan, instance, Q_FINAL_BACKLOG) = (double)left;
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

static void finish_problem(const struct plan *plan, const struct instance *instance,
                           uint64_t slots) {
    const struct problem *problem = instance->scenario->problem;
    const struct problem_tally tally = problem_tally(problem, instance->tally);
    double *mean = entry(plan, instance, Q_X_MEAN);
    double *last = entry(plan, instance, Q_X_LAST);
    double *duals = entry(plan, instance, Q_DUAL);
    for (size_t i = 0; i < problem->variable_count; i++) {
        mean[i] = problem->variables[i].box_lower + tally.sums[i] / (double)slots;
        last[i] = problem->variables[i].box_lower + tally.x[i];
    }
    assess(problem, mean, duals, entry(plan, instance, Q_OBJECTIVE),
           entry(plan, instance, Q_VIOLATION));
    assess(problem, last, duals, entry(plan, instance, Q_LAST_OBJECTIVE),
           entry(plan, instance, Q_LAST_VIOLATION));
    const double v = plan->sweep->v.values[instance->v];
    problem_user_queues(problem, tally.queues, duals);
    for (size_t row = 0; row < problem->constraint_count; row++)
        duals[row] = v > 0 ? (problem->minimize ? 0 - duals[row] : duals[row]) / v : NAN;
}

void row_finish(const struct plan *plan, const struct instance *instance) {
    const struct sweep *sweep = plan->sweep;
    const uint64_t slots = sweep->slots[instance->v];
    if (sweep->window && slots % sweep->window)
        row_close_window(plan, instance, slots / sweep->window,
                         tally_window(instance->scenario, instance->tally));
    (instance->scenario->network ? finish_network : finish_problem)(plan, instance,
                                                                    slots - sweep->warmup);
}
