#include "commands/csv.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "commands/scan.h"
#include "support/format.h"

struct columns {
    size_t count;
    size_t fields[MOST_FIELDS_IN_FILE];
};

/* The axes, the headline results, the optimum, and then what else labels an instance. */
static struct columns choose_columns(const struct results *results) {
    struct columns columns = {0};
    for (int pass = 0; pass < 2; pass++) {
        for (size_t field = 0; field < MOST_FIELDS_IN_FILE; field++) {
            if (!results_has(results, field))
                continue;
            if (pass == 0 ? field <= Q_SEED || is_headline(results, field) || field == Q_OPTIMUM
                          : results_field(results, field).role == COORDINATE)
                columns.fields[columns.count++] = field;
        }
    }
    return columns;
}

static void append_value(const struct scan *scan, size_t field, const uint64_t *index,
                         size_t position, struct buffer *out) {
    const struct quantity quantity = results_field(scan->results, field);
    const size_t axis = (size_t)__builtin_ctz(quantity.dimensions);
    const size_t at = quantity.role == OF_INSTANCE
                          ? position
                          : index[axis] - (axis == BY_SEED ? scan->box.start[axis] : 0);
    if (quantity.type == TEXT)
        append_csv_cell(out, scan_text(scan, field, at));
    else if (quantity.type == WHOLE)
        buffer_format(out, "%" PRId64, scan_whole(scan, field, at));
    else if (!isnan(scan_real(scan, field, at)))
        buffer_text(out, exact_text(scan_real(scan, field, at)).text);
}

static ds_status write_rows(struct scan *scan, const struct reporter *reporter, struct buffer *out,
                            ds_error *error) {
    const struct columns columns = choose_columns(scan->results);
    for (size_t i = 0; i < columns.count; i++) {
        char room[STORED_NAME_SIZE];
        append_csv_cell(out, results_stored_name(scan->results, columns.fields[i], room));
        buffer_text(out, i + 1 < columns.count ? "," : "\n");
    }
    for (;;) {
        bool found;
        TRY(scan_next(scan, &found, error));
        if (!found)
            return report_output(reporter, out, error);
        uint64_t index[INSTANCE_AXES];
        memcpy(index, scan->box.start, sizeof index);
        for (size_t position = 0; position < box_instances(&scan->box);
             position++, box_step(&scan->box, index)) {
            for (size_t i = 0; i < columns.count; i++) {
                append_value(scan, columns.fields[i], index, position, out);
                buffer_text(out, i + 1 < columns.count ? "," : "\n");
            }
            TRY(report_output_if_large(reporter, out, error));
        }
    }
}

ds_status write_csv(const struct results *results, const struct reporter *reporter,
                    ds_error *error) {
    struct scan scan;
    struct buffer out = {0};
    ds_status status = scan_open(&scan, results, error);
    if (!status)
        status = write_rows(&scan, reporter, &out, error);
    buffer_free(&out);
    scan_close(&scan);
    return status;
}
