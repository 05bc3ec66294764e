#include "kinds/network/packing/transfer.h"

#include "kinds/network/packing/source_tables.h"
#include "kinds/network/state.h"
#include "kinds/network/statistics.h"
#include "support/integers.h"

/* One lane of one pack. */
struct lane_view {
    const struct dispatch *dispatch;
    const struct network_packs *all;
    const struct network *network;
    const struct pack *pack;
    const struct lane_instance *own;
    size_t first_device; /* the lane has all of the instance's devices, unless it is folded */
    size_t device_count;
    const struct network_table *table;
    const uint32_t *ranks;
    char *fields;
    const uint64_t *totals;
    size_t total_lane; /* the lane's place in a field of totals: see lanes_widen */
    uint32_t *cursors; /* [column] */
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
    const size_t rows = packed_network(pack)->device_count;
    const size_t first_device = smaller(pack->folding ? lane * rows : 0, network->device_count);
    return (struct lane_view){
        dispatch,
        packs_of(dispatch),
        network,
        pack,
        &pack->lanes[pack->folding ? 0 : lane],
        first_device,
        smaller(rows, network->device_count - first_device),
        table,
        pack->ranks,
        BLOCK(char, dispatch->state, tile->fields_at) +
            first_lane * table->pack_fields * packs_of(dispatch)->variant.lane_bits / 8,
        BLOCK(uint64_t, dispatch->state, tile->totals_at) + first_lane * table->pack_totals,
        lane % parts * (packs_of(dispatch)->lanes / parts) + lane / parts,
        BLOCK(uint32_t, dispatch->state, task->cursors_at),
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

static size_t hop_column(const struct lane_view *view, size_t hop) {
    if (view->pack->folding)
        return view->pack->folding->hop_columns[hop];
    return (first_hop_source(view->network) + hop) * tape_seeds(&view->all->variant) +
           view->pack->seeds[view->lane];
}

static void move_cursors(const struct lane_view *view, uint64_t *cursor, bool inward) {
    for (size_t hop = 0; view->network->cursor_count && hop < hop_count(view->network); hop++) {
        if (!channel_has_cursor(hop_channel(view->network, hop)))
            continue;
        uint32_t *packed = view->cursors + hop_column(view, hop);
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

static void fill_lane(const struct lane_view *view, const struct network_state *state) {
    for (size_t row = 0; view->dispatch->workload->slot && row < view->device_count; row++)
        for (size_t queue = 0; queue < QUEUES; queue++)
            set_field(view, row * DEVICE_FIELDS + FIELD_INPUT + queue,
                      state->devices[view->first_device + row].queues[queue]);
    for (size_t row = 0; view->pack->folding && row < view->device_count; row++) {
        const struct device *device = &view->network->devices[view->first_device + row];
        set_field(view, view->table->limit_field + 2 * row, device->max_to_uplink);
        set_field(view, view->table->limit_field + 2 * row + 1, device->max_to_relay);
    }
    for (size_t rank = 0; rank < view->network->listed_formats; rank++)
        set_field(view, view->table->threshold_field + rank, view->own->needs->thresholds[rank]);
}

static ds_status fill_pack(struct dispatch *dispatch, struct pack *pack, ds_error *error) {
    if (dispatch->workload->sweep->window)
        NEW(&dispatch->arena, pack->marks,
            (packs_of(dispatch)->lanes + 1) * network_window_words(pack->network), error);
    for (size_t lane = 0; lane < packs_of(dispatch)->lanes; lane++) {
        const struct lane_view view = view_lane(dispatch, pack, lane);
        if (!view.own->instance)
            continue;
        const struct network_state state = network_state(pack->network, view.own->instance->state);
        fill_lane(&view, &state);
        if (!pack->lanes[lane].instance)
            continue;
        move_cursors(&view, state.cursors, true);
        /* The dispatch's totals start at 0, so the open window began below 0. */
        for (size_t i = 0; pack->marks && i < network_window_words(pack->network); i++)
            marks_of(pack, lane)[i] = 0 - state.window[i];
    }
    return DRIFTSWEEP_OK;
}

/* `record` points at the lane's first total. A folded instance is in every lane. */
static uint64_t recorded(const struct lane_view *view, const uint64_t *record, size_t total) {
    uint64_t sum = 0;
    for (size_t lane = 0; lane < (view->pack->folding ? view->all->lanes : 1); lane++)
        sum += record[total * view->all->lanes + lane];
    return sum;
}

static void close_window(const struct lane_view *view, const struct pack *pack,
                         const uint64_t *record, uint64_t window) {
    const struct network *network = view->network;
    uint64_t *marks = marks_of(pack, view->lane);
    uint64_t *sums = marks_of(pack, view->all->lanes);
    sums[0] = recorded(view, record, 0) - marks[0];
    marks[0] += sums[0];
    for (const struct format_list *format_list = network->format_lists;
         format_list < network->format_lists + network->format_list_count; format_list++) {
        uint64_t richer = 0;
        for (size_t rank = format_list->first; rank < format_list->first + format_list->count;
             rank++) {
            const size_t format = 1 + format_list->first + view->ranks[rank];
            const uint64_t count = recorded(view, record, 1 + rank) - richer;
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
    const size_t first_total = (size_t)view->table->device_count * DEVICE_SUMS;
    uint64_t admitted = 0;
    for (size_t i = 0; i < (size_t)network->class_count * view->device_count; i++) {
        const size_t event = i / view->device_count;
        const size_t row = i % view->device_count;
        const struct observer *observer =
            network_observer(network, event, view->first_device + row);
        const size_t first_count =
            network_observer(packed_network(view->pack), event, row)->first_count;
        const struct format_list *format_list = &network->format_lists[observer->format_list];
        uint64_t richer = 0;
        for (size_t rank = 0; rank < format_list->count; rank++) {
            const size_t at = first_count + rank;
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
    for (size_t n = 0; n < view->device_count; n++) {
        struct device_state *device = &state->devices[view->first_device + n];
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
}

static void empty_pack(const struct dispatch *dispatch, const struct pack *pack) {
    for (size_t lane = 0; lane < packs_of(dispatch)->lanes; lane++) {
        const struct lane_view view = view_lane(dispatch, pack, lane);
        if (!view.own->instance)
            continue;
        const struct network_state state = network_state(view.network, view.own->instance->state);
        if (pack->lanes[lane].instance) {
            move_cursors(&view, state.cursors, false);
            for (size_t i = 0; pack->marks && i < network_window_words(pack->network); i++)
                state.window[i] = 0 - marks_of(pack, lane)[i];
        }
        empty_lane(&view, &state);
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
