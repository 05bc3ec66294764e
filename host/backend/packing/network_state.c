#include "backend/packing/network_state.h"

#include "backend/packing/source_tables.h"
#include "plan/tally.h"
#include "support/integers.h"

/* One lane of one pack. */
struct seat {
    const struct job *job;
    const struct network *network;
    const struct network_table *table;
    const uint32_t *rungs;
    char *rows;
    const uint64_t *totals;
    size_t total_lane; /* the lane's place in a row of totals: see lanes_widen */
    uint32_t *cursors;
    size_t cursor_step;
    size_t lane;
};

static struct seat seat_of(const struct job *job, const struct pack *pack, size_t lane) {
    const struct tile_entry *tile = &JOB_TILES(job)[pack->tile];
    const struct task_entry *task = &JOB_TASKS(job)[tile->task];
    const struct network *network = pack->scenario->network;
    const struct network_table *table = TABLE(struct network_table, job->tables, task->scenario_at);
    const size_t first_lane = pack->position * job->lanes;
    const size_t parts = job->variant.vector_bytes ? 64 / job->variant.lane_bits : 1;
    const size_t step = job->variant.seed_lanes ? job->lanes : 1;
    return (struct seat){
        job,
        network,
        table,
        pack->rungs,
        BLOCK(char, job->state, tile->rows_at) +
            first_lane * table->pack_rows * job->variant.lane_bits / 8,
        BLOCK(uint64_t, job->state, tile->totals_at) + first_lane * table->pack_totals,
        lane % parts * (job->lanes / parts) + lane / parts,
        BLOCK(uint32_t, job->state, task->cursors_at) +
            (network->cursor_count ? first_carrier_source(network) * step + lane % step : 0),
        step,
        lane};
}

static uint64_t get_row(const struct seat *seat, size_t row) {
    const size_t at = row * seat->job->lanes + seat->lane;
    const unsigned bits = seat->job->variant.lane_bits;
    return bits == 16   ? ((const uint16_t *)seat->rows)[at]
           : bits == 32 ? ((const uint32_t *)seat->rows)[at]
                        : ((const uint64_t *)seat->rows)[at];
}

static void set_row(const struct seat *seat, size_t row, uint64_t value) {
    const size_t at = row * seat->job->lanes + seat->lane;
    if (seat->job->variant.lane_bits == 16)
        ((uint16_t *)seat->rows)[at] = (uint16_t)smaller(value, INT16_MAX);
    else if (seat->job->variant.lane_bits == 32)
        ((uint32_t *)seat->rows)[at] = (uint32_t)value;
    else
        ((uint64_t *)seat->rows)[at] = value;
}

/* A total, and the part of it that is still in its narrow sum. */
static uint64_t get_sum(const struct seat *seat, size_t total, size_t row) {
    return seat->totals[total * seat->job->lanes + seat->total_lane] + get_row(seat, row);
}

static void move_cursors(const struct seat *seat, uint64_t *cursor, bool inward) {
    for (size_t carrier = 0; seat->network->cursor_count && carrier < carrier_count(seat->network);
         carrier++) {
        if (!channel_has_cursor(carrier_channel(seat->network, carrier)))
            continue;
        uint32_t *packed = seat->cursors + carrier * seat->cursor_step;
        if (inward)
            *packed = (uint32_t)*cursor++;
        else
            *cursor++ = *packed;
    }
}

/* For each lane, the running totals when its open window began, then room for one window. */
static uint64_t *marks_of(const struct pack *pack, size_t lane) {
    return pack->marks + lane * tally_window_size(pack->scenario);
}

ds_status network_pack_fill(struct job *job, struct pack *pack, ds_error *error) {
    const struct network *network = pack->scenario->network;
    if (job->workload->sweep->window)
        NEW(&job->arena, pack->marks, (job->lanes + 1) * tally_window_size(pack->scenario), error);
    for (size_t lane = 0; lane < job->lanes; lane++) {
        const struct member *member = &pack->lanes[lane];
        if (!member->instance)
            continue;
        const struct seat seat = seat_of(job, pack, lane);
        const struct network_tally tally = network_tally(network, member->instance->tally);
        for (size_t device = 0; job->workload->slot && device < network->device_count; device++)
            for (size_t queue = 0; queue < QUEUES; queue++)
                set_row(&seat, device * DEVICE_ROWS + ROW_INPUT + queue,
                        tally.devices[device].queues[queue]);
        for (size_t rung = 0; rung < network->menu_formats; rung++)
            set_row(&seat, seat.table->threshold_row + rung, member->profile->thresholds[rung]);
        move_cursors(&seat, tally.cursors, true);
        /* The job's totals start at 0, so the open window began below 0. */
        for (size_t i = 0; pack->marks && i < tally_window_size(pack->scenario); i++)
            marks_of(pack, lane)[i] = 0 - tally.window[i];
    }
    return DRIFTSWEEP_OK;
}

