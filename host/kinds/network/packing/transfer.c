#include "kinds/network/packing/transfer.h"

#include <string.h>

#include "kinds/network/luck.h"
#include "kinds/network/packing/source_tables.h"
#include "kinds/network/state.h"
#include "kinds/network/statistics.h"
#include "support/integers.h"

/* One lane of one pack. */
struct lane_view {
    const struct dispatch *dispatch;
    const struct network_packs *all;
    const struct network *network;
    const struct network_table *table;
    const uint32_t *ranks;
    char *fields;
    const uint64_t *totals;
    size_t total_lane; /* the lane's place in a field of totals: see lanes_widen */
    uint32_t *cursors;
    size_t cursor_step;
    size_t lane;
};

static struct lane_view view_lane(const struct dispatch *dispatch, const struct pack *pack,
                                  size_t lane) {
    const struct tile_entry *tile = &packs_of(dispatch)->tiles[pack->tile];
    const struct task_entry *task = &packs_of(dispatch)->tasks[tile->task];
    const struct network *network = pack->network;
    const struct network_table *table =
        TABLE(struct network_table, dispatch->tables, task->network_at);
    const size_t first_lane = pack->position * packs_of(dispatch)->lanes;
    const size_t parts =
        dispatch->geometry.vector_bytes ? 64 / packs_of(dispatch)->variant.lane_bits : 1;
    const size_t step = source_columns(&packs_of(dispatch)->variant);
    return (struct lane_view){
        dispatch,
        packs_of(dispatch),
        network,
        table,
        pack->ranks,
        BLOCK(char, dispatch->state, tile->fields_at) +
            first_lane * table->pack_fields * packs_of(dispatch)->variant.lane_bits / 8,
        BLOCK(uint64_t, dispatch->state, tile->totals_at) + first_lane * table->pack_totals,
        lane % parts * (packs_of(dispatch)->lanes / parts) + lane / parts,
        BLOCK(uint32_t, dispatch->state, task->cursors_at) +
            (network->cursor_count ? first_hop_source(network) * step + pack->seeds[lane] : 0),
        step,
        lane};
}

static uint64_t get_field(const struct lane_view *view, size_t field) {
    const size_t at = field * view->all->lanes + view->lane;
    const unsigned bits = view->all->variant.lane_bits;
    return bits == 16   ? ((const uint16_t *)view->fields)[at]
           : bits == 32 ? ((const uint32_t *)view->fields)[at]
                        : ((const uint64_t *)view->fields)[at];
}

static void set_field(const struct lane_view *view, size_t field, uint64_t value) {
    const size_t at = field * view->all->lanes + view->lane;
    if (view->all->variant.lane_bits == 16)
        ((uint16_t *)view->fields)[at] = (uint16_t)smaller(value, INT16_MAX);
    else if (view->all->variant.lane_bits == 32)
        ((uint32_t *)view->fields)[at] = (uint32_t)value;
    else
        ((uint64_t *)view->fields)[at] = value;
}

/* A total, and the part of it that is still in its narrow sum. */
static uint64_t get_sum(const struct lane_view *view, size_t total, size_t field) {
    return view->totals[total * view->all->lanes + view->total_lane] + get_field(view, field);
}

static uint64_t get_device_sum(const struct lane_view *view, size_t device, size_t sum) {
    const size_t total = device * DEVICE_SUMS + sum;
    const uint64_t carried =
        view->all->variant.lane_bits == 16 ? get_field(view, view->table->carry_field + total) : 0;
    return get_sum(view, total, device * DEVICE_FIELDS + FIELD_INPUT_SUM + sum) +
           (carried << CARRY_BITS);
}

static void move_cursors(const struct lane_view *view, uint64_t *cursor, bool inward) {
    for (size_t hop = 0; view->network->cursor_count && hop < hop_count(view->network); hop++) {
        if (!channel_has_cursor(hop_channel(view->network, hop)))
            continue;
        uint32_t *packed = view->cursors + hop * view->cursor_step;
        if (inward)
            *packed = (uint32_t)*cursor++;
        else
            *cursor++ = *packed;
    }
}

