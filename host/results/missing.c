/* Which units a partial file lacks. */
#include "results/file.h"

ds_status header_set_missing(struct results_header *header, struct buffer *present,
                             struct arena *arena, ds_error *error) {
    TRY(buffer_check(present, error));
    struct buffer gaps = {0};
    spans_find_gaps(header->units, present, &gaps);
    header->missing_count = BUFFER_COUNT(&gaps, struct span);
    NEED(header->missing, buffer_finish(&gaps, arena), error);
    return DRIFTSWEEP_OK;
}

bool header_has_unit(const struct results_header *header, uint64_t unit) {
    size_t low = 0;
    for (size_t high = header->missing_count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (header->missing[middle].end <= unit)
            low = middle + 1;
        else
            high = middle;
    }
    return unit >= header->units.first && unit < header->units.end &&
           (low == header->missing_count || unit < header->missing[low].first);
}

uint64_t results_instances(const struct results *results) {
    uint64_t count = partition_instances(&results->partition, results->header.units);
    for (size_t i = 0; i < results->header.missing_count; i++)
        count -= partition_instances(&results->partition, results->header.missing[i]);
    return count;
}
