#include "load/trace.h"

#include <math.h>

#include "input/names.h"
#include "input/table.h"
#include "support/format.h"

static ds_status add_rate(struct reader *reader, struct place place, double value, double scale,
                          struct buffer *rates) {
    const double scaled = round(value * scale);
    if (value < 0 || scaled > MOST_AMOUNT)
        return REFUSE(reader->error, place, "a rate must be from 0 to %d after scaling, not %s",
                      MOST_AMOUNT, exact_text(value < 0 ? value : scaled).text);
    if (BUFFER_COUNT(rates, uint32_t) == MOST_TRACE_ROWS)
        return REFUSE(reader->error, place, "a trace has more than the limit of %d rows",
                      MOST_TRACE_ROWS);
    const uint32_t rate = (uint32_t)scaled;
    BUFFER_ADD(rates, rate);
    return DRIFTSWEEP_OK;
}

static ds_status read_listed(struct reader *reader, struct trace_nodes nodes, double scale,
                             struct buffer *rates) {
    if (nodes.column)
        return REFUSE_AT(reader, nodes.column, "'column' is for a trace in a file");
    TRY(require_list(reader, nodes.trace, "trace", 1, MOST_TRACE_ROWS));
    for (size_t i = 0; i < nodes.trace->count; i++) {
        double value = 0;
        TRY(read_real(reader, nodes.trace->items[i], "a rate", 0, 1e300, &value));
        TRY(add_rate(reader, nodes.trace->items[i]->place, value, scale, rates));
    }
    return DRIFTSWEEP_OK;
}

static ds_status read_column(struct reader *reader, struct trace_nodes nodes, double scale,
                             struct table *table, struct buffer *rates) {
    struct input_file file;
    const char *text;
    TRY(read_file(reader, nodes.trace, &file, &text));
    TRY(table_open(table, file.path, text, reader->error));
    size_t column = 0;
    if (nodes.column)
        TRY(table_column(table, nodes.column->text, nodes.column->place, &column, reader->error));
    else if (table->width > 1)
        return REFUSE_AT(
            reader, nodes.trace,
            "%s has %zu columns: pick one with 'column', by name or by number from 1%s", file.path,
            table->width,
            table->width == 2 && table->cursor.separator == ','
                ? " (or, if its commas mark decimals, write points instead)"
                : "");
    for (;;) {
        bool found;
        TRY(table_next(table, &found, reader->error));
        if (!found)
            break;
        double value;
        TRY(table_number(table, column, &value, reader->error));
        TRY(add_rate(reader, table->row.place, value, scale, rates));
    }
    if (!rates->size)
        return REFUSE(reader->error, IN_FILE(file.path), "the file has no rows of data");
    return DRIFTSWEEP_OK;
}

static ds_status read_rates(struct reader *reader, struct trace_nodes nodes, double scale,
                            struct channel *channel) {
    struct buffer rates = {0};
    struct table table = {0};
    ds_status status = nodes.trace->kind == NODE_SCALAR
                           ? read_column(reader, nodes, scale, &table, &rates)
                           : read_listed(reader, nodes, scale, &rates);
    table_close(&table);
    *channel = (struct channel){.kind = CHANNEL_TRACE, .count = BUFFER_COUNT(&rates, uint32_t)};
    channel->rates = buffer_finish(&rates, reader->arena);
    TRY(status);
    struct digest *contents;
    NEW(reader->arena, contents, 1, reader->error);
    if (!channel->rates)
        return OUT_OF_MEMORY(reader->error);
    channel->contents = contents;
    channel_summarise(channel);
    return digest_bytes(channel->rates, channel->count * sizeof(uint32_t), contents, reader->error);
}

/* Many devices and topologies may replay one long file, so its rates are kept once. */
static ds_status share_rates(struct reader *reader, struct trace_nodes nodes, double scale,
                             const char *column, struct channel *channel) {
    if (nodes.trace->kind != NODE_SCALAR)
        return read_rates(reader, nodes, scale, channel);
    char *key;
    NEED(key, arena_format(&reader->scratch, "trace\n%s\n%s\n%a", nodes.trace->text, column, scale),
         reader->error);
    const struct channel *known = reader_recall(reader, key);
    if (known) {
        *channel = *known;
        return DRIFTSWEEP_OK;
    }
    TRY(read_rates(reader, nodes, scale, channel));
    NEED(known, arena_copy(reader->arena, channel, sizeof *channel), reader->error);
    return reader_remember(reader, key, known);
}

ds_status read_trace(struct reader *reader, struct trace_nodes nodes, struct channel *channel) {
    double scale = 1;
    const char *column = "";
    const char *start = "";
    TRY(read_real(reader, nodes.scale, "scale", 0, 1e300, &scale));
    TRY(read_text(reader, nodes.column, "column", &column));
    TRY(read_text(reader, nodes.start, "start", &start));
    TRY(share_rates(reader, nodes, scale, column, channel));
    channel->random_start = names_match(start, "random");
    if (channel->random_start)
        return DRIFTSWEEP_OK;
    return read_whole32(reader, nodes.start, "start, unless it is 'random',", 0, channel->count - 1,
                        &channel->start);
}
