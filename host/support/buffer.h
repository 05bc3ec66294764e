/* Growing bytes or text. Running out of memory is remembered, so check once, at the end. */
#ifndef SUPPORT_BUFFER_H
#define SUPPORT_BUFFER_H

#include "support/arena.h"

struct buffer {
    char *data; /* followed by a NUL; NULL while nothing was added */
    size_t size;
    size_t capacity;
    bool failed;
};

/* Adds `size` zero bytes and returns them, or NULL. */
void *buffer_extend(struct buffer *buffer, size_t size);
void buffer_append(struct buffer *buffer, const void *data, size_t size);
void buffer_text(struct buffer *buffer, const char *text);
PRINTF(2) void buffer_format(struct buffer *buffer, const char *format, ...);
void buffer_truncate(struct buffer *buffer, size_t size);
/* Never NULL. */
const char *buffer_string(const struct buffer *buffer);
/* Moves the contents into an arena and frees the buffer. NULL if memory ran out at any point. */
void *buffer_finish(struct buffer *buffer, struct arena *arena);
void buffer_free(struct buffer *buffer);

static inline ds_status buffer_check(const struct buffer *buffer, ds_error *error) {
    return buffer->failed ? OUT_OF_MEMORY(error) : DRIFTSWEEP_OK;
}

#define BUFFER_ADD(buffer, value) buffer_append(buffer, &(value), sizeof(value))
#define BUFFER_ITEMS(buffer, type) ((type *)(void *)(buffer)->data)
#define BUFFER_COUNT(buffer, type) ((buffer)->size / sizeof(type))

#endif
