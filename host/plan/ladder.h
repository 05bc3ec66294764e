/* A device's format choice is a step function of its input backlog K. Finding the steps here,
 * once, leaves the kernels with no floating point. */
#ifndef PLAN_LADDER_H
#define PLAN_LADDER_H

#include "model/network.h"

/* Fills rungs[menu->count] with its formats in the order that a growing backlog passes them:
 * most data first. The blank format lies below the last rung. */
void ladder_order(const struct menu *menu, uint32_t *rungs);
/* Rung i or an earlier one is chosen while K < thresholds[i]. INT32_MAX stands for always. */
void ladder_thresholds(const struct menu *menu, const uint32_t *rungs, uint32_t policy, double v,
                       uint32_t *thresholds);

#endif
