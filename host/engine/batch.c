#include "engine/batch.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/integers.h"
#include "sweep/diagnostics.h"

static ds_status add_unit(struct batch *batch, uint64_t unit, uint64_t **states, ds_error *error) {
    const struct plan *plan = batch->plan;
    const struct sweep *sweep = plan->sweep;
    const struct box box = partition_unit(&plan->partition, unit);
    const struct scenario *scenario = &sweep->scenarios[box.start[BY_SCENARIO]];
    const uint64_t seed = philox_key_of(scenario, seed_at(&sweep->seeds, box.start[BY_SEED]));
    const size_t size = scenario->demands.state_words;
    const size_t first = batch->running_count;
    for (size_t policy = 0; policy < sweep->policy_count; policy++) {
        for (size_t i = 0; i < box.count[BY_V]; i++) {
            const uint32_t v = plan->v_order[box.start[BY_V] + i];
            const size_t place = policy * box.count[BY_V] + v - box.start[BY_V];
            uint64_t *state = *states + place * size;
            batch->running[batch->running_count++] =
                (struct instance){scenario,
                                  unit,
                                  seed,
                                  sweep->policies[policy],
                                  v,
                                  state,
                                  batch->results + (first + place) * plan->schema.result_width};
            if (sweep->kind->state.start)
                TRY(sweep->kind->state.start(
                    scenario, setting_of(sweep, &batch->running[batch->running_count - 1]), state,
                    error));
        }
    }
    *states += box_instances(&box) * size;
    return DRIFTSWEEP_OK;
}

