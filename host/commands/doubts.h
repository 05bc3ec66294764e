/* Warnings about results that should not be trusted as they stand. */
#ifndef COMMANDS_DOUBTS_H
#define COMMANDS_DOUBTS_H

#include "commands/useless.h"
#include "statistics/interval.h"

/* One scenario, policy and V: each headline result over the seeds, by field. */
struct group {
    uint64_t index[INSTANCE_AXES];
    const struct sample *samples; /* from the first headline field */
    double quantile;              /* turns a standard error into a 95% interval */
};

struct doubts {
    uint64_t groups;
    uint64_t unsettled;
    double worst_excess; /* of admitted over delivered, as a share of admitted */
    uint64_t worst[INSTANCE_AXES];
    double slots_needed;
    uint64_t above_optimum;
    struct useless useless;
};

void doubts_add(struct doubts *doubts, const struct scan *scan, const struct group *group);
ds_status doubts_report(const struct doubts *doubts, const struct scan *scan,
                        const struct reporter *reporter, ds_error *error);

#endif
