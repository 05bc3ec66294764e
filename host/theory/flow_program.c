#include "theory/flow_program.h"

#include <math.h>

#include "model/limits.h"

enum { MOST_GENERATED = 20000 };

/* GLPK counts from 1, in rows, in columns and in the arrays that it is given. */
static int flow_row(size_t device, enum queue queue) {
    return (int)(device * QUEUES + queue) + 1;
}

struct column {
    struct flow_program *program;
    int count;
};

static void enter(struct column *column, int row, double value) {
    if (!row || value == 0)
        return;
    column->program->indices[++column->count] = row;
    column->program->values[column->count] = value;
}

/* Adds the column entered so far, and starts the next. */
static int add_column(struct column *column, double upper) {
    const struct flow_program *program = column->program;
    const int number = glp_add_cols(program->lp, 1);
    bound_column(program->lp, number, 0, upper);
    glp_set_mat_col(program->lp, number, column->count, program->indices, program->values);
    column->count = 0;
    return number;
}

static int add_rows(glp_prob *lp, size_t count, double upper) {
    const int first = glp_add_rows(lp, (int)count);
    for (int i = 0; i < (int)count; i++)
        bound_row(lp, first + i, -INFINITY, upper);
    return first;
}

/* Only the upper concave envelope of (data, reward) matters on average. Its edges, each taken in
 * part or whole, need no row of their own: the steeper is always taken first. */
static void add_report(struct flow_program *program, size_t event_class, size_t device) {
    const struct network *network = program->network;
    const struct report *report = network_report(network, event_class, device);
    const struct menu *menu = &network->menus[report->menu];
    const double chance = network->class_probabilities[event_class] * report->observed;
    struct format at = {0, 0};
    for (;;) {
        const struct format *next = NULL;
        for (const struct format *format = menu->formats; format < menu->formats + menu->count;
             format++)
            if (format->reward > at.reward && format->data >= at.data &&
                (!next || (format->reward - at.reward) * (next->data - at.data) >
                              (next->reward - at.reward) * (format->data - at.data)))
                next = format;
        if (!next)
            return;
        struct column column = {program, 0};
        enter(&column, flow_row(device, INPUT_QUEUE), (next->data - at.data) / program->data_unit);
        program->quality_columns = add_column(&column, chance);
        program->rewards[program->quality_columns] =
            (next->reward - at.reward) / program->reward_unit;
        at = *next;
    }
}

static void add_moves(struct flow_program *program, size_t device) {
    const struct device *own = &program->network->devices[device];
    struct column column = {program, 0};
    for (enum queue queue = UPLINK_QUEUE; queue <= RELAY_QUEUE; queue++) {
        enter(&column, flow_row(device, INPUT_QUEUE), -1);
        enter(&column, flow_row(device, queue), 1);
        add_column(&column, (queue == UPLINK_QUEUE ? own->max_to_uplink : own->max_to_relay) /
                                program->data_unit);
    }
    if (!own->outgoing)
        bound_row(program->lp, flow_row(device, RELAY_QUEUE), -INFINITY, INFINITY);
}

static void add_rates(struct flow_program *program, enum side side) {
    const struct network *network = program->network;
    const size_t count = side_count(network, side);
    if (program->exact && network->access[side].rule != ACCESS_ORTHOGONAL) {
        program->first_shared_row[side] = add_rows(program->lp, count + 1, 0);
        bound_row(program->lp, program->first_shared_row[side] + (int)count, -INFINITY, 1);
    }
    const int shared = program->first_shared_row[side];
    struct column column = {program, 0};
    for (size_t i = 0; i < count; i++) {
        if (side == LINKS)
            enter(&column, flow_row(network->links[i].from, RELAY_QUEUE), -1);
        enter(&column, flow_row(side == LINKS ? network->links[i].to : i, UPLINK_QUEUE),
              side == LINKS ? 1 : -1);
        enter(&column, shared ? shared + (int)i : 0, 1);
        add_column(&column, carrier_channel(network, carrier_of(network, side, i))->mean /
                                program->data_unit);
    }
}

