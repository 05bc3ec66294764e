#include "support/seal.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "support/digest.h"
#include "support/files.h"
#include "support/integers.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "stored words are little-endian");

struct seal {
    char mark[8];
    uint64_t length;
    uint64_t checksum;
};

static const char mark[8] = "DSWPSEAL";

bool file_checksum(int descriptor, uint64_t offset, uint64_t size, uint32_t *checksum) {
    for (uint64_t done = 0; done < size;) {
        char piece[1 << 16];
        const size_t length = smaller(sizeof piece, size - done);
        if (!file_read_at(descriptor, offset + done, piece, length))
            return false;
        *checksum = checksum_add(*checksum, piece, length);
        done += length;
    }
    return true;
}

static bool append_to(int descriptor) {
    const off_t length = lseek(descriptor, 0, SEEK_END);
    uint32_t checksum = 0;
    if (length < 0 || !file_checksum(descriptor, 0, (uint64_t)length, &checksum))
        return false;
    struct seal seal = {.length = (uint64_t)length, .checksum = checksum};
    memcpy(seal.mark, mark, sizeof mark);
    return file_write_at(descriptor, seal.length, &seal, sizeof seal);
}

ds_status seal_append(const char *path, ds_error *error) {
    const int descriptor = open(path, O_RDWR | O_CLOEXEC);
    if (descriptor < 0)
        return file_write_failed(path, error);
    const bool appended = append_to(descriptor);
    return close(descriptor) == 0 && appended ? DRIFTSWEEP_OK : file_write_failed(path, error);
}

enum seal_state seal_check(int descriptor) {
    struct seal seal;
    const off_t length = lseek(descriptor, 0, SEEK_END) - (off_t)sizeof seal;
    if (length < 0 || !file_read_at(descriptor, (uint64_t)length, &seal, sizeof seal) ||
        memcmp(seal.mark, mark, sizeof mark) != 0)
        return SEAL_ABSENT;
    uint32_t checksum = 0;
    const bool whole = seal.length == (uint64_t)length &&
                       file_checksum(descriptor, 0, seal.length, &checksum) &&
                       checksum == seal.checksum;
    return whole ? SEAL_WHOLE : SEAL_BROKEN;
}
