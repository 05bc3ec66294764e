#include "support/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

size_t control_length(const char *text) {
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] == 0xC2 && bytes[1] >= 0x80 && bytes[1] < 0xA0)
        return 2;
    return bytes[0] && (bytes[0] < ' ' || bytes[0] == 0x7F);
}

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
        if (*c != '\n')
            memset(c, '?', control_length(c));
    *error = written;
}
