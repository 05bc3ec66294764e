#include "load/events.h"

#include <math.h>

#include "load/per_device.h"
#include "load/probabilities.h"
#include "support/integers.h"

struct menus {
    struct buffer list; /* struct menu[] */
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
static ds_status read_menu(struct reader *reader, const struct node *node, struct network *network,
                           struct menus *menus, uint32_t *index) {
    TRY(require_list(reader, node, "formats", 1, MOST_FORMATS));
    struct format *formats;
    NEW(&reader->scratch, formats, node->count, reader->error);
    TRY(read_formats(reader, node, formats));
    if (!index)
        return DRIFTSWEEP_OK;
    const size_t size = node->count * sizeof *formats;
    const size_t known = lookup_get(&menus->by_contents, formats, size);
    *index = known == NOT_FOUND ? network->menu_count++ : (uint32_t)known;
    if (known != NOT_FOUND)
        return DRIFTSWEEP_OK;
    struct menu menu = {(uint32_t)node->count, network->menu_formats, NULL};
    NEED(menu.formats, arena_copy(reader->arena, formats, size), reader->error);
    network->menu_formats += menu.count;
    network->most_formats = (uint32_t)larger(network->most_formats, menu.count);
    BUFFER_ADD(&menus->list, menu);
    TRY(buffer_check(&menus->list, reader->error));
    return lookup_put(&menus->by_contents, formats, size, *index, reader->error);
}

static ds_status read_observed(struct reader *reader, const struct node *const *node,
                               struct network *network, struct report *reports) {
    struct per_device values = {node, 1};
    if (*node)
        TRY(read_per_device(reader, node, "observed", network->device_count, false, &values));
    for (size_t i = 0; i < values.count; i++) {
        double observed = 1;
        TRY(read_real(reader, values.items[i], "observed", 0, 1, &observed));
        for (size_t device = i; device < network->device_count; device += values.count) {
            reports[device].observed = observed;
            network->observes |= observed < 1;
        }
    }
    return DRIFTSWEEP_OK;
}

static ds_status read_class(struct reader *reader, const struct node *node, struct network *network,
                            struct menus *menus, struct report *reports,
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
        TRY(read_menu(reader, lists.items[i], network, menus, i < count ? &reports[i].menu : NULL));
    for (size_t device = 0, i = 0; device < count; device++, i = i + 1 < lists.count ? i + 1 : 0) {
        reports[device].menu = reports[i].menu;
        reports[device].first_count = network->report_formats;
        network->report_formats += (uint32_t)lists.items[i]->count;
    }
    if (network->report_formats > MOST_FORMAT_COUNTS)
        return REFUSE_AT(reader, node, "classes x devices x formats is past the limit of %d",
                         MOST_FORMAT_COUNTS);
    return read_observed(reader, &fields[OBSERVED], network, reports);
}

static ds_status read_classes(struct reader *reader, const struct node *node,
                              struct network *network, struct menus *menus) {
    const size_t count = node->count;
    struct report *reports;
    const struct node **probability_nodes;
    double *probabilities;
    uint64_t *bounds;
    NEW(reader->arena, reports, count * network->device_count, reader->error);
    NEW(&reader->scratch, probability_nodes, count, reader->error);
    NEW(reader->arena, probabilities, count + 1, reader->error);
    NEW(reader->arena, bounds, count + 1, reader->error);
    for (size_t i = 0; i < count; i++)
        TRY(read_class(reader, node->items[i], network, menus, reports + i * network->device_count,
                       &probability_nodes[i]));
    TRY(read_probabilities(reader, node, probability_nodes, count, true, probabilities));
    double none = 1;
    for (size_t i = 0; i < count; i++)
        none -= probabilities[i];
    probabilities[count] = none < 1e-12 ? 0 : none;
    cumulative_bounds(probabilities, count + 1, bounds);
    network->class_count = (uint32_t)count;
    network->reports = reports;
    network->class_probabilities = probabilities;
    network->class_bounds = bounds;
    return DRIFTSWEEP_OK;
}

ds_status read_events(struct reader *reader, const struct node *node, struct network *network) {
    TRY(require_list(reader, node, "events", 1, MOST_CLASSES));
    struct menus menus = {0};
    ds_status status = read_classes(reader, node, network, &menus);
    lookup_free(&menus.by_contents);
    network->menus = buffer_finish(&menus.list, reader->arena);
    return status || network->menus ? status : OUT_OF_MEMORY(reader->error);
}
