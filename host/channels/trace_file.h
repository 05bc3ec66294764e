/* A trace in a table: a value for each slot, or the time of each packet. */
#ifndef CHANNELS_TRACE_FILE_H
#define CHANNELS_TRACE_FILE_H

#include "channels/trace.h"

/* Fills `values` with a double for each slot, unscaled and from 0 to about `most`. */
ds_status read_trace_file(struct reader *reader, const struct trace_keys *keys, double most,
                          struct buffer *values, bool *has_floats);

#endif
