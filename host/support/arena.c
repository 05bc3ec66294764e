#include "support/arena.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/integers.h"

/* Under AddressSanitizer every allocation is its own block, so that overruns are seen. */
#ifdef SANITIZED
enum { BLOCK_SIZE = 0, ALIGNMENT = 1 };
#else
enum { BLOCK_SIZE = 1 << 16, ALIGNMENT = 8 };
#endif

struct arena_block {
    struct arena_block *older;
    size_t used;
    size_t size;
    max_align_t data[];
};

void *arena_allocate(struct arena *arena, size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2)
        return NULL;
    bytes = round_up(larger(bytes, 1), ALIGNMENT);
    struct arena_block *block = arena->newest;
    if (block && size % _Alignof(max_align_t) == 0)
        block->used = smaller(round_up(block->used, _Alignof(max_align_t)), block->size);
    if (!block || block->size - block->used < bytes) {
        const bool alone = bytes > BLOCK_SIZE / 8;
        const size_t capacity = alone ? bytes : BLOCK_SIZE;
        block = calloc(1, sizeof *block + capacity);
        if (!block)
            return NULL;
        block->size = capacity;
        /* A large block goes behind the newest, whose free space stays in use. */
        struct arena_block **link = alone && arena->newest ? &arena->newest->older : &arena->newest;
        block->older = *link;
        *link = block;
    }
    arena->bytes += bytes;
    block->used += bytes;
    return (char *)block->data + block->used - bytes;
}

void *arena_copy(struct arena *arena, const void *data, size_t size) {
    void *copy = arena_allocate(arena, size + 1, 1);
    if (copy && size)
        memcpy(copy, data, size);
    return copy;
}

char *arena_format(struct arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *text = length < 0 ? NULL : arena_allocate(arena, (size_t)length + 1, 1);
    if (!text)
        return NULL;
    va_start(arguments, format);
    vsnprintf(text, (size_t)length + 1, format, arguments);
    va_end(arguments);
    return text;
}

void arena_adopt(struct arena *arena, struct arena *other) {
    struct arena_block **link = &other->newest;
    while (*link)
        link = &(*link)->older;
    *link = arena->newest;
    arena->newest = other->newest;
    arena->bytes += other->bytes;
    *other = (struct arena){0};
}

void arena_free(struct arena *arena) {
    while (arena->newest) {
        struct arena_block *block = arena->newest;
        arena->newest = block->older;
        free(block);
    }
    arena->bytes = 0;
}
