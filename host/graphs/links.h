/* Reads a topology's `links`, in any of its forms. */
#ifndef GRAPHS_LINKS_H
#define GRAPHS_LINKS_H

#include "graphs/graph.h"

/* `node` may be NULL. Listed links may add channels. Leaves the graph sorted, and its number of
 * devices known. */
ds_status read_links(struct graph *graph, const struct node *node, struct buffer *channels);

#endif
