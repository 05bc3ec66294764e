#include "sweep/plan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/format.h"
#include "support/integers.h"
#include "sweep/declare.h"
#include "sweep/kind.h"

/* These fix the units, so changing one changes the formats of shards and checkpoints. */
enum { FULL_VECTOR = 32, UNIT_BYTES = 1 << 28 };

static const double MOST_INSTANCE_BYTES = 4.0 * (1 << 30);

static double instance_bytes(const struct plan *plan, const struct scenario *scenario) {
    return 8 * (double)(plan->schema.result_width + scenario->demands.state_words);
}

/* Units are older than diagnostics, and are cut as if there were none. */
static double plain_bytes(const struct plan *plan, const struct scenario *scenario) {
    return 8 * (double)(plan->schema.plain_width + scenario->demands.state_words -
                        scenario->demands.diagnostic_words);
}

static ds_status choose_slice(const struct plan *plan, uint64_t *chosen, ds_error *error) {
    const struct sweep *sweep = plan->sweep;
    double bytes = 1;
    for (size_t i = 0; i < sweep->scenario_count; i++)
        bytes = fmax(bytes, plain_bytes(plan, &sweep->scenarios[i]));
    if (bytes > MOST_INSTANCE_BYTES)
        return REFUSE(error, sweep->scenarios[0].place,
                      "one instance would record %s, past the limit of %s; record less, or use a "
                      "longer series window",
                      bytes_text(bytes).text, bytes_text(MOST_INSTANCE_BYTES).text);
    uint64_t slice = (uint64_t)(UNIT_BYTES / (bytes * (double)sweep->policy_count));
    /* A slice shorter than a vector wastes lanes, which is worth more memory to avoid. */
    slice = slice >= FULL_VECTOR ? slice - slice % FULL_VECTOR
                                 : smaller(4 * slice + 1, FULL_VECTOR / 2);
    slice = smaller(slice, sweep->kind->state.longest_slice);
    *chosen = smaller(slice, sweep->v.count);
    return DRIFTSWEEP_OK;
}

static int compare_v(const void *left, const void *right, void *values) {
    const double a = ((const double *)values)[*(const uint32_t *)left];
    const double b = ((const double *)values)[*(const uint32_t *)right];
    return (a > b) - (a < b);
}

ds_status plan_make(const struct sweep *sweep, struct plan *plan, ds_error *error) {
    *plan = (struct plan){.sweep = sweep};
    TRY(sweep_declare(sweep, &plan->schema, &plan->offsets, error));
    for (size_t axis = 0; axis < INSTANCE_AXES; axis++)
        plan->partition.sizes[axis] = schema_dimension(&plan->schema, axis)->size;
    uint64_t slice;
    TRY(choose_slice(plan, &slice, error));
    return plan_set_slice(plan, slice, error);
}

ds_status plan_set_slice(struct plan *plan, uint64_t v_slice, ds_error *error) {
    const struct sweep *sweep = plan->sweep;
    plan->partition.v_slice = v_slice;
    const size_t count = sweep->v.count;
    uint32_t *order;
    double *before;
    NEW(&plan->arena, order, count, error);
    NEW(&plan->arena, before, count + 1, error);
    for (uint32_t v = 0; v < count; v++) {
        order[v] = v;
        before[v + 1] = before[v] + (double)sweep->slots[v];
    }
    for (size_t first = 0; first < count; first += plan->partition.v_slice)
        qsort_r(order + first, smaller(plan->partition.v_slice, count - first), sizeof *order,
                compare_v, (void *)sweep->v.values);
    plan->v_order = order;
    plan->slots_before = before;
    return DRIFTSWEEP_OK;
}

void plan_free(struct plan *plan) {
    schema_free(&plan->schema);
    arena_free(&plan->arena);
}

/* Summed over the instances of one scenario of the box. */
static double box_slots(const struct plan *plan, const struct box *box) {
    const double *before = plan->slots_before + box->start[BY_V];
    return (before[box->count[BY_V]] - before[0]) *
           (double)(box->count[BY_POLICY] * box->count[BY_SEED]);
}

static double scenario_work(const struct scenario *scenario) {
    return scenario->demands.work;
}

static double scenario_cost(const struct scenario *scenario) {
    return scenario->demands.cost;
}

static double weigh(const struct plan *plan, struct span units,
                    double (*weight)(const struct scenario *)) {
    double total = 0;
    while (units.first < units.end) {
        const struct box box = partition_take_box(&plan->partition, &units);
        for (size_t i = 0; i < box.count[BY_SCENARIO]; i++)
            total +=
                box_slots(plan, &box) * weight(&plan->sweep->scenarios[box.start[BY_SCENARIO] + i]);
    }
    return total;
}

double plan_work(const struct plan *plan, struct span units) {
    return weigh(plan, units, scenario_work);
}

double plan_cost(const struct plan *plan, struct span units) {
    return weigh(plan, units, scenario_cost);
}

