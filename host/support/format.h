/* Numbers as text in any locale, and users' text made safe for each place that it goes. */
#ifndef SUPPORT_FORMAT_H
#define SUPPORT_FORMAT_H

#include "support/buffer.h"

struct number_text {
    char text[40];
};

/* The fewest digits that read back as the same double. */
struct number_text exact_text(double value);
/* To `digits` significant figures, as by %g. */
struct number_text scientific_text(double value, int digits);
/* The same, but without an exponent where that is short enough. */
struct number_text rounded_text(double value, int digits);
/* Like "3.2 GiB". */
struct number_text bytes_text(double bytes);
/* Like "45 s" or "3.2 hours". */
struct number_text duration_text(double seconds);
/* strtod, whatever the caller's locale. */
double parse_c_double(const char *text, char **end);

void append_json_string(struct buffer *out, const char *text);
/* Quoted as needed, and with an apostrophe before anything a spreadsheet would evaluate. */
void append_csv_cell(struct buffer *out, const char *text);
/* One word for a POSIX shell. */
void append_shell_word(struct buffer *out, const char *text);
/* The same for a file, which a command must not take for a flag. */
void append_path_word(struct buffer *out, const char *path);

static inline const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

#endif
