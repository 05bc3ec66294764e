#include "kinds/topology/theory/flow_program.h"

#include <math.h>

#include "kinds/topology/limits.h"

enum { MOST_GENERATED = 20000 };
/* No scheduling rule is left that would add more than this share of the objective. */
static const double GENERATED_ENOUGH = 1e-9;

static size_t flow_row(size_t device, enum queue queue) {
    return device * QUEUES + queue;
}

/* Only the upper concave envelope of (data, reward) matters on average. Its edges, each taken in
 * part or whole, need no row of their own: the steeper is always taken first. */
static void add_observer(struct flow_program *program, size_t event_class, size_t device) {
    const struct network *network = program->network;
    const struct observer *observer = network_observer(network, event_class, device);
    const struct format_list *format_list = &network->format_lists[observer->format_list];
    const double chance = network->class_probabilities[event_class] * observer->observed;
    struct format at = {0, 0};
    while (chance > 0) {
        const struct format *next = NULL;
        for (const struct format *format = format_list->formats;
             format < format_list->formats + format_list->count; format++)
            if (format->reward > at.reward && format->data >= at.data &&
                (!next || (format->reward - at.reward) * (next->data - at.data) >
                              (next->reward - at.reward) * (format->data - at.data)))
                next = format;
        if (!next)
            return;
        lp_add_entry(&program->lp, flow_row(device, INPUT_QUEUE), next->data - at.data);
        lp_add_column(&program->lp, 0, 0, chance);
        program->rewards[program->quality_columns++] = next->reward - at.reward;
        at = *next;
    }
}

static void add_moves(struct flow_program *program, size_t device) {
    const struct device *own = &program->network->devices[device];
    for (enum queue queue = UPLINK_QUEUE; queue <= RELAY_QUEUE; queue++) {
        lp_add_entry(&program->lp, flow_row(device, INPUT_QUEUE), -1);
        lp_add_entry(&program->lp, flow_row(device, queue), 1);
        lp_add_column(&program->lp, 0, 0,
                      queue == UPLINK_QUEUE ? own->max_to_uplink : own->max_to_relay);
    }
}

static void add_rates(struct flow_program *program, enum hop_type type) {
    const struct network *network = program->network;
    struct lp *lp = &program->lp;
    const size_t count = hop_type_count(network, type);
    const bool shared = program->exact && network->access[type].rule != ACCESS_ORTHOGONAL;
    program->first_shared_row[type] = shared ? lp->row_count : 0;
    for (size_t i = 0; i < count; i++) {
        if (type == LINKS) {
            lp_add_entry(lp, flow_row(network->links[i].from, RELAY_QUEUE), -1);
            lp_add_entry(lp, flow_row(network->links[i].to, UPLINK_QUEUE), 1);
        } else {
            lp_add_entry(lp, flow_row(i, UPLINK_QUEUE), -1);
        }
        if (shared)
            lp_add_entry(lp, lp_add_row(lp, -INFINITY, 0), 1);
        lp_add_column(lp, 0, 0, hop_channel(network, hop_of(network, type, i))->mean);
    }
    if (shared)
        lp_add_row(lp, -INFINITY, 1);
}

ds_status flow_program_build(struct flow_program *program, ds_error *error) {
    const struct network *network = program->network;
    struct lp *lp = &program->lp;
    NEW(program->arena, program->prices, hop_count(network), error);
    NEW(program->arena, program->means, hop_count(network), error);
    NEW(program->arena, program->rewards, network->observer_formats, error);
    program->exact = true;
    for (enum hop_type type = 0; type < HOP_TYPES && program->exact; type++) {
        if (network->access[type].rule == ACCESS_ORTHOGONAL)
            continue;
        TRY(joint_states_list(program->arena, network, type, &program->states[type], error));
        program->exact = program->states[type].count > 0;
    }
    for (size_t device = 0; device < network->device_count; device++) {
        for (enum queue queue = 0; queue < QUEUES; queue++) {
            const bool unused = queue == RELAY_QUEUE && !network->devices[device].outgoing;
            lp_add_row(lp, -INFINITY, unused ? INFINITY : 0);
        }
        for (size_t event_class = 0; event_class < network->class_count; event_class++)
            add_observer(program, event_class, device);
    }
    for (size_t device = 0; device < network->device_count; device++)
        add_moves(program, device);
    add_rates(program, UPLINKS);
    add_rates(program, LINKS);
    for (size_t row = 0; row < (size_t)network->device_count * QUEUES; row++)
        lp_add_entry(lp, row, 1);
    program->slack_column = lp_add_column(lp, 0, 0, 0);
    return lp_check(lp, error);
}

