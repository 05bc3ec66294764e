#include "support/error.h"

#include <stdarg.h>
#include <stdio.h>

void error_write(ds_error *error, struct place place, const char *format, ...) {
    if (!error)
        return;
    ds_error written;
    const size_t size = sizeof written.message;
    int used = 0;
    if (place.file && place.line)
        used = snprintf(written.message, size, "%.1000s:%zu: ", place.file, place.line);
    else if (place.file)
        used = snprintf(written.message, size, "%.1000s: ", place.file);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(written.message + used, size - (size_t)used, format, arguments);
    va_end(arguments);
    /* Messages quote users' files, which must not be able to drive a terminal. */
    for (char *c = written.message; *c; c++)
        if (((unsigned char)*c < ' ' && *c != '\n') || *c == 0x7F)
            *c = '?';
    *error = written;
}
