/* Numbers as JSON, each after some text of the caller's. */
#ifndef SUPPORT_JSON_H
#define SUPPORT_JSON_H

#include "support/buffer.h"

/* With all its digits, or null if it is not finite. */
void append_real(struct buffer *out, const char *before, double value);
void append_reals(struct buffer *out, const char *before, const double *values, size_t count);
/* Adds `offset` to each. */
void append_wholes(struct buffer *out, const char *before, const uint32_t *values, size_t count,
                   uint32_t offset);

#endif
