/* Warnings that a network's sweep shows nothing, as when V does not suit its units. */
#ifndef COMMANDS_USELESS_H
#define COMMANDS_USELESS_H

#include "commands/scan.h"

/* One policy's mean results on one topology, over the values of V so far. */
struct policy_span {
    uint64_t count;
    bool has_long_run; /* a few slots may show nothing by chance */
    double most_admitted;
    double most_delivered;
    double least_quality;
    double most_quality;
};

struct useless {
    struct policy_span spans[POLICIES];
    uint64_t count;
    const char *symptom; /* of the first, like the next two */
    uint64_t scenario;
    uint64_t policy;
};

void useless_add(struct useless *useless, const struct scan *scan, const uint64_t *index,
                 double quality, double admitted, double delivered);
ds_status useless_report(const struct useless *useless, const struct scan *scan,
                         const struct reporter *reporter, ds_error *error);
/* Says the same before a run, of a sweep whose every V is too small. */
void useless_foresee(const struct sweep *sweep, const struct reporter *reporter);

#endif
