#include "input/rows.h"

#include <string.h>
#include <strings.h>

enum { SAMPLED_LINES = 200, MOST_COLUMNS = 100000 };

static const char *next_line(const char *at) {
    at += strcspn(at, "\n");
    return at + (*at == '\n');
}

static bool is_skipped(const char *line) {
    line += strspn(line, " \t");
    /* A spreadsheet's #N/A is a missing value, and dropping its row would shift a trace. */
    const bool comment = *line == '#' && strncmp(line, "#N/A", 4) != 0 &&
                         !(line[1] >= 'A' && line[1] <= 'Z' && line[strcspn(line, "!? \n")] == '!');
    return comment || *line == '\n' || *line == '%' || strncmp(line, "//", 2) == 0;
}

/* Within a row, a comment's '#' stands between blanks. */
static bool starts_comment(const char *line, const char *at) {
    return at > line && *at == '#' && (at[-1] == ' ' || at[-1] == '\t') && strchr(" \n", at[1]);
}

/* Blanks at either end of a line separate nothing. */
static bool line_has(const char *line, char separator) {
    bool quoted = false;
    for (const char *c = line + strspn(line, " \t"); *c && *c != '\n'; c++) {
        quoted ^= *c == '"';
        if (!quoted && starts_comment(line, c))
            return false;
        if (!quoted && *c == separator && (separator != '\t' || !strchr("\n", c[strspn(c, " \t")])))
            return true;
    }
    return false;
}

/* Looks at the later half of a sample, which titles and headers do not reach. */
static char find_separator(const char *text) {
    const char *lines[SAMPLED_LINES];
    size_t count = 0;
    for (const char *line = text; *line && count < SAMPLED_LINES; line = next_line(line))
        if (!is_skipped(line))
            lines[count++] = line;
    for (const char *separator = ";\t,"; *separator; separator++) {
        size_t having = 0;
        for (size_t i = count / 2; i < count; i++)
            having += line_has(lines[i], *separator);
        if (2 * having > count - count / 2)
            return *separator;
    }
    return ' ';
}

struct row_cursor rows_start(const char *file, const char *text) {
    /* Excel's way of naming the separator. */
    if (strncasecmp(text, "sep=", 4) == 0 && text[4] && strchr(",;|\t", text[4]))
        return (struct row_cursor){next_line(text), {file, 2}, text[4]};
    return (struct row_cursor){text, {file, 1}, find_separator(text)};
}

static void skip_blanks(struct row_cursor *cursor) {
    cursor->at += strspn(cursor->at, cursor->separator == '\t' ? " " : " \t");
}

static ds_status take_quoted(struct row_cursor *cursor, struct row *row, ds_error *error) {
    for (cursor->at++;; cursor->at++) {
        if (!*cursor->at)
            return REFUSE(error, row->place, "a quote is opened and never closed");
        if (*cursor->at == '"' && *++cursor->at != '"')
            return DRIFTSWEEP_OK;
        cursor->place.line += *cursor->at == '\n';
        buffer_append(&row->text, cursor->at, 1);
    }
}

static ds_status take_cell(struct row_cursor *cursor, struct row *row, ds_error *error) {
    size_t start = row->text.size;
    if (*cursor->at == '"')
        TRY(take_quoted(cursor, row, error));
    const char *from = cursor->at;
    while (*cursor->at && *cursor->at != '\n' && *cursor->at != cursor->separator &&
           !(cursor->separator == ' ' && *cursor->at == '\t') &&
           !starts_comment(row->line, cursor->at))
        cursor->at++;
    buffer_append(&row->text, from, (size_t)(cursor->at - from));
    TRY(buffer_check(&row->text, error));

    size_t end = row->text.size;
    while (end > start && strchr(" \t", row->text.data[end - 1]))
        end--;
    buffer_truncate(&row->text, end);
    start += strspn(row->text.data + start, " \t");
    buffer_append(&row->text, "", 1);
    BUFFER_ADD(&row->starts, start);
    if (++row->count > MOST_COLUMNS)
        return REFUSE(error, row->place,
                      "a row has more than %d cells; put one record on each line", MOST_COLUMNS);
    if (end > start)
        row->filled = row->count;
    return buffer_check(row->text.failed ? &row->text : &row->starts, error);
}

static ds_status take_row(struct row_cursor *cursor, struct row *row, ds_error *error) {
    for (bool more = true; more;) {
        skip_blanks(cursor);
        TRY(take_cell(cursor, row, error));
        skip_blanks(cursor);
        more = *cursor->at && *cursor->at != '\n' && !starts_comment(row->line, cursor->at);
        cursor->at += more && cursor->separator != ' ';
    }
    return DRIFTSWEEP_OK;
}

ds_status rows_next(struct row_cursor *cursor, struct row *row, ds_error *error) {
    do {
        buffer_truncate(&row->text, 0);
        buffer_truncate(&row->starts, 0);
        row->count = row->filled = 0;
        row->place = cursor->place;
        row->line = cursor->at;
        if (!*cursor->at)
            break;
        if (!is_skipped(cursor->at))
            TRY(take_row(cursor, row, error));
        cursor->at = next_line(cursor->at);
        cursor->place.line++;
    } while (!row->filled);
    return DRIFTSWEEP_OK;
}

const char *row_cell(const struct row *row, size_t column) {
    return column < row->count ? row->text.data + BUFFER_ITEMS(&row->starts, size_t)[column] : "";
}

void row_free(struct row *row) {
    buffer_free(&row->text);
    buffer_free(&row->starts);
}
