/* Link files and position files. */
#ifndef LOAD_GRAPH_FILES_H
#define LOAD_GRAPH_FILES_H

#include "load/graph.h"

struct link_file_nodes {
    const struct node *file;
    const struct node *from; /* these four may be NULL */
    const struct node *to;
    const struct node *available;
    const struct node *scale;
};

ds_status read_link_file(struct graph *graph, const struct link_file_nodes *nodes);
ds_status read_position_file(struct graph *graph, const struct node *file_node);

#endif
