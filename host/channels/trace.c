#include "channels/trace.h"

#include <math.h>

#include "channels/trace_file.h"
#include "input/names.h"
#include "support/format.h"

static ds_status read_listed(struct reader *reader, struct trace_keys keys, struct buffer *values) {
    const struct node *list = keys.table.file;
    if (keys.column || keys.table.separator || keys.table.header || keys.packet_times)
        return REFUSE_AT(reader, list,
                         "'column', 'separator', 'header' and 'packet_times' are for a trace in a "
                         "file");
    TRY(require_list(reader, list, "trace", 1, MOST_TRACE_ROWS));
    for (size_t i = 0; i < list->count; i++) {
        double value = 0;
        TRY(read_real(reader, list->items[i], "a rate", keys.has_fractions ? -1e300 : 0, 1e300,
                      &value));
        BUFFER_ADD(values, value);
    }
    return buffer_check(values, reader->error);
}

static ds_status round_rates(struct reader *reader, const struct node *node,
                             const struct buffer *values, double scale, struct channel *channel) {
    const size_t count = BUFFER_COUNT(values, double);
    uint32_t *rates;
    struct digest *contents;
    NEW(reader->arena, rates, count, reader->error);
    NEW(reader->arena, contents, 1, reader->error);
    double total = 0;
    for (size_t i = 0; i < count; i++) {
        const double scaled = BUFFER_ITEMS(values, double)[i] * scale;
        if (round(scaled) > MOST_AMOUNT)
            return REFUSE_AT(reader, node, "a rate must be from 0 to %d after scaling, not %s",
                             MOST_AMOUNT, exact_text(round(scaled)).text);
        rates[i] = (uint32_t)round(scaled);
        total += scaled;
    }
    *channel = (struct channel){
        .kind = CHANNEL_TRACE, .count = (uint32_t)count, .rates = rates, .contents = contents};
    channel_summarise(channel);
    const double mean = total / (double)count;
    if (fabs(channel->mean - mean) > 0.01 * mean)
        WARN_ONCE(reader, node->place,
                  "rounding to whole rates moves this trace's mean from %s to %s; raise 'scale', "
                  "and count data in the same smaller unit",
                  rounded_text(mean, 4).text, rounded_text(channel->mean, 4).text);
    return digest_bytes(rates, count * sizeof *rates, contents, reader->error);
}

static ds_status keep_values(struct reader *reader, struct buffer *values,
                             struct channel *channel) {
    *channel =
        (struct channel){.kind = CHANNEL_TRACE, .count = (uint32_t)BUFFER_COUNT(values, double)};
    NEED(channel->values, buffer_finish(values, reader->arena), reader->error);
    for (size_t i = 0; i < channel->count; i++)
        channel->mean += channel->values[i] / channel->count;
    return DRIFTSWEEP_OK;
}

static ds_status read_rates(struct reader *reader, struct trace_keys keys, double scale,
                            struct channel *channel) {
    struct buffer values = {0};
    bool has_floats = node_has_floats(keys.table.file);
    ds_status status =
        keys.table.file->kind == NODE_SCALAR
            ? read_trace_file(reader, &keys, MOST_AMOUNT / scale, &values, &has_floats)
            : read_listed(reader, keys, &values);
    if (!status)
        status = keys.has_fractions ? keep_values(reader, &values, channel)
                                    : round_rates(reader, keys.table.file, &values, scale, channel);
    channel->has_floats = has_floats && keys.has_fractions;
    buffer_free(&values);
    return status;
}

/* Many devices and scenarios may replay one long trace, so its rates are kept once. */
static ds_status share_rates(struct reader *reader, struct trace_keys keys, double scale,
                             struct channel *channel) {
    const struct node *list = keys.table.file->kind == NODE_SCALAR ? NULL : keys.table.file;
    if (list && list->is_substituted)
        return read_rates(reader, keys, scale, channel);
    const struct node *const parts[] = {list ? NULL : keys.table.file, keys.table.separator,
                                        keys.table.header, keys.column, keys.packet_times};
    const char *key;
    NEED(key,
         arena_format(&reader->scratch, "trace %a %d %p", scale, keys.has_fractions,
                      (const void *)list),
         reader->error);
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        const char *text = "";
        TRY(read_text(reader, parts[i], "this key of a trace", &text));
        NEED(key,
             arena_format(&reader->scratch, "%s\n%d%s", key, parts[i] && parts[i]->quoted, text),
             reader->error);
    }
    const struct channel *known = reader_recall(reader, key);
    if (known) {
        *channel = *known;
        return DRIFTSWEEP_OK;
    }
    TRY(read_rates(reader, keys, scale, channel));
    NEED(known, arena_copy(reader->arena, channel, sizeof *channel), reader->error);
    return reader_remember(reader, key, known);
}

ds_status read_trace(struct reader *reader, struct trace_keys keys, struct channel *channel) {
    double scale = 1;
    const char *start = "";
    TRY(read_real(reader, keys.scale, "scale", 0, 1e300, &scale));
    TRY(read_text(reader, keys.start, "start", &start));
    TRY(share_rates(reader, keys, keys.has_fractions ? 1 : scale, channel));
    channel->scale = scale;
    channel->has_floats |= keys.has_fractions && keys.scale && node_has_floats(keys.scale);
    channel->random_start = names_match(start, "random");
    if (channel->random_start)
        return DRIFTSWEEP_OK;
    return read_whole32(reader, keys.start, "start, unless it is 'random',", 0, channel->count - 1,
                        &channel->start);
}
