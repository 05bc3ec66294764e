#include "input/table.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "input/names.h"
#include "input/number.h"
#include "support/integers.h"

enum { SAMPLED_ROWS = 60 };
enum cell_kind { CELL_MISSING, CELL_NUMBER, CELL_WORD };

/* What starts like a number counts as one, so that a mistyped value is refused, not skipped. */
static enum cell_kind kind_of(const char *cell) {
    static const char *const missing[] = {"",    "-",    "--",   "?",   "na",   "n/a", "#n/a",
                                          "nan", "null", "none", "inf", "-inf", NULL};
    const char *digits = cell + strspn(cell, "+-.,");
    if ((*digits >= '0' && *digits <= '9') || strncmp(cell, "\xE2\x88\x92", 3) == 0)
        return CELL_NUMBER;
    const bool spreadsheet_error = cell[0] == '#' && cell[strlen(cell) - 1] == '!';
    return spreadsheet_error || name_index(cell, missing) != NOT_FOUND ? CELL_MISSING : CELL_WORD;
}

/* The commonest number of cells, where a tie goes to the later rows. */
static size_t usual_width(const struct row *rows, size_t count) {
    size_t best = 0;
    size_t best_votes = 0;
    for (size_t i = count; i-- > 0;) {
        size_t votes = 0;
        for (size_t j = 0; j < count; j++)
            votes += rows[j].count == rows[i].count;
        if (votes > best_votes) {
            best = rows[i].count;
            best_votes = votes;
        }
    }
    return best;
}

static bool holds_numbers(const struct row *rows, size_t count, size_t column) {
    size_t numbers = 0;
    size_t words = 0;
    for (size_t i = 0; i < count; i++) {
        enum cell_kind kind = kind_of(row_cell(&rows[i], column));
        numbers += kind == CELL_NUMBER;
        words += kind == CELL_WORD;
    }
    return numbers > words;
}

/* A header has words, and no numbers, above the numbers. A title has words and another shape. */
static bool is_heading(const struct table *table, const struct row *row, const struct row *data,
                       size_t data_count) {
    size_t words = 0;
    size_t words_above_numbers = 0;
    size_t numbers_above_numbers = 0;
    for (size_t column = 0; column < row->filled; column++) {
        enum cell_kind kind = kind_of(row_cell(row, column));
        bool above_numbers = holds_numbers(data, data_count, column);
        words += kind == CELL_WORD;
        words_above_numbers += above_numbers && kind == CELL_WORD;
        numbers_above_numbers += above_numbers && kind == CELL_NUMBER;
    }
    if (words && (row->count != table->width || (row->filled == 1 && table->width > 1)))
        return table->width > 1 || kind_of(row_cell(row, 0)) == CELL_WORD || words > 1;
    return words_above_numbers > numbers_above_numbers;
}

static ds_status take_header(struct table *table, ds_error *error) {
    if (table->header_count == MOST_HEADER_ROWS)
        return REFUSE(error, table->cursor.place,
                      "no data in the first %d rows; start remarks with '#'", MOST_HEADER_ROWS);
    return rows_next(&table->cursor, &table->headers[table->header_count++], error);
}

static ds_status find_shape(struct table *table, struct row *sample, ds_error *error) {
    struct row_cursor ahead = table->cursor;
    size_t count = 0;
    for (; count < SAMPLED_ROWS; count++) {
        TRY(rows_next(&ahead, &sample[count], error));
        if (!sample[count].count)
            break;
    }
    if (!count)
        return REFUSE(error, IN_FILE(ahead.place.file), "the file has no rows of data");
    const struct row *data = sample + count / 2;
    const size_t data_count = count - count / 2;
    table->width = usual_width(data, data_count);
    table->all_text = true;
    for (size_t column = 0; column < table->width; column++)
        table->all_text &= !holds_numbers(data, data_count, column);
    for (size_t i = 0; i + 1 < count && is_heading(table, &sample[i], data, data_count); i++)
        TRY(take_header(table, error));
    return DRIFTSWEEP_OK;
}

ds_status table_open(struct table *table, const char *file, const char *text, ds_error *error) {
    *table = (struct table){.cursor = rows_start(file, text)};
    struct row sample[SAMPLED_ROWS] = {0};
    ds_status status = find_shape(table, sample, error);
    for (size_t i = 0; i < SAMPLED_ROWS; i++)
        row_free(&sample[i]);
    return status;
}

static size_t column_in(const struct row *row, size_t from, const char *const *names) {
    for (size_t column = from; column < row->filled; column++)
        if (name_index(row_cell(row, column), names) != NOT_FOUND)
            return column;
    return NOT_FOUND;
}

/* A header of another width is not lined up with the data. */
static bool lines_up(const struct table *table, const struct row *header) {
    return header->filled <= table->width &&
           (table->cursor.separator != ' ' || header->count == table->width);
}

size_t table_find_column(const struct table *table, const char *const *names) {
    for (size_t i = table->header_count; i-- > 0;) {
        size_t column = column_in(&table->headers[i], 0, names);
        if (column != NOT_FOUND && lines_up(table, &table->headers[i]))
            return column;
    }
    return NOT_FOUND;
}

ds_status table_expect_header(struct table *table, const char *const *names, ds_error *error) {
    struct row_cursor ahead = table->cursor;
    TRY(rows_next(&ahead, &table->row, error));
    return column_in(&table->row, 0, names) == NOT_FOUND ? DRIFTSWEEP_OK
                                                         : take_header(table, error);
}

