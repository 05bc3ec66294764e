#include "input/table.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "input/cells.h"
#include "input/foreign.h"
#include "input/names.h"
#include "input/number.h"
#include "input/separator.h"
#include "support/integers.h"

ds_status table_open(struct table *table, const char *file, const char *text, char separator,
                     const struct header_hints *hints, ds_error *error) {
    *table = (struct table){.start = {text, {file, 1}, separator}};
    TRY(refuse_foreign_table(file, text, error));
    TRY(find_separator(&table->start, &table->width, error));
    TRY(find_header(&table->start, table->width, hints, &table->header, error));
    table_rewind(table);
    return DRIFTSWEEP_OK;
}

const char *table_heading(const struct table *table, size_t column) {
    return row_cell(&table->header.row, column);
}

bool table_has_index(const struct table *table) {
    static const char *const names[] = {"", "Unnamed: 0", "index", NULL};
    return table->header.row.count > 1 && name_index(table_heading(table, 0), names) != NOT_FOUND;
}

static size_t column_named(const struct table *table, size_t from, const char *name) {
    for (size_t column = from; column < smaller(table->header.row.filled, table->width); column++)
        if (column_is_named(&table->header.row, column, name))
            return column;
    return NOT_FOUND;
}

static ds_status refuse_column(const struct table *table, const char *name, struct place asked_at,
                               ds_error *error) {
    const char *file = table->start.place.file;
    const struct row *header = &table->header.row;
    if (!header->count)
        return REFUSE(error, asked_at,
                      "%s has no header of %zu cells, so give column '%.60s' as a number from 1",
                      file, table->width, name);
    const char **names;
    NEED(names, calloc(header->filled + 1, sizeof *names), error);
    for (size_t i = 0; i < smaller(header->filled, table->width); i++)
        names[i] = row_cell(header, i);
    size_t unused;
    name_choose(name, names, IN_FILE(file), "column", &unused, error);
    free(names);
    return REFUSE(error, asked_at, "%s", error ? error->message : "");
}

static ds_status find_attribute(struct table *table, const char *name, struct place asked_at,
                                struct column *column, ds_error *error) {
    struct row_cursor first = table->start;
    TRY(rows_next(&first, &table->row, error));
    *column = (struct column){table->width - 1, name};
    return *row_cell(&table->row, column->index) == '{'
               ? DRIFTSWEEP_OK
               : refuse_column(table, name, asked_at, error);
}

ds_status table_column(struct table *table, const char *name, bool quoted, struct place asked_at,
                       struct column *column, ds_error *error) {
    const struct row *header = &table->header.row;
    const char *file = table->start.place.file;
    struct number number;
    const bool numbered = number_parse(name, '.', &number) && number.is_whole;
    const bool in_range = numbered && number.whole >= 1 && number.whole <= table->width;
    const bool by_name = !numbered || !table->header.in_comment;
    *column = (struct column){by_name ? column_named(table, 0, name) : NOT_FOUND, NULL};
    if (column->index == NOT_FOUND && !numbered)
        return find_attribute(table, name, asked_at, column, error);
    if (column->index == NOT_FOUND && !in_range)
        return REFUSE(error, asked_at, "%s has columns 1 to %zu, not %.60s", file, table->width,
                      name);
    if (column->index == NOT_FOUND)
        column->index = number.whole - 1;
    else if (column_named(table, column->index + 1, name) != NOT_FOUND)
        return REFUSE(error, header->place,
                      "two columns are named '%.60s'; give its number instead", name);
    else if (in_range && !quoted && (row_counts_from(header, 0) || row_counts_from(header, 1)))
        return REFUSE(error, asked_at,
                      "in %s, %s is both a column's number and another's header; give the header "
                      "in quotes: \"%s\" for that other, or \"%.60s\" for column %s",
                      file, name, name, table_heading(table, number.whole - 1), name);
    return DRIFTSWEEP_OK;
}

void table_rewind(struct table *table) {
    table->cursor = table->start;
}

static bool repeats_header(const struct table *table) {
    const struct row *header = &table->header.row;
    bool same = !table->header.in_comment && header->filled == table->row.filled &&
                cell_kind_of(row_cell(header, header->filled - 1)) == CELL_WORD;
    for (size_t column = 0; same && column < header->filled; column++)
        same = strcmp(row_cell(header, column), row_cell(&table->row, column)) == 0;
    return same;
}

static ds_status check_row(const struct table *table, ds_error *error) {
    static const char *const summaries[] = {"total", "totals",  "grand total",
                                            "sum",   "average", NULL};
    const struct row *row = &table->row;
    /* With blanks or commas between cells, a short row may have lost any of them. */
    const bool may_be_short = table->cursor.separator != BLANKS && table->cursor.separator != ',';
    if (row->filled > table->width || (row->count < table->width && !may_be_short))
        return REFUSE(error, row->place, "this row has %zu cell%s, but others have %zu%s",
                      row->count, row->count == 1 ? "" : "s", table->width,
                      table->rows_read == 1 ? "; if it is a title, start it with '#'" : "");
    if (name_index(row_cell(row, 0), summaries) != NOT_FOUND)
        return REFUSE(error, row->place, "this row, '%s', sums up the others; remove it",
                      row_cell(row, 0));
    if (table->header.row.count && repeats_header(table))
        return REFUSE(error, row->place, "this row repeats the header; remove it");
    return DRIFTSWEEP_OK;
}

