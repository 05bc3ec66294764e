#include "plan/shape.h"

#include "support/integers.h"

struct shape shape_of(const struct sweep *sweep) {
    struct shape shape = {.sizes = {
                              [DIM_SCENARIO] = sweep->scenario_count,
                              [DIM_POLICY] = sweep->policy_count,
                              [DIM_V] = sweep->v.count,
                              [DIM_SEED] = sweep->seeds.count,
                              [DIM_WINDOW] = divide_up(sweep->most_slots, sweep->window),
                              [DIM_SLACK] = sweep->slacks.count,
                              [DIM_INPUT] = sweep->file_count,
                          }};
    uint64_t *sizes = shape.sizes;
    for (size_t i = 0; i < sweep->scenario_count; i++) {
        const struct network *network = sweep->scenarios[i].network;
        const struct problem *problem = sweep->scenarios[i].problem;
        if (network) {
            sizes[DIM_DEVICE] = larger(sizes[DIM_DEVICE], network->device_count);
            sizes[DIM_FORMAT] = larger(sizes[DIM_FORMAT], network->most_formats + 1);
        } else {
            sizes[DIM_VARIABLE] = larger(sizes[DIM_VARIABLE], problem->variable_count);
            sizes[DIM_CONSTRAINT] = larger(sizes[DIM_CONSTRAINT], problem->constraint_count);
        }
    }
    for (size_t i = 0; i < DIMENSIONS; i++)
        sizes[i] = larger(sizes[i], 1);

    const unsigned met =
        (sweep->kind == NETWORK_SWEEP ? OF_NETWORKS : OF_PROBLEMS) |
        (sweep->record_devices ? WITH_DEVICES : 0) | (sweep->window ? WITH_SERIES : 0) |
        (sweep->record_theory ? WITH_THEORY : 0) | (sweep->slacks.count ? WITH_SLACK : 0) |
        (sweep->epsilons ? WITH_EPSILON : 0) | (sweep->file_count ? WITH_INPUTS : 0);
    for (size_t i = 0; i < QUANTITIES; i++)
        shape.has[i] = !(quantities[i].needs & ~met);
    shape_lay_out(&shape);
    return shape;
}

void shape_lay_out(struct shape *shape) {
    shape->row_width = 0;
    for (size_t i = 0; i < QUANTITIES; i++) {
        shape->offsets[i] = shape->row_width;
        if (shape_has_row_entry(shape, i))
            shape->row_width += shape_values(shape, quantities[i].dimensions, DIM_DEVICE);
    }
}

uint64_t shape_values(const struct shape *shape, unsigned dimensions, size_t first) {
    uint64_t values = 1;
    for (size_t i = first; i < DIMENSIONS; i++)
        values *= dimensions & ALONG(i) ? shape->sizes[i] : 1;
    return values;
}

bool shape_has_row_entry(const struct shape *shape, size_t quantity) {
    return shape->has[quantity] && quantities[quantity].role == OF_INSTANCE;
}
