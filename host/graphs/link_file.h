/* A file of links: a row for each, or a matrix. */
#ifndef GRAPHS_LINK_FILE_H
#define GRAPHS_LINK_FILE_H

#include "graphs/graph.h"
#include "spec/table_file.h"

/* All but the file may be NULL. */
struct link_file_keys {
    struct table_keys table;
    const struct node *from;
    const struct node *to;
    const struct node *available;
    const struct node *scale;
    const struct node *matrix;
    const struct node *both_ways;
    const struct node *skip_self_links;
};

ds_status read_link_file(struct graph *graph, const struct link_file_keys *keys);

#endif