double plan_items(const struct plan *plan, struct span units) {
    const size_t count = plan->sweep->v.count;
    return plan_work(plan, units) / (plan->slots_before[count] / (double)count);
}

/* The boundary between units that comes nearest to index/count of the cost. */
static uint64_t shard_start(const struct plan *plan, uint64_t index, uint64_t count) {
    struct span range = {0, partition_units(&plan->partition)};
    if (index == 0 || index == count)
        return index ? range.end : 0;
    double wanted = weigh(plan, range, scenario_cost) * (double)index / (double)count;
    while (range.end - range.first > 1) {
        const uint64_t middle = range.first + (range.end - range.first) / 2;
        const double front = weigh(plan, (struct span){range.first, middle}, scenario_cost);
        if (front <= wanted) {
            range.first = middle;
            wanted -= front;
        } else {
            range.end = middle;
        }
    }
    return 2 * wanted < weigh(plan, range, scenario_cost) ? range.first : range.end;
}

struct span plan_shard(const struct plan *plan, uint64_t index, uint64_t count) {
    return (struct span){shard_start(plan, index, count), shard_start(plan, index + 1, count)};
}

/* Counts the packed copy as large as the state, in lanes that may be mostly padding. */
static double unit_bytes(const struct plan *plan, const struct box *unit) {
    const struct sweep *sweep = plan->sweep;
    const struct scenario *scenario = &sweep->scenarios[unit->start[BY_SCENARIO]];
    const bool fills_lanes =
        sweep->seeds.count >= FULL_VECTOR || partition_slices(&plan->partition) > 1;
    const uint64_t lanes = round_up(unit->count[BY_V], fills_lanes ? 1 : FULL_VECTOR / 2);
    return (double)box_instances(unit) * (instance_bytes(plan, scenario) + 100) +
           8 * (double)(lanes * unit->count[BY_POLICY] *
                        (scenario->demands.state_words + scenario->demands.scratch_words)) +
           scenario->demands.table_bytes / (double)smaller(sweep->seeds.count, FULL_VECTOR);
}

struct span plan_batch(const struct plan *plan, struct span units, double most_bytes,
                       double most_work, double *bytes) {
    double work = 0;
    *bytes = 0;
    for (uint64_t next = units.first; next < units.end; next++) {
        const struct box unit = partition_unit(&plan->partition, next);
        const double own = unit_bytes(plan, &unit);
        if (next > units.first && (*bytes + own > most_bytes || work >= most_work))
            return (struct span){units.first, next};
        *bytes += own;
        work += box_slots(plan, &unit) *
                scenario_work(&plan->sweep->scenarios[unit.start[BY_SCENARIO]]);
    }
    return units;
}

/* An instance's results, less padding. What a scenario records of its parts grows as its state. */
static double mean_result_values(const struct plan *plan, struct span scenarios) {
    const struct schema *schema = &plan->schema;
    const struct sweep *sweep = plan->sweep;
    const size_t window = schema_find_dimension(schema, "window", strlen("window"));
    double of_parts = 0;
    for (size_t i = 0; i < schema_count(schema); i++) {
        const struct quantity *quantity = schema_at(schema, i);
        if (quantity->role == OF_INSTANCE && quantity->rank > schema_instance_rank(schema) &&
            quantity->dimensions[schema_instance_rank(schema)] != window)
            of_parts += (double)quantity->width;
    }
    double largest = 1;
    double sum = 0;
    for (size_t i = 0; i < sweep->scenario_count; i++) {
        const double words = (double)sweep->scenarios[i].demands.state_words;
        largest = fmax(largest, words);
        sum += i >= scenarios.first && i < scenarios.end ? words : 0;
    }
    const double mean = sum / (double)larger(scenarios.end - scenarios.first, 1);
    return (double)schema->result_width - of_parts * (1 - mean / largest);
}

double plan_file_bytes(const struct plan *plan, struct span units) {
    enum { OVERHEAD = 100000, DESCRIPTION_BYTES = 12 };
    const struct schema *schema = &plan->schema;
    const struct span scenarios = partition_scenarios(&plan->partition, units);
    double bytes = OVERHEAD + 8 * (double)partition_instances(&plan->partition, units) *
                                  mean_result_values(plan, scenarios);
    const double share =
        (double)(scenarios.end - scenarios.first) / (double)plan->sweep->scenario_count;
    for (size_t i = 0; i < schema_count(schema); i++)
        if (schema_at(schema, i)->role == OF_SCENARIO)
            bytes += 8 * share * (double)quantity_values(schema, schema_at(schema, i));
    for (size_t i = scenarios.first; i < scenarios.end; i++) {
        const struct scenario *scenario = &plan->sweep->scenarios[i];
        bytes += scenario->code ? (double)scenario->text_bytes
                                : DESCRIPTION_BYTES * scenario_cost(scenario);
    }
    return bytes;
}