/* Rounding can make a rule seem worth more than its price when the program already has it. */
static bool has_rule(const struct flow_program *program, size_t first_row, size_t count) {
    const struct lp *lp = &program->lp;
    for (size_t j = program->slack_column + 1; j < lp->column_count; j++) {
        const struct lp_entry *entry = lp_entries(lp) + lp_columns(lp)[j].first_entry;
        size_t i = 0;
        for (; i < count; i++) {
            const double mean = entry->row == first_row + i ? -(entry++)->value : 0;
            if (mean != program->means[i])
                break;
        }
        if (i == count && entry->row == first_row + count)
            return true;
    }
    return false;
}

/* Adds the best scheduling rule at the current prices, if it is worth enough. The mix has a total
 * weight of 1, so no rule can raise the objective by more than its worth less the mix's price. */
static bool generate(struct flow_program *program, enum hop_type type) {
    struct lp *lp = &program->lp;
    const size_t first = program->first_shared_row[type];
    const size_t count = hop_type_count(program->network, type);
    if (!first)
        return false;
    for (size_t i = 0; i < count; i++)
        program->prices[i] = fmax(lp_rows(lp)[first + i].dual, 0);
    joint_states_best_rates(&program->states[type], program->prices, program->means);
    double worth = 0;
    for (size_t i = 0; i < count; i++)
        worth += program->prices[i] * program->means[i];
    const double gain = worth - lp_rows(lp)[first + count].dual;
    if (gain <= GENERATED_ENOUGH * lp->objective + lp->negligible ||
        has_rule(program, first, count))
        return false;
    for (size_t i = 0; i < count; i++)
        lp_add_entry(lp, first + i, -program->means[i]);
    lp_add_entry(lp, first + count, 1);
    lp_add_column(lp, 0, 0, INFINITY);
    return true;
}

static ds_status optimise(struct flow_program *program, double *optimum, ds_error *error) {
    *optimum = NAN;
    for (int round = 0; round < MOST_GENERATED; round++) {
        enum verdict verdict;
        TRY(lp_solve(&program->lp, &verdict, error));
        if (verdict != SOLVED)
            break;
        const bool for_uplinks = generate(program, UPLINKS);
        const bool for_links = generate(program, LINKS);
        if (!for_uplinks && !for_links) {
            *optimum = program->lp.objective;
            break;
        }
    }
    return DRIFTSWEEP_OK;
}

static void aim(struct flow_program *program, bool at_quality, double least_slack,
                double most_slack) {
    struct lp_column *columns = lp_columns(&program->lp);
    for (size_t column = 0; column < program->quality_columns; column++)
        columns[column].cost = at_quality ? program->rewards[column] : 0;
    columns[program->slack_column].cost = at_quality ? 0 : 1;
    columns[program->slack_column].lower = least_slack;
    columns[program->slack_column].upper = most_slack;
}

ds_status flow_best_quality(struct flow_program *program, double slack, double negligible,
                            double *quality, ds_error *error) {
    aim(program, true, slack, slack);
    program->lp.negligible = negligible;
    return optimise(program, quality, error);
}

ds_status flow_largest_slack(struct flow_program *program, double *slack, ds_error *error) {
    aim(program, false, 0, INFINITY);
    program->lp.negligible = 0;
    return optimise(program, slack, error);
}