static void choose_units(struct flow_program *program) {
    const struct network *network = program->network;
    double rate = 0;
    double reward = 0;
    for (size_t device = 0; device < network->device_count; device++)
        rate = fmax(rate, carrier_channel(network, device)->mean);
    for (size_t i = 0; i < network->menu_count; i++)
        for (size_t j = 0; j < network->menus[i].count; j++)
            reward = fmax(reward, network->menus[i].formats[j].reward);
    /* Powers of two, so that scaling rounds nothing. */
    program->data_unit = rate > 1e-6 ? ldexp(1, ilogb(rate)) : 1;
    program->reward_unit = reward > 0 ? ldexp(1, ilogb(reward)) : 1;
}

ds_status flow_program_build(struct flow_program *program, ds_error *error) {
    const struct network *network = program->network;
    const size_t longest = QUEUES * carrier_count(network) + 2;
    NEW(program->arena, program->indices, longest, error);
    NEW(program->arena, program->values, longest, error);
    NEW(program->arena, program->prices, longest, error);
    NEW(program->arena, program->means, longest, error);
    NEW(program->arena, program->rewards, network->report_formats + 1, error);
    program->exact = true;
    for (enum side side = 0; side < SIDES && program->exact; side++) {
        if (network->access[side].rule == ACCESS_ORTHOGONAL)
            continue;
        TRY(joint_states_list(program->arena, network, side, &program->states[side], error));
        program->exact = program->states[side].count > 0;
    }
    choose_units(program);
    glp_set_obj_dir(program->lp, GLP_MAX);
    add_rows(program->lp, (size_t)network->device_count * QUEUES, 0);
    for (size_t device = 0; device < network->device_count; device++)
        for (size_t event_class = 0; event_class < network->class_count; event_class++)
            add_report(program, event_class, device);
    for (size_t device = 0; device < network->device_count; device++)
        add_moves(program, device);
    add_rates(program, UPLINKS);
    add_rates(program, LINKS);
    struct column column = {program, 0};
    for (int row = 1; row <= (int)network->device_count * QUEUES; row++)
        enter(&column, row, 1);
    program->slack_column = add_column(&column, 0);
    return DRIFTSWEEP_OK;
}

/* Adds the best scheduling rule at the current prices, if it would improve the objective. */
static bool generate(struct flow_program *program, enum side side) {
    const int first = program->first_shared_row[side];
    const int count = (int)side_count(program->network, side);
    if (!first)
        return false;
    for (int i = 0; i < count; i++)
        program->prices[i] = fmax(glp_get_row_dual(program->lp, first + i), 0);
    joint_states_best_rates(&program->states[side], program->prices, program->means);
    struct column column = {program, 0};
    double worth = 0;
    for (int i = 0; i < count; i++) {
        worth += program->prices[i] * program->means[i] / program->data_unit;
        enter(&column, first + i, -program->means[i] / program->data_unit);
    }
    /* Looser than the simplex method's own tolerance, or it would leave the column unused. */
    if (worth <= glp_get_row_dual(program->lp, first + count) + 3e-7)
        return false;
    enter(&column, first + count, 1);
    add_column(&column, INFINITY);
    return true;
}

static double optimise(struct flow_program *program) {
    for (int round = 0; round < MOST_GENERATED && solve(program->lp) == SOLVED; round++) {
        const bool for_uplinks = generate(program, UPLINKS);
        const bool for_links = generate(program, LINKS);
        if (!for_uplinks && !for_links)
            return glp_get_obj_val(program->lp);
    }
    return NAN;
}

static void aim(const struct flow_program *program, bool at_quality) {
    for (int column = 1; column <= program->quality_columns; column++)
        glp_set_obj_coef(program->lp, column, at_quality ? program->rewards[column] : 0);
    glp_set_obj_coef(program->lp, program->slack_column, !at_quality);
}

double flow_best_quality(struct flow_program *program, double slack) {
    aim(program, true);
    bound_column(program->lp, program->slack_column, slack / program->data_unit,
                 slack / program->data_unit);
    return optimise(program) * program->reward_unit;
}

double flow_largest_slack(struct flow_program *program) {
    aim(program, false);
    bound_column(program->lp, program->slack_column, 0, INFINITY);
    return optimise(program) * program->data_unit;
}
