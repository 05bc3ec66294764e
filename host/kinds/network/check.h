/* What `check` prints of a network: its size, optimum and bounds. */
#ifndef KINDS_NETWORK_CHECK_H
#define KINDS_NETWORK_CHECK_H

#include "sweep/kind.h"

ds_status network_check(const struct printer *printer, const struct scenario *scenario);

#endif
