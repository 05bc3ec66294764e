#include "kinds/network/packing/folding.h"

#include "kinds/network/packing/source_tables.h"
#include "kinds/network/packing/tables.h"
#include "support/integers.h"

enum { MOST_LANES = BLOCK_BYTES / 2 };
#define NO_LINK UINT32_MAX

struct folder {
    const struct network *network;
    size_t lanes;
    struct fold_sizes sizes;
    struct folding *folding; /* NULL to measure only */
    struct link *links;
};

bool can_fold(const struct network *network) {
    for (size_t event = 0; event < network->class_count; event++)
        for (size_t n = 1; n < network->device_count; n++)
            if (network_observer(network, event, n)->format_list !=
                    network_observer(network, event, 0)->format_list ||
                observed_below(network, event, n) != observed_below(network, event, 0))
                return false;
    return !needs_proposals(network, UPLINKS) && !needs_proposals(network, LINKS);
}

static uint32_t place_of(const struct folder *folder, size_t row, size_t lane) {
    return (uint32_t)(row * DEVICE_FIELDS * folder->lanes + lane);
}

static uint32_t receiver_place(const struct folder *folder, uint32_t link) {
    const size_t to = folder->network->links[link].to;
    return place_of(folder, to % folder->sizes.rows, to / folder->sizes.rows);
}

/* Gives false once no device of the row has so many links. */
static bool find_links(const struct folder *folder, size_t row, uint32_t rank, uint32_t *links) {
    bool any = false;
    for (size_t lane = 0; lane < folder->lanes; lane++) {
        const size_t n = lane * folder->sizes.rows + row;
        const struct device *device =
            n < folder->network->device_count ? &folder->network->devices[n] : NULL;
        const bool has_link = device && device->first_link + rank < device->end_link;
        links[lane] = has_link ? device->first_link + rank : NO_LINK;
        any |= has_link;
    }
    return any;
}

/* Where a vector starts that holds the receivers of most lanes, if any does (Boyer and Moore's
 * vote). It may be just before the first row. */
static uint32_t likeliest_start(const struct folder *folder, const uint32_t *links) {
    uint32_t start = 0;
    for (uint32_t lane = 0, votes = 0; lane < folder->lanes; lane++) {
        if (links[lane] == NO_LINK)
            continue;
        const uint32_t own = receiver_place(folder, links[lane]) - lane;
        start = votes ? start : own;
        votes = own == start ? votes + 1 : votes - 1;
    }
    return start;
}

static void add_link_row(struct folder *folder, uint32_t row, const uint32_t *links) {
    struct fold_sizes *sizes = &folder->sizes;
    struct folding *folding = folder->folding;
    const uint32_t start = likeliest_start(folder, links);
    const uint32_t ghost = sizes->rows + sizes->ghosts;
    bool needs_ghost = start % folder->lanes != 0;
    for (uint32_t lane = 0; lane < folder->lanes; lane++) {
        if (links[lane] == NO_LINK)
            continue;
        const struct stray stray = {place_of(folder, ghost, lane),
                                    receiver_place(folder, links[lane])};
        const bool strays = stray.receiver != start + lane;
        if (folding) {
            const size_t source = first_hop_source(&folding->rows) + sizes->rows + sizes->link_rows;
            folding->hop_columns[hop_of(folder->network, LINKS, links[lane])] =
                (uint32_t)(source * folder->lanes + lane);
            folding->strays[sizes->strays] = stray;
        }
        sizes->strays += strays;
        needs_ghost |= strays;
    }
    if (folding) {
        folding->ghosts[sizes->ghosts] = start;
        folder->links[sizes->link_rows] =
            (struct link){.from = row, .to = needs_ghost ? ghost : start / place_of(folder, 1, 0)};
    }
    sizes->ghosts += needs_ghost;
    sizes->link_rows++;
}

static void fold_links(struct folder *folder, struct device *rows) {
    folder->sizes = (struct fold_sizes){
        .rows = (uint32_t)divide_up(folder->network->device_count, folder->lanes)};
    for (uint32_t row = 0; row < folder->sizes.rows; row++) {
        const uint32_t first = folder->sizes.link_rows;
        uint32_t links[MOST_LANES];
        for (uint32_t rank = 0; find_links(folder, row, rank, links); rank++)
            add_link_row(folder, row, links);
        if (rows)
            rows[row] = (struct device){.first_link = first, .end_link = folder->sizes.link_rows};
    }
}

struct fold_sizes measure_folding(const struct network *network, size_t lanes) {
    struct folder folder = {.network = network, .lanes = lanes};
    fold_links(&folder, NULL);
    return folder.sizes;
}

static ds_status fold_observers(struct arena *arena, const struct network *network,
                                struct network *rows, ds_error *error) {
    struct observer *observers;
    NEW(arena, observers, (size_t)rows->class_count * rows->device_count, error);
    rows->observers = observers;
    rows->observer_formats = 0;
    for (size_t i = 0; i < (size_t)rows->class_count * rows->device_count; i++) {
        observers[i] = *network_observer(network, i / rows->device_count, 0);
        observers[i].first_count = rows->observer_formats;
        rows->observer_formats += network->format_lists[observers[i].format_list].count;
    }
    return DRIFTSWEEP_OK;
}

static void list_sources(const struct folder *folder) {
    const struct network *network = folder->network;
    struct folding *folding = folder->folding;
    const size_t lanes = folder->lanes;
    for (size_t column = lanes; column < source_count(&folding->rows) * lanes; column++)
        folding->sources[column] = NO_SOURCE;
    for (size_t column = 0; column < folder->sizes.rows * lanes; column++) {
        const uint32_t n = (uint32_t)(column % lanes * folder->sizes.rows + column / lanes);
        if (n >= network->device_count)
            continue;
        folding->hop_columns[n] = (uint32_t)(first_hop_source(&folding->rows) * lanes + column);
        if (folding->rows.observes)
            folding->sources[lanes + column] = network->observes ? 1 + n : ALWAYS_OBSERVED;
    }
    for (size_t hop = 0; hop < hop_count(network); hop++)
        folding->sources[folding->hop_columns[hop]] = (uint32_t)(first_hop_source(network) + hop);
}

ds_status fold_network(struct arena *arena, const struct network *network, size_t lanes,
                       bool has_series, const struct folding **made, ds_error *error) {
    const struct fold_sizes sizes = measure_folding(network, lanes);
    struct folder folder = {.network = network, .lanes = lanes};
    struct device *devices;
    NEW(arena, folder.folding, 1, error);
    NEW(arena, folder.links, sizes.link_rows, error);
    NEW(arena, devices, sizes.rows, error);
    struct folding *folding = folder.folding;
    struct network *rows = &folding->rows;
    *folding = (struct folding){.rows = *network, .sizes = sizes};
    rows->device_count = sizes.rows;
    rows->link_count = sizes.link_rows;
    rows->devices = devices;
    rows->links = folder.links;
    rows->observes |= has_series && network->device_count % lanes;
    TRY(fold_observers(arena, network, rows, error));
    /* Each has one to spare, since an entry is written before it is known to be needed. */
    NEW(arena, folding->ghosts, sizes.ghosts + 1, error);
    NEW(arena, folding->strays, sizes.strays + 1, error);
    NEW(arena, folding->sources, source_count(rows) * lanes, error);
    NEW(arena, folding->hop_columns, hop_count(network), error);
    fold_links(&folder, devices);
    list_sources(&folder);
    *made = folding;
    return DRIFTSWEEP_OK;
}
