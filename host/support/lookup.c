#include "support/lookup.h"

#include <stdlib.h>
#include <string.h>

struct lookup_slot {
    const void *key;
    size_t size;
    size_t value;
};

/* FNV-1a, folded because its low bits mix poorly. */
static size_t hash_of(const unsigned char *key, size_t size) {
    uint64_t hash = 0xCBF29CE484222325U;
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ key[i]) * 0x100000001B3U;
    return hash ^ hash >> 32;
}

static struct lookup_slot *slot_for(struct lookup_slot *slots, size_t capacity, const void *key,
                                    size_t size) {
    for (size_t i = hash_of(key, size);; i++) {
        struct lookup_slot *slot = &slots[i & (capacity - 1)];
        if (!slot->key || (slot->size == size && memcmp(slot->key, key, size) == 0))
            return slot;
    }
}

size_t lookup_get(const struct lookup *lookup, const void *key, size_t size) {
    if (!lookup->slots)
        return NOT_FOUND;
    const struct lookup_slot *slot = slot_for(lookup->slots, lookup->capacity, key, size);
    return slot->key ? slot->value : NOT_FOUND;
}

static ds_status grow(struct lookup *lookup, ds_error *error) {
    const size_t capacity = lookup->capacity ? 2 * lookup->capacity : 16;
    struct lookup_slot *slots;
    NEED(slots, calloc(capacity, sizeof *slots), error);
    for (size_t i = 0; i < lookup->capacity; i++) {
        const struct lookup_slot *old = &lookup->slots[i];
        if (old->key)
            *slot_for(slots, capacity, old->key, old->size) = *old;
    }
    free(lookup->slots);
    lookup->slots = slots;
    lookup->capacity = capacity;
    return DRIFTSWEEP_OK;
}

ds_status lookup_put(struct lookup *lookup, const void *key, size_t size, size_t value,
                     ds_error *error) {
    if (2 * lookup->count >= lookup->capacity)
        TRY(grow(lookup, error));
    struct lookup_slot *slot = slot_for(lookup->slots, lookup->capacity, key, size);
    if (!slot->key) {
        NEED(slot->key, arena_copy(&lookup->keys, key, size), error);
        slot->size = size;
        lookup->count++;
    }
    slot->value = value;
    return DRIFTSWEEP_OK;
}

size_t lookup_get_text(const struct lookup *lookup, const char *key) {
    return lookup_get(lookup, key, strlen(key));
}

ds_status lookup_put_text(struct lookup *lookup, const char *key, size_t value, ds_error *error) {
    return lookup_put(lookup, key, strlen(key), value, error);
}

void lookup_free(struct lookup *lookup) {
    arena_free(&lookup->keys);
    free(lookup->slots);
    *lookup = (struct lookup){0};
}
