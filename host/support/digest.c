#include "support/digest.h"

#include <openssl/evp.h>
#include <zlib.h>

ds_status digest_bytes(const void *data, size_t size, struct digest *digest, ds_error *error) {
    unsigned char raw[EVP_MAX_MD_SIZE];
    if (!EVP_Digest(data, size, raw, NULL, EVP_sha256(), NULL))
        return FAIL(error, "OpenSSL could not compute a SHA-256 hash");
    for (size_t i = 0; i < 64; i++)
        digest->hex[i] = "0123456789abcdef"[raw[i / 2] >> (i % 2 ? 0 : 4) & 15];
    digest->hex[64] = '\0';
    return DRIFTSWEEP_OK;
}

ds_status digest_buffer(struct buffer *buffer, struct digest *digest, ds_error *error) {
    ds_status status = buffer_check(buffer, error);
    if (!status)
        status = digest_bytes(buffer_string(buffer), buffer->size, digest, error);
    buffer_free(buffer);
    return status;
}

uint32_t checksum_add(uint32_t checksum, const void *data, size_t size) {
    return size ? (uint32_t)crc32_z(checksum, data, size) : checksum;
}
