#include "sweep/scenarios.h"

#include <string.h>

#include "input/names.h"
#include "support/format.h"
#include "sweep/kind.h"

enum { TEXT_OVERHEAD = 250 }; /* its label, its hash, and where HDF5 keeps each text */
static const double MOST_SWEEP_MEMORY = 8.0 * (1 << 30);

/* One named entry of the sweep, and the scenarios that it expands to. */
struct entry {
    const struct node *name;
    const struct node *node;
    uint32_t used;
    size_t count;
};

/* Reads the key that every kind with seeds has, and leaves the rest. */
static ds_status take_stream(struct reader *reader, const struct node **node,
                             struct scenario *scenario) {
    const struct node *stream = node_field(*node, "stream");
    if (!stream)
        return DRIFTSWEEP_OK;
    TRY(read_whole32(reader, node_is_null(stream) ? NULL : stream, "stream", 0, UINT32_MAX,
                     &scenario->stream));
    struct node *rest;
    TRY(node_copy(&reader->scratch, *node, 0, &rest, reader->error));
    rest->count = 0;
    for (size_t i = 0; i < (*node)->count; i++) {
        if (names_match((*node)->keys[i]->text, "stream") && (*node)->items[i] == stream)
            continue;
        rest->keys[rest->count] = (*node)->keys[i];
        rest->items[rest->count++] = (*node)->items[i];
    }
    *node = rest;
    return DRIFTSWEEP_OK;
}

static void add_stream(const struct scenario *scenario, struct buffer *out) {
    if (!scenario->stream || !out->size)
        return;
    buffer_truncate(out, out->size - 1);
    buffer_format(out, ",\"stream\":%u}", scenario->stream);
}

void describe_scenario(const struct kind *kind, const struct scenario *scenario, bool decorated,
                       struct buffer *out) {
    kind->reading.describe(scenario, decorated, out);
    add_stream(scenario, out);
}

/* `previous` is NULL for the first scenario of an entry. */
static ds_status identify_code(struct reader *reader, const struct code_rules *rules,
                               const struct scenario *previous, struct scenario *scenario) {
    struct buffer text = {0};
    const char *description;
    scenario->text_bytes = TEXT_OVERHEAD + rules->describe_briefly(scenario, &text);
    add_stream(scenario, &text);
    scenario->text_bytes +=
        text.size + (previous && previous->code == scenario->code ? 0 : strlen(scenario->code));
    NEED(description, buffer_finish(&text, &reader->scratch), reader->error);
    scenario->outline = previous ? previous->outline : NULL;
    return rules->identify(reader->arena, description, scenario->code, &scenario->outline,
                           &scenario->meaning, reader->error);
}

static ds_status read_scenario(struct reader *reader, const struct sweep *sweep,
                               const struct entry *entry, size_t combination,
                               struct scenario *scenario) {
    const struct vary *vary = &sweep->vary;
    uint32_t *choices;
    NEW(reader->arena, choices, vary->count, reader->error);
    for (size_t axis = vary->count, left = combination; axis-- > 0;) {
        const bool used = entry->used >> axis & 1;
        choices[axis] = used ? (uint32_t)(left % vary->axes[axis].numbers.count) : UNUSED_AXIS;
        left /= used ? vary->axes[axis].numbers.count : 1;
    }
    struct buffer text = {0};
    vary_append_label(vary, choices, entry->name->text, &text);
    NEED(scenario->label, buffer_finish(&text, reader->arena), reader->error);
    scenario->place = entry->name->place;
    scenario->choices = choices;

    const struct node *node = entry->node;
    if (entry->used)
        TRY(vary_substitute(reader, vary, choices, entry->node, &node));
    ds_status status =
        sweep->kind->reading.has_seeds ? take_stream(reader, &node, scenario) : DRIFTSWEEP_OK;
    if (!status)
        status = sweep->kind->reading.read(reader, sweep, node, scenario);
    if (status && entry->used && reader->error)
        error_write(reader->error, NOWHERE, "%s (in %.200s)", reader->error->message,
                    scenario->label);
    TRY(status);
    describe_scenario(sweep->kind, scenario, false, &text);
    TRY(digest_buffer(&text, &scenario->digest, reader->error));
    scenario->meaning = scenario->digest;
    if (!sweep->kind->code)
        return DRIFTSWEEP_OK;
    return identify_code(reader, sweep->kind->code, combination ? scenario - 1 : NULL, scenario);
}