/* The header of a single column may have blanks in it, which split it like separators. */
static bool is_only_header(const struct table *table, const char *name) {
    for (size_t i = 0; i < table->header_count && table->width == 1; i++) {
        const char *line = table->headers[i].line;
        if (strncmp(line + strspn(line, " \t\""), name, strlen(name)) == 0)
            return table->headers[i].count > 1;
    }
    return false;
}

static ds_status refuse_column(const struct table *table, const char *name, struct place asked_at,
                               ds_error *error) {
    const char *file = table->cursor.place.file;
    if (!table->header_count)
        return REFUSE(error, asked_at,
                      "%s has no header, so give column '%.60s' as a number from 1 to %zu", file,
                      name, table->width);
    const struct row *header = &table->headers[table->header_count - 1];
    if (!lines_up(table, header))
        return REFUSE(error, header->place, "the header has %zu cells, but rows have %zu",
                      header->count, table->width);
    const char **names;
    NEED(names, calloc(header->filled + 1, sizeof *names), error);
    for (size_t i = 0; i < header->filled; i++)
        names[i] = row_cell(header, i);
    size_t unused;
    name_choose(name, names, IN_FILE(file), "column", &unused, error);
    free(names);
    return REFUSE(error, asked_at, "%s", error ? error->message : "");
}

ds_status table_column(struct table *table, const char *name, struct place asked_at, size_t *column,
                       ds_error *error) {
    const char *const names[] = {name, NULL};
    struct number number;
    const bool numbered = number_parse(name, '.', &number) && number.is_whole;
    if (!numbered && table_find_column(table, names) == NOT_FOUND)
        TRY(table_expect_header(table, names, error));
    *column = is_only_header(table, name) ? 0 : table_find_column(table, names);
    if (*column != NOT_FOUND) {
        for (size_t i = 0; i < table->header_count; i++)
            if (column_in(&table->headers[i], *column + 1, names) != NOT_FOUND)
                return REFUSE(error, table->headers[i].place,
                              "two columns are named '%.60s'; give its number instead", name);
        return DRIFTSWEEP_OK;
    }
    if (!numbered)
        return refuse_column(table, name, asked_at, error);
    if (number.whole < 1 || number.whole > table->width)
        return REFUSE(error, asked_at, "%s has columns 1 to %zu, not %.60s",
                      table->cursor.place.file, table->width, name);
    *column = number.whole - 1;
    return DRIFTSWEEP_OK;
}

ds_status table_next(struct table *table, bool *found, ds_error *error) {
    TRY(rows_next(&table->cursor, &table->row, error));
    const struct row *row = &table->row;
    *found = row->count > 0;
    if (!*found && table->unclear_comma_at.line && !table->comma_at.line)
        return REFUSE(error, table->unclear_comma_at,
                      "the comma in this number could mark decimals or thousands; write a point "
                      "for decimals, and no thousands separators");
    /* With blanks or commas between cells, a short row may have lost any of them. */
    const bool may_be_short = table->cursor.separator != ' ' && table->cursor.separator != ',';
    if (*found && (row->filled > table->width || (row->count < table->width && !may_be_short)))
        return REFUSE(error, row->place, "this row has %zu cells, but others have %zu", row->count,
                      table->width);
    static const char *const summaries[] = {"total", "totals",  "grand total",
                                            "sum",   "average", NULL};
    if (name_index(row_cell(row, 0), summaries) != NOT_FOUND)
        return REFUSE(error, row->place, "this row, '%s', sums up the others; remove it",
                      row_cell(row, 0));
    return DRIFTSWEEP_OK;
}

struct column_name {
    char text[80];
};

static struct column_name name_of(const struct table *table, size_t column) {
    struct column_name name;
    const struct row *header = &table->headers[larger(table->header_count, 1) - 1];
    if (lines_up(table, header) && *row_cell(header, column))
        snprintf(name.text, sizeof name.text, "column '%.60s'", row_cell(header, column));
    else
        snprintf(name.text, sizeof name.text, "column %zu", column + 1);
    return name;
}

static ds_status refuse_missing(const struct table *table, size_t column, ds_error *error) {
    return REFUSE(error, table->row.place,
                  "%s has a missing value ('%s'); fill it in or remove the row",
                  name_of(table, column).text, row_cell(&table->row, column));
}

ds_status table_text(const struct table *table, size_t column, const char **text, ds_error *error) {
    *text = row_cell(&table->row, column);
    return kind_of(*text) == CELL_MISSING ? refuse_missing(table, column, error) : DRIFTSWEEP_OK;
}

/* 1,234 is a thousand and more to some readers. 0,234 and 1,23 are not. */
static bool could_be_thousands(const char *cell, const char *comma) {
    const char *digits = cell + strspn(cell, "+-");
    return *digits != '0' && comma > digits && comma - digits <= 3 && strlen(comma) == 4;
}

ds_status table_number(struct table *table, size_t column, double *value, ds_error *error) {
    const char *cell;
    TRY(table_text(table, column, &cell, error));
    const struct place place = table->row.place;
    const char *comma = strchr(cell, ',');
    struct number number;
    if (!number_parse(cell, comma ? ',' : '.', &number))
        return number_read(cell, '.', place, name_of(table, column).text, &number, error);
    *value = number.value;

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

void table_close(struct table *table) {
    row_free(&table->row);
    for (size_t i = 0; i < MOST_HEADER_ROWS; i++)
        row_free(&table->headers[i]);
}
