/* Linear programs, as a kind of sweep. */
#include "kinds/program/program.h"
#include "kinds/program/read_problem.h"

static const char *policy_name(uint32_t policy) {
    switch ((enum program_policy)policy) {
    case PROGRAM_QUADRATIC:
        return "quadratic";
    case PROGRAM_MAX_WEIGHT:
        return "max-weight";
    case PROGRAM_DAMPED:
        return "damped";
    case PROGRAM_PROXIMAL:
        return "proximal";
    }
    return NULL;
}

static ds_status add_steps(struct reader *reader, const struct sweep *sweep,
                           const struct problem **problem) {
    for (size_t i = 0; i < sweep->v.count; i++)
        if (sweep->v.values[i] < 1e-30)
            return REFUSE(reader->error, sweep->v_place,
                          "the proximal policy divides by V, so V must be from 1e-30");
    struct problem *copy;
    NEED(copy, arena_copy(reader->arena, *problem, sizeof *copy), reader->error);
    *problem = copy;
    return problem_find_steps(reader->arena, &reader->scratch, &copy->standard, reader->error);
}

static ds_status read_scenario(struct reader *reader, const struct sweep *sweep,
                               const struct node *node, struct scenario *scenario) {
    const struct problem *problem;
    TRY(read_problem(reader, node, &problem));
    for (size_t i = 0; i < sweep->policy_count; i++)
        if (sweep->policies[i] == PROGRAM_PROXIMAL)
            TRY(add_steps(reader, sweep, &problem));
    const struct sparse *rows = &problem->standard.rows;
    const double variables = (double)problem->variable_count;
    scenario->body = problem;
    scenario->demands =
        (struct demands){.work = variables,
                         .cost = 2 * variables + (double)rows->count + rows->starts[rows->count],
                         .state_words = problem_state_words(problem)};
    return DRIFTSWEEP_OK;
}

static const struct sample_sweep samples[] = {
    {"linear program",
     "slots: 1e9\npolicy: [quadratic, proximal]\nV: {from: 1, to: 8192, step: 1}\nproblems:\n  "
     "small:\n"
     "    {maximize: [2, 1, 3, 1], A: [[1, 1, 2, 0], [5, 3, 0, 1], [1, 0, 1, 4]], b: [4, 15, 9], "
     "x_max: 10}\n",
     NULL},
    {NULL, NULL, NULL},
};

const struct kind program_kind = {
    .names = {.stored = "program",
              .title = "linear programs",
              .scenario = "problem",
              .scenarios = "problems",
              .scenario_long_name = "linear program",
              .work_unit = "variable-iterations"},
    .reading = {.policy_name = policy_name, .read = read_scenario, .describe = describe_problem},
    .results = {.small_arrays = (const char *const[]){"x_mean", "x_last", NULL},
                .declare = program_declare,
                .write_scenario = program_write_scenario},
    .state = {.longest_slice = 8,
              .end_warmup = program_end_warmup,
              .finish = program_finish,
              .advance = program_advance},
    .kernels = {.needs_fp64 = true,

                .pack = program_pack,
                .collect_series = program_collect_series,
                .unpack = program_unpack,
                .has_device_layout = true},
    .commands = {.samples = samples,
                 .check = program_check,
                 .trace = program_trace,
                 .summariser = &program_summariser},
};
