#include "graphs/generators.h"

#include <stdlib.h>

#include "channels/streams.h"

const char *const named_graphs[] = {"none", "line", "ring", "star", "complete", NULL};

ds_status add_named_graph(struct graph *graph, enum named_graph named) {
    const size_t count = graph->device_count;
    if (named == GRAPH_COMPLETE)
        return add_random(graph, 1, 0);
    for (size_t device = 1; named != GRAPH_NONE && device < count; device++)
        TRY(graph_add_both_ways(graph, named == GRAPH_STAR ? 0 : device - 1, device));
    return named == GRAPH_RING && count > 2 ? graph_add_both_ways(graph, 0, count - 1)
                                            : DRIFTSWEEP_OK;
}

ds_status add_grid(struct graph *graph, size_t columns) {
    double *positions;
    NEW(graph->reader->arena, positions, 2 * (size_t)graph->device_count, graph->reader->error);
    graph->positions = positions;
    for (size_t device = 0; device < graph->device_count; device++) {
        const size_t row = device / columns;
        positions[2 * device] = (double)(device % columns);
        positions[2 * device + 1] = 0.0 - (double)row;
        if (device % columns)
            TRY(graph_add_both_ways(graph, device - 1, device));
        if (row)
            TRY(graph_add_both_ways(graph, device - columns, device));
    }
    return DRIFTSWEEP_OK;
}

/* Each pair has a draw of its own, so a larger probability or graph only adds links. */
ds_status add_random(struct graph *graph, double probability, uint64_t seed) {
    const double count = graph->device_count;
    TRY(graph_expect(graph, probability * count * (count - 1)));
    const uint64_t bound = draw_bound(probability);
    for (uint32_t device = 1; device < graph->device_count; device++) {
        const struct stream stream = {STREAM_RANDOM_GRAPH, device + 1, 0};
        uint32_t draws[4];
        for (uint32_t earlier = 0; earlier < device; earlier++) {
            if (earlier % 4 == 0)
                stream_block(stream, seed, earlier / 4, draws);
            if (draws[earlier % 4] < bound)
                TRY(graph_add_both_ways(graph, earlier, device));
        }
    }
    return DRIFTSWEEP_OK;
}

ds_status scatter_devices(struct graph *graph, uint64_t seed) {
    double *positions;
    NEW(graph->reader->arena, positions, 2 * (size_t)graph->device_count, graph->reader->error);
    graph->positions = positions;
    for (uint32_t device = 0; device < graph->device_count; device++) {
        uint32_t draws[4];
        stream_block((struct stream){STREAM_POSITION, device + 1, 0}, seed, 0, draws);
        *positions++ = draws[0] / (double)DRAW_RANGE;
        *positions++ = draws[1] / (double)DRAW_RANGE;
    }
    return DRIFTSWEEP_OK;
}

struct point {
    double x;
    double y;
    double z;
    size_t device;
};

static int compare_x(const void *left, const void *right) {
    const struct point *a = left;
    const struct point *b = right;
    return (a->x > b->x) - (a->x < b->x);
}

/* Counts the links, and with `adding` adds them. Points are in order of x. */
static ds_status visit_neighbours(struct graph *graph, const struct point *points, double radius,
                                  bool adding) {
    /* Typed positions that are exactly a radius apart must not miss by rounding. */
    const double reach = radius * (1 + 1e-12);
    double found = 0;
    for (size_t a = 0; a < graph->device_count; a++) {
        for (size_t b = a + 1; b < graph->device_count && points[b].x - points[a].x <= reach; b++) {
            const double across = points[b].x - points[a].x;
            const double up = points[b].y - points[a].y;
            const double rise = points[b].z - points[a].z;
            if (across * across + up * up + rise * rise > reach * reach)
                continue;
            found += 2;
            if (adding)
                TRY(graph_add_both_ways(graph, points[a].device, points[b].device));
        }
        TRY(graph_expect(graph, found));
    }
    return DRIFTSWEEP_OK;
}

ds_status add_neighbours(struct graph *graph, double radius) {
    struct point *points;
    NEW(&graph->reader->scratch, points, graph->device_count, graph->reader->error);
    for (size_t i = 0; i < graph->device_count; i++)
        points[i] = (struct point){graph->positions[2 * i], graph->positions[2 * i + 1],
                                   graph->heights ? graph->heights[i] : 0, i};
    qsort(points, graph->device_count, sizeof *points, compare_x);
    TRY(visit_neighbours(graph, points, radius, false));
    return visit_neighbours(graph, points, radius, true);
}
