/* A replayed channel's rates, from a file or a list. */
#ifndef CHANNELS_TRACE_H
#define CHANNELS_TRACE_H

#include "channels/channel.h"
#include "spec/table_file.h"

/* The table's file may be a list of numbers instead. All the rest may be NULL. */
struct trace_keys {
    struct table_keys table;
    const struct node *column;
    const struct node *scale;
    const struct node *start;
    const struct node *packet_times;
    bool has_fractions; /* so it is not rounded */
};

ds_status read_trace(struct reader *reader, struct trace_keys keys, struct channel *channel);

#endif
