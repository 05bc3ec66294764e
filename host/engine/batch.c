#include "engine/batch.h"

#include <math.h>
#include <stdlib.h>

#include "plan/tally.h"
#include "statistics/rows.h"
#include "support/integers.h"

static void add_unit(struct batch *batch, uint64_t unit, uint64_t **tallies) {
    const struct plan *plan = batch->plan;
    const struct sweep *sweep = plan->sweep;
    const struct box box = partition_unit(&plan->partition, unit);
    const struct scenario *scenario = &sweep->scenarios[box.start[BY_SCENARIO]];
    const uint64_t seed = seed_at(&sweep->seeds, box.start[BY_SEED]);
    const size_t size = tally_size(scenario);
    const size_t first = batch->running_count;
    for (size_t policy = 0; policy < sweep->policy_count; policy++) {
        for (size_t i = 0; i < box.count[BY_V]; i++) {
            const uint32_t v = plan->v_order[box.start[BY_V] + i];
            const size_t place = policy * box.count[BY_V] + v - box.start[BY_V];
            uint64_t *tally = *tallies + place * size;
            batch->running[batch->running_count++] =
                (struct instance){scenario,
                                  unit,
                                  seed,
                                  sweep->policies[policy],
                                  v,
                                  tally,
                                  batch->rows + (first + place) * plan->shape.row_width};
            tally_start(scenario, seed, tally);
        }
    }
    *tallies += box_instances(&box) * size;
}

static ds_status fill(struct batch *batch, ds_error *error) {
    const struct plan *plan = batch->plan;
    for (uint64_t unit = batch->units.first; unit < batch->units.end; unit++) {
        const struct box box = partition_unit(&plan->partition, unit);
        batch->count += box_instances(&box);
        batch->tally_words +=
            box_instances(&box) * tally_size(&plan->sweep->scenarios[box.start[BY_SCENARIO]]);
    }
    NEW(&batch->arena, batch->finished, batch->count, error);
    NEW(&batch->arena, batch->rows, batch->count * plan->shape.row_width, error);
    NEW(&batch->arena, batch->tallies, batch->tally_words, error);
    NEW(&batch->arena, batch->running, batch->count, error);
    for (size_t i = 0; i < batch->count * plan->shape.row_width; i++)
        batch->rows[i] = NAN;
    uint64_t *tallies = batch->tallies;
    for (uint64_t unit = batch->units.first; unit < batch->units.end; unit++)
        add_unit(batch, unit, &tallies);
    return DRIFTSWEEP_OK;
}

ds_status batch_make(const struct plan *plan, struct span units, struct batch **made,
                     ds_error *error) {
    struct batch *batch;
    NEED(batch, calloc(1, sizeof *batch), error);
    batch->plan = plan;
    batch->units = units;
    const ds_status status = fill(batch, error);
    if (status)
        batch_free(batch);
    else
        *made = batch;
    return status;
}

void batch_free(struct batch *batch) {
    while (batch) {
        struct batch *next = batch->next;
        arena_free(&batch->arena);
        free(batch);
        batch = next;
    }
}

void batch_settle(struct batch *batch) {
    const struct sweep *sweep = batch->plan->sweep;
    size_t kept = 0;
    for (size_t i = 0; i < batch->running_count; i++) {
        const struct instance *instance = &batch->running[i];
        uint8_t *finished =
            &batch->finished[(size_t)(instance->row - batch->rows) / batch->plan->shape.row_width];
        if (!*finished && batch->slot == sweep->slots[instance->v]) {
            row_finish(batch->plan, instance);
            *finished = true;
        }
        if (*finished)
            continue;
        if (batch->slot && batch->slot == sweep->warmup)
            tally_end_warmup(instance->scenario, instance->tally);
        batch->running[kept++] = *instance;
    }
    batch->running_count = kept;
}

uint64_t batch_next_stop(const struct batch *batch) {
    const struct sweep *sweep = batch->plan->sweep;
    uint64_t stop = batch->slot < sweep->warmup ? sweep->warmup : MOST_SLOTS;
    for (size_t i = 0; i < batch->running_count; i++)
        stop = smaller(stop, sweep->slots[batch->running[i].v]);
    return stop;
}

struct workload batch_workload(const struct batch *batch) {
    return (struct workload){batch->plan->sweep, batch->running,   batch->running_count,
                             batch->slot,        row_close_window, batch->plan};
}

double batch_slot_work(const struct batch *batch) {
    double work = 0;
    for (size_t i = 0; i < batch->running_count; i++)
        work += scenario_work(batch->running[i].scenario);
    return work;
}

double batch_work_left(const struct batch *batch) {
    double work = 0;
    for (const struct instance *instance = batch->running;
         instance < batch->running + batch->running_count; instance++)
        work += scenario_work(instance->scenario) *
                (double)(batch->plan->sweep->slots[instance->v] - batch->slot);
    return work;
}
