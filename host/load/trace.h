/* A replayed channel's rates, from a file or a list. */
#ifndef LOAD_TRACE_H
#define LOAD_TRACE_H

#include "model/channel.h"
#include "spec/reader.h"

struct trace_nodes {
    const struct node *trace;
    const struct node *column; /* these three may be NULL */
    const struct node *scale;
    const struct node *start;
};

ds_status read_trace(struct reader *reader, struct trace_nodes nodes, struct channel *channel);

#endif
