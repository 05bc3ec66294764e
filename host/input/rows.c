#include "input/rows.h"

#include <string.h>

#include "input/cells.h"

enum { MOST_COLUMNS = 100000, LONGEST_BRACKET = 10000 };

const char *next_line(const char *at) {
    at += strcspn(at, "\n");
    return at + (*at == '\n');
}

/* A spreadsheet's error is a missing value, and dropping its row would shift a trace. */
static bool is_comment(const char *line) {
    line += strspn(line, " \t");
    return (*line == '#' && !is_spreadsheet_error(line)) || *line == '%' ||
           strncmp(line, "//", 2) == 0;
}

/* Within a row, a comment's '#' stands between blanks. */
static bool starts_comment(const char *line, const char *at) {
    return at > line && *at == '#' && (at[-1] == ' ' || at[-1] == '\t') && strchr(" \n", at[1]);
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

/* NetworkX writes a tuple or a dict as one cell, with no quotes. Gives its end, or `start`. */
static const char *skip_brackets(const char *start) {
    size_t depth = 0;
    char quote = '\0';
    if (*start != '(' && *start != '[' && *start != '{')
        return start;
    for (const char *at = start; *at && *at != '\n' && at < start + LONGEST_BRACKET; at++) {
        if (quote && *at == quote)
            quote = '\0';
        else if (!quote && strchr("'\"", *at))
            quote = *at;
        else if (!quote && strchr("([{", *at))
            depth++;
        else if (!quote && strchr(")]}", *at) && --depth == 0)
            return at + 1;
    }
    return start;
}

static ds_status take_cell(struct row_cursor *cursor, struct row *row, ds_error *error) {
    struct cell cell = {row->text.size, *cursor->at == '"'};
    if (cell.enclosed)
        TRY(take_quoted(cursor, row, error));
    const char *from = cursor->at;
    const char *closed = cursor->at = skip_brackets(from);
    while (*cursor->at && *cursor->at != '\n' && *cursor->at != cursor->separator &&
           !(cursor->separator == BLANKS && *cursor->at == '\t') &&
           !starts_comment(row->line, cursor->at))
        cursor->at++;
    cell.enclosed =
        (cell.enclosed || closed > from) && closed + strspn(closed, " \t") >= cursor->at;
    buffer_append(&row->text, from, (size_t)(cursor->at - from));
    TRY(buffer_check(&row->text, error));

    size_t end = row->text.size;
    while (end > cell.start && strchr(" \t", row->text.data[end - 1]))
        end--;
    buffer_truncate(&row->text, end);
    cell.start += strspn(row->text.data + cell.start, " \t");
    buffer_append(&row->text, "", 1);
    BUFFER_ADD(&row->cells, cell);
    if (++row->count > MOST_COLUMNS)
        return REFUSE(error, row->place,
                      "a row has more than %d cells; put one record on each line", MOST_COLUMNS);
    if (end > cell.start)
        row->filled = row->count;
    return buffer_check(row->text.failed ? &row->text : &row->cells, error);
}

static ds_status take_row(struct row_cursor *cursor, struct row *row, ds_error *error) {
    for (bool more = true; more;) {
        skip_blanks(cursor);
        TRY(take_cell(cursor, row, error));
        skip_blanks(cursor);
        more = *cursor->at && *cursor->at != '\n' && !starts_comment(row->line, cursor->at);
        cursor->at += more && cursor->separator != BLANKS;
    }
    return DRIFTSWEEP_OK;
}

/* In a table of one column, pandas writes a missing value as "". */
static bool is_empty(const struct row_cursor *cursor, const struct row *row) {
    const bool alone = cursor->separator == WHOLE_LINES && row_cell_is_enclosed(row, 0);
    return !row->filled && !alone;
}

ds_status rows_next(struct row_cursor *cursor, struct row *row, ds_error *error) {
    row->empty_above = 0;
    for (;;) {
        buffer_truncate(&row->text, 0);
        buffer_truncate(&row->cells, 0);
        row->count = row->filled = 0;
        row->place = cursor->place;
        row->line = cursor->at;
        if (!*cursor->at)
            return DRIFTSWEEP_OK;
        if (!is_comment(cursor->at))
            TRY(take_row(cursor, row, error));
        cursor->at = next_line(cursor->at);
        cursor->place.line++;
        if (!is_empty(cursor, row))
            return DRIFTSWEEP_OK;
        row->empty_above += row->count > 0;
    }
}

const char *row_cell(const struct row *row, size_t column) {
    if (column >= row->count)
        return "";
    return row->text.data + BUFFER_ITEMS(&row->cells, struct cell)[column].start;
}

bool row_cell_is_enclosed(const struct row *row, size_t column) {
    return column < row->count && BUFFER_ITEMS(&row->cells, struct cell)[column].enclosed;
}

ds_status row_indent(struct row *row, ds_error *error) {
    if (!buffer_extend(&row->cells, sizeof(struct cell)))
        return OUT_OF_MEMORY(error);
    struct cell *cells = BUFFER_ITEMS(&row->cells, struct cell);
    memmove(cells + 1, cells, row->count++ * sizeof *cells);
    cells[0] = (struct cell){row->text.size - 1, false};
    row->filled++;
    return DRIFTSWEEP_OK;
}

void row_free(struct row *row) {
    buffer_free(&row->text);
    buffer_free(&row->cells);
    *row = (struct row){0};
}
