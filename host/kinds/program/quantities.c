/* What the results of linear programs hold. docs/results.md describes the same list. */
#include "kinds/program/program.h"
#include "kinds/program/theory.h"
#include "support/integers.h"
#include "sweep/declare.h"

static size_t add_result(struct schema *schema, bool present, const char *name,
                         const char *dimensions, const char *long_name) {
    return schema_add(
        schema, (struct declaration){name, OF_INSTANCE, REAL, dimensions, "1", long_name}, present);
}

static void declare_dimensions(const struct sweep *sweep, struct schema *schema) {
    const struct known_values from_one = {.first = 1, .step = 1};
    uint64_t variables = 1;
    uint64_t constraints = 1;
    for (size_t i = 0; i < sweep->scenario_count; i++) {
        const struct problem *problem = sweep->scenarios[i].body;
        variables = larger(variables, problem->variable_count);
        constraints = larger(constraints, problem->constraint_count);
    }
    schema_add_dimension(schema,
                         (struct declaration){"variable", SCALE, WHOLE, "", "1", "variable"},
                         variables, from_one);
    schema_add_dimension(schema,
                         (struct declaration){"constraint", SCALE, WHOLE, "", "1", "constraint"},
                         constraints, from_one);
    declare_window(sweep, schema);
}

static void declare_constants(const struct sweep *sweep, struct schema *schema) {
    static const struct declaration always[] = {
        {"variable_name", OF_SCENARIO, TEXT, "variable", "1", "name of the variable"},
        {"constraint_name", OF_SCENARIO, TEXT, "constraint", "1", "name of the constraint"},
        {"objective_constant", OF_SCENARIO, REAL, "", "1",
         "constant term, included in every objective"},
        {"damping", OF_SCENARIO, REAL, "", "1", "the damped policy's lambda"},
    };
    static const struct declaration of_theory[] = {
        {"optimum", OF_SCENARIO, REAL, "", "1", "best objective in the box"},
        {"drift_constant", OF_SCENARIO, REAL, "", "1", "the paper's constant E"},
        {"feasible", OF_SCENARIO, WHOLE, "", "1",
         "1 if feasible in the box, 0 if not, -1 if neither could be verified"},
        {"optimum_without_box", OF_SCENARIO, REAL, "", "1", "best objective with no x_max"},
        {"x_optimum", OF_SCENARIO, REAL, "variable", "1", "one x that is optimal in the box"},
    };
    /* Released files store a vary axis of one of these names as vary_NAME. */
    static const char *const kept[] = {"slack", "slack_quality", "slack_bound"};
    for (size_t i = 0; i < COUNT_OF(always); i++)
        schema_add(schema, always[i], true);
    for (size_t i = 0; i < COUNT_OF(of_theory); i++)
        schema_add(schema, of_theory[i], sweep->record_theory);
    for (size_t i = 0; i < COUNT_OF(kept); i++)
        schema_add(schema, (struct declaration){.name = kept[i]}, false);
}

ds_status program_declare(const struct sweep *sweep, struct schema *schema, const void **offsets,
                          ds_error *error) {
    struct problem_offsets *at;
    NEW(&schema->arena, at, 1, error);
    *offsets = at;
    declare_dimensions(sweep, schema);
    /* Checkpoints hold an instance's results in this order. */
    at->objective = add_result(schema, true, "objective", "", "objective of the mean x");
    at->violation =
        add_result(schema, true, "violation", "", "largest constraint violation of the mean x");
    at->last_objective = add_result(schema, true, "last_objective", "", "objective of the last x");
    at->last_violation = add_result(schema, true, "last_violation", "",
                                    "largest constraint violation of the last x");
    at->x_mean = add_result(schema, true, "x_mean", "variable", "mean x");
    at->x_last = add_result(schema, true, "x_last", "variable", "last x");
    at->x_series =
        add_result(schema, sweep->window, "x_series", "variable window", "mean x in the window");
    at->dual = add_result(
        schema, true, "dual", "constraint",
        "final Z/V, or the proximal Z, as the objective's change per unit of the row's bound");
    declare_constants(sweep, schema);
    return DRIFTSWEEP_OK;
}

static ds_status write_names(struct scenario_writer *writer) {
    const struct problem *problem = writer->scenario->body;
    const char **names;
    NEW(&writer->arena, names, larger(problem->variable_count, problem->constraint_count),
        writer->error);
    for (size_t i = 0; i < problem->variable_count; i++)
        names[i] = problem->variables[i].name;
    TRY(writer->write(writer, "variable_name", &(struct slab){{0}, {1, problem->variable_count}},
                      names));
    for (size_t i = 0; i < problem->constraint_count; i++)
        names[i] = problem->constraints[i].name;
    return writer->write(writer, "constraint_name",
                         &(struct slab){{0}, {1, problem->constraint_count}}, names);
}

ds_status program_write_scenario(struct scenario_writer *writer) {
    const struct problem *problem = writer->scenario->body;
    TRY(write_names(writer));
    TRY(writer->write(writer, "objective_constant", NULL, &problem->constant));
    TRY(writer->write(writer, "damping", NULL, &problem->standard.damping));
    if (!writer->wants_theory)
        return DRIFTSWEEP_OK;
    struct problem_theory theory;
    NEW(&writer->arena, theory.x, problem->variable_count, writer->error);
    TRY(problem_theory(problem, writer->plan->sweep->theory_limit, &theory, writer->error));
    if (theory.feasible > 0)
        TRY(writer->write(writer, "x_optimum", &(struct slab){{0}, {1, problem->variable_count}},
                          theory.x));
    TRY(writer->write(writer, "optimum", NULL, &theory.optimum));
    TRY(writer->write(writer, "optimum_without_box", NULL, &theory.optimum_without_box));
    TRY(writer->write(writer, "drift_constant", NULL, &theory.drift_constant));
    return writer->write(writer, "feasible", NULL, &(int64_t){theory.feasible});
}
