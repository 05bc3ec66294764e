#include "input/names.h"

#include <string.h>

#include "support/buffer.h"
#include "support/integers.h"

enum { LONGEST_COMPARED = 64, MOST_LISTED = 30 };

static char folded(char c) {
    if (c == '-' || c == ' ')
        return '_';
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

bool names_match(const char *a, const char *b) {
    for (; *a && folded(*a) == folded(*b); a++)
        b++;
    return !*a && !*b;
}

void name_fold(char *name) {
    for (; *name; name++)
        *name = folded(*name);
}

size_t name_index(const char *name, const char *const *names) {
    for (size_t i = 0; names[i]; i++)
        if (names_match(name, names[i]))
            return i;
    return NOT_FOUND;
}

/* Edit distance, in which swapping two neighbours counts once. */
static size_t distance(const char *a, const char *b) {
    const size_t a_size = strnlen(a, LONGEST_COMPARED);
    const size_t b_size = strnlen(b, LONGEST_COMPARED);
    uint8_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1] = {{0}};
    for (size_t i = 0; i <= a_size; i++) {
        for (size_t j = 0; j <= b_size; j++) {
            size_t best = i + j;
            if (i && j)
                best = smaller(smaller(cost[i - 1][j], cost[i][j - 1]) + 1,
                               cost[i - 1][j - 1] + (folded(a[i - 1]) != folded(b[j - 1])));
            if (i > 1 && j > 1 && folded(a[i - 1]) == folded(b[j - 2]) &&
                folded(a[i - 2]) == folded(b[j - 1]))
                best = smaller(best, cost[i - 2][j - 2] + 1U);
            cost[i][j] = (uint8_t)best;
        }
    }
    return cost[a_size][b_size];
}

static const char *nearest(const char *name, const char *const *names) {
    const char *best = NULL;
    size_t least = SIZE_MAX;
    for (size_t i = 0; names[i]; i++) {
        size_t edits = distance(name, names[i]);
        if (edits < least && 2 * edits <= larger(strlen(name), strlen(names[i]))) {
            least = edits;
            best = names[i];
        }
    }
    return best;
}

ds_status name_choose(const char *name, const char *const *names, struct place place,
                      const char *what, size_t *index, ds_error *error) {
    *index = name_index(name, names);
    if (*index != NOT_FOUND)
        return DRIFTSWEEP_OK;
    const char *guess = nearest(name, names);
    if (guess)
        return REFUSE(error, place, "unknown %s '%.60s'; did you mean '%.60s'?", what, name, guess);
    struct buffer list = {0};
    for (size_t i = 0; names[i] && i <= MOST_LISTED; i++)
        buffer_format(&list, "%s%.40s",
                      i ? ", " : "; expected one of: ", i < MOST_LISTED ? names[i] : "...");
    ds_status status =
        REFUSE(error, place, "unknown %s '%.60s'%s", what, name, buffer_string(&list));
    buffer_free(&list);
    return status;
}
