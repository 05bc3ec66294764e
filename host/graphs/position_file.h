/* A file of nodes' positions, in two or three dimensions. */
#ifndef GRAPHS_POSITION_FILE_H
#define GRAPHS_POSITION_FILE_H

#include "graphs/graph.h"
#include "spec/table_file.h"

enum position_column { POSITION_ID, POSITION_X, POSITION_Y, POSITION_Z, POSITION_COLUMNS };

/* All but the file may be NULL. */
struct position_file_keys {
    struct table_keys table;
    const struct node *columns[POSITION_COLUMNS];
};

ds_status read_position_file(struct graph *graph, const struct position_file_keys *keys);

#endif