static ds_status expand(struct reader *reader, const struct sweep *sweep, const struct entry *entry,
                        struct scenario *scenarios, struct lookup *labels) {
    for (size_t i = 0; i < entry->count; i++) {
        if (i % 16 == 15)
            TRY(send_phase(reader->callbacks, "loading", (double)i / (double)entry->count, true,
                           reader->error));
        const size_t before = reader->arena->bytes;
        const size_t shared_before = reader->remembered.count;
        TRY(read_scenario(reader, sweep, entry, i, &scenarios[i]));
        arena_free(&reader->scratch);
        if (lookup_get_text(labels, scenarios[i].label) != NOT_FOUND)
            return REFUSE_AT(reader, entry->name, "the label '%.100s' is repeated",
                             scenarios[i].label);
        TRY(lookup_put_text(labels, scenarios[i].label, 0, reader->error));
        /* Takes the rest to be like this one, so that an absurd sweep is refused at once. */
        const size_t each =
            reader->remembered.count > shared_before ? 0 : reader->arena->bytes - before;
        const double expected =
            (double)reader->arena->bytes + (double)each * (double)(entry->count - 1 - i);
        if (expected > MOST_SWEEP_MEMORY)
            return REFUSE_AT(
                reader, entry->name,
                "expanding '%.100s' would take %s, past the limit of %s; split the sweep",
                entry->name->text, bytes_text(expected).text, bytes_text(MOST_SWEEP_MEMORY).text);
    }
    return DRIFTSWEEP_OK;
}

static ds_status offer_axes(struct reader *reader, const struct sweep *sweep, uint32_t mentioned,
                            struct entry *entry) {
    for (size_t axis = 0; sweep->kind->reading.take_axis && axis < sweep->vary.count; axis++)
        if (!(mentioned >> axis & 1))
            TRY(sweep->kind->reading.take_axis(reader, &sweep->vary.axes[axis], &entry->node));
    return vary_find_uses(reader, &sweep->vary, entry->node, &entry->used);
}

static ds_status count_scenarios(struct reader *reader, const struct node *node,
                                 struct sweep *sweep, struct entry *entries) {
    const struct vary *vary = &sweep->vary;
    uint32_t used = 0;
    double total = 0;
    for (size_t i = 0; i < node->count; i++) {
        struct entry *entry = &entries[i];
        *entry = (struct entry){.name = node->keys[i], .node = node->items[i]};
        if (!*entry->name->text)
            return REFUSE_AT(reader, entry->name, "a name cannot be empty");
        TRY(require_printable(reader, entry->name, "a name"));
        TRY(vary_find_uses(reader, vary, entry->node, &entry->used));
        used |= entry->used;
    }
    const uint32_t mentioned = used;
    for (struct entry *entry = entries; entry < entries + node->count; entry++) {
        TRY(offer_axes(reader, sweep, mentioned, entry));
        used |= entry->used;
        double count = 1;
        for (size_t axis = 0; axis < vary->count; axis++)
            count *= entry->used >> axis & 1 ? (double)vary->axes[axis].numbers.count : 1;
        total += count;
        if (total > MOST_SCENARIOS)
            return REFUSE_AT(reader, entry->name, "this makes %s %s, past the limit of %d",
                             rounded_text(total, 3).text, sweep->kind->names.scenarios,
                             MOST_SCENARIOS);
        entry->count = (size_t)count;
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
                         sweep->kind->names.scenarios);
    struct entry *entries;
    struct scenario *scenarios;
    NEW(reader->arena, entries, node->count, reader->error);
    TRY(count_scenarios(reader, node, sweep, entries));
    NEW(reader->arena, scenarios, sweep->scenario_count, reader->error);
    sweep->scenarios = scenarios;
    struct lookup labels = {0};
    ds_status status = DRIFTSWEEP_OK;
    for (size_t i = 0; i < node->count && !status; i++) {
        status = expand(reader, sweep, &entries[i], scenarios, &labels);
        scenarios += entries[i].count;
    }
    lookup_free(&labels);
    return status;
}
