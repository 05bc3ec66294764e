/* Lists the maximal sets of links in which no device appears twice. */
#ifndef KINDS_NETWORK_MATCHINGS_H
#define KINDS_NETWORK_MATCHINGS_H

#include "kinds/topology/network.h"
#include "spec/values.h"

/* They come in lexicographic order of their link numbers, which settles ties. */
ds_status list_matchings(struct reader *reader, struct place place, const struct network *network,
                         struct access *access);

#endif
