/* A seal is 24 bytes after a file's end: a mark, the length before it, and a CRC-32 of that much.
 * It covers every byte, including those that the file's own format leaves unchecked. */
#ifndef SUPPORT_SEAL_H
#define SUPPORT_SEAL_H

#include "support/error.h"

enum seal_state { SEAL_WHOLE, SEAL_ABSENT, SEAL_BROKEN };

ds_status seal_append(const char *path, ds_error *error);
/* Reads the whole file. */
enum seal_state seal_check(int descriptor);
/* Gives false, with errno set, if the bytes cannot be read. */
bool file_checksum(int descriptor, uint64_t offset, uint64_t size, uint32_t *checksum);

#endif
