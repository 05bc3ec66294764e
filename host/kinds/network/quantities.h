/* What the results of networks hold. docs/results.md describes the same list. */
#ifndef KINDS_NETWORK_QUANTITIES_H
#define KINDS_NETWORK_QUANTITIES_H

#include "kinds/topology/limits.h"
#include "sweep/kind.h"

/* Where each of an instance's results lies among them. */
struct network_offsets {
    size_t quality;
    size_t backlog;
    size_t delay;
    size_t admitted;
    size_t delivered;
    size_t relayed;
    size_t final_backlog;
    size_t device_quality;
    size_t queue_backlogs[QUEUES];
    size_t queue_peaks[QUEUES];
    size_t format_share;
    size_t quality_series;
    size_t backlog_series;
    size_t quality_parts;
    size_t backlog_parts;
    size_t luck;
    size_t formats; /* for each device in format_share */
};

ds_status network_declare(const struct sweep *sweep, struct schema *schema, const void **offsets,
                          ds_error *error);
ds_status network_write_scenario(struct scenario_writer *writer);

#endif
