/* Reads channels into a topology's list of them. */
#ifndef CHANNELS_READ_CHANNEL_H
#define CHANNELS_READ_CHANNEL_H

#include "channels/channel.h"
#include "spec/values.h"

/* `channels` holds struct channel. Both give the new one's index. */
ds_status read_channel(struct reader *reader, const struct node *node, struct buffer *channels,
                       uint32_t *index);
/* A mapping whose rates may be any numbers, which go to `values`. */
ds_status read_real_channel(struct reader *reader, const struct node *node,
                            struct channel *channel);
/* Adds a channel that is the independent channel `base` with this probability, and else 0. */
ds_status add_intermittent(struct reader *reader, struct buffer *channels, uint32_t base,
                           double probability, uint32_t *index);

#endif
