/* Turns the node labels of a file into device numbers. */
#ifndef GRAPHS_LABELS_H
#define GRAPHS_LABELS_H

#include "graphs/graph.h"
#include "input/number.h"

/* Words that a header may put beside a column's role, as in "from_node". They end with NULL. */
extern const char *const node_words[];

struct label {
    const char *text; /* as written */
    bool is_number;
    struct number number;
    char digits[24]; /* of a whole number */
    uint32_t index;
};

void label_parse(const char *text, struct label *label);
/* The same for every way to write a whole number. */
const char *label_text(const struct label *label);

struct labels {
    struct lookup known;
    struct lookup folded; /* the same in small letters */
    bool has_twins;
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