ds_status table_next(struct table *table, bool *found, ds_error *error) {
    if (table->cursor.at == table->start.at)
        table->rows_read = table->gaps = 0;
    TRY(rows_next(&table->cursor, &table->row, error));
    *found = table->row.count > 0;
    if (*found) {
        table->rows_read++;
        table->last_line = table->row.place.line;
        if (table->row.empty_above && !table->gaps++)
            table->first_gap = (struct place){table->row.place.file, table->last_line - 1};
        return check_row(table, error);
    }
    table_rewind(table);
    if (table->unclear_comma_at.line && !table->comma_at.line)
        return REFUSE(error, table->unclear_comma_at,
                      "the comma in this number could mark decimals or thousands; write a point "
                      "for decimals, and no thousands separators");
    return DRIFTSWEEP_OK;
}

struct column_name table_column_name(const struct table *table, struct column column) {
    struct column_name name;
    if (column.attribute)
        snprintf(name.text, sizeof name.text, "attribute '%.60s'", column.attribute);
    else if (*table_heading(table, column.index))
        snprintf(name.text, sizeof name.text, "column '%.60s'", table_heading(table, column.index));
    else
        snprintf(name.text, sizeof name.text, "column %zu", column.index + 1);
    return name;
}

static ds_status require_value(const struct table *table, struct column column, const char *cell,
                               ds_error *error) {
    if (cell_kind_of(cell) != CELL_MISSING)
        return DRIFTSWEEP_OK;
    return REFUSE(error, table->row.place,
                  "%s has a missing value ('%s'); fill it in or remove the row",
                  table_column_name(table, column).text, cell);
}

ds_status table_text(const struct table *table, size_t column, const char **text, ds_error *error) {
    *text = row_cell(&table->row, column);
    return require_value(table, (struct column){column, NULL}, *text, error);
}

/* 1,234 is a thousand and more to some readers. 0,234 and 1,23 are not. */
static bool could_be_thousands(const char *cell, const char *comma) {
    const char *digits = cell + strspn(cell, "+-");
    return *digits != '0' && comma > digits && comma - digits <= 3 && strlen(comma) == 4;
}

ds_status table_number(struct table *table, struct column column, double *value, ds_error *error) {
    const char *cell = row_cell(&table->row, column.index);
    char attribute[64] = "";
    if (column.attribute) {
        size_t length = 0;
        const char *found = attribute_in(cell, column.attribute, &length);
        snprintf(attribute, sizeof attribute, "%.*s", (int)length, found ? found : "");
        cell = attribute;
    }
    TRY(require_value(table, column, cell, error));
    const struct place place = table->row.place;
    const char *comma = strchr(cell, ',');
    struct number number;
    if (!number_parse(cell, comma ? ',' : '.', &number))
        return number_read(cell, '.', place, table_column_name(table, column).text, &number, error);
    table->has_floats |= is_written_as_float(cell);
    /* A whole number has no negative zero. */
    *value = is_written_as_float(cell) ? number.value : number.value + 0.0;

    const bool unclear = comma && table->cursor.separator != ';' && could_be_thousands(cell, comma);
    struct place *style = unclear             ? &table->unclear_comma_at
                          : comma             ? &table->comma_at
                          : strchr(cell, '.') ? &table->point_at
                                              : NULL;
    if (style && !style->line)
        *style = place;
    if (table->point_at.line && table->comma_at.line)
        return REFUSE(error, place,
                      "line %zu has a decimal point and line %zu a decimal comma; use one of them, "
                      "and no thousands separators",
                      table->point_at.line, table->comma_at.line);
    return DRIFTSWEEP_OK;
}

void table_describe(const struct table *table, struct buffer *out) {
    const struct header *header = &table->header;
    buffer_format(out, "separator: %s%s; ", separator_name(table->start.separator),
                  table->comma_at.line ? ", with decimal commas" : "");
    if (header->row.count)
        buffer_format(out, "header: %sline %zu; ", header->in_comment ? "the comment on " : "",
                      header->row.place.line);
    else
        buffer_text(out, "header: none; ");
    if (header->other_rows)
        buffer_format(out, "rows of titles or units: %zu; ", header->other_rows);
    buffer_format(out, "%zu row%s used, from line %zu to %zu", table->rows_read,
                  table->rows_read == 1 ? "" : "s", table->start.place.line, table->last_line);
}

void table_close(struct table *table) {
    row_free(&table->row);
    row_free(&table->header.row);
}
