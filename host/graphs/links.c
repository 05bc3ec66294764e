#include "graphs/links.h"

#include "channels/read_channel.h"
#include "graphs/generators.h"
#include "graphs/link_file.h"
#include "graphs/position_file.h"

enum {
    GRID,
    RANDOM,
    GEOMETRIC,
    LINK_FILE,
    SEED,
    POSITIONS,
    SEPARATOR,
    HEADER,
    ID,
    X,
    Y,
    Z,
    FROM,
    TO,
    AVAILABLE,
    SCALE,
    MATRIX,
    BOTH_WAYS,
    SKIP_SELF_LINKS,
    KEYS
};
static const char *const keys[] = {"grid",
                                   "random",
                                   "geometric",
                                   "file",
                                   "seed",
                                   "positions",
                                   "separator",
                                   "header",
                                   "id",
                                   "x",
                                   "y",
                                   "z",
                                   "from",
                                   "to",
                                   "available",
                                   "scale",
                                   "matrix",
                                   "both_ways",
                                   "skip_self_links",
                                   NULL};

static ds_status require_devices(const struct graph *graph) {
    if (!graph->device_count)
        return REFUSE(
            graph->reader->error, graph->place,
            "a topology needs 'devices', unless a link or positions file gives the nodes");
    return DRIFTSWEEP_OK;
}

static ds_status read_listed_link(struct graph *graph, const struct node *node,
                                  struct buffer *channels) {
    static const char *const link_keys[] = {"from", "to", "relay", NULL};
    struct reader *reader = graph->reader;
    const struct node *fields[3] = {0};
    if (node->kind == NODE_LIST && node->count == 2) {
        fields[0] = node->items[0];
        fields[1] = node->items[1];
    } else {
        TRY(read_fields(reader, node, "a link", link_keys, fields));
        TRY(require_fields(reader, node, "a link", link_keys, fields, 2));
    }
    struct draft_link draft = {{.channel = DEFAULT_RELAY}, (uint32_t)node->place.line, 1};
    TRY(read_whole32(reader, fields[0], "a link's device", 1, graph->device_count,
                     &draft.link.from));
    TRY(read_whole32(reader, fields[1], "a link's device", 1, graph->device_count, &draft.link.to));
    draft.link.from--;
    draft.link.to--;
    if (fields[2])
        TRY(read_channel(reader, fields[2], channels, &draft.link.channel));
    return graph_add(graph, draft);
}

static ds_status find_form(struct reader *reader, const struct node *node,
                           const struct node *const *fields, size_t *form) {
    enum {
        OF_TABLE = 1U << SEPARATOR | 1U << HEADER,
        OF_POSITIONS = OF_TABLE | 1U << ID | 1U << X | 1U << Y | 1U << Z,
    };
    static const unsigned goes_with[] = {
        [GRID] = 0,
        [RANDOM] = 1U << SEED,
        [GEOMETRIC] = 1U << SEED | 1U << POSITIONS | OF_POSITIONS,
        [LINK_FILE] = 1U << FROM | 1U << TO | 1U << AVAILABLE | 1U << SCALE | 1U << MATRIX |
                      1U << BOTH_WAYS | 1U << SKIP_SELF_LINKS | OF_TABLE,
    };
    for (*form = GRID; !fields[*form]; ++*form)
        if (*form == LINK_FILE)
            return REFUSE_AT(reader, node,
                             "links needs one of 'grid', 'random', 'geometric' or 'file'");
    for (size_t key = 0; key < KEYS; key++)
        if (fields[key] && key != *form && !(goes_with[*form] >> key & 1))
            return REFUSE_AT(reader, fields[key], "'%s' does not go with '%s'", keys[key],
                             keys[*form]);
    for (size_t key = 0; *form == GEOMETRIC && !fields[POSITIONS] && key < KEYS; key++)
        if (fields[key] && OF_POSITIONS >> key & 1)
            return REFUSE_AT(reader, fields[key], "'%s' goes with 'positions'", keys[key]);
    if (fields[SEED] && fields[POSITIONS])
        return REFUSE_AT(reader, fields[SEED], "'seed' does not go with 'positions'");
    return DRIFTSWEEP_OK;
}

static ds_status read_generated(struct graph *graph, const struct node *node) {
    struct reader *reader = graph->reader;
    const struct node *fields[KEYS];
    size_t form;
    TRY(read_fields(reader, node, "links", keys, fields));
    TRY(find_form(reader, node, fields, &form));
    if (form == LINK_FILE)
        return read_link_file(
            graph, &(struct link_file_keys){{fields[LINK_FILE], fields[SEPARATOR], fields[HEADER]},
                                            fields[FROM],
                                            fields[TO],
                                            fields[AVAILABLE],
                                            fields[SCALE],
                                            fields[MATRIX],
                                            fields[BOTH_WAYS],
                                            fields[SKIP_SELF_LINKS]});
    if (fields[POSITIONS])
        TRY(read_position_file(graph, &(struct position_file_keys){
                                          {fields[POSITIONS], fields[SEPARATOR], fields[HEADER]},
                                          {fields[ID], fields[X], fields[Y], fields[Z]}}));
    TRY(require_devices(graph));
    uint64_t seed = 0;
    uint64_t columns = 1;
    double probability = 0;
    double radius = 0;
    TRY(read_whole(reader, fields[SEED], "seed", 0, INT64_MAX, &seed));
    TRY(read_whole(reader, fields[GRID], "grid, the number of columns,", 1, MOST_DEVICES,
                   &columns));
    TRY(read_real(reader, fields[RANDOM], "random, a probability,", 0, 1, &probability));
    TRY(read_real(reader, fields[GEOMETRIC], "geometric, a radius,", 0, 1e100, &radius));
    if (form == GRID)
        return add_grid(graph, columns);
    if (form == RANDOM)
        return add_random(graph, probability, seed);
    if (!fields[POSITIONS])
        TRY(scatter_devices(graph, seed));
    return add_neighbours(graph, radius);
}

ds_status read_links(struct graph *graph, const struct node *node, struct buffer *channels) {
    if (node && node->kind == NODE_MAPPING) {
        TRY(read_generated(graph, node));
    } else if (node && node->kind == NODE_LIST) {
        TRY(require_devices(graph));
        for (size_t i = 0; i < node->count; i++)
            TRY(read_listed_link(graph, node->items[i], channels));
    } else {
        size_t named = GRAPH_NONE;
        TRY(read_choice(graph->reader, node, "link shape", named_graphs, &named));
        TRY(require_devices(graph));
        TRY(add_named_graph(graph, (enum named_graph)named));
    }
    return graph_sort(graph);
}
