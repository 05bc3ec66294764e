/* Lists the maximal sets of links in which no device appears twice. */
#ifndef LOAD_MATCHINGS_H
#define LOAD_MATCHINGS_H

#include "model/network.h"
#include "spec/reader.h"

/* They come in lexicographic order of their link numbers, which settles ties. */
ds_status list_matchings(struct reader *reader, struct place place, const struct network *network,
                         struct access *access);

#endif
