#include "kinds/topology/events.h"

#include <math.h>

#include "channels/probabilities.h"
#include "kinds/topology/per_device.h"
#include "support/integers.h"

struct format_lists {
    struct buffer list; /* struct format_list[] */
    struct lookup by_contents;
};

static ds_status read_formats(struct reader *reader, const struct node *node,
                              struct format *formats) {
    static const char *const keys[] = {"data", "reward", NULL};
    for (size_t i = 0; i < node->count; i++) {
        const struct node *fields[2];
        TRY(read_fields(reader, node->items[i], "a format", keys, fields));
        TRY(require_fields(reader, node->items[i], "a format", keys, fields, 2));
        TRY(read_whole32(reader, fields[0], "data", 0, MOST_AMOUNT, &formats[i].data));
        TRY(read_real(reader, fields[1], "reward", 0, 1e100, &formats[i].reward));
    }
    return DRIFTSWEEP_OK;
}

/* With no `index`, only checks the list: a cycle may be longer than the network. */
static ds_status read_format_list(struct reader *reader, const struct node *node,
                                  struct network *network, struct format_lists *format_lists,
                                  uint32_t *index) {
    TRY(require_list(reader, node, "formats", 1, MOST_FORMATS));
    struct format *formats;
    NEW(&reader->scratch, formats, node->count, reader->error);
    TRY(read_formats(reader, node, formats));
    if (!index)
        return DRIFTSWEEP_OK;
    const size_t size = node->count * sizeof *formats;
    const size_t known = lookup_get(&format_lists->by_contents, formats, size);
    *index = known == NOT_FOUND ? network->format_list_count++ : (uint32_t)known;
    if (known != NOT_FOUND)
        return DRIFTSWEEP_OK;
    struct format_list format_list = {(uint32_t)node->count, network->listed_formats, NULL};
    NEED(format_list.formats, arena_copy(reader->arena, formats, size), reader->error);
    network->listed_formats += format_list.count;
    network->most_formats = (uint32_t)larger(network->most_formats, format_list.count);
    BUFFER_ADD(&format_lists->list, format_list);
    TRY(buffer_check(&format_lists->list, reader->error));
    return lookup_put(&format_lists->by_contents, formats, size, *index, reader->error);
}

static ds_status read_observed(struct reader *reader, const struct node *const *node,
                               struct network *network, struct observer *observers) {
    struct per_device values = {node, 1};
    if (*node)
        TRY(read_per_device(reader, node, "observed", network->device_count, false, &values));
    for (size_t i = 0; i < values.count; i++) {
        double observed = 1;
        TRY(read_real(reader, values.items[i], "observed", 0, 1, &observed));
        for (size_t device = i; device < network->device_count; device += values.count) {
            observers[device].observed = observed;
            network->observes |= observed < 1;
        }
    }
    return DRIFTSWEEP_OK;
}

static ds_status read_class(struct reader *reader, const struct node *node, struct network *network,
                            struct format_lists *format_lists, struct observer *observers,
                            const struct node **probability) {
    enum { PROBABILITY, FORMATS, OBSERVED, KEYS };
    static const char *const keys[] = {"probability", "formats", "observed", NULL};
    const struct node *fields[KEYS];
    TRY(read_fields(reader, node, "an event", keys, fields));
    TRY(require_fields(reader, node, "an event", keys, fields, 2));
    *probability = fields[PROBABILITY];

    const size_t count = network->device_count;
    struct per_device lists;
    TRY(read_per_device(reader, &fields[FORMATS], "formats", count, true, &lists));
    for (size_t i = 0; i < lists.count; i++)
        TRY(read_format_list(reader, lists.items[i], network, format_lists,
                             i < count ? &observers[i].format_list : NULL));
    for (size_t device = 0, i = 0; device < count; device++, i = i + 1 < lists.count ? i + 1 : 0) {
        observers[device].format_list = observers[i].format_list;
        observers[device].first_count = network->observer_formats;
        network->observer_formats += (uint32_t)lists.items[i]->count;
    }
    if (network->observer_formats > MOST_FORMAT_COUNTS)
        return REFUSE_AT(reader, node, "classes x devices x formats is past the limit of %d",
                         MOST_FORMAT_COUNTS);
    return read_observed(reader, &fields[OBSERVED], network, observers);
}

static ds_status read_classes(struct reader *reader, const struct node *node,
                              struct network *network, struct format_lists *format_lists) {
    const size_t count = node->count;
    struct observer *observers;
    const struct node **probability_nodes;
    double *probabilities;
    uint64_t *bounds;
    NEW(reader->arena, observers, count * network->device_count, reader->error);
    NEW(&reader->scratch, probability_nodes, count, reader->error);
    NEW(reader->arena, probabilities, count + 1, reader->error);
    NEW(reader->arena, bounds, count + 1, reader->error);
    for (size_t i = 0; i < count; i++)
        TRY(read_class(reader, node->items[i], network, format_lists,
                       observers + i * network->device_count, &probability_nodes[i]));
    TRY(read_probabilities(reader, node, probability_nodes, count, true, probabilities));
    double none = 1;
    for (size_t i = 0; i < count; i++)
        none -= probabilities[i];
    probabilities[count] = none < 1e-12 ? 0 : none;
    cumulative_bounds(probabilities, count + 1, bounds);
    network->class_count = (uint32_t)count;
    network->observers = observers;
    network->class_probabilities = probabilities;
    network->class_bounds = bounds;
    return DRIFTSWEEP_OK;
}

ds_status read_events(struct reader *reader, const struct node *node, struct network *network) {
    TRY(require_list(reader, node, "events", 1, MOST_CLASSES));
    struct format_lists format_lists = {0};
    ds_status status = read_classes(reader, node, network, &format_lists);
    lookup_free(&format_lists.by_contents);
    network->format_lists = buffer_finish(&format_lists.list, reader->arena);
    return status || network->format_lists ? status : OUT_OF_MEMORY(reader->error);
}
