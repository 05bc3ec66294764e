/* A topology, expanded and constant. Devices, links and formats are indexed from 0 here, and
 * numbered from 1 wherever a user sees them. */
#ifndef MODEL_NETWORK_H
#define MODEL_NETWORK_H

#include "kernels/layout.h"
#include "model/channel.h"
#include "model/streams.h"

enum {
    MOST_DEVICES = 100000,
    MOST_LINKS = 4000000,
    MOST_FORMATS = 256,
    MOST_CLASSES = 256,
    MOST_FORMAT_COUNTS = 1 << 24, /* over all classes and devices */
    MOST_SCHEDULES = 20000,
};

struct format {
    uint32_t data; /* d */
    double reward; /* r */
};

/* A list of formats. Devices and classes that have the same list share one menu. */
struct menu {
    uint32_t count;
    uint32_t first; /* where its formats start, among those of all menus */
    const struct format *formats;
};

/* What one device can do about one class of event. */
struct report {
    uint32_t menu;
    uint32_t first_count; /* where its formats start, among those of all reports */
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

struct link {
    uint32_t from;
    uint32_t to;
    uint32_t channel;
};

struct access {
    enum access_rule rule;
    uint32_t limit;          /* k, or the number of schedules */
    const uint32_t *starts;  /* [limit + 1], into the members */
    const uint32_t *members; /* devices or links, ascending in each schedule */
};

enum side { UPLINKS, LINKS, SIDES };

struct network {
    uint32_t device_count;
    uint32_t link_count;
    uint32_t class_count;
    uint32_t channel_count;
    uint32_t menu_count;
    uint32_t menu_formats;   /* formats of all menus */
    uint32_t report_formats; /* formats of all reports */
    uint32_t most_formats;   /* in any one menu */
    uint32_t cursor_count;   /* uplinks and links that have a cursor */
    bool observes;           /* some device can miss an event */
    const struct device *devices;
    const struct link *links; /* ordered by (from, to) */
    const struct channel *channels;
    const struct menu *menus;
    const struct report *reports;      /* [class][device] */
    const double *class_probabilities; /* [class_count + 1]; the last is of no event */
    const uint64_t *class_bounds;      /* likewise */
    struct access access[SIDES];
    const char *const *names; /* [device], where a file gave them */
    const double *positions;  /* [device][2], where the topology has them */
};

static inline const struct report *network_report(const struct network *network, size_t event_class,
                                                  size_t device) {
    return &network->reports[event_class * network->device_count + device];
}

static inline uint32_t side_count(const struct network *network, enum side side) {
    return side == UPLINKS ? network->device_count : network->link_count;
}

/* Uplinks and links in one numbering, uplinks first. */
static inline size_t carrier_count(const struct network *network) {
    return (size_t)network->device_count + network->link_count;
}

static inline size_t carrier_of(const struct network *network, enum side side, size_t index) {
    return side == UPLINKS ? index : network->device_count + index;
}

static inline const struct channel *carrier_channel(const struct network *network, size_t carrier) {
    return &network->channels[carrier < network->device_count
                                  ? network->devices[carrier].uplink
                                  : network->links[carrier - network->device_count].channel];
}

static inline struct stream carrier_stream(const struct network *network, size_t carrier) {
    if (carrier < network->device_count)
        return (struct stream){STREAM_UPLINK, (uint32_t)carrier + 1, 0};
    const struct link *link = &network->links[carrier - network->device_count];
    return (struct stream){STREAM_LINK, link->from + 1, link->to + 1};
}

#endif
