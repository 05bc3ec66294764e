/* A network as JSON, whose hash is stored, so that the text must never change. */
#ifndef KINDS_NETWORK_DESCRIBE_H
#define KINDS_NETWORK_DESCRIBE_H

#include "kinds/topology/network.h"

/* `decorated` adds the names and positions, which change no result. */
void describe_network(const struct network *network, bool decorated, struct buffer *out);

#endif
