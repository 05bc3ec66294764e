/* How failure travels: a status comes back, and the caller's error holds the message. */
#ifndef SUPPORT_ERROR_H
#define SUPPORT_ERROR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driftsweep.h"

typedef driftsweep_status ds_status;
typedef driftsweep_error ds_error;

#define PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Where in a user's file something stands. Line 0 means the file as a whole. */
struct place {
    const char *file;
    size_t line;
};

/* The bytes of the control character at `text`, or 0 if it is none. */
size_t control_length(const char *text);
/* `error` may be NULL, and the arguments may include its present message. */
PRINTF(3) void error_write(ds_error *error, struct place place, const char *format, ...);

#define NOWHERE ((struct place){NULL, 0})
#define IN_FILE(path) ((struct place){(path), 0})
#define FAIL(error, ...) (error_write(error, NOWHERE, __VA_ARGS__), DRIFTSWEEP_FAILED)
#define REFUSE(error, place, ...) (error_write(error, place, __VA_ARGS__), DRIFTSWEEP_BAD_INPUT)
#define OUT_OF_MEMORY(error) FAIL(error, "out of memory")

#define TRY(call)                                                                                  \
    do {                                                                                           \
        ds_status tried = (call);                                                                  \
        if (tried != DRIFTSWEEP_OK)                                                                \
            return tried;                                                                          \
    } while (0)

#endif
