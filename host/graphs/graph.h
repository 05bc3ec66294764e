/* A topology's links while they are being gathered. */
#ifndef GRAPHS_GRAPH_H
#define GRAPHS_GRAPH_H

#include "spec/values.h"

enum { MOST_DEVICES = 100000, MOST_LINKS = 4000000 };
#define DEFAULT_RELAY UINT32_MAX

/* Devices count from 0 here, and from 1 wherever a user sees them. */
struct link {
    uint32_t from;
    uint32_t to;
    uint32_t channel;
};

struct draft_link {
    struct link link; /* its channel may be DEFAULT_RELAY */
    uint32_t line;
    double available; /* the probability that it is up at all */
};

struct graph {
    struct reader *reader;
    struct place place;    /* of `links` */
    const char *file;      /* that the links' lines refer to */
    uint32_t device_count; /* 0 until known */
    struct buffer links;   /* struct draft_link[] */
    const char *const *names;
    const double *positions; /* [device][2] */
    const double *heights;   /* [device], or NULL */
};

ds_status graph_add(struct graph *graph, struct draft_link link);
ds_status graph_add_both_ways(struct graph *graph, size_t a, size_t b);
/* Refuses at once a graph that would have more than the limit of links. */
ds_status graph_expect(const struct graph *graph, double link_count);
/* Orders the links by (from, to), and refuses self-links and repeats. */
ds_status graph_sort(struct graph *graph);
/* These two take a sorted graph. How many links have a link back. */
size_t graph_count_returned(const struct graph *graph);
/* Gives each of the others one. Refuses a pair whose two ways differ. */
ds_status graph_add_returns(struct graph *graph);

#endif
