#include "sweep/diagnostics.h"

const unsigned part_percents[PARTS] = {1, 4, 16, 50, 75, 100};

bool is_diagnosed(uint64_t slots, uint64_t warmup) {
    return slots >= warmup + FEWEST_DIAGNOSED_SLOTS;
}

uint64_t part_length(uint64_t slots, uint64_t warmup, size_t part) {
    return (slots - warmup) * part_percents[part] / 100;
}

const char *part_name(struct arena *arena, const char *record, size_t part) {
    return arena_format(arena, "%s.first%u", record, part_percents[part]);
}

static void add_diagnostic(struct schema *schema, const char *name, const char *units,
                           const char *long_name) {
    schema->failed |= !name || !long_name;
    if (!schema->failed)
        schema_add(schema, (struct declaration){name, OF_INSTANCE, REAL, "", units, long_name},
                   true);
}

size_t declare_parts(const struct sweep *sweep, struct schema *schema, const char *name,
                     const char *units) {
    const size_t first = schema->result_width;
    for (size_t i = 0; i < PARTS && is_diagnosed(sweep->most_slots, sweep->warmup); i++)
        add_diagnostic(schema, part_name(&schema->arena, name, i), units,
                       arena_format(&schema->arena,
                                    "mean over the first %u%% of the slots after the warm-up",
                                    part_percents[i]));
    return first;
}

size_t declare_luck(const struct sweep *sweep, struct schema *schema, size_t count) {
    const size_t first = schema->result_width;
    for (size_t i = 0; i < count && is_diagnosed(sweep->most_slots, sweep->warmup); i++)
        add_diagnostic(schema, arena_format(&schema->arena, "luck.%zu", i + 1), "1",
                       "mean of a source's draws, less its expectation");
    return first;
}
