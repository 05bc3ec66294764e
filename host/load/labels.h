/* Turns the node labels of a file into device numbers. */
#ifndef LOAD_LABELS_H
#define LOAD_LABELS_H

#include "load/graph.h"

struct labels {
    struct lookup known;
    struct buffer list; /* struct label[], in order of first appearance */
};

/* Gives the label's place in order of first appearance. 7, 07 and 7.0 are one label. */
ds_status labels_add(struct labels *labels, struct graph *graph, const char *text,
                     struct place place, uint32_t *index);
/* Numbers the labels in sorted order, and settles the graph's devices and names.
 * `devices` gets the device of each index. */
ds_status labels_number(struct labels *labels, struct graph *graph, uint32_t **devices);
void labels_free(struct labels *labels);

#endif
