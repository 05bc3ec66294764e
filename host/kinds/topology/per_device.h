/* A value given per device: one for all, a list of exactly N, or {cycle: [...]}. */
#ifndef KINDS_NETWORK_PER_DEVICE_H
#define KINDS_NETWORK_PER_DEVICE_H

#include "spec/values.h"

/* Device n takes items[n % count]. */
struct per_device {
    const struct node *const *items;
    size_t count;
};

/* `node` points at where the node is kept. `is_list` says that one value is itself a list. */
ds_status read_per_device(struct reader *reader, const struct node *const *node, const char *what,
                          size_t device_count, bool is_list, struct per_device *values);

#endif