/* For each lane, the running totals when its open window began, then room for one window. */
static uint64_t *marks_of(const struct pack *pack, size_t lane) {
    return pack->marks + lane * network_window_words(pack->network);
}

static ds_status fill_pack(struct dispatch *dispatch, struct pack *pack, ds_error *error) {
    const struct network *network = pack->network;
    if (dispatch->workload->sweep->window)
        NEW(&dispatch->arena, pack->marks,
            (packs_of(dispatch)->lanes + 1) * network_window_words(pack->network), error);
    for (size_t lane = 0; lane < packs_of(dispatch)->lanes; lane++) {
        const struct lane_instance *own = &pack->lanes[lane];
        if (!own->instance)
            continue;
        const struct lane_view view = view_lane(dispatch, pack, lane);
        const struct network_state state = network_state(network, own->instance->state);
        for (size_t device = 0; dispatch->workload->slot && device < network->device_count;
             device++)
            for (size_t queue = 0; queue < QUEUES; queue++)
                set_field(&view, device * DEVICE_FIELDS + FIELD_INPUT + queue,
                          state.devices[device].queues[queue]);
        for (size_t rank = 0; rank < network->listed_formats; rank++)
            set_field(&view, view.table->threshold_field + rank, own->needs->thresholds[rank]);
        move_cursors(&view, state.cursors, true);
        /* The dispatch's totals start at 0, so the open window began below 0. */
        for (size_t i = 0; pack->marks && i < network_window_words(pack->network); i++)
            marks_of(pack, lane)[i] = 0 - state.window[i];
    }
    return DRIFTSWEEP_OK;
}

static void close_window(const struct lane_view *view, const struct pack *pack,
                         const uint64_t *record, uint64_t window) {
    const struct network *network = view->network;
    uint64_t *marks = marks_of(pack, view->lane);
    uint64_t *sums = marks_of(pack, view->all->lanes);
    sums[0] = record[0] - marks[0];
    marks[0] = record[0];
    for (const struct format_list *format_list = network->format_lists;
         format_list < network->format_lists + network->format_list_count; format_list++) {
        uint64_t richer = 0;
        for (size_t rank = format_list->first; rank < format_list->first + format_list->count;
             rank++) {
            const size_t format = 1 + format_list->first + view->ranks[rank];
            const uint64_t count = record[(1 + rank) * view->all->lanes] - richer;
            richer += count;
            sums[format] = count - marks[format];
            marks[format] = count;
        }
    }
    network_close_window(view->dispatch->workload->plan, pack->lanes[view->lane].instance, window,
                         sums);
}

static void collect_pack(const struct dispatch *dispatch, const struct pack *pack, uint64_t first,
                         size_t count) {
    const struct tile_entry *tile = &packs_of(dispatch)->tiles[pack->tile];
    const size_t record_size = network_window_words(pack->network) * packs_of(dispatch)->lanes;
    for (size_t lane = 0; lane < packs_of(dispatch)->lanes; lane++) {
        const struct lane_view view = view_lane(dispatch, pack, lane);
        for (size_t i = 0; pack->lanes[lane].instance && i < count; i++) {
            const uint64_t *records =
                BLOCK(const uint64_t, dispatch_window(dispatch, i), tile->series_at);
            close_window(&view, pack, records + pack->position * record_size + view.total_lane,
                         first + i);
        }
    }
}

/* The kernels count a rank together with all richer ones. Gives the data admitted. */
static uint64_t empty_counts(const struct lane_view *view, const struct network_state *state) {
    const struct network *network = view->network;
    const size_t first_total = (size_t)network->device_count * DEVICE_SUMS;
    uint64_t admitted = 0;
    for (size_t i = 0; i < (size_t)network->class_count * network->device_count; i++) {
        const struct observer *observer = &network->observers[i];
        const struct format_list *format_list = &network->format_lists[observer->format_list];
        uint64_t richer = 0;
        for (size_t rank = 0; rank < format_list->count; rank++) {
            const size_t at = observer->first_count + rank;
            const size_t format = view->ranks[format_list->first + rank];
            const uint64_t count =
                get_sum(view, first_total + at, view->table->count_field + at) - richer;
            richer += count;
            state->counts[observer->first_count + format] += count;
            state->window[1 + format_list->first + format] += count;
            admitted += count * format_list->formats[format].data;
        }
    }
    return admitted;
}

