#include "support/json.h"

#include <math.h>

#include "support/format.h"

void append_real(struct buffer *out, const char *before, double value) {
    buffer_text(out, before);
    buffer_text(out, isfinite(value) ? exact_text(value).text : "null");
}

void append_reals(struct buffer *out, const char *before, const double *values, size_t count) {
    buffer_format(out, "%s[", before);
    for (size_t i = 0; i < count; i++)
        append_real(out, i ? "," : "", values[i]);
    buffer_text(out, "]");
}

void append_wholes(struct buffer *out, const char *before, const uint32_t *values, size_t count,
                   uint32_t offset) {
    buffer_format(out, "%s[", before);
    for (size_t i = 0; i < count; i++)
        buffer_format(out, "%s%u", i ? "," : "", values[i] + offset);
    buffer_text(out, "]");
}
