/* What `trace` prints of a network: each slot's draws, queues and decisions. */
#ifndef KINDS_NETWORK_TRACE_H
#define KINDS_NETWORK_TRACE_H

#include "sweep/kind.h"

ds_status network_trace(const struct printer *printer, const struct traced *traced);

#endif
