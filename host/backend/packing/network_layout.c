#include "backend/packing/network_layout.h"

#include <math.h>

#include "backend/packing/network_tables.h"
#include "backend/packing/source_tables.h"
#include "support/integers.h"

enum {
    TILE_DEVICES = 8,           /* a tile has about this many, for the CPU to overlap */
    MOST_ABREAST_DEVICES = 256, /* two packs of more would overflow the second-level cache */
    LONGEST_STRETCH = 16384,    /* slots between widenings */
};

/* The members that share one tape: a unit, or with seed lanes as many units as there are lanes. */
struct crew {
    const struct member *first;
    const struct member *end;
    const struct network *network;
    size_t packs; /* an estimate, with seed lanes */
};

static struct crew next_crew(const struct member *first, const struct member *end,
                             const struct variant *variant) {
    const size_t lanes = variant_lanes(variant);
    struct crew crew = {first, first, first->instance->scenario->network, 0};
    for (size_t units = 0; units < (variant->seed_lanes ? lanes : 1); units++) {
        const struct member *unit = crew.end;
        if (unit == end || unit->instance->scenario != first->instance->scenario)
            break;
        size_t of_policy[POLICIES] = {0};
        for (; crew.end < end && crew.end->instance->unit == unit->instance->unit; crew.end++)
            of_policy[crew.end->instance->policy]++;
        if (!variant->seed_lanes)
            for (size_t policy = 0; policy < POLICIES; policy++)
                crew.packs += divide_up(of_policy[policy], lanes);
        else if (units == 0 || unit->instance->seed != first->instance->seed)
            crew.packs = larger(crew.packs, (size_t)(crew.end - unit));
        else /* another slice of V, which shares no pack with this one */
            crew.packs += (size_t)(crew.end - unit);
    }
    return crew;
}

static size_t crew_columns(const struct network *network, const struct variant *variant) {
    return variant->seed_lanes
               ? source_count(network) * variant_lanes(variant)
               : round_up(source_count(network), larger(variant->vector_bytes / 4, 1));
}

/* Cycles for one slot, roughly, as measured on a CPU. Only the order of estimates matters. */
static double estimate(const struct member *members, size_t count, const struct variant *variant,
                       size_t *crews) {
    const double draw_lanes = variant->vector_bytes ? variant->vector_bytes / 4.0 : variant->parts;
    double cycles = 0;
    *crews = 0;
    for (const struct member *at = members; at < members + count; ++*crews) {
        const struct crew crew = next_crew(at, members + count, variant);
        const struct network *network = crew.network;
        const double admissions = variant->seed_lanes ? 2.0 * network->report_formats : 0;
        const double lookups = (double)network->cursor_count *
                               (double)(variant->seed_lanes ? variant_lanes(variant) : 1);
        cycles += (double)crew.packs *
                      (10.0 * network->device_count + 3.0 * network->link_count + admissions) +
                  12 * (double)crew_columns(network, variant) / draw_lanes +
                  (variant->vector_bytes ? 8 * lookups : 0);
        at = crew.end;
    }
    return variant->vector_bytes == 64 ? 1.3 * cycles : cycles;
}

static struct variant choose_variant(const struct target *target, unsigned lane_bits,
                                     const struct member *members, size_t count, size_t *crews) {
    double devices = 0;
    for (size_t i = 0; i < count; i++)
        devices += members[i].instance->scenario->network->device_count;
    struct variant trial = variant_for(target, devices / (double)count, (double)count);
    trial.lane_bits = lane_bits;
    /* CPUs have no vector arithmetic worth the name at 64 bits. */
    if (lane_bits == 64)
        trial.vector_bytes = 0;
    struct variant best = trial;
    double least = INFINITY;
    do {
        for (trial.seed_lanes = 0; trial.seed_lanes <= (variant_lanes(&trial) > 1);
             trial.seed_lanes++) {
            size_t own_crews;
            const double cycles = estimate(members, count, &trial, &own_crews);
            if (cycles < least) {
                least = cycles;
                best = trial;
                *crews = own_crews;
            }
        }
        trial.vector_bytes /= 2;
    } while (trial.vector_bytes && trial.vector_bytes >= target->narrowest_vector);
    return best;
}

/* Into how many tasks to cut each crew so that all threads are busy. Each repeats the draws. */
static size_t choose_splits(const struct job *job, const struct target *target, size_t crews) {
    size_t splits = 1;
    while (job->variant.parts == 1 &&
           10 * crews * splits < 9 * round_up(crews * splits, target->threads))
        splits++;
    return splits;
}

struct arranger {
    struct job *job;
    size_t splits;
    unsigned gain_bits;
    const struct network *network; /* whose tables were added last */
    struct network_table table;
    uint32_t table_at;
};

static ds_status add_pack(struct job *job, const struct member *member, ds_error *error) {
    struct pack pack = {.scenario = member->instance->scenario,
                        .policy = member->instance->policy,
                        .rungs = member->profile->rungs};
    NEW(&job->arena, pack.lanes, job->lanes, error);
    BUFFER_ADD(&job->packs, pack);
    return buffer_check(&job->packs, error);
}

