#include "engine/journal.h"

#include "engine/result_runs.h"
#include "support/files.h"
#include "support/seal.h"

/* Format version 1 has the first. Later ones have the second, plus the number of diagnostics. */
enum { PLAIN_DOUBLES, RUNS, MOST_FORMS = 1 << 16 };

/* The results follow. A resumed journal may have records of every form. */
struct record {
    struct span units;
    uint32_t checksum; /* of the units and the results, as stored */
    uint32_t form;
};

static uint64_t result_count(const struct plan *plan, struct span units) {
    return partition_instances(&plan->partition, units) * plan->schema.result_width;
}

static struct file_cursor results_of(const struct journal *journal, uint64_t record_offset,
                                     struct span units) {
    return (struct file_cursor){journal->descriptor, record_offset + sizeof(struct record),
                                checksum_add(0, &units, sizeof units)};
}

ds_status journal_append(struct journal *journal, struct span units, const double *results,
                         ds_error *error) {
    struct file_cursor file = results_of(journal, journal->size, units);
    if (!write_result_runs(&file, results, result_count(journal->plan, units)))
        return file_write_failed(journal->path, error);
    const struct schema *schema = &journal->plan->schema;
    const struct record record = {units, file.checksum,
                                  (uint32_t)(RUNS + schema->result_width - schema->plain_width)};
    if (!file_write_at(journal->descriptor, journal->size, &record, sizeof record))
        return file_write_failed(journal->path, error);
    journal->size = file.offset;
    return DRIFTSWEEP_OK;
}

static ds_status refuse_damaged(const struct journal *journal, ds_error *error) {
    return REFUSE(error, IN_FILE(journal->path), "this file is damaged or cut short");
}

ds_status journal_read(const struct journal *journal, uint64_t *offset, struct span *units,
                       struct buffer *results, ds_error *error) {
    struct record record;
    if (!file_read_at(journal->descriptor, *offset, &record, sizeof record) ||
        record.units.first >= record.units.end ||
        record.units.end > partition_units(&journal->plan->partition) || record.form >= MOST_FORMS)
        return refuse_damaged(journal, error);
    const struct schema *schema = &journal->plan->schema;
    const bool has_runs = record.form != PLAIN_DOUBLES;
    const struct stored_results stored = {
        partition_instances(&journal->plan->partition, record.units),
        schema->plain_width + (has_runs ? record.form - RUNS : 0), has_runs};
    const uint64_t bytes = result_count(journal->plan, record.units) * sizeof(double);
    if (results && results->size < bytes && !buffer_extend(results, bytes - results->size))
        return OUT_OF_MEMORY(error);
    double *values = results ? BUFFER_ITEMS(results, double) : NULL;
    struct file_cursor file = results_of(journal, *offset, record.units);
    if (!read_results(&file, stored, values, schema->result_width) || file.offset > journal->size ||
        file.checksum != record.checksum)
        return refuse_damaged(journal, error);
    *units = record.units;
    *offset = file.offset;
    return DRIFTSWEEP_OK;
}
