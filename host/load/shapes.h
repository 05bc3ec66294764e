/* Named, grid, random and geometric graphs. Every link goes both ways. */
#ifndef LOAD_SHAPES_H
#define LOAD_SHAPES_H

#include "load/graph.h"

enum shape { SHAPE_NONE, SHAPE_LINE, SHAPE_RING, SHAPE_STAR, SHAPE_COMPLETE };
extern const char *const shape_names[];

ds_status add_shape(struct graph *graph, enum shape shape);
/* Devices fill the grid row by row, and the last row may be short. */
ds_status add_grid(struct graph *graph, size_t columns);
ds_status add_random(struct graph *graph, double probability, uint64_t seed);
/* Places the devices in the unit square. */
ds_status scatter_devices(struct graph *graph, uint64_t seed);
/* Links the placed devices that are at most `radius` apart. */
ds_status add_neighbours(struct graph *graph, double radius);

#endif
