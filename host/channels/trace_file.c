#include "channels/trace_file.h"

#include <math.h>

#include "input/cells.h"
#include "input/names.h"
#include "support/format.h"

struct trace_file {
    struct table_file file;
    const struct trace_keys *keys;
    struct column column;
    double slot_length; /* if the values are packets' times, else 0 */
    double most;
    struct buffer *values;
    struct value_range range;
    size_t rises; /* from one row to the next */
    size_t falls;
    size_t zeros;
};

static bool is_trace_header(const struct row *row) {
    static const char *const names[] = {"rate",  "rates",   "bitrate",  "throughput", "bandwidth",
                                        "value", "packets", "capacity", NULL};
    static const char *const fillers[] = {"ul",   "dl",   "up",   "down", "link",
                                          "data", "kbps", "mbps", "bps",  NULL};
    for (size_t column = 0; column < row->filled; column++)
        if (has_stem(row_cell(row, column), names, fillers))
            return true;
    return false;
}

static ds_status find_column(struct trace_file *trace) {
    struct table_file *file = &trace->file;
    const struct table *table = &file->table;
    const bool may_be_decimals =
        table->width == 2 && table->start.separator == ',' && !trace->keys->table.separator;
    trace->column = (struct column){table_has_index(table) ? 1 : 0, NULL};
    if (!trace->keys->column && table->width > trace->column.index + 1)
        return REFUSE_AT(
            file->reader, trace->keys->table.file,
            "%s has %zu columns: pick one with 'column', by name or by number from 1%s", file->path,
            table->width,
            may_be_decimals ? " (or, if its commas mark decimals, give 'separator: "
                              "semicolon')"
                            : "");
    return table_file_column(file, trace->keys->column, &trace->column);
}

static ds_status add_value(struct trace_file *trace, double value) {
    const struct place place = trace->file.table.row.place;
    ds_error *error = trace->file.reader->error;
    const size_t count = trace->range.count;
    const double previous = count ? BUFFER_ITEMS(trace->values, double)[count - 1] : value;
    if (trace->slot_length > 0 && (value < 0 || value < previous))
        return REFUSE(error, place, "packets' times must rise from 0, and %s does not",
                      exact_text(value).text);
    if (!trace->keys->has_fractions &&
        (value < 0 || (trace->slot_length == 0 && value > trace->most * (1 + 1e-9))))
        return REFUSE(error, place, "a rate must be from 0 to %d after scaling, and %s is not",
                      MOST_AMOUNT, exact_text(value).text);
    if (count == MOST_TRACE_ROWS)
        return REFUSE(error, place, "a trace has more than the limit of %d rows", MOST_TRACE_ROWS);
    trace->rises += value > previous;
    trace->falls += value < previous;
    trace->zeros += value == 0;
    value_range_add(&trace->range, value);
    BUFFER_ADD(trace->values, value);
    return buffer_check(trace->values, error);
}

/* As in Mahimahi, the trace repeats after its last time, which is also time 0 of the next round. */
static ds_status count_packets(struct trace_file *trace) {
    struct reader *reader = trace->file.reader;
    /* A time on the edge of a slot must not fall short of it by rounding. */
    const double length = trace->slot_length * (1 - 1e-14);
    const double exact_slots = trace->range.most / trace->slot_length;
    const double slots = fmax(ceil(exact_slots * (1 - 1e-14)), 1);
    if (slots > MOST_TRACE_ROWS)
        return REFUSE_AT(reader, trace->keys->packet_times,
                         "this makes %s slots, past the limit of %d; the times must start near 0",
                         rounded_text(slots, 3).text, MOST_TRACE_ROWS);
    if (exact_slots < 0.95 * slots)
        WARN_ONCE(reader, trace->keys->packet_times->place,
                  "the trace lasts %s slots and is replayed as %s, which lowers its mean rate; use "
                  "shorter slots or a longer trace",
                  rounded_text(exact_slots, 3).text, exact_text(slots).text);
    struct buffer counts = {0};
    double *packets;
    NEED(packets, buffer_extend(&counts, (size_t)slots * sizeof *packets), reader->error);
    for (size_t i = 0; i < trace->range.count; i++)
        packets[(size_t)(BUFFER_ITEMS(trace->values, double)[i] / length) % (size_t)slots]++;
    buffer_free(trace->values);
    *trace->values = counts;
    struct value_range range = {0};
    for (size_t slot = 0; slot < (size_t)slots; slot++)
        value_range_add(&range, packets[slot]);
    table_file_note(&trace->file, "packets' times", trace->column, &trace->range);
    table_file_note(&trace->file, "packets in a slot", NO_COLUMN, &range);
    return DRIFTSWEEP_OK;
}

static void warn_of_rates(const struct trace_file *trace) {
    const struct table *table = &trace->file.table;
    struct reader *reader = trace->file.reader;
    const size_t count = trace->range.count;
    if (!trace->falls && trace->rises >= 8 && !trace->keys->packet_times)
        WARN_ONCE(
            reader, IN_FILE(trace->file.path),
            "these values never fall, so they look like times, not rates. For packets' times, "
            "as in Mahimahi, give 'packet_times: MILLISECONDS_A_SLOT'; for rates, "
            "'packet_times: false'");
    /* One more 0, in a long trace that has others, moves its mean by under 1%. */
    if (table->width > 1 || count < 100 || trace->zeros == 1)
        table_file_warn_of_guess(&trace->file);
    if (table->gaps && table->gaps + 1 < count)
        WARN_ONCE(reader, table->first_gap,
                  "empty rows are passed over, here and in %zu more places, so the rows after them "
                  "move up; if they are missing values, fill them in",
                  table->gaps - 1);
}

static ds_status read_values(struct reader *reader, struct trace_file *trace) {
    const struct trace_keys *keys = trace->keys;
    struct table *table = &trace->file.table;
    if (keys->packet_times && !names_match(keys->packet_times->text, "false"))
        TRY(read_real(reader, keys->packet_times, "packet_times, the length of a slot,", 1e-30,
                      1e30, &trace->slot_length));
    TRY(table_file_open(&trace->file, reader, keys->table,
                        (struct header_hints){.is_usual = is_trace_header}, &keys->column, 1));
    TRY(find_column(trace));
    for (;;) {
        bool found;
        double value;
        TRY(table_next(table, &found, reader->error));
        if (!found)
            break;
        TRY(table_number(table, trace->column, &value, reader->error));
        TRY(add_value(trace, value));
    }
    if (trace->slot_length > 0)
        return count_packets(trace);
    warn_of_rates(trace);
    table_file_note(&trace->file, "values", trace->column, &trace->range);
    return DRIFTSWEEP_OK;
}

ds_status read_trace_file(struct reader *reader, const struct trace_keys *keys, double most,
                          struct buffer *values, bool *has_floats) {
    struct trace_file trace = {.keys = keys, .most = most, .values = values};
    const ds_status status = read_values(reader, &trace);
    *has_floats = trace.file.table.has_floats && trace.slot_length == 0;
    return table_file_close(&trace.file, status);
}
