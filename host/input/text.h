/* The one place where bytes become text. */
#ifndef INPUT_TEXT_H
#define INPUT_TEXT_H

#include "support/buffer.h"

/* Unpacks gzip; reads UTF-8, UTF-16 or Windows-1252; and gives UTF-8 with LF line ends, no
 * byte-order mark and no NUL. `file` is for messages. */
ds_status text_decode(const char *file, const void *bytes, size_t size, struct buffer *text,
                      ds_error *error);
/* The same, but by its coding line if it has one. */
ds_status text_decode_python(const char *file, const void *bytes, size_t size, struct buffer *text,
                             bool *is_guessed, ds_error *error);
bool text_is_utf8(const char *text, size_t size);

enum { MOST_INPUT_BYTES = 1 << 30 };

#endif
