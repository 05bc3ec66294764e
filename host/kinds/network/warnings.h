/* Warnings about a network's results that should not be trusted as they stand. */
#ifndef KINDS_NETWORK_WARNINGS_H
#define KINDS_NETWORK_WARNINGS_H

#include "kinds/network/useless.h"

struct network_warnings {
    uint64_t count; /* of the means seen */
    uint64_t above_optimum;
    struct useless useless;
};

ds_status warnings_start(struct network_warnings *warnings, struct summary_view *view);
void warnings_add(struct network_warnings *warnings, const struct summary_view *view,
                  const struct network_means *means, enum verdict verdict);
/* `optima` may be NULL. */
ds_status warnings_send(const struct network_warnings *warnings, struct summary_view *view,
                        const double *optima);

#endif
