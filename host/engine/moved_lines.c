#include "engine/moved_lines.h"

/* Says whether any has moved. */
static bool move_results(const struct plan *plan, struct span units, double *results,
                         const struct token_lines *earlier) {
    bool moved = false;
    results += schema_find(&plan->schema, plan->sweep->kind->code->cited_line)->offset;
    for (uint64_t unit = units.first; unit < units.end; unit++) {
        const struct box box = partition_unit(&plan->partition, unit);
        const size_t scenario = box.start[BY_SCENARIO];
        for (size_t i = 0; i < box_instances(&box); i++, results += plan->schema.result_width)
            moved |= move_cited_line(results, earlier[scenario],
                                     plan->sweep->scenarios[scenario].outline->tokens);
    }
    return moved;
}

/* `latest` gets the offset of the record that counts, for each first unit. */
static ds_status move_journal(struct journal *journal, const struct token_lines *earlier,
                              struct lookup *latest, struct buffer *values, ds_error *error) {
    const uint64_t size = journal->size;
    struct span units;
    for (uint64_t offset = 0, start = 0; offset < size; start = offset) {
        TRY(journal_read(journal, &offset, &units, NULL, error));
        TRY(lookup_put(latest, &units.first, sizeof units.first, start, error));
    }
    for (uint64_t offset = 0, start = 0; offset < size; start = offset) {
        TRY(journal_read(journal, &offset, &units, values, error));
        double *results = BUFFER_ITEMS(values, double);
        if (lookup_get(latest, &units.first, sizeof units.first) == start &&
            move_results(journal->plan, units, results, earlier))
            TRY(journal_append(journal, units, results, error));
    }
    return DRIFTSWEEP_OK;
}

ds_status follow_moved_lines(struct journal *journal, struct batch *batches,
                             const struct token_lines *earlier, ds_error *error) {
    const struct sweep *sweep = journal->plan->sweep;
    for (struct batch *batch = batches; batch; batch = batch->next) {
        move_results(batch->plan, batch->units, batch->results, earlier);
        /* A batch at slot 0 has just been set up, from today's text. */
        for (size_t i = 0; batch->slot && i < batch->running_count; i++) {
            const struct scenario *scenario = batch->running[i].scenario;
            sweep->kind->code->move_state(batch->running[i].state,
                                          earlier[scenario - sweep->scenarios],
                                          scenario->outline->tokens);
        }
    }
    struct lookup latest = {0};
    struct buffer values = {0};
    const ds_status status = move_journal(journal, earlier, &latest, &values, error);
    lookup_free(&latest);
    buffer_free(&values);
    return status;
}
