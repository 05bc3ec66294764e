/* A model's `topology`, as the fields of its argument `network`. */
#include "kinds/topology/topology.h"

#include "graphs/links.h"
#include "kinds/model/arguments.h"

enum { MOST_FIELDS = 12, MOST_FORMAT_CELLS = 1 << 26 };

struct fields {
    struct arguments *arguments;
    struct place place;
    struct argument *list;
    size_t count;
};

static struct argument *add_field(struct fields *fields, const char *name) {
    fields->list[fields->count] = (struct argument){.name = name, .place = fields->place};
    return &fields->list[fields->count++];
}

/* Gives the values to fill in. */
static ds_status add_array(struct fields *fields, const char *name, struct input input,
                           double **values) {
    struct reader *reader = fields->arguments->reader;
    NEW(&reader->scratch, *values, shape_count(input.shape), reader->error);
    input.values = *values;
    const uint32_t number = add_input(fields->arguments, input);
    if (name)
        add_field(fields, name)->input = number;
    return DRIFTSWEEP_OK;
}

static ds_status add_graph(struct fields *fields, uint32_t devices, const struct link *links,
                           uint32_t count) {
    struct reader *reader = fields->arguments->reader;
    struct range *range;
    double *values;
    NEW(reader->arena, range, 1, reader->error);
    range->most = devices - 1;
    TRY(add_array(fields, "devices", (struct input){.element = WHOLES, .is_pinned = true},
                  &values));
    *values = devices;
    for (int side = 0; side < 2; side++) {
        TRY(add_array(fields, side ? "receivers" : "senders",
                      (struct input){.element = WHOLES, .shape = {1, {count}}, .range = range},
                      &values));
        for (size_t i = 0; i < count; i++)
            values[i] = side ? links[i].to : links[i].from;
    }
    fields->arguments->model->links = links;
    return DRIFTSWEEP_OK;
}

static ds_status read_graph(struct fields *fields, const struct node *node, struct graph *graph,
                            struct buffer *channels) {
    static const char *const keys[] = {"devices", "links", NULL};
    struct reader *reader = graph->reader;
    const struct node *given[2];
    TRY(read_fields(reader, node, "a topology with no 'events' and no 'uplink'", keys, given));
    graph->place = (given[1] ? given[1] : node)->place;
    graph->file = graph->place.file;
    TRY(read_whole32(reader, given[0], "devices", 1, MOST_DEVICES, &graph->device_count));
    TRY(read_links(graph, given[1], channels));
    const size_t count = BUFFER_COUNT(&graph->links, struct draft_link);
    struct link *links;
    NEW(reader->arena, links, count, reader->error);
    for (size_t i = 0; i < count; i++) {
        const struct draft_link *draft = &BUFFER_ITEMS(&graph->links, struct draft_link)[i];
        if (draft->link.channel != DEFAULT_RELAY || draft->available != 1)
            return REFUSE(reader->error, graph->place,
                          "these links have channels, which only a whole topology, with 'events' "
                          "and 'uplink', passes on");
        links[i] = draft->link;
    }
    return add_graph(fields, graph->device_count, links, (uint32_t)count);
}

static ds_status add_formats(struct fields *fields, const struct network *network) {
    const struct shape shape = {
        3, {network->class_count + 1, network->device_count, network->most_formats + 1}};
    if (shape_count(shape) > MOST_FORMAT_CELLS)
        return REFUSE(fields->arguments->reader->error, fields->place,
                      "classes x devices x formats is past the limit of %d for a model",
                      MOST_FORMAT_CELLS);
    double *limits[2];
    double *data;
    double *rewards;
    TRY(add_array(fields, "max_to_uplink",
                  (struct input){.element = WHOLES, .shape = {1, {network->device_count}}},
                  &limits[0]));
    TRY(add_array(fields, "max_to_relay",
                  (struct input){.element = WHOLES, .shape = {1, {network->device_count}}},
                  &limits[1]));
    TRY(add_array(fields, "data", (struct input){.element = WHOLES, .shape = shape}, &data));
    TRY(add_array(fields, "reward", (struct input){.element = FRACTIONS, .shape = shape},
                  &rewards));
    for (size_t n = 0; n < network->device_count; n++) {
        limits[0][n] = network->devices[n].max_to_uplink;
        limits[1][n] = network->devices[n].max_to_relay;
        for (size_t event = 0; event < network->class_count; event++) {
            const struct format_list *list =
                &network->format_lists[network_observer(network, event, n)->format_list];
            const size_t first = ((event + 1) * network->device_count + n) * shape.sizes[2] + 1;
            for (size_t i = 0; i < list->count; i++) {
                data[first + i] = list->formats[i].data;
                rewards[first + i] = list->formats[i].reward;
            }
        }
    }
    return DRIFTSWEEP_OK;
}