/* Data is conserved, so the kernels need not sum what is delivered or relayed: it is what went
 * into the queues, less their growth. */
static void empty_lane(const struct lane_view *view, const struct network_state *state) {
    *state->delivered += empty_counts(view, state);
    for (size_t n = 0; n < view->network->device_count; n++) {
        struct device_state *device = &state->devices[n];
        const size_t field = n * DEVICE_FIELDS;
        *state->relayed += get_device_sum(view, n, FIELD_TO_RELAY_SUM - FIELD_INPUT_SUM) +
                           device->queues[RELAY_QUEUE] - get_field(view, field + FIELD_RELAY);
        for (size_t queue = 0; queue < QUEUES; queue++) {
            const uint64_t backlog = get_field(view, field + FIELD_INPUT + queue);
            const uint64_t sum = get_device_sum(view, n, queue);
            *state->delivered += device->queues[queue] - backlog;
            device->queues[queue] = backlog;
            device->peaks[queue] =
                larger(device->peaks[queue], get_field(view, field + FIELD_INPUT_PEAK + queue));
            device->sums[queue] += sum;
            state->window[0] += sum;
        }
    }
    move_cursors(view, state->cursors, false);
}

/* The sums of a tape's columns for one of its seeds, as luck.h groups them. */
static void gather_luck(const struct dispatch *dispatch, const struct pack *pack, size_t seed,
                        uint64_t *sums) {
    const struct network_packs *all = packs_of(dispatch);
    const struct network *network = pack->network;
    const struct task_entry *task = &all->tasks[all->tiles[pack->tile].task];
    const uint64_t *drawn = BLOCK(const uint64_t, dispatch->state, task->drawn_at) + seed;
    const size_t step = source_columns(&all->variant);
    memset(sums, 0, (MOST_NETWORK_SUMS + 1) * sizeof *sums);
    for (size_t sum = 0; sum < event_luck_count(network); sum++)
        sums[sum] = drawn[event_luck_source(network, sum) * step];
    drawn += first_hop_source(network) * step;
    for (size_t hop = 0; hop < hop_count(network); hop++)
        sums[hop_luck_place(network, hop)] += drawn[hop * step];
}

static void empty_pack(const struct dispatch *dispatch, const struct pack *pack) {
    uint64_t luck[MOST_NETWORK_SUMS + 1];
    size_t gathered_seed = SIZE_MAX;
    for (size_t lane = 0; lane < packs_of(dispatch)->lanes; lane++) {
        const struct instance *instance = pack->lanes[lane].instance;
        if (!instance)
            continue;
        const struct lane_view view = view_lane(dispatch, pack, lane);
        const struct network_state state = network_state(view.network, instance->state);
        for (size_t i = 0; pack->marks && i < network_window_words(pack->network); i++)
            state.window[i] = 0 - marks_of(pack, lane)[i];
        empty_lane(&view, &state);
        if (pack->seeds[lane] != gathered_seed)
            gather_luck(dispatch, pack, gathered_seed = pack->seeds[lane], luck);
        for (size_t i = 0; i < luck_count(pack->network); i++)
            state.luck[i] += luck[i];
    }
}

ds_status network_fill(struct dispatch *dispatch, ds_error *error) {
    for (size_t i = 0; i < packs_of(dispatch)->pack_count; i++)
        TRY(fill_pack(dispatch, &packs_of(dispatch)->packs[i], error));
    return DRIFTSWEEP_OK;
}

void network_collect_series(const struct dispatch *dispatch, uint64_t first, size_t count) {
    for (size_t i = 0; i < packs_of(dispatch)->pack_count; i++)
        collect_pack(dispatch, &packs_of(dispatch)->packs[i], first, count);
}

void network_unpack(const struct dispatch *dispatch) {
    for (size_t i = 0; i < packs_of(dispatch)->pack_count; i++)
        empty_pack(dispatch, &packs_of(dispatch)->packs[i]);
}
