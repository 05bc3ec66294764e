/* Which units a partial file lacks. */
#include "results/file.h"

ds_status header_set_missing(struct results_header *header, struct buffer *present,
                             struct arena *arena, ds_error *error) {
    TRY(buffer_check(present, error));
    struct span *spans = BUFFER_ITEMS(present, struct span);
    const size_t count = BUFFER_COUNT(present, struct span);
    struct span *missing;
    NEW(arena, missing, count + 1, error);
    spans_sort(spans, count);
    header->missing = missing;
    header->missing_count = 0;
    uint64_t reached = header->units.first;
    for (size_t i = 0; i <= count; i++) {
        const uint64_t next = i < count ? spans[i].first : header->units.end;
        if (next > reached)
            missing[header->missing_count++] = (struct span){reached, next};
        reached = i < count && spans[i].end > reached ? spans[i].end : reached;
    }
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
