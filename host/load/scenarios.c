#include "load/scenarios.h"

#include <math.h>

#include "load/linear_program.h"
#include "load/topology.h"
#include "model/describe.h"
#include "support/format.h"

static const double MOST_MODEL_BYTES = 8.0 * (1 << 30);

/* One named topology or problem, and the scenarios that it expands to. */
struct family {
    const struct node *name;
    const struct node *node;
    uint32_t used;
    size_t count;
};

static ds_status read_scenario(struct reader *reader, const struct sweep *sweep,
                               const struct family *family, size_t combination,
                               struct scenario *scenario) {
    const struct vary *vary = &sweep->vary;
    uint32_t *choices;
    NEW(reader->arena, choices, vary->count, reader->error);
    for (size_t axis = vary->count; axis-- > 0;) {
        const bool used = family->used >> axis & 1;
        choices[axis] =
            used ? (uint32_t)(combination % vary->axes[axis].numbers.count) : UNUSED_AXIS;
        combination /= used ? vary->axes[axis].numbers.count : 1;
    }
    struct buffer text = {0};
    vary_append_label(vary, choices, family->name->text, &text);
    NEED(scenario->label, buffer_finish(&text, reader->arena), reader->error);
    scenario->place = family->name->place;
    scenario->choices = choices;

    const struct node *node = family->node;
    if (family->used)
        TRY(vary_substitute(reader, vary, choices, family->node, &node));
    ds_status status = sweep->kind == NETWORK_SWEEP
                           ? read_topology(reader, node, &scenario->network)
                           : read_problem(reader, node, &scenario->problem);
    if (status && family->used && reader->error)
        error_write(reader->error, NOWHERE, "%s (in %.200s)", reader->error->message,
                    scenario->label);
    TRY(status);
    describe_scenario(scenario, false, &text);
    return digest_buffer(&text, &scenario->digest, reader->error);
}

static ds_status expand(struct reader *reader, const struct sweep *sweep,
                        const struct family *family, struct scenario *scenarios,
                        struct lookup *labels) {
    double largest_v = 0;
    for (size_t i = 0; i < sweep->v.count; i++)
        largest_v = fmax(largest_v, sweep->v.values[i]);
    for (size_t i = 0; i < family->count; i++) {
        const size_t before = reader->arena->bytes;
        const size_t shared_before = reader->remembered.count;
        TRY(read_scenario(reader, sweep, family, i, &scenarios[i]));
        for (size_t policy = 0; scenarios[i].network && policy < sweep->policy_count; policy++)
            TRY(check_overflow(&reader->scratch, &scenarios[i], sweep->policies[policy], largest_v,
                               sweep->most_slots, reader->error));
        arena_free(&reader->scratch);
        if (lookup_get_text(labels, scenarios[i].label) != NOT_FOUND)
            return REFUSE_AT(reader, family->name, "the label '%.100s' is repeated",
                             scenarios[i].label);
        TRY(lookup_put_text(labels, scenarios[i].label, 0, reader->error));
        /* Takes the rest to be like this one, so that an absurd sweep is refused at once. */
        const size_t each =
            reader->remembered.count > shared_before ? 0 : reader->arena->bytes - before;
        const double expected =
            (double)reader->arena->bytes + (double)each * (double)(family->count - 1 - i);
        if (expected > MOST_MODEL_BYTES)
            return REFUSE_AT(
                reader, family->name,
                "expanding '%.100s' would take %s, past the limit of %s; split the sweep",
                family->name->text, bytes_text(expected).text, bytes_text(MOST_MODEL_BYTES).text);
    }
    return DRIFTSWEEP_OK;
}

static ds_status count_scenarios(struct reader *reader, const struct node *node,
                                 struct sweep *sweep, struct family *families) {
    const struct vary *vary = &sweep->vary;
    uint32_t used = 0;
    double total = 0;
    for (size_t i = 0; i < node->count; i++) {
        struct family *family = &families[i];
        *family = (struct family){.name = node->keys[i], .node = node->items[i]};
        if (!*family->name->text)
            return REFUSE_AT(reader, family->name, "a name cannot be empty");
        TRY(require_printable(reader, family->name, "a name"));
        TRY(vary_find_uses(reader, vary, family->node, &family->used));
        used |= family->used;
        double count = 1;
        for (size_t axis = 0; axis < vary->count; axis++)
            count *= family->used >> axis & 1 ? (double)vary->axes[axis].numbers.count : 1;
        total += count;
        if (total > MOST_SCENARIOS)
            return REFUSE_AT(reader, family->name,
                             "this makes %s topologies or problems, past the limit of %d",
                             rounded_text(total, 3).text, MOST_SCENARIOS);
        family->count = (size_t)count;
    }
    for (size_t axis = 0; axis < vary->count; axis++)
        if (!(used >> axis & 1))
            return REFUSE(reader->error, vary->axes[axis].place,
                          "the vary name '%s' is unused: nothing says $%s", vary->axes[axis].name,
                          vary->axes[axis].name);
    sweep->scenario_count = (size_t)total;
    total *= (double)sweep->policy_count * (double)sweep->v.count * (double)sweep->seeds.count;
    if (total > MOST_INSTANCES)
        return REFUSE_AT(reader, node, "the sweep has %s instances, past the limit of %d",
                         rounded_text(total, 3).text, MOST_INSTANCES);
    return DRIFTSWEEP_OK;
}

ds_status read_scenarios(struct reader *reader, const struct node *node, struct sweep *sweep) {
    if (node->kind != NODE_MAPPING || !node->count)
        return REFUSE_AT(reader, node, "this must map one or more names to %s",
                         sweep->kind == NETWORK_SWEEP ? "topologies" : "problems");
    struct family *families;
    struct scenario *scenarios;
    NEW(reader->arena, families, node->count, reader->error);
    TRY(count_scenarios(reader, node, sweep, families));
    NEW(reader->arena, scenarios, sweep->scenario_count, reader->error);
    sweep->scenarios = scenarios;
    struct lookup labels = {0};
    ds_status status = DRIFTSWEEP_OK;
    for (size_t i = 0; i < node->count && !status; i++) {
        status = expand(reader, sweep, &families[i], scenarios, &labels);
        scenarios += families[i].count;
    }
    lookup_free(&labels);
    return status;
}
