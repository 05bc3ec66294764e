/* Warnings that a network's sweep shows nothing, as when V does not suit its units. */
#ifndef KINDS_NETWORK_USELESS_H
#define KINDS_NETWORK_USELESS_H

#include "sweep/summary_view.h"
#include "sweep/sweep.h"

/* Over the seeds of one topology, policy and V. */
struct network_means {
    const uint64_t *index;
    double quality;
    double quality_margin; /* of its 95% interval */
    double backlog;
    double admitted;
    double delivered;
    double optimum;
};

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
    struct policy_span *spans; /* [policy] */
    uint64_t count;
    const char *symptom; /* of the first, like the next two */
    uint64_t scenario;
    uint64_t policy;
};

void useless_add(struct useless *useless, const struct summary_view *view,
                 const struct network_means *means);
ds_status useless_warn(const struct useless *useless, struct summary_view *view);
/* Says the same before a run, of a sweep whose every V is too small. */
void useless_foresee(const struct sweep *sweep, const struct callbacks *callbacks);

#endif
