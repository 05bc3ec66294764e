/* The columns that `show` prints for networks. */
#ifndef KINDS_NETWORK_SUMMARY_H
#define KINDS_NETWORK_SUMMARY_H

#include "sweep/summary_view.h"

extern const struct summariser network_summariser;

#endif
