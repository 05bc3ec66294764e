#include "plan/quantities.h"

#define SCENARIO ALONG(DIM_SCENARIO)
#define SCENARIO_V (SCENARIO | ALONG(DIM_V))
#define LP (SCENARIO_V | ALONG(DIM_POLICY))
#define RUN (LP | ALONG(DIM_SEED))
#define DEVICE ALONG(DIM_DEVICE)
#define VARIABLE ALONG(DIM_VARIABLE)

#define NETWORK_TOTAL OF_INSTANCE, REAL, RUN, OF_NETWORKS
#define DEVICE_RESULT OF_INSTANCE, REAL, RUN | DEVICE, OF_NETWORKS | WITH_DEVICES
#define NETWORK_SERIES OF_INSTANCE, REAL, RUN | ALONG(DIM_WINDOW), OF_NETWORKS | WITH_SERIES
#define PROBLEM_TOTAL OF_INSTANCE, REAL, LP, OF_PROBLEMS
#define NETWORK_THEORY (OF_NETWORKS | WITH_THEORY)
#define QUEUE_LIMIT OF_SCENARIO, REAL, LP | DEVICE, NETWORK_THEORY | WITH_DEVICES

const struct quantity quantities[QUANTITIES] = {
    [Q_TOPOLOGY] = {"topology", SCALE, TEXT, SCENARIO, OF_NETWORKS, "1", "topology"},
    [Q_PROBLEM] = {"problem", SCALE, TEXT, SCENARIO, OF_PROBLEMS, "1", "linear program"},
    [Q_POLICY] = {"policy", SCALE, TEXT, ALONG(DIM_POLICY), 0, "1", "policy"},
    [Q_V] = {"V", SCALE, REAL, ALONG(DIM_V), 0, "1", "trade-off parameter V"},
    [Q_SEED] = {"seed", SCALE, WHOLE, ALONG(DIM_SEED), OF_NETWORKS, "1", "random seed"},
    [Q_DEVICE] = {"device", SCALE, WHOLE, DEVICE, OF_NETWORKS | WITH_DEVICES, "1", "device"},
    [Q_FORMAT] = {"format", SCALE, WHOLE, ALONG(DIM_FORMAT), OF_NETWORKS | WITH_DEVICES, "1",
                  "format; 0 is blank"},
    [Q_VARIABLE] = {"variable", SCALE, WHOLE, VARIABLE, OF_PROBLEMS, "1", "variable"},
    [Q_CONSTRAINT] = {"constraint", SCALE, WHOLE, ALONG(DIM_CONSTRAINT), OF_PROBLEMS, "1",
                      "constraint"},
    [Q_WINDOW] = {"window", SCALE, WHOLE, ALONG(DIM_WINDOW), WITH_SERIES, "slot",
                  "first slot of the window"},
    [Q_SLACK] = {"slack", SCALE, REAL, ALONG(DIM_SLACK), WITH_SLACK, "data/slot", "Slater slack"},
    [Q_INPUT_FILE] = {"input_file", SCALE, TEXT, ALONG(DIM_INPUT), WITH_INPUTS, "1",
                      "input file, as the sweep names it"},

    [Q_SLOTS] = {"slots", COORDINATE, WHOLE, ALONG(DIM_V), 0, "slot",
                 "slots or iterations, warm-up included"},
    [Q_EPSILON] = {"epsilon", COORDINATE, REAL, ALONG(DIM_V), WITH_EPSILON, "1", "accuracy, 1/V"},
    [Q_SWEEP] = {"sweep", CONSTANT, TEXT, 0, 0, "1", "the sweep as run"},
    [Q_INPUT_SHA256] = {"input_sha256", CONSTANT, TEXT, ALONG(DIM_INPUT), WITH_INPUTS, "1",
                        "SHA-256 of the input file"},

    [Q_QUALITY] = {"quality", NETWORK_TOTAL, "reward/slot", "mean quality of information"},
    [Q_BACKLOG] = {"backlog", NETWORK_TOTAL, "data", "mean total backlog"},
    [Q_DELAY] = {"delay", NETWORK_TOTAL, "slot", "mean delay, by Little's law"},
    [Q_ADMITTED] = {"admitted", NETWORK_TOTAL, "data/slot", "data admitted"},
    [Q_DELIVERED] = {"delivered", NETWORK_TOTAL, "data/slot", "data delivered"},
    [Q_RELAYED] = {"relayed", NETWORK_TOTAL, "data/slot", "data sent over links"},
    [Q_FINAL_BACKLOG] = {"final_backlog", NETWORK_TOTAL, "data",
                         "total backlog after the last slot"},
    [Q_DEVICE_QUALITY] = {"device_quality", DEVICE_RESULT, "reward/slot",
                          "mean quality of a device"},
    [Q_INPUT_BACKLOG] = {"input_backlog", DEVICE_RESULT, "data", "mean input queue K"},
    [Q_UPLINK_BACKLOG] = {"uplink_backlog", DEVICE_RESULT, "data", "mean uplink queue Q"},
    [Q_RELAY_BACKLOG] = {"relay_backlog", DEVICE_RESULT, "data", "mean relay queue J"},
    [Q_INPUT_PEAK] = {"input_peak", DEVICE_RESULT, "data", "largest input queue K"},
    [Q_UPLINK_PEAK] = {"uplink_peak", DEVICE_RESULT, "data", "largest uplink queue Q"},
    [Q_RELAY_PEAK] = {"relay_peak", DEVICE_RESULT, "data", "largest relay queue J"},
    [Q_FORMAT_SHARE] = {"format_share", OF_INSTANCE, REAL, RUN | DEVICE | ALONG(DIM_FORMAT),
                        OF_NETWORKS | WITH_DEVICES, "1",
                        "share of all measured slots in which the format was chosen"},
    [Q_QUALITY_SERIES] = {"quality_series", NETWORK_SERIES, "reward/slot",
                          "mean quality in the window"},
    [Q_BACKLOG_SERIES] = {"backlog_series", NETWORK_SERIES, "data",
                          "mean total backlog in the window"},

    [Q_OBJECTIVE] = {"objective", PROBLEM_TOTAL, "1", "objective of the mean x"},
    [Q_VIOLATION] = {"violation", PROBLEM_TOTAL, "1", "largest constraint violation of the mean x"},
    [Q_LAST_OBJECTIVE] = {"last_objective", PROBLEM_TOTAL, "1", "objective of the last x"},
    [Q_LAST_VIOLATION] = {"last_violation", PROBLEM_TOTAL, "1",
                          "largest constraint violation of the last x"},
    [Q_X_MEAN] = {"x_mean", OF_INSTANCE, REAL, LP | VARIABLE, OF_PROBLEMS, "1", "mean x"},
    [Q_X_LAST] = {"x_last", OF_INSTANCE, REAL, LP | VARIABLE, OF_PROBLEMS, "1", "last x"},
    [Q_X_SERIES] = {"x_series", OF_INSTANCE, REAL, LP | VARIABLE | ALONG(DIM_WINDOW),
                    OF_PROBLEMS | WITH_SERIES, "1", "mean x in the window"},
    [Q_DUAL] = {"dual", OF_INSTANCE, REAL, LP | ALONG(DIM_CONSTRAINT), OF_PROBLEMS, "1",
                "final Z/V, as the objective's change per unit of the row's bound"},

    [Q_DESCRIPTION] = {"description", OF_SCENARIO, TEXT, SCENARIO, 0, "1",
                       "the expanded model, as JSON"},
    [Q_MODEL_SHA256] = {"model_sha256", OF_SCENARIO, TEXT, SCENARIO, 0, "1",
                        "SHA-256 of all in the model that affects results"},
    [Q_DEVICES] = {"devices", OF_SCENARIO, WHOLE, SCENARIO, OF_NETWORKS, "1", "number of devices"},
    [Q_VARIABLE_NAME] = {"variable_name", OF_SCENARIO, TEXT, SCENARIO | VARIABLE, OF_PROBLEMS, "1",
                         "name of the variable"},
    [Q_CONSTRAINT_NAME] = {"constraint_name", OF_SCENARIO, TEXT, SCENARIO | ALONG(DIM_CONSTRAINT),
                           OF_PROBLEMS, "1", "name of the constraint"},
    [Q_OBJECTIVE_CONSTANT] = {"objective_constant", OF_SCENARIO, REAL, SCENARIO, OF_PROBLEMS, "1",
                              "constant term, included in every objective"},
    [Q_DAMPING] = {"damping", OF_SCENARIO, REAL, SCENARIO, OF_PROBLEMS, "1",
                   "the damped policy's lambda"},
    [Q_OPTIMUM] = {"optimum", OF_SCENARIO, REAL, SCENARIO, WITH_THEORY, "1",
                   "best stationary quality, or best objective in the box"},
    [Q_OPTIMUM_IS_EXACT] = {"optimum_is_exact", OF_SCENARIO, WHOLE, SCENARIO, NETWORK_THEORY, "1",
                            "1 if the optimum is exact, 0 if it is an upper bound"},
    [Q_DRIFT_CONSTANT] = {"drift_constant", OF_SCENARIO, REAL, SCENARIO, WITH_THEORY, "1",
                          "the paper's constant E"},
    [Q_QUALITY_BOUND] = {"quality_bound", OF_SCENARIO, REAL, SCENARIO_V, NETWORK_THEORY,
                         "reward/slot", "lower bound on long-run quality"},
    [Q_BACKLOG_BOUND] = {"backlog_bound", OF_SCENARIO, REAL, SCENARIO_V, NETWORK_THEORY, "data",
                         "upper bound on long-run backlog"},
    [Q_SLACK_QUALITY] = {"slack_quality", OF_SCENARIO, REAL, SCENARIO | ALONG(DIM_SLACK),
                         WITH_SLACK, "reward/slot",
                         "best stationary quality that leaves this slack"},
    [Q_SLACK_BOUND] = {"slack_bound", OF_SCENARIO, REAL, SCENARIO_V | ALONG(DIM_SLACK), WITH_SLACK,
                       "data", "upper bound on long-run backlog from this slack"},
    [Q_INPUT_LIMIT] = {"input_limit", QUEUE_LIMIT, "data", "worst-case input queue K"},
    [Q_UPLINK_LIMIT] = {"uplink_limit", QUEUE_LIMIT, "data", "worst-case uplink queue Q"},
    [Q_RELAY_LIMIT] = {"relay_limit", QUEUE_LIMIT, "data", "worst-case relay queue J"},
    [Q_FEASIBLE] = {"feasible", OF_SCENARIO, WHOLE, SCENARIO, OF_PROBLEMS | WITH_THEORY, "1",
                    "1 if feasible in the box, 0 if not, -1 if neither could be verified"},
    [Q_OPTIMUM_WITHOUT_BOX] = {"optimum_without_box", OF_SCENARIO, REAL, SCENARIO,
                               OF_PROBLEMS | WITH_THEORY, "1", "best objective with no x_max"},
};
