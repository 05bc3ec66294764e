/* A device's format choice is a step function of its input backlog K. Finding the steps here,
 * once, leaves the kernels with no floating point. */
#ifndef KINDS_NETWORK_THRESHOLDS_H
#define KINDS_NETWORK_THRESHOLDS_H

#include "kinds/topology/network.h"

/* Fills ranks[format_list->count] with its formats in the order that a growing backlog passes them:
 * most data first. The blank format lies below the last rank. */
void rank_formats(const struct format_list *format_list, uint32_t *ranks);
/* Rank i or an earlier one is chosen while K < thresholds[i]. INT32_MAX stands for always. */
void format_thresholds(const struct format_list *format_list, const uint32_t *ranks,
                       enum network_policy policy, double v, uint32_t *thresholds);

#endif
