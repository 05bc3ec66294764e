#include "engine/journal.h"

#include "support/files.h"
#include "support/seal.h"

/* The results follow. The checksum covers the units and the results. */
struct record {
    struct span units;
    uint64_t checksum;
};

static uint64_t result_bytes(const struct plan *plan, struct span units) {
    return partition_instances(&plan->partition, units) * plan->schema.result_width *
           sizeof(double);
}

ds_status journal_append(struct journal *journal, const struct batch *batch, ds_error *error) {
    const uint64_t bytes = result_bytes(journal->plan, batch->units);
    const struct record record = {
        batch->units,
        checksum_add(checksum_add(0, &batch->units, sizeof batch->units), batch->results, bytes)};
    if (!file_write_at(journal->descriptor, journal->size, &record, sizeof record) ||
        !file_write_at(journal->descriptor, journal->size + sizeof record, batch->results, bytes))
        return file_write_failed(journal->path, error);
    journal->size += sizeof record + bytes;
    return DRIFTSWEEP_OK;
}

ds_status journal_read(const struct journal *journal, uint64_t *offset, struct span *units,
                       struct buffer *results, ds_error *error) {
    struct record record = {{0, 0}, 0};
    bool whole = file_read_at(journal->descriptor, *offset, &record, sizeof record) &&
                 record.units.first < record.units.end &&
                 record.units.end <= partition_units(&journal->plan->partition);
    const uint64_t bytes = whole ? result_bytes(journal->plan, record.units) : 0;
    const uint64_t start = *offset + sizeof record;
    uint32_t checksum = checksum_add(0, &record.units, sizeof record.units);
    whole = whole && start + bytes <= journal->size;
    if (whole && results) {
        if (results->size < bytes && !buffer_extend(results, bytes - results->size))
            return OUT_OF_MEMORY(error);
        whole = file_read_at(journal->descriptor, start, results->data, bytes);
        checksum = checksum_add(checksum, results->data, bytes);
    } else if (whole) {
        whole = file_checksum(journal->descriptor, start, bytes, &checksum);
    }
    if (!whole || checksum != record.checksum)
        return REFUSE(error, IN_FILE(journal->path), "this file is damaged or cut short");
    *units = record.units;
    *offset = start + bytes;
    return DRIFTSWEEP_OK;
}