static ds_status add_events(struct fields *fields, const struct network *network) {
    struct reader *reader = fields->arguments->reader;
    const uint32_t classes = network->class_count;
    uint32_t *numbers;
    NEW(&reader->scratch, numbers, classes + 1, reader->error);
    for (uint32_t i = 0; i < classes; i++)
        numbers[i] = i + 1;
    const struct channel events = {
        .count = classes + 1, .rates = numbers, .bounds = network->class_bounds};
    struct argument *event = add_field(fields, "event");
    *event =
        (struct argument){.name = "event", .names = NAMED_BY_NOTHING, .stream_kind = STREAM_EVENT};
    TRY(add_channels(fields->arguments, &events, 1, &(uint32_t){0}, 1, event));
    struct argument *observed = add_field(fields, "observed");
    *observed = *event;
    observed->name = "observed";
    observed->kind = ARGUMENT_OBSERVED;
    double *chances;
    TRY(add_array(
        fields, NULL,
        (struct input){.element = FRACTIONS, .shape = {2, {classes + 1, network->device_count}}},
        &chances));
    for (size_t i = 0; i < (size_t)classes * network->device_count; i++)
        chances[network->device_count + i] =
            (double)draw_bound(network->observers[i].observed) / DRAW_RANGE;
    return DRIFTSWEEP_OK;
}

static ds_status add_hops(struct fields *fields, const struct network *network,
                          enum hop_type type) {
    struct reader *reader = fields->arguments->reader;
    const size_t count = hop_type_count(network, type);
    uint32_t *picked;
    NEW(&reader->scratch, picked, count, reader->error);
    for (size_t i = 0; i < count; i++)
        picked[i] = type == UPLINKS ? network->devices[i].uplink : network->links[i].channel;
    struct argument *field = add_field(fields, type == UPLINKS ? "uplink" : "relay");
    field->names = type == UPLINKS ? NAMED_BY_DEVICE : NAMED_BY_LINK;
    field->stream_kind = type == UPLINKS ? STREAM_UPLINK : STREAM_LINK;
    return add_channels(fields->arguments, network->channels, network->channel_count, picked, count,
                        field);
}

static ds_status read_whole_topology(struct fields *fields, const struct node *node) {
    struct reader *reader = fields->arguments->reader;
    const struct network *network;
    TRY(read_topology(reader, node, &network));
    bool restricts = network->access[UPLINKS].rule != ACCESS_ORTHOGONAL ||
                     network->access[LINKS].rule != ACCESS_ORTHOGONAL;
    for (size_t i = 0; i < network->channel_count; i++)
        restricts |= network->channels[i].allowed != NULL;
    if (restricts)
        return REFUSE_AT(
            reader, node,
            "a model makes its own decisions, so nothing would enforce 'allowed', 'uplink_access' "
            "or 'relay_access'; leave them out, and write the rule in the code");
    fields->arguments->model->network = network;
    TRY(add_graph(fields, network->device_count, network->links, network->link_count));
    TRY(add_formats(fields, network));
    TRY(add_events(fields, network));
    TRY(add_hops(fields, network, UPLINKS));
    return add_hops(fields, network, LINKS);
}

ds_status read_model_topology(struct arguments *arguments, const struct node *node) {
    struct reader *reader = arguments->reader;
    struct fields fields = {.arguments = arguments, .place = node->place};
    NEW(reader->arena, fields.list, MOST_FIELDS, reader->error);
    struct graph graph = {.reader = reader};
    struct buffer channels = {0};
    const ds_status status = node_field(node, "events") || node_field(node, "uplink")
                                 ? read_whole_topology(&fields, node)
                                 : read_graph(&fields, node, &graph, &channels);
    buffer_free(&graph.links);
    buffer_free(&channels);
    const struct argument network = {.name = "network",
                                     .place = node->place,
                                     .kind = ARGUMENT_FIELDS,
                                     .field_count = fields.count,
                                     .fields = fields.list};
    BUFFER_ADD(&arguments->list, network);
    return status;
}
