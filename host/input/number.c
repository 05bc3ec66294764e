#include "input/number.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/format.h"

enum { LONGEST_NUMBER = 400 };

/* A number's text as strtod wants it. */
struct cleaned {
    char text[LONGEST_NUMBER + 1];
    size_t size;
};

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* Returns how many digits there were. An underscore may stand between two. */
static int take_digits(const char **at, struct cleaned *clean) {
    int count = 0;
    for (; is_digit(**at) || (count && **at == '_' && is_digit((*at)[1])); ++*at) {
        if (**at != '_') {
            clean->text[clean->size++] = **at;
            count++;
        }
    }
    return count;
}

static void take_sign(const char **at, struct cleaned *clean) {
    if (strncmp(*at, "\xE2\x88\x92", 3) == 0) { /* the typographer's minus */
        *at += 3;
        clean->text[clean->size++] = '-';
    } else if (**at == '-' || **at == '+') {
        clean->text[clean->size++] = *(*at)++;
    }
}

/* Works on the digits, because a double loses the last ones of a large seed. */
static bool exact_whole(const char *mantissa, long power, uint64_t *whole) {
    const char *end = mantissa + strcspn(mantissa, "e");
    for (; power < 0 && end > mantissa; end--) {
        if (is_digit(end[-1]) && end[-1] != '0')
            return false;
        power += is_digit(end[-1]);
    }
    int64_t value = 0;
    for (const char *c = mantissa; c < end; c++)
        if (is_digit(*c) && (__builtin_mul_overflow(value, 10, &value) ||
                             __builtin_add_overflow(value, *c - '0', &value)))
            return false;
    for (; power > 0 && value; power--)
        if (__builtin_mul_overflow(value, 10, &value))
            return false;
    *whole = (uint64_t)value;
    return true;
}

bool number_parse(const char *text, char point, struct number *number) {
    if (strnlen(text, LONGEST_NUMBER + 1) > LONGEST_NUMBER)
        return false;
    struct cleaned clean = {"", 0};
    take_sign(&text, &clean);
    int digits = take_digits(&text, &clean);
    int decimals = 0;
    if (*text == point) {
        text++;
        clean.text[clean.size++] = '.';
        decimals = take_digits(&text, &clean);
    }
    if (digits + decimals == 0)
        return false;
    size_t exponent_at = 0;
    if (*text && strchr("eEdD", *text)) { /* D is Fortran's, as in old MPS files */
        text++;
        clean.text[clean.size++] = 'e';
        exponent_at = clean.size;
        take_sign(&text, &clean);
        int exponent_digits = take_digits(&text, &clean);
        if (exponent_digits == 0 || exponent_digits > 5)
            return false;
    }
    clean.text[clean.size] = '\0';
    if (*text)
        return false;
    const long power = (exponent_at ? strtol(clean.text + exponent_at, NULL, 10) : 0) - decimals;
    /* Adding 0 turns -0 into 0. */
    *number =
        (struct number){.value = parse_c_double(clean.text, NULL) + 0.0, .decimals = (int)-power};
    number->is_whole = number->value >= 0 && exact_whole(clean.text, power, &number->whole);
    return isfinite(number->value);
}

static const char *advice_on(const char *text, char point) {
    if (!is_digit(text[text[0] == '-']))
        return "";
    if (strchr(text, ',') && point == '.')
        return " (write no thousands separators, and a point for decimals)";
    if (strchr(text, '%'))
        return " (write a percentage as a fraction: 0.3, not 30%)";
    if (strpbrk(text, "^*"))
        return " (write a power of ten like 1e6)";
    if (strchr(text, '/'))
        return " (write a fraction as a decimal)";
    if (strpbrk(text, " '"))
        return " (write no units or thousands separators; a list needs [a, b])";
    return "";
}

ds_status number_read(const char *text, char point, struct place place, const char *what,
                      struct number *number, ds_error *error) {
    if (!number_parse(text, point, number))
        return REFUSE(error, place, "%s must be a finite number, not '%.60s'%s", what, text,
                      advice_on(text, point));
    return DRIFTSWEEP_OK;
}

ds_status number_read_real(const char *text, struct place place, const char *what, double least,
                           double most, double *value, ds_error *error) {
    struct number number;
    TRY(number_read(text, '.', place, what, &number, error));
    if (number.value < least || number.value > most)
        return REFUSE(error, place, "%s must be from %s to %s, not %.60s", what,
                      exact_text(least).text, exact_text(most).text, text);
    *value = number.value;
    return DRIFTSWEEP_OK;
}

ds_status number_read_whole(const char *text, struct place place, const char *what, uint64_t least,
                            uint64_t most, uint64_t *value, ds_error *error) {
    struct number number;
    TRY(number_read(text, '.', place, what, &number, error));
    if (!number.is_whole || number.whole < least || number.whole > most)
        return REFUSE(error, place,
                      "%s must be a whole number from %" PRIu64 " to %" PRIu64 ", not %.60s", what,
                      least, most, text);
    *value = number.whole;
    return DRIFTSWEEP_OK;
}

bool is_written_as_float(const char *text) {
    return strpbrk(text, ".,eE") != NULL;
}
