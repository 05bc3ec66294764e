#include "support/table_text.h"

#include <math.h>
#include <string.h>

#include "support/format.h"
#include "support/integers.h"

enum { LINE_WIDTH = 80, GAP = 2 };

struct column {
    enum column_role role;
    const char *heading;
    size_t width;
    size_t block; /* of a value or a sequel */
};

/* One way to set the rows out. */
struct setting_out {
    bool has_group_lines;
    bool has_short_marks;
    size_t block_count;
    size_t line_count;
};

static size_t character_count(const char *text) {
    size_t count = 0;
    for (; *text; text++)
        count += (*text & 0xC0) != 0x80;
    return count;
}

static struct column *columns_of(const struct table_text *table) {
    return BUFFER_ITEMS(&table->columns, struct column);
}

static size_t column_count(const struct table_text *table) {
    return BUFFER_COUNT(&table->columns, struct column);
}

static const char *const *row_at(const struct table_text *table, size_t row) {
    return BUFFER_ITEMS(&table->cells, const char *) + row * column_count(table);
}

static const char *keep(struct table_text *table, const char *text) {
    ds_error printable;
    error_write(&printable, NOWHERE, "%s", text);
    const char *kept = arena_copy(&table->arena, printable.message, strlen(printable.message));
    table->cells.failed |= !kept;
    return kept;
}

void table_add(struct table_text *table, enum column_role role, const char *heading,
               const char *cell) {
    if (!table->row_count) {
        const struct column column = {role, keep(table, heading), 0, 0};
        BUFFER_ADD(&table->columns, column);
    }
    const char *kept = keep(table, cell);
    BUFFER_ADD(&table->cells, kept);
}

void table_add_number(struct table_text *table, enum column_role role, const char *heading,
                      double value, int digits) {
    table_add(table, role, heading, isnan(value) ? "-" : rounded_text(value, digits).text);
}

void table_end_row(struct table_text *table) {
    table->row_count++;
}

static bool starts_group(const struct table_text *table, size_t row) {
    return !row || strcmp(*row_at(table, row), *row_at(table, row - 1)) != 0;
}

static bool is_on_group_line(const struct column *column, struct setting_out way) {
    return way.has_group_lines && (column->role == COLUMN_GROUP || column->role == COLUMN_OF_GROUP);
}

static bool is_in_every_block(const struct column *column) {
    return column->role < COLUMN_VALUE || column->role == COLUMN_MARK;
}

static size_t width_of(const struct column *column, struct setting_out way) {
    if (is_on_group_line(column, way))
        return 0;
    return column->role == COLUMN_MARK && way.has_short_marks ? smaller(column->width, 1)
                                                              : column->width;
}

/* With the gap before it. */
static size_t room_of(const struct column *column, struct setting_out way) {
    const size_t width = width_of(column, way);
    return width ? width + (column->role == COLUMN_SEQUEL ? 1 : GAP) : 0;
}

/* Gives each value its block. A line that is too long counts as many. */
static struct setting_out set_out(const struct table_text *table, bool has_group_lines,
                                  bool has_short_marks) {
    struct setting_out way = {has_group_lines, has_short_marks, 1, 0};
    struct column *columns = columns_of(table);
    size_t repeated = 0;
    for (size_t i = 0; i < column_count(table); i++)
        repeated += is_in_every_block(&columns[i]) ? room_of(&columns[i], way) : 0;
    bool overflows = false;
    for (size_t i = 0, used = repeated; i < column_count(table); i++) {
        const bool has_sequel = i + 1 < column_count(table) && columns[i + 1].role == COLUMN_SEQUEL;
        const size_t room =
            room_of(&columns[i], way) + (has_sequel ? room_of(&columns[i + 1], way) : 0);
        if (!is_in_every_block(&columns[i]) && columns[i].role != COLUMN_SEQUEL) {
            const bool is_full = room && used > repeated && used + room > LINE_WIDTH + GAP;
            way.block_count += is_full;
            used = (is_full ? repeated : used) + room;
            overflows |= used > LINE_WIDTH + GAP;
        }
        columns[i].block = way.block_count - 1;
    }
    for (size_t row = 0; row < table->row_count; row++)
        way.line_count += way.block_count * (overflows ? 100U : 1U) +
                          (has_group_lines && starts_group(table, row) ? way.block_count : 0);
    way.line_count += 2 * way.block_count;
    return way;
}

/* With no cells, the headings. */
static void append_row(const struct table_text *table, const char *const *cells, size_t block,
                       struct setting_out way, struct buffer *out) {
    size_t owed = 0; /* spaces, which no line ends with */
    bool is_first = true;
    for (size_t i = 0; i < column_count(table); i++) {
        const struct column *column = &columns_of(table)[i];
        const size_t width = width_of(column, way);
        if (!width || (!is_in_every_block(column) && column->block != block))
            continue;
        const char *text = cells ? cells[i] : column->heading;
        const size_t length = smaller(character_count(text), width);
        const bool is_on_the_right = column->role == COLUMN_NUMBER_KEY ||
                                     column->role == COLUMN_VALUE ||
                                     column->role == COLUMN_OF_GROUP;
        owed +=
            (is_first ? 0 : room_of(column, way) - width) + (is_on_the_right ? width - length : 0);
        if (length)
            buffer_format(out, "%*s%.*s", (int)owed, "",
                          (int)(column->role == COLUMN_MARK ? length : strlen(text)), text);
        owed = (length ? 0 : owed) + (is_on_the_right ? 0 : width - length);
        is_first = false;
    }
    buffer_text(out, "\n");
}

static void append_group_line(const struct table_text *table, const char *const *cells,
                              struct buffer *out) {
    buffer_text(out, cells[0]);
    for (size_t i = 0; i < column_count(table); i++)
        if (columns_of(table)[i].role == COLUMN_OF_GROUP)
            buffer_format(out, ", %s %s", columns_of(table)[i].heading, cells[i]);
    buffer_text(out, ":\n");
}

static void append_rows(const struct table_text *table, struct buffer *out) {
    for (size_t i = 0; i < column_count(table); i++) {
        struct column *column = &columns_of(table)[i];
        column->width = character_count(column->heading);
        for (size_t row = 0; row < table->row_count; row++)
            column->width = larger(column->width, character_count(row_at(table, row)[i]));
    }
    struct setting_out way = set_out(table, false, false);
    for (unsigned choice = 1; choice < 4; choice++) {
        const struct setting_out other = set_out(table, choice & 1, choice & 2);
        way = other.line_count < way.line_count ? other : way;
    }
    set_out(table, way.has_group_lines, way.has_short_marks);
    for (size_t block = 0; block < way.block_count; block++) {
        buffer_text(out, block ? "\n" : "");
        append_row(table, NULL, block, way, out);
        for (size_t row = 0; row < table->row_count; row++) {
            if (way.has_group_lines && starts_group(table, row))
                append_group_line(table, row_at(table, row), out);
            append_row(table, row_at(table, row), block, way, out);
        }
    }
}

void table_flush(struct table_text *table, struct buffer *out) {
    out->failed |= table->columns.failed || table->cells.failed;
    if (table->row_count && !out->failed)
        append_rows(table, out);
    table_free(table);
}

void table_free(struct table_text *table) {
    arena_free(&table->arena);
    buffer_free(&table->columns);
    buffer_free(&table->cells);
    *table = (struct table_text){0};
}
