#include "support/format.h"

#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

double parse_c_double(const char *text, char **end) {
    /* The C locale is a static object, so this costs no allocation. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    double value = strtod_l(text, end, plain);
    freelocale(plain);
    return value;
}

struct number_text scientific_text(double value, int digits) {
    struct number_text number;
    snprintf(number.text, sizeof number.text, "%.*g", digits, isnan(value) ? NAN : value);
    char *comma = strchr(number.text, ',');
    if (comma)
        *comma = '.';
    return number;
}

struct number_text exact_text(double value) {
    for (int digits = 15; digits < 17; digits++) {
        struct number_text number = scientific_text(value, digits);
        if (parse_c_double(number.text, NULL) == value)
            return number;
    }
    return scientific_text(value, 17);
}

struct number_text rounded_text(double value, int digits) {
    if (fabs(value) < 1e10 && fabs(value) >= pow(10, digits) - 0.5)
        return scientific_text(round(value), 10);
    return scientific_text(value, digits);
}

struct number_text duration_text(double seconds) {
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"days", 86400}, {"hours", 3600}, {"minutes", 60}, {"s", 1}};
    size_t unit = 0;
    while (units[unit].seconds > 1 && seconds < 2 * units[unit].seconds)
        unit++;
    struct number_text out;
    snprintf(out.text, sizeof out.text, "%.24s %s",
             rounded_text(seconds / units[unit].seconds, 2).text, units[unit].name);
    return out;
}

struct number_text bytes_text(double bytes) {
    static const char *const units[] = {"B", "KiB", "MiB", "GiB", "TiB", "PiB"};
    size_t unit = 0;
    for (; bytes >= 1000 && unit + 1 < COUNT_OF(units); unit++)
        bytes /= 1024;
    struct number_text number;
    snprintf(number.text, sizeof number.text, "%.30s %s", scientific_text(bytes, 3).text,
             units[unit]);
    return number;
}

/* YAML takes U+2028 and U+2029 for line ends, and refuses U+FEFF, U+FFFE and U+FFFF. */
static bool starts_unwritable(const char *text) {
    static const char *const characters[] = {"\xE2\x80\xA8", "\xE2\x80\xA9", "\xEF\xBB\xBF",
                                             "\xEF\xBF\xBE", "\xEF\xBF\xBF"};
    for (size_t i = 0; i < COUNT_OF(characters); i++)
        if (strncmp(text, characters[i], 3) == 0)
            return true;
    return false;
}

void append_json_string(struct buffer *out, const char *text) {
    buffer_text(out, "\"");
    for (const char *c = text; *c; c++) {
        if (*c == '"' || *c == '\\')
            buffer_format(out, "\\%c", *c);
        else if (control_length(c)) {
            c += control_length(c) - 1;
            buffer_format(out, "\\u%04x", (unsigned char)*c);
        } else if (starts_unwritable(c)) {
            buffer_format(out, "\\u%04x", (c[0] & 0xF) << 12 | (c[1] & 0x3F) << 6 | (c[2] & 0x3F));
            c += 2;
        } else
            buffer_append(out, c, 1);
    }
    buffer_text(out, "\"");
}

static void append_replacing(struct buffer *out, const char *text, char from, const char *to) {
    for (const char *c = text; *c; c++)
        buffer_append(out, *c == from ? to : c, *c == from ? strlen(to) : 1);
}

void append_csv_cell(struct buffer *out, const char *text) {
    const char first = text[strspn(text, " ")];
    const bool formula = first && strchr("=+-@\t\r\n", first);
    const bool quoted = formula || text[strcspn(text, ",;\"\t\r\n")];
    buffer_text(out, formula ? "\"'" : quoted ? "\"" : "");
    const size_t start = out->size;
    append_replacing(out, text, '"', "\"\"");
    for (size_t at = start; at < out->size; at++)
        if (!strchr("\t\n", out->data[at]))
            memset(out->data + at, '?', control_length(out->data + at));
    buffer_text(out, quoted ? "\"" : "");
}

void append_shell_word(struct buffer *out, const char *text) {
    static const char harmless[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./:,=";
    const bool quoted = !*text || text[strspn(text, harmless)];
    buffer_text(out, quoted ? "'" : "");
    append_replacing(out, text, '\'', "'\\''");
    buffer_text(out, quoted ? "'" : "");
}

void append_path_word(struct buffer *out, const char *path) {
    buffer_text(out, *path == '-' ? "./" : "");
    append_shell_word(out, path);
}
