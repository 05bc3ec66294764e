#include "kinds/topology/topology.h"

#include "channels/read_channel.h"
#include "graphs/links.h"
#include "kinds/topology/access.h"
#include "kinds/topology/events.h"
#include "kinds/topology/per_device.h"
#include "support/integers.h"

enum {
    EVENTS,
    UPLINK,
    DEVICES,
    LINK_LIST,
    RELAY,
    MAX_TO_UPLINK,
    MAX_TO_RELAY,
    UPLINK_ACCESS,
    RELAY_ACCESS,
    KEYS
};
static const char *const keys[] = {
    "events",        "uplink",       "devices",       "links",        "relay",
    "max_to_uplink", "max_to_relay", "uplink_access", "relay_access", NULL};

struct draft {
    struct reader *reader;
    const struct node *fields[KEYS];
    struct graph graph;
    struct buffer channels;
    struct network *network;
    struct device *devices;
};

static const struct channel *channel_at(const struct draft *draft, uint32_t index) {
    return &BUFFER_ITEMS(&draft->channels, struct channel)[index];
}

static ds_status read_uplinks(struct draft *draft) {
    const size_t count = draft->network->device_count;
    struct per_device values;
    TRY(read_per_device(draft->reader, &draft->fields[UPLINK], "uplink", count, false, &values));
    for (size_t i = 0; i < values.count; i++) {
        uint32_t channel;
        TRY(read_channel(draft->reader, values.items[i], &draft->channels, &channel));
        for (size_t device = i; device < count; device += values.count)
            draft->devices[device].uplink = channel;
    }
    return DRIFTSWEEP_OK;
}

static ds_status choose_channel(struct draft *draft, const struct draft_link *given, uint32_t relay,
                                uint32_t *channel) {
    struct reader *reader = draft->reader;
    *channel = given->link.channel == DEFAULT_RELAY ? relay : given->link.channel;
    if (*channel == DEFAULT_RELAY)
        return REFUSE(reader->error, draft->graph.place,
                      "these links have no channel: give the topology a 'relay'");
    if (given->available == 1)
        return DRIFTSWEEP_OK;
    if (channel_at(draft, relay)->kind != CHANNEL_INDEPENDENT)
        return REFUSE(reader->error, draft->graph.place,
                      "with 'available', relay must be a constant or independent channel");
    return add_intermittent(reader, &draft->channels, relay, given->available, channel);
}

static ds_status connect_links(struct draft *draft) {
    struct reader *reader = draft->reader;
    const struct draft_link *given = BUFFER_ITEMS(&draft->graph.links, struct draft_link);
    const uint32_t count = (uint32_t)BUFFER_COUNT(&draft->graph.links, struct draft_link);
    uint32_t relay = DEFAULT_RELAY;
    if (draft->fields[RELAY])
        TRY(read_channel(reader, draft->fields[RELAY], &draft->channels, &relay));
    struct link *links;
    NEW(reader->arena, links, count, reader->error);
    for (uint32_t i = 0; i < count; i++) {
        links[i] = given[i].link;
        TRY(choose_channel(draft, &given[i], relay, &links[i].channel));
        const uint32_t largest = channel_at(draft, links[i].channel)->largest;
        struct device *sender = &draft->devices[links[i].from];
        if (!sender->end_link)
            sender->first_link = i;
        sender->end_link = i + 1;
        sender->outgoing += largest;
        draft->devices[links[i].to].incoming += largest;
    }
    draft->network->links = links;
    draft->network->link_count = count;
    return DRIFTSWEEP_OK;
}

static ds_status read_move_limit(struct draft *draft, size_t key) {
    const size_t count = draft->network->device_count;
    struct per_device values = {0};
    if (draft->fields[key])
        TRY(read_per_device(draft->reader, &draft->fields[key], keys[key], count, false, &values));
    for (size_t i = 0; i < values.count; i++) {
        uint32_t limit = 0;
        TRY(read_whole32(draft->reader, values.items[i], keys[key], 0, MOST_AMOUNT, &limit));
        for (size_t n = i; n < count; n += values.count)
            *(key == MAX_TO_UPLINK ? &draft->devices[n].max_to_uplink
                                   : &draft->devices[n].max_to_relay) = limit;
    }
    return DRIFTSWEEP_OK;
}

static ds_status read_move_limits(struct draft *draft) {
    const size_t count = draft->network->device_count;
    for (size_t i = 0; i < count; i++) {
        struct device *device = &draft->devices[i];
        device->max_to_uplink = channel_at(draft, device->uplink)->largest;
        /* A larger sum than this fails the check for overflow. */
        device->max_to_relay = (uint32_t)smaller(device->outgoing, UINT32_MAX);
    }
    TRY(read_move_limit(draft, MAX_TO_UPLINK));
    TRY(read_move_limit(draft, MAX_TO_RELAY));
    for (size_t i = 0; i < count; i++)
        if (!draft->devices[i].outgoing)
            draft->devices[i].max_to_relay = 0;
    return DRIFTSWEEP_OK;
}

static ds_status build(struct draft *draft, const struct node *node) {
    struct reader *reader = draft->reader;
    const struct node *const *fields = draft->fields;
    struct network *network = draft->network;
    struct graph *graph = &draft->graph;
    TRY(read_fields(reader, node, "a topology", keys, draft->fields));
    TRY(require_fields(reader, node, "a topology", keys, fields, 2));
    graph->place = (fields[LINK_LIST] ? fields[LINK_LIST] : node)->place;
    graph->file = graph->place.file;
    TRY(read_whole32(reader, fields[DEVICES], "devices", 1, MOST_DEVICES, &graph->device_count));
    TRY(read_links(graph, fields[LINK_LIST], &draft->channels));

    NEW(reader->arena, draft->devices, graph->device_count, reader->error);
    network->device_count = graph->device_count;
    network->devices = draft->devices;
    network->names = graph->names;
    network->positions = graph->positions;
    TRY(read_events(reader, fields[EVENTS], network));
    TRY(read_uplinks(draft));
    TRY(connect_links(draft));
    TRY(read_move_limits(draft));
    TRY(read_access(reader, fields[UPLINK_ACCESS], UPLINKS, network));
    TRY(read_access(reader, fields[RELAY_ACCESS], LINKS, network));

    network->channel_count = (uint32_t)BUFFER_COUNT(&draft->channels, struct channel);
    NEED(network->channels, buffer_finish(&draft->channels, reader->arena), reader->error);
    for (size_t hop = 0; hop < hop_count(network); hop++)
        network->cursor_count += channel_has_cursor(hop_channel(network, hop));
    return DRIFTSWEEP_OK;
}

ds_status read_topology(struct reader *reader, const struct node *node,
                        const struct network **result) {
    struct draft draft = {.reader = reader, .graph = {.reader = reader}};
    NEW(reader->arena, draft.network, 1, reader->error);
    *result = draft.network;
    ds_status status = build(&draft, node);
    buffer_free(&draft.graph.links);
    buffer_free(&draft.channels);
    return status;
}
