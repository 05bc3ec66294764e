/* A sweep file as a tree of text. Aliases share nodes, so nothing changes a node once built. */
#ifndef SPEC_NODE_H
#define SPEC_NODE_H

#include "support/buffer.h"

enum node_kind { NODE_SCALAR, NODE_LIST, NODE_MAPPING };

struct node {
    enum node_kind kind;
    bool quoted;
    bool is_substituted;      /* it is or holds what took the place of a $name, and lasts for one
                                 scenario */
    bool stands_for_number;   /* it took the place of a $name whose axis has numbers */
    bool stands_for_fraction; /* and some of those are not whole */
    bool stands_for_float;    /* or some are written as floats */
    struct place place;
    const char *text; /* of a scalar */
    size_t count;
    const struct node **items; /* a list's items, or a mapping's values */
    const struct node **keys;  /* scalars */
};

/* Like `null` or `~`. */
bool node_is_null(const struct node *node);

/* Writes the tree as YAML that reads back the same. */
void node_write_yaml(const struct node *root, struct buffer *out);

/* A copy of a list or mapping that may be changed, with room for `extra` more items. */
ds_status node_copy(struct arena *arena, const struct node *node, size_t extra, struct node **copy,
                    ds_error *error);

#endif