static ds_status fill(struct batch *batch, ds_error *error) {
    const struct plan *plan = batch->plan;
    for (uint64_t unit = batch->units.first; unit < batch->units.end; unit++) {
        const struct box box = partition_unit(&plan->partition, unit);
        batch->count += box_instances(&box);
        batch->state_words += box_instances(&box) *
                              plan->sweep->scenarios[box.start[BY_SCENARIO]].demands.state_words;
    }
    NEW(&batch->arena, batch->finished, batch->count, error);
    NEW(&batch->arena, batch->results, batch->count * plan->schema.result_width, error);
    NEW(&batch->arena, batch->states, batch->state_words, error);
    NEW(&batch->arena, batch->running, batch->count, error);
    for (size_t i = 0; i < batch->count * plan->schema.result_width; i++)
        batch->results[i] = NAN;
    uint64_t *states = batch->states;
    for (uint64_t unit = batch->units.first; unit < batch->units.end; unit++)
        TRY(add_unit(batch, unit, &states, error));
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

static uint8_t *finished_mark(const struct batch *batch, const struct instance *instance) {
    return &batch->finished[(size_t)(instance->results - batch->results) /
                            batch->plan->schema.result_width];
}

void batch_finish(struct batch *batch, const struct instance *instance) {
    batch->plan->sweep->kind->state.finish(batch->plan, instance);
    *finished_mark(batch, instance) = true;
}

bool batch_runs_apart(const struct batch *batch) {
    for (size_t i = 0; i < batch->running_count; i++)
        if (batch->running[i].scenario->runs_apart)
            return true;
    return false;
}

/* 0 for a run that has no parts. */
static uint64_t part_end(const struct sweep *sweep, const struct instance *instance, size_t part) {
    const uint64_t slots = sweep->slots[instance->v];
    return sweep->kind->state.end_part && is_diagnosed(slots, sweep->warmup)
               ? sweep->warmup + part_length(slots, sweep->warmup, part)
               : 0;
}

uint64_t batch_next_part_end(const struct batch *batch, uint64_t slot) {
    const struct sweep *sweep = batch->plan->sweep;
    uint64_t next = MOST_SLOTS;
    /* Only an epsilon gives instances different horizons. */
    for (size_t i = 0; i < (sweep->epsilons ? batch->running_count : 1); i++)
        for (size_t part = 0; part + 1 < PARTS; part++) {
            const uint64_t end = part_end(sweep, &batch->running[i], part);
            next = end > slot ? smaller(next, end) : next;
        }
    return next;
}

void batch_end_parts(const struct batch *batch, uint64_t slot) {
    const struct sweep *sweep = batch->plan->sweep;
    for (size_t i = 0; i < batch->running_count; i++)
        for (size_t part = 0; part + 1 < PARTS; part++)
            if (part_end(sweep, &batch->running[i], part) == slot)
                sweep->kind->state.end_part(batch->plan, &batch->running[i], part);
}

void batch_settle(struct batch *batch) {
    const struct sweep *sweep = batch->plan->sweep;
    size_t kept = 0;
    for (size_t i = 0; i < batch->running_count; i++) {
        const struct instance *instance = &batch->running[i];
        const uint8_t *finished = finished_mark(batch, instance);
        if (!*finished && batch->slot == sweep->slots[instance->v])
            batch_finish(batch, instance);
        if (*finished)
            continue;
        if (batch->slot && batch->slot == sweep->warmup)
            sweep->kind->state.end_warmup(instance);
        batch->running[kept++] = *instance;
    }
    batch->running_count = kept;
}

uint64_t batch_next_stop(const struct batch *batch) {
    const struct sweep *sweep = batch->plan->sweep;
    uint64_t stop = batch->slot < sweep->warmup ? sweep->warmup : MOST_SLOTS;
    for (size_t i = 0; i < batch->running_count; i++)
        stop = smaller(stop, sweep->slots[batch->running[i].v]);
    return batch->slot < batch->caution.slots.first ? smaller(stop, batch->caution.slots.first)
                                                    : stop;
}

uint64_t batch_launch_end(const struct batch *batch, uint64_t slot, uint64_t slots) {
    const struct caution *caution = &batch->caution;
    const bool is_careful = slot >= caution->slots.first && slot < caution->slots.end;
    return smaller(slot + (is_careful ? smaller(slots, caution->longest_launch) : slots),
                   batch_next_part_end(batch, slot));
}

struct workload batch_workload(const struct batch *batch, struct halt *halt) {
    return (struct workload){batch->plan,          batch->plan->sweep, batch->running,
                             batch->running_count, batch->slot,        halt};
}

double batch_slot_work(const struct batch *batch) {
    double work = 0;
    for (size_t i = 0; i < batch->running_count; i++)
        work += batch->running[i].scenario->demands.work;
    return work;
}

double batch_slot_cost(const struct batch *batch) {
    double cost = 0;
    for (size_t i = 0; i < batch->running_count; i++)
        cost += batch->running[i].scenario->demands.cost;
    return cost;
}

double batch_work_left(const struct batch *batch) {
    double work = 0;
    for (const struct instance *instance = batch->running;
         instance < batch->running + batch->running_count; instance++)
        work += instance->scenario->demands.work *
                (double)(batch->plan->sweep->slots[instance->v] - batch->slot);
    return work;
}

static void copy_part(struct batch *part, const struct batch *whole, size_t instances_before,
                      size_t words_before) {
    const size_t width = whole->plan->schema.result_width;
    part->slot = whole->slot;
    memcpy(part->finished, whole->finished + instances_before, part->count);
    memcpy(part->results, whole->results + instances_before * width,
           part->count * width * sizeof(double));
    memcpy(part->states, whole->states + words_before, part->state_words * sizeof(uint64_t));
    batch_settle(part);
}

ds_status batch_halve(struct batch **batch, ds_error *error) {
    struct batch *whole = *batch;
    const uint64_t middle = whole->units.first + (whole->units.end - whole->units.first) / 2;
    struct batch *front;
    TRY(batch_make(whole->plan, (struct span){whole->units.first, middle}, &front, error));
    const ds_status status =
        batch_make(whole->plan, (struct span){middle, whole->units.end}, &front->next, error);
    if (!status) {
        copy_part(front, whole, 0, 0);
        copy_part(front->next, whole, front->count, front->state_words);
        *batch = front;
    }
    batch_free(status ? front : whole);
    return status;
}
