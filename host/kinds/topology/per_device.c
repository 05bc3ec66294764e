#include "kinds/topology/per_device.h"

#include "kinds/topology/network.h"

ds_status read_per_device(struct reader *reader, const struct node *const *node, const char *what,
                          size_t device_count, bool is_list, struct per_device *values) {
    static const char *const keys[] = {"cycle", NULL};
    const struct node *list = *node;
    *values = (struct per_device){node, 1};
    const bool only_holds_list = list->kind == NODE_MAPPING && list->count == 1 &&
                                 list->items[0]->kind == NODE_LIST && !node_field(list, "trace") &&
                                 !node_field(list, "rates");
    if (node_field(list, "cycle") || only_holds_list) {
        TRY(read_fields(reader, *node, what, keys, &list));
        TRY(require_fields(reader, *node, what, keys, &list, 1));
        TRY(require_list(reader, list, "cycle", 1, MOST_DEVICES));
    } else if (list->kind != NODE_LIST ||
               (is_list && (!list->count || list->items[0]->kind != NODE_LIST))) {
        return DRIFTSWEEP_OK;
    } else if (list->count != device_count) {
        return REFUSE_AT(reader, list,
                         "%s lists %zu values for %zu devices; give one for all, one for each, or "
                         "{cycle: [...]}",
                         what, list->count, device_count);
    }
    *values = (struct per_device){list->items, list->count};
    return DRIFTSWEEP_OK;
}
