/* Everything that a results file can hold. docs/results.md describes the same list. */
#ifndef PLAN_QUANTITIES_H
#define PLAN_QUANTITIES_H

#include <stdbool.h>
#include <stddef.h>

/* A quantity's dimensions come in this order. The first four are an instance's axes. */
enum dimension {
    DIM_SCENARIO,
    DIM_POLICY,
    DIM_V,
    DIM_SEED,
    DIM_DEVICE,
    DIM_FORMAT,
    DIM_VARIABLE,
    DIM_CONSTRAINT,
    DIM_WINDOW,
    DIM_SLACK,
    DIM_INPUT,
    DIMENSIONS
};

/* A quantity is stored if the sweep has everything that it needs. */
enum need {
    OF_NETWORKS = 1,
    OF_PROBLEMS = 2,
    WITH_DEVICES = 4,
    WITH_SERIES = 8,
    WITH_THEORY = 16,
    WITH_SLACK = 32,
    WITH_EPSILON = 64,
    WITH_INPUTS = 128,
};

enum value_type { REAL, WHOLE, TEXT }; /* double, int64_t and const char * */

enum role {
    SCALE,      /* labels a dimension, whose name it gives */
    COORDINATE, /* also labels one */
    CONSTANT,   /* the same in every shard */
    OF_SCENARIO,
    OF_INSTANCE,
};

struct quantity {
    const char *name;
    enum role role;
    enum value_type type;
    unsigned dimensions; /* a bit for each */
    unsigned needs;
    const char *units;
    const char *long_name;
};

/* Where there is one for each queue, they run in the order of enum queue. */
enum quantity_id {
    Q_TOPOLOGY,
    Q_PROBLEM,
    Q_POLICY,
    Q_V,
    Q_SEED,
    Q_DEVICE,
    Q_FORMAT,
    Q_VARIABLE,
    Q_CONSTRAINT,
    Q_WINDOW,
    Q_SLACK,
    Q_INPUT_FILE,
    Q_SLOTS,
    Q_EPSILON,
    Q_SWEEP,
    Q_INPUT_SHA256,
    Q_QUALITY,
    Q_BACKLOG,
    Q_DELAY,
    Q_ADMITTED,
    Q_DELIVERED,
    Q_RELAYED,
    Q_FINAL_BACKLOG,
    Q_DEVICE_QUALITY,
    Q_INPUT_BACKLOG,
    Q_UPLINK_BACKLOG,
    Q_RELAY_BACKLOG,
    Q_INPUT_PEAK,
    Q_UPLINK_PEAK,
    Q_RELAY_PEAK,
    Q_FORMAT_SHARE,
    Q_QUALITY_SERIES,
    Q_BACKLOG_SERIES,
    Q_OBJECTIVE,
    Q_VIOLATION,
    Q_LAST_OBJECTIVE,
    Q_LAST_VIOLATION,
    Q_X_MEAN,
    Q_X_LAST,
    Q_X_SERIES,
    Q_DUAL,
    Q_DESCRIPTION,
    Q_MODEL_SHA256,
    Q_DEVICES,
    Q_VARIABLE_NAME,
    Q_CONSTRAINT_NAME,
    Q_OBJECTIVE_CONSTANT,
    Q_DAMPING,
    Q_OPTIMUM,
    Q_OPTIMUM_IS_EXACT,
    Q_DRIFT_CONSTANT,
    Q_QUALITY_BOUND,
    Q_BACKLOG_BOUND,
    Q_SLACK_QUALITY,
    Q_SLACK_BOUND,
    Q_INPUT_LIMIT,
    Q_UPLINK_LIMIT,
    Q_RELAY_LIMIT,
    Q_FEASIBLE,
    Q_OPTIMUM_WITHOUT_BOX,
    QUANTITIES
};

extern const struct quantity quantities[QUANTITIES];

#define ALONG(dimension) (1U << (dimension))

#endif
