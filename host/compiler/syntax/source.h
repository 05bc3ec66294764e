/* A model's file, and the way out of every stage of the compiler when it is refused. */
#ifndef COMPILER_SYNTAX_SOURCE_H
#define COMPILER_SYNTAX_SOURCE_H

#include <setjmp.h>
#include <stdnoreturn.h>

#include "support/arena.h"
#include "support/buffer.h"

struct position {
    uint32_t offset; /* in bytes */
    uint32_t line;
};

/* The stages hold nothing but memory of the arena, so a refusal can jump straight out of them. */
struct source {
    const char *path;
    const char *text;
    struct arena *arena;
    ds_error *error;
    struct buffer *all_refusals; /* or NULL */
    const char *way_out;         /* to mention beside the first refusal, or NULL */
    ds_status status;
    jmp_buf escape;
};

/* Calls `stage`, and gives the status of its refusal if there is one. */
ds_status source_run(struct source *source, void (*stage)(struct source *, void *), void *context);
/* As "file:line:column: cause", above that line and a caret. */
PRINTF(3)
noreturn void source_refuse(struct source *source, struct position at, const char *format, ...);
struct refusal {
    struct position at;
    const char *cause;
};

/* The same for several. The error has as many as it can hold, and `all_refusals` gets them all. */
noreturn void source_refuse_all(struct source *source, const struct refusal *refusals,
                                size_t count);
/* For a mistake in the sweep file. */
PRINTF(3)
noreturn void source_refuse_in(struct source *source, struct place place, const char *format, ...);

/* Without its indent, and cut short if it is long. It is empty if the text has no such line. */
struct quoted_line {
    const char *start;
    int length;
};

struct quoted_line quote_line(const char *text, size_t line);

/* Gives what was allocated, and leaves the stage if that is NULL. */
void *source_need(struct source *source, const void *memory);
/* Zeroed, and never NULL. */
void *source_allocate(struct source *source, size_t count, size_t size);
const char *source_text(struct source *source, const char *start, size_t length);
/* Gives an array with room for one more than `count` items, which were all added this way. */
void *source_grow(struct source *source, void *items, size_t count, size_t size);

#endif
