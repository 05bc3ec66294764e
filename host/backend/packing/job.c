#include "backend/packing/job.h"

#include <stdlib.h>
#include <string.h>

#include "kernels/problem_layout.h"
#include "support/integers.h"

enum {
    WARP = 32,
    TEAM_PARTS = 8,             /* 8 words are one memory transaction on NVIDIA GPUs */
    CPU_TAPE_BYTES = 224 << 10, /* stays in the second-level cache beside the state */
    LONGEST_CPU_TAPE = 2048,
    GPU_TAPE_BYTES = 64 << 20,
    LONGEST_GPU_TAPE = 65536,
    SERIES_BYTES = 4 << 20,
};

/* A work-item for each instance fills a GPU only when instances are very many or very small. */
struct variant variant_for(const struct target *target, double members, double instances) {
    if (target->layout == LAYOUT_VECTOR)
        return (struct variant){.vector_bytes = target->widest_vector, .parts = 1};
    const bool team = target->layout == LAYOUT_AUTO
                          ? members > 16 || (members > 3 && instances < 100000)
                          : target->layout == LAYOUT_DEVICE;
    return (struct variant){.parts = team ? TEAM_PARTS : WARP, .team = team};
}

size_t variant_lanes(const struct variant *variant) {
    if (!variant->vector_bytes)
        return variant->parts;
    return (size_t)variant->vector_bytes * 8 / variant->lane_bits *
           (variant->problem ? PROBLEM_VECTORS : 1);
}

void job_start(struct job *job, const struct workload *workload, struct variant variant) {
    *job = (struct job){.workload = workload, .variant = variant, .lanes = variant_lanes(&variant)};
    job_add_table(job, NULL, sizeof(struct job_table), 4);
}

uint32_t job_add_table(struct job *job, const void *data, size_t bytes, size_t alignment) {
    buffer_extend(&job->draft, round_up(job->draft.size, alignment) - job->draft.size);
    const uint32_t at = (uint32_t)(job->draft.size / 4);
    void *added = buffer_extend(&job->draft, bytes);
    if (added && data && bytes)
        memcpy(added, data, bytes);
    return at;
}

void *job_draft_at(struct job *job, uint32_t at) {
    return job->draft.failed ? NULL : job->draft.data + 4 * (size_t)at;
}

uint32_t job_reserve_state(struct job *job, size_t bytes) {
    const uint32_t at = (uint32_t)(job->state_bytes / BLOCK_BYTES);
    job->state_bytes += round_up(bytes, BLOCK_BYTES);
    return at;
}

static uint32_t slots_that_fit(size_t budget, size_t slot_bytes, size_t shortest, size_t longest) {
    const size_t slots = budget / larger(slot_bytes, 1);
    return (uint32_t)larger(shortest, smaller(longest, slots - slots % 4));
}

/* Gives the blocks of a CPU thread's tape. */
static uint32_t place_tapes(struct job *job, const struct target *target) {
    const size_t entry_bytes = job->variant.seed_lanes ? job->variant.lane_bits / 8 : 4;
    struct task_entry *tasks = JOB_TASKS(job);
    const bool on_cpu = job->variant.parts == 1;
    size_t all_columns = 0;
    for (size_t i = 0; i < TASK_COUNT(job); i++) {
        all_columns += tasks[i].columns;
        job->most_columns = larger(job->most_columns, tasks[i].columns);
    }
    if (!on_cpu && all_columns)
        job->tape_slots = slots_that_fit(
            GPU_TAPE_BYTES, all_columns * entry_bytes, 4,
            smaller(LONGEST_GPU_TAPE, round_up(job->workload->sweep->most_slots, 4)));
    size_t blocks = 0;
    for (size_t i = 0; i < TASK_COUNT(job); i++) {
        const size_t slot_bytes = tasks[i].columns * entry_bytes;
        /* Each stretch of tape has a set-up cost for every column, so none is very short. */
        tasks[i].tape_slots = on_cpu ? slots_that_fit(CPU_TAPE_BYTES, slot_bytes,
                                                      slot_bytes >> 20 ? 4 : 32, LONGEST_CPU_TAPE)
                                     : (uint32_t)job->tape_slots;
        const size_t own = divide_up(tasks[i].tape_slots * slot_bytes, BLOCK_BYTES);
        tasks[i].tape_at = (uint32_t)blocks;
        blocks = on_cpu ? larger(blocks, own) : blocks + own;
    }
    job->tape_bytes =
        blocks * BLOCK_BYTES * (on_cpu ? smaller(target->threads, TASK_COUNT(job)) : 1);
    return (uint32_t)blocks;
}