static ds_status seat_crew(struct job *job, const struct crew *crew, uint32_t *keys,
                           ds_error *error) {
    size_t lane = 0;
    for (const struct member *member = crew->first; member < crew->end; member++) {
        const struct instance *instance = member->instance;
        struct profile *profile = member->profile;
        const struct instance *previous = member > crew->first ? member[-1].instance : NULL;
        bool opens_pack;
        if (job->variant.seed_lanes) {
            lane += previous && previous->unit != instance->unit;
            opens_pack = profile->crew != crew->first;
        } else {
            lane = previous && previous->policy == instance->policy ? (lane + 1) % job->lanes : 0;
            opens_pack = lane == 0;
        }
        if (opens_pack)
            TRY(add_pack(job, member, error));
        if (opens_pack || !job->variant.seed_lanes) {
            profile->crew = crew->first;
            profile->pack = PACK_COUNT(job) - 1;
        }
        JOB_PACKS(job)[profile->pack].lanes[lane] = *member;
        keys[lane] = (uint32_t)instance->seed;
        keys[job->lanes + lane] = (uint32_t)(instance->seed >> 32);
    }
    return DRIFTSWEEP_OK;
}

static void add_tile(const struct arranger *arranger, struct pack *packs, size_t count) {
    struct job *job = arranger->job;
    const struct network_table *table = &arranger->table;
    const unsigned bits = job->variant.lane_bits;
    uint64_t largest_queue = 1;
    for (size_t i = 0; i < count; i++) {
        packs[i].tile = (uint32_t)TILE_COUNT(job);
        packs[i].position = (uint32_t)i;
        for (size_t lane = 0; lane < job->lanes; lane++)
            if (packs[i].lanes[lane].instance)
                largest_queue = larger(largest_queue, packs[i].lanes[lane].profile->largest_queue);
    }
    const uint32_t stretch =
        (uint32_t)smaller((UINT64_MAX >> (64 - bits)) / largest_queue, LONGEST_STRETCH);
    const size_t row_bytes = table->pack_rows * job->lanes * bits / 8;
    const size_t total_bytes = job->lanes * sizeof(uint64_t);
    const struct tile_entry tile = {
        .task = (uint32_t)TASK_COUNT(job),
        .policy = packs->policy,
        .pack_count = (uint32_t)count,
        .rows_at = job_reserve_state(job, count * row_bytes),
        .totals_at = job_reserve_state(job, count * table->pack_totals * total_bytes),
        .series_at =
            (uint32_t)divide_up(count * (1 + table->rung_count) * total_bytes, BLOCK_BYTES),
        .widen_sums_every = stretch,
        .widen_counts_every = UINT16_MAX / stretch * stretch,
    };
    BUFFER_ADD(&job->tiles, tile);
    job->most_row_bytes = larger(job->most_row_bytes, row_bytes);
}

static void add_task(const struct arranger *arranger, const struct network *network,
                     uint32_t keys_at, size_t first, size_t end) {
    struct job *job = arranger->job;
    const size_t abreast = network->device_count <= MOST_ABREAST_DEVICES ? 2 : 1;
    const size_t tile_size = job->variant.parts == 1
                                 ? round_up(divide_up(TILE_DEVICES, network->device_count), abreast)
                                 : 1;
    struct task_entry task = {.scenario_at = arranger->table_at,
                              .first_tile = (uint32_t)TILE_COUNT(job),
                              .keys_at = keys_at,
                              .columns = (uint32_t)crew_columns(network, &job->variant)};
    task.cursors_at = job_reserve_state(job, network->cursor_count ? 4 * (size_t)task.columns : 0);
    struct pack *packs = JOB_PACKS(job);
    for (size_t count; first < end; first += count, task.tile_count++) {
        for (count = 1; count < smaller(tile_size, end - first); count++)
            if (packs[first + count].policy != packs[first].policy)
                break;
        add_tile(arranger, packs + first, count);
    }
    BUFFER_ADD(&job->tasks, task);
}

static ds_status add_crew(struct arranger *arranger, const struct crew *crew, ds_error *error) {
    struct job *job = arranger->job;
    const struct network *network = crew->network;
    if (!arranger->network || network != arranger->network) {
        TRY(add_network_tables(job, network, crew->first->profile->rungs, arranger->gain_bits,
                               &arranger->table, &arranger->table_at, error));
        arranger->network = network;
        job->variant.plans |= arranger->table.uplinks.planned | arranger->table.links.planned;
        job->most_members = larger(job->most_members, network->device_count);
    }
    const uint32_t keys_at = job_add_table(job, NULL, 8 * job->lanes, BLOCK_BYTES);
    uint32_t *keys;
    NEED(keys, job_draft_at(job, keys_at), error);
    const size_t first = PACK_COUNT(job);
    TRY(seat_crew(job, crew, keys, error));
    const size_t packs = PACK_COUNT(job) - first;
    const size_t tasks = smaller(arranger->splits, packs);
    for (size_t i = 0; i < tasks; i++)
        add_task(arranger, network, keys_at, first + packs * i / tasks,
                 first + packs * (i + 1) / tasks);
    return DRIFTSWEEP_OK;
}

ds_status lay_out_networks(struct job *job, const struct workload *workload,
                           const struct target *target, unsigned lane_bits,
                           const struct member *members, size_t count, ds_error *error) {
    size_t crews = 1;
    job_start(job, workload, choose_variant(target, lane_bits, members, count, &crews));
    struct arranger arranger = {.job = job, .splits = choose_splits(job, target, crews)};
    for (size_t i = 0; i < count; i++)
        arranger.gain_bits = (unsigned)larger(arranger.gain_bits, members[i].profile->gain_bits);
    for (const struct member *at = members; at < members + count;) {
        const struct crew crew = next_crew(at, members + count, &job->variant);
        TRY(add_crew(&arranger, &crew, error));
        at = crew.end;
    }
    job->variant.local_rows = job->variant.parts > 1 && job->most_row_bytes <= target->local_bytes;
    return job_seal(job, target, error);
}
