#include "input/identifier.h"

#include <stdlib.h>
#include <string.h>
#include <unictype.h>
#include <uninorm.h>
#include <unistr.h>

size_t identifier_length(const char *text) {
    const uint8_t *start = (const uint8_t *)text;
    const uint8_t *at = start;
    for (;;) {
        ucs4_t letter;
        const uint8_t *next = u8_next(&letter, at);
        if (!next || !(at == start ? letter == '_' || uc_is_property_xid_start(letter)
                                   : uc_is_property_xid_continue(letter)))
            return (size_t)(at - start);
        at = next;
    }
}

static bool is_ascii(const char *text) {
    while (*text && !(*text & 0x80))
        text++;
    return !*text;
}

const char *identifier_normalised(struct arena *arena, const char *name) {
    if (is_ascii(name))
        return name;
    size_t size;
    uint8_t *normal = u8_normalize(UNINORM_NFKC, (const uint8_t *)name, strlen(name), NULL, &size);
    const char *kept = normal ? arena_copy(arena, normal, size) : NULL;
    free(normal);
    return kept;
}

bool same_identifier(const char *a, const char *b) {
    int order = strcmp(a, b);
    if (order && !(is_ascii(a) && is_ascii(b)))
        u8_normcmp((const uint8_t *)a, strlen(a), (const uint8_t *)b, strlen(b), UNINORM_NFKC,
                   &order);
    return order == 0;
}

uint32_t first_code_point(const char *text) {
    ucs4_t letter;
    u8_next(&letter, (const uint8_t *)text);
    return letter;
}