static void place_series(struct job *job) {
    const struct sweep *sweep = job->workload->sweep;
    struct tile_entry *tiles = JOB_TILES(job);
    size_t window_blocks = 0;
    for (size_t i = 0; i < TILE_COUNT(job); i++)
        window_blocks += tiles[i].series_at;
    if (sweep->window)
        job->launch_windows = smaller(divide_up(SERIES_BYTES / BLOCK_BYTES, window_blocks),
                                      divide_up(sweep->most_slots, sweep->window));
    for (size_t i = 0; i < TILE_COUNT(job); i++) {
        const size_t own = tiles[i].series_at * job->launch_windows;
        tiles[i].series_at = (uint32_t)(job->series_bytes / BLOCK_BYTES);
        job->series_bytes += own * BLOCK_BYTES;
    }
}

static void *allocate_blocks(size_t *bytes) {
    *bytes = round_up(larger(*bytes, 1), BLOCK_BYTES);
    void *blocks = *bytes / 4 > UINT32_MAX ? NULL : aligned_alloc(BLOCK_BYTES, *bytes);
    return blocks ? memset(blocks, 0, *bytes) : NULL;
}

ds_status job_seal(struct job *job, const struct target *target, ds_error *error) {
    if (job->tasks.failed || job->tiles.failed || job->packs.failed)
        return OUT_OF_MEMORY(error);
    const uint64_t window = job->workload->sweep->window;
    struct job_table table = {.task_count = (uint32_t)TASK_COUNT(job),
                              .tape_blocks = place_tapes(job, target),
                              .window_low = (uint32_t)window,
                              .window_high = (uint32_t)(window >> 32)};
    place_series(job);
    table.tasks_at = job_add_table(job, job->tasks.data, job->tasks.size, 4);
    table.tiles_at = job_add_table(job, job->tiles.data, job->tiles.size, 4);
    TRY(buffer_check(&job->draft, error));
    job->tape_bytes = larger(job->tape_bytes, BLOCK_BYTES);
    job->table_bytes = job->draft.size;
    NEED(job->tables, allocate_blocks(&job->table_bytes), error);
    NEED(job->state, allocate_blocks(&job->state_bytes), error);
    NEED(job->series, allocate_blocks(&job->series_bytes), error);
    memcpy(job->tables, job->draft.data, job->draft.size);
    memcpy(job->tables, &table, sizeof table);
    buffer_free(&job->draft);
    return DRIFTSWEEP_OK;
}

uint64_t job_launch_end(const struct job *job, uint64_t slot, uint64_t end) {
    const uint64_t window = job->workload->sweep->window;
    if (job->tape_slots)
        end = smaller(end, slot - slot % 4 + job->tape_slots);
    return window ? smaller(end, (slot / window + job->launch_windows) * window) : end;
}

void job_free(struct job *job) {
    arena_free(&job->arena);
    lookup_free(&job->shared);
    buffer_free(&job->draft);
    buffer_free(&job->tasks);
    buffer_free(&job->tiles);
    buffer_free(&job->packs);
    free(job->tables);
    free(job->state);
    free(job->series);
    *job = (struct job){0};
}
