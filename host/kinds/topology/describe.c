#include "kinds/topology/describe.h"

#include <stdlib.h>

#include "support/format.h"
#include "support/json.h"
#include "support/lookup.h"

/* Lists each distinct channel once, in order of first use, and gives each its number plus 1. */
static void append_channels(struct buffer *out, const struct network *network, size_t *numbers) {
    struct lookup listed = {0};
    struct buffer text = {0};
    buffer_text(out, ",\"channels\":[");
    for (size_t hop = 0; hop < hop_count(network); hop++) {
        const struct channel *channel = hop_channel(network, hop);
        size_t *number = &numbers[channel - network->channels];
        if (*number)
            continue;
        buffer_truncate(&text, 0);
        describe_channel(&text, channel);
        *number = lookup_get_text(&listed, buffer_string(&text));
        if (*number != NOT_FOUND)
            continue;
        *number = listed.count + 1;
        buffer_format(out, "%s%s", listed.count ? "," : "", buffer_string(&text));
        out->failed |= text.failed || lookup_put_text(&listed, buffer_string(&text), *number, NULL);
    }
    buffer_text(out, "]");
    buffer_free(&text);
    lookup_free(&listed);
}

static void append_hops(struct buffer *out, const struct network *network) {
    size_t *numbers = calloc(network->channel_count, sizeof *numbers);
    if (!numbers) {
        out->failed = true;
        return;
    }
    append_channels(out, network, numbers);
    for (size_t i = 0; i < network->device_count; i++)
        buffer_format(out, "%s%zu", i ? "," : ",\"uplinks\":[",
                      numbers[network->devices[i].uplink] - 1);
    buffer_text(out, "],\"links\":[");
    for (size_t i = 0; i < network->link_count; i++) {
        const struct link *link = &network->links[i];
        buffer_format(out, "%s[%u,%u,%zu]", i ? "," : "", link->from + 1, link->to + 1,
                      numbers[link->channel] - 1);
    }
    buffer_text(out, "]");
    free(numbers);
}

static void append_events(struct buffer *out, const struct network *network) {
    for (size_t i = 0; i < network->format_list_count; i++) {
        buffer_text(out, i ? ",[" : ",\"format_lists\":[[");
        for (size_t j = 0; j < network->format_lists[i].count; j++) {
            const struct format *format = &network->format_lists[i].formats[j];
            buffer_format(out, "%s{\"data\":%u,\"reward\":%s}", j ? "," : "", format->data,
                          exact_text(format->reward).text);
        }
        buffer_text(out, "]");
    }
    for (size_t i = 0; i < network->class_count; i++) {
        append_real(out, i ? ",{\"probability\":" : "],\"events\":[{\"probability\":",
                    network->class_probabilities[i]);
        const struct observer *observers = network_observer(network, i, 0);
        for (size_t n = 0; n < network->device_count; n++)
            buffer_format(out, "%s%u", n ? "," : ",\"formats\":[", observers[n].format_list);
        for (size_t n = 0; n < network->device_count; n++)
            append_real(out, n ? "," : "],\"observed\":[", observers[n].observed);
        buffer_text(out, "]}");
    }
    buffer_text(out, "]");
}

static void append_access(struct buffer *out, const char *key, const struct access *access) {
    buffer_format(out, ",\"%s\":", key);
    if (access->rule == ACCESS_ORTHOGONAL) {
        buffer_text(out, "\"orthogonal\"");
    } else if (access->rule == ACCESS_AT_MOST) {
        buffer_format(out, "{\"at_most\":%u}", access->limit);
    } else {
        for (size_t i = 0; i < access->limit; i++)
            append_wholes(out, i ? "," : "{\"schedules\":[", access->members + access->starts[i],
                          access->starts[i + 1] - access->starts[i], 1);
        buffer_text(out, "]}");
    }
}

void describe_network(const struct network *network, bool decorated, struct buffer *out) {
    const size_t count = network->device_count;
    buffer_format(out, "{\"devices\":%zu", count);
    append_events(out, network);
    append_hops(out, network);
    for (size_t i = 0; i < count; i++)
        buffer_format(out, "%s%u", i ? "," : ",\"max_to_uplink\":[",
                      network->devices[i].max_to_uplink);
    for (size_t i = 0; i < count; i++)
        buffer_format(out, "%s%u", i ? "," : "],\"max_to_relay\":[",
                      network->devices[i].max_to_relay);
    buffer_text(out, "]");
    append_access(out, "uplink_access", &network->access[UPLINKS]);
    append_access(out, "relay_access", &network->access[LINKS]);
    if (decorated && network->names) {
        for (size_t i = 0; i < count; i++) {
            buffer_text(out, i ? "," : ",\"names\":[");
            append_json_string(out, network->names[i]);
        }
        buffer_text(out, "]");
    }
    if (decorated && network->positions) {
        for (size_t i = 0; i < count; i++)
            append_reals(out, i ? "," : ",\"positions\":[", network->positions + 2 * i, 2);
        buffer_text(out, "]");
    }
    buffer_text(out, "}");
}
