#include "sweep/declare.h"

#include <math.h>
#include <string.h>

#include "support/integers.h"
#include "sweep/kind.h"

static struct known_values listed(const void *array) {
    return (struct known_values){.array = array};
}

static ds_status declare_axes(const struct sweep *sweep, struct schema *schema, ds_error *error) {
    const struct kind *kind = sweep->kind;
    const struct seeds *seeds = &sweep->seeds;
    const char **labels;
    NEW(&schema->arena, labels, sweep->scenario_count, error);
    for (size_t i = 0; i < sweep->scenario_count; i++)
        labels[i] = sweep->scenarios[i].label;
    schema_add_dimension(schema,
                         (struct declaration){kind->names.scenario, SCALE, TEXT, "", "1",
                                              kind->names.scenario_long_name},
                         sweep->scenario_count, listed(labels));
    schema_add_dimension(schema,
                         (struct declaration){"policy", SCALE, TEXT, "", "1",
                                              sweep->policy_place.file || kind->reading.policy_name
                                                  ? "policy"
                                                  : NOT_SWEPT},
                         sweep->policy_count, listed(sweep->policy_names));
    schema_add_dimension(
        schema,
        (struct declaration){"V", SCALE, REAL, "", "1",
                             sweep->v_place.file ? "trade-off parameter V" : NOT_SWEPT},
        sweep->v.count, listed(sweep->v.values));
    if (kind->reading.has_seeds)
        schema_add_dimension(
            schema, (struct declaration){"seed", SCALE, WHOLE, "", "1", "random seed"},
            seeds->count, (struct known_values){seeds->listed, (int64_t)seeds->first, seeds->step});
    else
        schema_append_dimension(schema, (struct dimension){NULL, 1});
    return schema_check(schema, error);
}

static ds_status declare_inputs(const struct sweep *sweep, struct schema *schema, ds_error *error) {
    const char **names;
    const char **hashes;
    NEW(&schema->arena, names, sweep->file_count, error);
    NEW(&schema->arena, hashes, sweep->file_count, error);
    for (size_t i = 0; i < sweep->file_count; i++) {
        names[i] = sweep->files[i].name;
        hashes[i] = sweep->files[i].digest.hex;
    }
    schema_add_dimension(schema,
                         (struct declaration){"input_file", SCALE, TEXT, "", "1",
                                              "input file, as the sweep names it"},
                         sweep->file_count, listed(names));
    schema_add_known(schema,
                     (struct declaration){"slots", COORDINATE, WHOLE, "V", "slot",
                                          "slots or iterations, warm-up included"},
                     true, listed(sweep->slots));
    schema_add_known(schema,
                     (struct declaration){"epsilon", COORDINATE, REAL, "V", "1", "accuracy, 1/V"},
                     sweep->epsilons, listed(sweep->epsilons));
    schema_add_known(schema,
                     (struct declaration){"sweep", CONSTANT, TEXT, "", "1", "the sweep as run"},
                     true, listed(&sweep->text));
    schema_add_known(schema,
                     (struct declaration){"input_sha256", CONSTANT, TEXT, "input_file", "1",
                                          "SHA-256 of the input file"},
                     sweep->file_count, listed(hashes));
    schema_add(schema,
               (struct declaration){"description", OF_SCENARIO, TEXT, "", "1",
                                    "the expanded model, as JSON"},
               true);
    schema_add(schema,
               (struct declaration){"model_sha256", OF_SCENARIO, TEXT, "", "1",
                                    "SHA-256 of all in the model that affects results"},
               true);
    return schema_check(schema, error);
}

void declare_window(const struct sweep *sweep, struct schema *schema) {
    schema_add_dimension(
        schema,
        (struct declaration){"window", SCALE, WHOLE, "", "slot", "first slot of the window"},
        divide_up(sweep->most_slots, sweep->window),
        (struct known_values){.step = (int64_t)sweep->window});
}

/* An axis keeps its own name, unless this kind of file has a use for that name. */
static ds_status declare_vary_axis(const struct sweep *sweep, size_t number, struct schema *schema,
                                   ds_error *error) {
    const struct vary_axis *axis = &sweep->vary.axes[number];
    const bool numeric = axis->numbers.values;
    double *numbers;
    const char **words;
    NEW(&schema->arena, numbers, numeric ? sweep->scenario_count : 0, error);
    NEW(&schema->arena, words, numeric ? 0 : sweep->scenario_count, error);
    for (size_t i = 0; i < sweep->scenario_count; i++) {
        const uint32_t choice = sweep->scenarios[i].choices[number];
        if (numeric)
            numbers[i] = choice == UNUSED_AXIS ? NAN : axis->numbers.values[choice];
        else
            words[i] = choice == UNUSED_AXIS ? "" : axis->node->items[choice]->text;
    }
    struct quantity quantity = {.name = axis->name,
                                .role = COORDINATE,
                                .type = numeric ? REAL : TEXT,
                                .units = "1",
                                .long_name = axis->name,
                                .vary_axis = axis->name,
                                .rank = 1,
                                .dimensions = {BY_SCENARIO},
                                .known = numeric ? listed(numbers) : listed(words)};
    bool taken = strncmp(axis->name, "vary_", strlen("vary_")) == 0;
    while (taken || schema_has_name(schema, quantity.name)) {
        NEED(quantity.name, arena_format(&schema->arena, "vary_%s", quantity.name), error);
        taken = false;
    }
    schema_append(schema, quantity);
    return schema_check(schema, error);
}

/* Whether it is the result or axis of this name, or one of that result's other statistics. */
static bool is_named(const struct quantity *quantity, const char *name) {
    static const char *const suffixes[] = {"", "_peak", "_final", "_series"};
    if (quantity->vary_axis)
        return strcmp(quantity->vary_axis, name) == 0;
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(suffixes) && strncmp(quantity->name, name, strlen(name)) == 0;
         i++)
        found |= strcmp(quantity->name + strlen(name), suffixes[i]) == 0;
    return found;
}

static ds_status give_texts(struct schema *schema, const struct node *texts, bool are_units,
                            ds_error *error) {
    for (size_t i = 0; texts && i < texts->count; i++) {
        bool found = false;
        for (size_t k = 0; k < schema_count(schema); k++) {
            struct quantity *quantity = schema_at(schema, k);
            if (!is_named(quantity, texts->keys[i]->text))
                continue;
            *(are_units ? &quantity->units : &quantity->label) = texts->items[i]->text;
            found = true;
        }
        if (!found)
            return REFUSE(error, texts->keys[i]->place,
                          "this sweep has no record or axis '%.100s' to give %s",
                          texts->keys[i]->text, are_units ? "units" : "a label");
    }
    return DRIFTSWEEP_OK;
}

ds_status sweep_declare(const struct sweep *sweep, struct schema *schema, const void **offsets,
                        ds_error *error) {
    TRY(declare_axes(sweep, schema, error));
    TRY(declare_inputs(sweep, schema, error));
    TRY(sweep->kind->results.declare(sweep, schema, offsets, error));
    for (size_t axis = 0; axis < sweep->vary.count; axis++)
        TRY(declare_vary_axis(sweep, axis, schema, error));
    TRY(schema_check(schema, error));
    TRY(give_texts(schema, sweep->labels, false, error));
    return give_texts(schema, sweep->units, true, error);
}
