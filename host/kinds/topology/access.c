#include "kinds/topology/access.h"

#include <stdlib.h>

#include "kinds/topology/matchings.h"
#include "support/integers.h"

static ds_status read_member(struct reader *reader, const struct node *node, enum hop_type type,
                             const struct network *network, uint32_t *member) {
    uint32_t ends[2] = {0};
    if (type == UPLINKS) {
        TRY(read_whole32(reader, node, "a schedule's device", 1, network->device_count, ends));
        *member = ends[0] - 1;
        return DRIFTSWEEP_OK;
    }
    TRY(require_list(reader, node, "a schedule's link, written [from, to],", 2, 2));
    for (size_t i = 0; i < 2; i++)
        TRY(read_whole32(reader, node->items[i], "a link's device", 1, network->device_count,
                         &ends[i]));
    const struct device *sender = &network->devices[ends[0] - 1];
    for (*member = sender->first_link; *member < sender->end_link; ++*member)
        if (network->links[*member].to == ends[1] - 1)
            return DRIFTSWEEP_OK;
    return REFUSE_AT(reader, node, "the topology has no link from %u to %u", ends[0], ends[1]);
}

static ds_status read_schedule(struct reader *reader, const struct node *node, enum hop_type type,
                               const struct network *network, uint32_t *members) {
    for (size_t i = 0; i < node->count; i++)
        TRY(read_member(reader, node->items[i], type, network, &members[i]));
    qsort(members, node->count, sizeof *members, compare_uint32);
    for (size_t i = 1; i < node->count; i++)
        if (members[i] == members[i - 1])
            return REFUSE_AT(reader, node, "this schedule has a repeated %s",
                             type == UPLINKS ? "device" : "link");
    return DRIFTSWEEP_OK;
}

static ds_status read_schedules(struct reader *reader, const struct node *node, enum hop_type type,
                                struct network *network) {
    TRY(require_list(reader, node, "schedules", 1, MOST_SCHEDULES));
    uint32_t *starts;
    uint32_t *members;
    NEW(reader->arena, starts, node->count + 1, reader->error);
    for (size_t i = 0; i < node->count; i++) {
        TRY(require_list(reader, node->items[i], "a schedule", 0, MOST_LINKS));
        starts[i + 1] = starts[i] + (uint32_t)node->items[i]->count;
    }
    NEW(reader->arena, members, starts[node->count], reader->error);
    for (size_t i = 0; i < node->count; i++)
        TRY(read_schedule(reader, node->items[i], type, network, members + starts[i]));
    network->access[type] =
        (struct access){ACCESS_SCHEDULES, (uint32_t)node->count, starts, members};
    return DRIFTSWEEP_OK;
}

ds_status read_access(struct reader *reader, const struct node *node, enum hop_type type,
                      struct network *network) {
    static const char *const words[HOP_TYPES][3] = {{"orthogonal", NULL},
                                                    {"orthogonal", "matching", NULL}};
    static const char *const keys[] = {"at_most", "schedules", NULL};
    struct access *access = &network->access[type];
    if (!node || node->kind == NODE_SCALAR) {
        size_t word = 0;
        TRY(read_choice(reader, node, "access rule", words[type], &word));
        return node && word && network->link_count
                   ? list_matchings(reader, node->place, network, access)
                   : DRIFTSWEEP_OK;
    }
    const struct node *fields[2];
    TRY(read_fields(reader, node, "an access rule", keys, fields));
    if (!fields[0] == !fields[1])
        return REFUSE_AT(reader, node, "an access rule needs either 'at_most' or 'schedules'");
    if (fields[1])
        return read_schedules(reader, fields[1], type, network);
    uint32_t most = 0;
    TRY(read_whole32(reader, fields[0], "at_most", 0, MOST_AMOUNT, &most));
    /* Letting none send is one empty schedule, and letting all send is no rule. */
    static const uint32_t nothing[2] = {0};
    if (most < hop_type_count(network, type))
        *access = most ? (struct access){ACCESS_AT_MOST, most, NULL, NULL}
                       : (struct access){ACCESS_SCHEDULES, 1, nothing, nothing};
    return DRIFTSWEEP_OK;
}
