#include "model/describe.h"

#include <math.h>
#include <stdlib.h>

#include "support/format.h"

static void append_real(struct buffer *out, const char *before, double value) {
    buffer_text(out, before);
    buffer_text(out, isfinite(value) ? exact_text(value).text : "null");
}

static void append_reals(struct buffer *out, const char *before, const double *values,
                         size_t count) {
    buffer_format(out, "%s[", before);
    for (size_t i = 0; i < count; i++)
        append_real(out, i ? "," : "", values[i]);
    buffer_text(out, "]");
}

static void append_wholes(struct buffer *out, const char *before, const uint32_t *values,
                          size_t count, uint32_t offset) {
    buffer_format(out, "%s[", before);
    for (size_t i = 0; i < count; i++)
        buffer_format(out, "%s%u", i ? "," : "", values[i] + offset);
    buffer_text(out, "]");
}

static void append_channel(struct buffer *out, const struct channel *channel) {
    if (channel->kind == CHANNEL_TRACE) {
        buffer_format(out,
                      "{\"trace_sha256\":\"%s\",\"rows\":%u,\"start\":", channel->contents->hex,
                      channel->count);
        if (channel->random_start)
            buffer_text(out, "\"random\"");
        else
            buffer_format(out, "%u", channel->start);
    } else {
        append_wholes(out, "{\"rates\":", channel->rates, channel->count, 0);
    }
    if (channel->kind == CHANNEL_INDEPENDENT)
        append_reals(out, ",\"p\":", channel->probabilities, channel->count);
    for (size_t row = 0; channel->kind == CHANNEL_MARKOV && row < channel->count; row++)
        append_reals(out, row ? "," : ",\"transition\":[",
                     channel->transition + row * channel->count, channel->count);
    buffer_text(out, channel->kind == CHANNEL_MARKOV ? "]" : "");
    if (channel->allowed)
        append_wholes(out, ",\"allowed\":", channel->allowed, channel->allowed_count, 0);
    buffer_text(out, "}");
}

/* Lists each distinct channel once, in order of first use, and gives each its number plus 1. */
static void append_channels(struct buffer *out, const struct network *network, size_t *numbers) {
    struct lookup listed = {0};
    struct buffer text = {0};
    buffer_text(out, ",\"channels\":[");
    for (size_t carrier = 0; carrier < carrier_count(network); carrier++) {
        const struct channel *channel = carrier_channel(network, carrier);
        size_t *number = &numbers[channel - network->channels];
        if (*number)
            continue;
        buffer_truncate(&text, 0);
        append_channel(&text, channel);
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

static void append_carriers(struct buffer *out, const struct network *network) {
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
    for (size_t i = 0; i < network->menu_count; i++) {
        buffer_text(out, i ? ",[" : ",\"format_lists\":[[");
        for (size_t j = 0; j < network->menus[i].count; j++) {
            const struct format *format = &network->menus[i].formats[j];
            buffer_format(out, "%s{\"data\":%u,\"reward\":%s}", j ? "," : "", format->data,
                          exact_text(format->reward).text);
        }
        buffer_text(out, "]");
    }
    for (size_t i = 0; i < network->class_count; i++) {
        append_real(out, i ? ",{\"probability\":" : "],\"events\":[{\"probability\":",
                    network->class_probabilities[i]);
        const struct report *reports = network_report(network, i, 0);
        for (size_t n = 0; n < network->device_count; n++)
            buffer_format(out, "%s%u", n ? "," : ",\"formats\":[", reports[n].menu);
        for (size_t n = 0; n < network->device_count; n++)
            append_real(out, n ? "," : "],\"observed\":[", reports[n].observed);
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

static void describe_network(const struct network *network, bool decorated, struct buffer *out) {
    const size_t count = network->device_count;
    buffer_format(out, "{\"devices\":%zu", count);
    append_events(out, network);
    append_carriers(out, network);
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

static void describe_problem(const struct problem *problem, struct buffer *out) {
    const struct sparse *columns = &problem->columns;
    buffer_format(out, "{\"sense\":\"%s\",\"scale_rows\":%s",
                  problem->minimize ? "minimize" : "maximize",
                  problem->scale_rows ? "true" : "false");
    append_real(out, ",\"constant\":", problem->constant);
    buffer_text(out, ",\"variables\":[");
    for (size_t i = 0; i < problem->variable_count; i++) {
        const struct variable *variable = &problem->variables[i];
        const size_t first = columns->starts[i];
        append_real(out, i ? ",{\"cost\":" : "{\"cost\":", variable->cost);
        append_real(out, ",\"lower\":", variable->box_lower);
        append_real(out, ",\"upper\":", variable->box_upper);
        append_wholes(out, ",\"rows\":", columns->indices + first, columns->starts[i + 1] - first,
                      1);
        append_reals(out, ",\"values\":", columns->values + first, columns->starts[i + 1] - first);
        buffer_text(out, "}");
    }
    buffer_text(out, "],\"constraints\":[");
    for (size_t i = 0; i < problem->constraint_count; i++) {
        append_real(out, i ? ",[" : "[", problem->constraints[i].lower);
        append_real(out, ",", problem->constraints[i].upper);
        buffer_text(out, "]");
    }
    buffer_text(out, "]}");
}

void describe_scenario(const struct scenario *scenario, bool decorated, struct buffer *out) {
    if (scenario->network)
        describe_network(scenario->network, decorated, out);
    else
        describe_problem(scenario->problem, out);
}
