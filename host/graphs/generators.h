/* Named, grid, random and geometric graphs. Every link goes both ways. */
#ifndef GRAPHS_GENERATORS_H
#define GRAPHS_GENERATORS_H

#include "graphs/graph.h"

enum named_graph { GRAPH_NONE, GRAPH_LINE, GRAPH_RING, GRAPH_STAR, GRAPH_COMPLETE };
extern const char *const named_graphs[];

ds_status add_named_graph(struct graph *graph, enum named_graph named);
/* Devices fill the grid row by row, and the last row may be short. */
ds_status add_grid(struct graph *graph, size_t columns);
ds_status add_random(struct graph *graph, double probability, uint64_t seed);
/* Places the devices in the unit square. */
ds_status scatter_devices(struct graph *graph, uint64_t seed);
/* Links the placed devices that are at most `radius` apart. */
ds_status add_neighbours(struct graph *graph, double radius);

#endif