static void close_window(const struct seat *seat, const struct pack *pack, const uint64_t *record,
                         uint64_t window) {
    const struct network *network = seat->network;
    const struct workload *workload = seat->job->workload;
    uint64_t *marks = marks_of(pack, seat->lane);
    uint64_t *sums = marks_of(pack, seat->job->lanes);
    sums[0] = record[0] - marks[0];
    marks[0] = record[0];
    for (const struct menu *menu = network->menus; menu < network->menus + network->menu_count;
         menu++) {
        uint64_t richer = 0;
        for (size_t rung = menu->first; rung < menu->first + menu->count; rung++) {
            const size_t format = 1 + menu->first + seat->rungs[rung];
            const uint64_t count = record[(1 + rung) * seat->job->lanes] - richer;
            richer += count;
            sums[format] = count - marks[format];
            marks[format] = count;
        }
    }
    workload->close_window(workload->context, pack->lanes[seat->lane].instance, window, sums);
}

void network_pack_series(const struct job *job, const struct pack *pack, uint64_t first,
                         size_t count) {
    const struct tile_entry *tile = &JOB_TILES(job)[pack->tile];
    const size_t record_size = tally_window_size(pack->scenario) * job->lanes;
    const uint64_t *records =
        BLOCK(uint64_t, job->series, tile->series_at) + pack->position * record_size;
    for (size_t lane = 0; lane < job->lanes; lane++) {
        const struct seat seat = seat_of(job, pack, lane);
        for (size_t i = 0; pack->lanes[lane].instance && i < count; i++)
            close_window(&seat, pack,
                         records + i * tile->pack_count * record_size + seat.total_lane, first + i);
    }
}

/* The kernels count a rung together with all richer ones. Gives the data admitted. */
static uint64_t empty_counts(const struct seat *seat, const struct network_tally *tally) {
    const struct network *network = seat->network;
    const size_t first_total = (size_t)network->device_count * DEVICE_SUMS;
    uint64_t admitted = 0;
    for (size_t i = 0; i < (size_t)network->class_count * network->device_count; i++) {
        const struct report *report = &network->reports[i];
        const struct menu *menu = &network->menus[report->menu];
        uint64_t richer = 0;
        for (size_t rung = 0; rung < menu->count; rung++) {
            const size_t at = report->first_count + rung;
            const size_t format = seat->rungs[menu->first + rung];
            const uint64_t count =
                get_sum(seat, first_total + at, seat->table->count_row + at) - richer;
            richer += count;
            tally->counts[report->first_count + format] += count;
            tally->window[1 + menu->first + format] += count;
            admitted += count * menu->formats[format].data;
        }
    }
    return admitted;
}

/* Data is conserved, so the kernels need not sum what is delivered or relayed: it is what went
 * into the queues, less their growth. */
static void empty_lane(const struct seat *seat, const struct network_tally *tally) {
    *tally->delivered += empty_counts(seat, tally);
    for (size_t n = 0; n < seat->network->device_count; n++) {
        struct device_tally *device = &tally->devices[n];
        const size_t row = n * DEVICE_ROWS;
        *tally->relayed += get_sum(seat, n * DEVICE_SUMS + QUEUES, row + ROW_TO_RELAY_SUM) +
                           device->queues[RELAY_QUEUE] - get_row(seat, row + ROW_RELAY);
        for (size_t queue = 0; queue < QUEUES; queue++) {
            const uint64_t backlog = get_row(seat, row + ROW_INPUT + queue);
            const uint64_t sum =
                get_sum(seat, n * DEVICE_SUMS + queue, row + ROW_INPUT_SUM + queue);
            *tally->delivered += device->queues[queue] - backlog;
            device->queues[queue] = backlog;
            device->peaks[queue] =
                larger(device->peaks[queue], get_row(seat, row + ROW_INPUT_PEAK + queue));
            device->sums[queue] += sum;
            tally->window[0] += sum;
        }
    }
    move_cursors(seat, tally->cursors, false);
}

void network_pack_empty(const struct job *job, const struct pack *pack) {
    for (size_t lane = 0; lane < job->lanes; lane++) {
        const struct instance *instance = pack->lanes[lane].instance;
        if (!instance)
            continue;
        const struct seat seat = seat_of(job, pack, lane);
        const struct network_tally tally = network_tally(seat.network, instance->tally);
        for (size_t i = 0; pack->marks && i < tally_window_size(pack->scenario); i++)
            tally.window[i] = 0 - marks_of(pack, lane)[i];
        empty_lane(&seat, &tally);
    }
}
