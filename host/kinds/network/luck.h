/* How far a network's draws came out above their expectations: see sweep/diagnostics.h.
 *
 * There is a sum for each class of event, and then for each uplink and each link. Where those are
 * many, the classes share one sum, of their numbers, and hops with the same channel share theirs.
 */
#ifndef KINDS_NETWORK_LUCK_H
#define KINDS_NETWORK_LUCK_H

#include "kinds/topology/network.h"

enum { MOST_SUMS_OF_A_TYPE = 4, MOST_NETWORK_SUMS = 3 * MOST_SUMS_OF_A_TYPE };

size_t luck_count(const struct network *network);
size_t event_luck_count(const struct network *network);
/* What an event adds to one of those sums. Classes count from 1, and 0 is no event. */
uint32_t event_luck(size_t sum, uint32_t event);
/* The sum that a hop's best usable rate goes to; luck_count() for one that no seed changes. */
size_t hop_luck_place(const struct network *network, size_t hop);

/* Turns the sums over so many slots into means, less their expectations. */
void luck_from_sums(const struct network *network, const uint64_t *sums, uint64_t slots,
                    double *luck);

#endif
