/* SHA-256 names contents; CRC-32 guards stored bytes. */
#ifndef SUPPORT_DIGEST_H
#define SUPPORT_DIGEST_H

#include "support/buffer.h"

struct digest {
    char hex[65];
};

ds_status digest_bytes(const void *data, size_t size, struct digest *digest, ds_error *error);
/* Also frees the buffer. */
ds_status digest_buffer(struct buffer *buffer, struct digest *digest, ds_error *error);
/* Start with 0. */
uint32_t checksum_add(uint32_t checksum, const void *data, size_t size);

#endif
