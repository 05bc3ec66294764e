#include "input/coding_line.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "support/integers.h"

static const char NAME_LETTERS[] =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.";

/* Python's own spellings, by how they start once in capitals and with '-' for '_'. */
static struct encoding_name for_iconv(struct encoding_name name) {
    static const struct {
        const char *start;
        const char *replacement;
        bool keeps_rest;
    } spellings[] = {{"UTF-8", "UTF-8", false},        {"UTF8", "UTF-8", false},
                     {"U8", "UTF-8", false},           {"LATIN-1-", "LATIN1", false},
                     {"LATIN-", "LATIN", true},        {"ISO-LATIN-1", "LATIN1", false},
                     {"ISO-8859-1-", "LATIN1", false}, {"MAC-ROMAN", "MACINTOSH", false},
                     {"MACROMAN", "MACINTOSH", false}, {"SHIFTJIS", "SHIFT-JIS", false}};
    for (char *letter = name.text; *letter; letter++)
        *letter = (char)(*letter == '_' ? '-' : *letter >= 'a' ? *letter - 'a' + 'A' : *letter);
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++) {
        const size_t length = strlen(spellings[i].start);
        struct encoding_name known;
        if (strncmp(name.text, spellings[i].start, length) != 0)
            continue;
        snprintf(known.text, sizeof known.text, "%.10s%.30s", spellings[i].replacement,
                 spellings[i].keeps_rest ? name.text + length : "");
        return known;
    }
    return name;
}

static struct encoding_name named_in(const char *comment) {
    struct encoding_name name = {""};
    for (const char *at = comment; !*name.text && (at = strstr(at, "coding"));) {
        at += strlen("coding");
        if (*at != ':' && *at != '=')
            continue;
        at += 1 + strspn(at + 1, " \t");
        snprintf(name.text, sizeof name.text, "%.*s", (int)strspn(at, NAME_LETTERS), at);
    }
    return for_iconv(name);
}

/* It is on the first line, or on the second if the first has no code. */
struct encoding_name declared_encoding(const char *bytes, size_t size) {
    char start[2048] = "";
    memcpy(start, bytes, smaller(size, sizeof start - 1));
    char *line = start;
    struct encoding_name name = {""};
    for (int number = 1; number <= 2 && !*name.text; number++) {
        line += strspn(line, " \t\f");
        char *end = line + strcspn(line, "\r\n");
        if (line < end && *line != '#')
            break;
        char *next = end + (*end != '\0') + (end[0] == '\r' && end[1] == '\n');
        *end = '\0';
        name = named_in(line);
        line = next;
    }
    return name;
}
