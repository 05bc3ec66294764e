/* Stands in for libFuzzer in the tests: gives a target each file, then seeded mutations of it.
 * Files after --whole are not mutated. */
#include <string.h>

#include "fuzz.h"
#include "generate.h"
#include "support/files.h"

enum { MUTATIONS = 150 };

static void mutate(uint64_t *random, struct buffer *bytes) {
    static const char telling[] = "\n\t \"'#,;:-.[]{}&*$e0\xFF";
    char *at = bytes->data + pick(random, 0, (uint32_t)bytes->size - 1);
    const char *end = bytes->data + bytes->size;
    if (pick(random, 0, 2)) {
        *at = telling[pick(random, 0, sizeof telling - 1)];
    } else {
        const size_t cut = pick(random, 0, (uint32_t)(end - at) - 1) % 40;
        memmove(at, at + cut, (size_t)(end - at) - cut);
        buffer_truncate(bytes, bytes->size - cut);
    }
}

int main(int count, char **paths) {
    uint64_t random = 9;
    REQUIRE(count > 1);
    for (int file = 1, mutations = MUTATIONS; file < count; file++) {
        if (strcmp(paths[file], "--whole") == 0) {
            mutations = 0;
            continue;
        }
        for (int trial = 0; trial <= mutations; trial++) {
            struct buffer bytes = {0};
            REQUIRE(!file_read(paths[file], 1 << 20, NOWHERE, &bytes, NULL));
            for (uint32_t i = trial ? pick(&random, 1, 3) : 0; i > 0; i--)
                mutate(&random, &bytes);
            LLVMFuzzerTestOneInput((const uint8_t *)bytes.data, bytes.size);
            buffer_free(&bytes);
        }
    }
    return 0;
}
