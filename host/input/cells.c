#include "input/cells.h"

#include <string.h>

#include "input/names.h"

static bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/* A title such as "2024 spring campaign". */
static bool is_phrase(const char *cell) {
    size_t words = 0;
    for (const char *blank = cell; (blank = strchr(blank, ' '));)
        words += is_letter(*++blank);
    return words >= 2;
}

bool is_spreadsheet_error(const char *cell) {
    static const char *const unmarked[] = {"#N/A", "#N/B", "#N/D", "#N/V",
                                           "#NV",  "#NA",  "#I/T", "#GETTING_DATA"};
    if (strncmp(cell, "Err:5", 5) == 0)
        return true;
    if (*cell != '#')
        return false;
    const size_t length = strcspn(cell, " \t\n,;|");
    for (size_t i = 0; i < COUNT_OF(unmarked); i++)
        if (length == strlen(unmarked[i]) && strncmp(cell, unmarked[i], length) == 0)
            return true;
    return length > 3 && strchr("!?", cell[length - 1]) &&
           strcspn(cell, "abcdefghijklmnopqrstuvwxyz") >= length;
}

enum cell_kind cell_kind_of(const char *cell) {
    static const char *const missing[] = {"",    "-",    "--",   "?",   "na",   "n/a",  "<na>",
                                          "nan", "null", "none", "inf", "-inf", "#n/a", NULL};
    const char *digits = cell + strspn(cell, "+-.,");
    if ((*digits >= '0' && *digits <= '9') || strncmp(cell, "\xE2\x88\x92", 3) == 0)
        return is_phrase(cell) ? CELL_WORD : CELL_NUMBER;
    return is_spreadsheet_error(cell) || name_index(cell, missing) != NOT_FOUND ? CELL_MISSING
                                                                                : CELL_WORD;
}

bool is_placeholder(const char *cell) {
    static const char *const words[] = {
        "unknown", "missing",  "error",     "err",  "tbd",   "timeout", "fail", "failed", "invalid",
        "no data", "infinity", "undefined", "true", "false", "nil",     "nat",  "n.a.",   NULL};
    return name_index(cell, words) != NOT_FOUND;
}

bool is_unit(const char *cell) {
    static const char *const units[] = {
        "s",    "sec",  "seconds", "ms",    "us",      "min",     "h",     "m",      "cm",
        "mm",   "km",   "metres",  "bit",   "bits",    "byte",    "bytes", "kb",     "mb",
        "kbit", "mbit", "bps",     "kbps",  "mbps",    "gbps",    "db",    "dbm",    "hz",
        "mhz",  "ghz",  "%",       "slots", "percent", "packets", "pkts",  "meters", NULL};
    return *cell == '[' || *cell == '(' || strstr(cell, "/s") ||
           name_index(cell, units) != NOT_FOUND;
}

/* Whether the letters are fillers, around just one stem if `stems` is given. */
static bool is_made_of(const char *letters, const char *const *stems, const char *const *fillers) {
    if (!*letters)
        return !stems;
    for (const char *const *stem = stems; stem && *stem; stem++)
        if (strncmp(letters, *stem, strlen(*stem)) == 0 &&
            is_made_of(letters + strlen(*stem), NULL, fillers))
            return true;
    for (const char *const *filler = fillers; *filler; filler++)
        if (strncmp(letters, *filler, strlen(*filler)) == 0 &&
            is_made_of(letters + strlen(*filler), stems, fillers))
            return true;
    return false;
}

bool has_stem(const char *name, const char *const *stems, const char *const *fillers) {
    char letters[32] = "";
    size_t count = 0;
    for (; *name && count + 1 < sizeof letters; name++)
        if (!strchr(" _-.:()[]/#", *name))
            letters[count++] = *name;
    name_fold(letters);
    return !*name && is_made_of(letters, stems, fillers);
}

/* The end of a key or value: the next ':', ',' or closing bracket that nothing encloses. */
static const char *end_of_item(const char *at) {
    char quote = '\0';
    for (size_t depth = 0; *at && (quote || depth || !strchr(":,)]}", *at)); at++) {
        if (quote && *at == '\\' && at[1])
            at++;
        else if (quote && *at == quote)
            quote = '\0';
        else if (!quote && strchr("'\"", *at))
            quote = *at;
        else if (!quote && strchr("([{", *at))
            depth++;
        else if (!quote && strchr(")]}", *at))
            depth--;
    }
    return at;
}

const char *attribute_in(const char *cell, const char *key, size_t *length) {
    const size_t key_length = strlen(key);
    for (const char *at = cell; *at == '{' || (at > cell && *at == ',');) {
        const char *name = at + 1 + strspn(at + 1, " ");
        const char *colon = end_of_item(name);
        if (*colon != ':')
            break;
        const char *value = colon + 1 + strspn(colon + 1, " ");
        at = end_of_item(value);
        if ((size_t)(colon - name) != key_length + 2 || strncmp(name + 1, key, key_length) != 0)
            continue;
        /* NumPy's numbers are written like np.float64(0.3). */
        const char *opening = memchr(value, '(', (size_t)(at - value));
        if (opening && strncmp(value, "np.", 3) == 0) {
            value = opening + 1;
            at = end_of_item(value);
        }
        *length = (size_t)(at - value);
        return value;
    }
    return NULL;
}
