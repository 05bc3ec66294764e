/* A hash table from byte strings to numbers. A zeroed one is empty and ready. */
#ifndef SUPPORT_LOOKUP_H
#define SUPPORT_LOOKUP_H

#include "support/arena.h"

#define NOT_FOUND SIZE_MAX

struct lookup {
    struct arena keys;
    struct lookup_slot *slots;
    size_t capacity;
    size_t count;
};

size_t lookup_get(const struct lookup *lookup, const void *key, size_t size);
/* Copies the key, and replaces any value that it had. */
ds_status lookup_put(struct lookup *lookup, const void *key, size_t size, size_t value,
                     ds_error *error);
size_t lookup_get_text(const struct lookup *lookup, const char *key);
ds_status lookup_put_text(struct lookup *lookup, const char *key, size_t value, ds_error *error);
void lookup_free(struct lookup *lookup);

#endif
