#include "input/separator.h"

#include <string.h>
#include <strings.h>

#include "input/cells.h"
#include "input/number.h"

const char *const separator_names[] = {"semicolon", "tab", "comma", "bar", "space", NULL};
const char separator_characters[] = ";\t,| ";
enum { SEPARATORS = sizeof separator_characters - 1 };

/* How the text falls apart at one separator. */
struct split {
    size_t rows;
    size_t divided; /* rows of several cells */
    size_t garbled; /* rows with a cell that looks like several */
    size_t width;   /* the commonest number of cells, where a tie goes to the later rows */
    size_t regular; /* rows of that many */
};

const char *separator_name(char separator) {
    const char *found = strchr(separator_characters, separator);
    return found ? separator_names[found - separator_characters] : "none";
}

static bool has_decimal_comma(const char *cell) {
    struct number number;
    const char *comma = strchr(cell, ',');
    return comma > cell && comma[1] && number_parse(cell, ',', &number);
}

static bool is_garbled(const char *cell) {
    if (strpbrk(cell, ";\t{}") || (strchr(cell, ',') && !has_decimal_comma(cell)))
        return true;
    /* Numbers with blanks between them. A date has a '-' or '/' within. */
    return strchr(cell, ' ') && !cell[strspn(cell, "0123456789.eE+ ")] &&
           cell_kind_of(cell) == CELL_NUMBER;
}

static void count_row(const struct row *row, char separator, size_t *votes, struct split *split) {
    split->rows++;
    /* A tab at the end of a line is more likely left over than a separator. */
    split->divided += (separator == '\t' ? row->filled : row->count) > 1;
    bool garbled = false;
    for (size_t column = 0; column < row->filled && !garbled; column++)
        garbled = !row_cell_is_enclosed(row, column) && is_garbled(row_cell(row, column));
    split->garbled += garbled;
    if (++votes[row->count] >= split->regular) {
        split->regular = votes[row->count];
        split->width = row->count;
    }
}

static ds_status try_separator(struct row_cursor cursor, char separator, struct split *split,
                               ds_error *error) {
    struct row row = {0};
    struct buffer votes = {0};
    ds_status status;
    cursor.separator = separator;
    *split = (struct split){0};
    while (!(status = rows_next(&cursor, &row, error)) && row.count) {
        const size_t needed = (row.count + 1) * sizeof(size_t);
        if (votes.size < needed)
            buffer_extend(&votes, needed - votes.size);
        if (votes.failed || !votes.data) {
            status = OUT_OF_MEMORY(error);
            break;
        }
        count_row(&row, separator, BUFFER_ITEMS(&votes, size_t), split);
    }
    row_free(&row);
    buffer_free(&votes);
    return status;
}

static bool divides(const struct split *split) {
    return split->width > 1 && 2 * split->divided >= split->rows;
}

/* Positive if `a` fits the text better than `b`. */
static int compare_fits(const struct split *a, const struct split *b) {
    const int cleaner = (2 * a->garbled < a->rows) - (2 * b->garbled < b->rows);
    const size_t odd_in_a = a->rows - a->regular;
    const size_t odd_in_b = b->rows - b->regular;
    return cleaner ? cleaner : (odd_in_a < odd_in_b) - (odd_in_a > odd_in_b);
}

/* Blanks include tabs, so they are a rival to tabs only where tabs leave numbers run together. */
static bool is_only_tabs(const struct split *splits, char separator) {
    const struct split *tabs = &splits[strchr(separator_characters, '\t') - separator_characters];
    return separator == BLANKS && divides(tabs) && !tabs->garbled;
}

static ds_status choose(struct row_cursor *cursor, size_t *width, ds_error *error) {
    struct split splits[SEPARATORS] = {0};
    size_t best = SEPARATORS;
    size_t rival = SEPARATORS;
    for (size_t i = 0; i < SEPARATORS; i++) {
        const char separator = separator_characters[i];
        if (!strpbrk(cursor->at, separator == BLANKS ? " \t" : (char[]){separator, '\0'}) ||
            is_only_tabs(splits, separator))
            continue;
        /* An open quote ends the trial. It is reported if this separator is chosen. */
        if (try_separator(*cursor, separator, &splits[i], error) == DRIFTSWEEP_FAILED)
            return DRIFTSWEEP_FAILED;
        if (!divides(&splits[i]))
            continue;
        const int order = best == SEPARATORS ? 1 : compare_fits(&splits[i], &splits[best]);
        if (order >= 0)
            rival = order ? SEPARATORS : i;
        if (order > 0)
            best = i;
    }
    if (rival < SEPARATORS)
        return REFUSE(error, IN_FILE(cursor->place.file),
                      "its cells could be separated by either of two things; give 'separator: %s' "
                      "or 'separator: %s'",
                      separator_names[best], separator_names[rival]);
    cursor->separator = (char)(best < SEPARATORS ? separator_characters[best] : WHOLE_LINES);
    *width = best < SEPARATORS ? splits[best].width : 1;
    return DRIFTSWEEP_OK;
}

ds_status find_separator(struct row_cursor *cursor, size_t *width, ds_error *error) {
    /* Excel's way of naming the separator. */
    const char *text = cursor->at;
    if (strncasecmp(text, "sep=", 4) == 0 && text[4] && strchr(",;|\t", text[4])) {
        if (!cursor->separator)
            cursor->separator = text[4];
        cursor->at = next_line(text);
        cursor->place.line++;
    }
    if (!cursor->separator)
        return choose(cursor, width, error);
    struct split split;
    TRY(try_separator(*cursor, cursor->separator, &split, error));
    *width = split.width;
    if (split.width == 1)
        cursor->separator = WHOLE_LINES;
    return DRIFTSWEEP_OK;
}
