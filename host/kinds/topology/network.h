/* A topology, expanded and constant. Devices, links and formats are indexed from 0 here, and
 * numbered from 1 wherever a user sees them. */
#ifndef KINDS_NETWORK_NETWORK_H
#define KINDS_NETWORK_NETWORK_H

#include "channels/channel.h"
#include "channels/streams.h"
#include "graphs/graph.h"
#include "kernels/network/tables.h"

enum {
    MOST_FORMATS = 256,
    MOST_CLASSES = 256,
    MOST_FORMAT_COUNTS = 1 << 24, /* over all classes and devices */
    MOST_SCHEDULES = 20000,
};

struct format {
    uint32_t data; /* d */
    double reward; /* r */
};

/* A list of formats. Devices and classes that have the same list share one. */
struct format_list {
    uint32_t count;
    uint32_t first; /* where its formats start, among those of all lists */
    const struct format *formats;
};

/* What one device can do about one class of event. */
struct observer {
    uint32_t format_list;
    uint32_t first_count; /* where its formats start, among those of all observers */
    double observed;
};

struct device {
    uint32_t uplink; /* a channel */
    uint32_t max_to_uplink;
    uint32_t max_to_relay;
    uint32_t first_link;
    uint32_t end_link;
    uint64_t outgoing; /* the sum of its links' largest rates */
    uint64_t incoming;
};

struct access {
    enum access_rule rule;
    uint32_t limit;          /* k, or the number of schedules */
    const uint32_t *starts;  /* [limit + 1], into the members */
    const uint32_t *members; /* devices or links, ascending in each schedule */
};

enum hop_type { UPLINKS, LINKS, HOP_TYPES };

struct network {
    uint32_t device_count;
    uint32_t link_count;
    uint32_t class_count;
    uint32_t channel_count;
    uint32_t format_list_count;
    uint32_t listed_formats;   /* formats of all lists */
    uint32_t observer_formats; /* formats of all observers */
    uint32_t most_formats;     /* in any one list */
    uint32_t cursor_count;     /* uplinks and links that have a cursor */
    bool observes;             /* some device can miss an event */
    const struct device *devices;
    const struct link *links; /* ordered by (from, to) */
    const struct channel *channels;
    const struct format_list *format_lists;
    const struct observer *observers;  /* [class][device] */
    const double *class_probabilities; /* [class_count + 1]; the last is of no event */
    const uint64_t *class_bounds;      /* likewise */
    struct access access[HOP_TYPES];
    const char *const *names; /* [device], where a file gave them */
    const double *positions;  /* [device][2], where the topology has them */
};

static inline const struct observer *network_observer(const struct network *network,
                                                      size_t event_class, size_t device) {
    return &network->observers[event_class * network->device_count + device];
}

static inline uint32_t hop_type_count(const struct network *network, enum hop_type type) {
    return type == UPLINKS ? network->device_count : network->link_count;
}

/* A hop is an uplink or a link. They share one numbering, uplinks first. */
static inline size_t hop_count(const struct network *network) {
    return (size_t)network->device_count + network->link_count;
}

static inline size_t hop_of(const struct network *network, enum hop_type type, size_t index) {
    return type == UPLINKS ? index : network->device_count + index;
}

static inline const struct channel *hop_channel(const struct network *network, size_t hop) {
    return &network->channels[hop < network->device_count
                                  ? network->devices[hop].uplink
                                  : network->links[hop - network->device_count].channel];
}

static inline struct stream hop_stream(const struct network *network, size_t hop) {
    if (hop < network->device_count)
        return (struct stream){STREAM_UPLINK, (uint32_t)hop + 1, 0};
    const struct link *link = &network->links[hop - network->device_count];
    return (struct stream){STREAM_LINK, link->from + 1, link->to + 1};
}

#endif
