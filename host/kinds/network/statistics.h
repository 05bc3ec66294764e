/* Turns the exact sums of a network's instance into its results. */
#ifndef KINDS_NETWORK_STATISTICS_H
#define KINDS_NETWORK_STATISTICS_H

#include "sweep/workload.h"

/* `totals` is laid out like a state's window. */
void network_close_window(const struct plan *plan, const struct instance *instance, uint64_t window,
                          const uint64_t *totals);
/* Padding is left as it was. */
void network_finish(const struct plan *plan, const struct instance *instance);
void network_end_part(const struct plan *plan, const struct instance *instance, size_t part);

#endif
