/* Memory that is freed all at once. A zeroed arena is empty and ready. */
#ifndef SUPPORT_ARENA_H
#define SUPPORT_ARENA_H

#include "support/error.h"

struct arena {
    struct arena_block *newest;
    size_t bytes; /* handed out so far */
};

/* Zeroed memory, or NULL. A count of 0 still gives a valid pointer. */
void *arena_allocate(struct arena *arena, size_t count, size_t size);
/* A copy that is followed by a NUL, or NULL. */
void *arena_copy(struct arena *arena, const void *data, size_t size);
PRINTF(2) char *arena_format(struct arena *arena, const char *format, ...);
/* Takes over all the memory of the other, which is left empty. */
void arena_adopt(struct arena *arena, struct arena *other);
void arena_free(struct arena *arena);

/* Sets `target`, or returns from the calling function if the value is NULL. */
#define NEED(target, value, error)                                                                 \
    do {                                                                                           \
        if (!((target) = (value)))                                                                 \
            return OUT_OF_MEMORY(error);                                                           \
    } while (0)

#define NEW(arena, pointer, count, error)                                                          \
    NEED(pointer, arena_allocate(arena, count, sizeof *(pointer)), error)

#endif
