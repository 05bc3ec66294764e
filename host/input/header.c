#include "input/header.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "input/cells.h"
#include "input/names.h"
#include "support/integers.h"

enum { MOST_LEADING_ROWS = 20, LONGEST_PATTERN = 64 };

struct column_census {
    size_t numbers;
    size_t decimals; /* numbers that are not written as plain digits */
    size_t words;
    size_t empty;
};

/* The first rows, and what the whole file says about them. */
struct survey {
    const struct header_hints *hints;
    size_t width;
    char separator;
    size_t rows;
    struct column_census *columns;
    size_t lead_count;
    struct row lead[MOST_LEADING_ROWS + 1];
    /* How often each word of the first rows occurs, and each such word less its digits. */
    struct lookup words;
    struct lookup patterns;
};

enum role { TITLE, NAMES, DATA, UNCLEAR };

bool row_counts_from(const struct row *row, size_t first) {
    for (size_t column = first; column < row->count; column++) {
        char number[24];
        snprintf(number, sizeof number, "%zu", column - first);
        if (strcmp(row_cell(row, column), number) != 0)
            return false;
    }
    return row->count > first;
}

bool column_is_named(const struct row *header, size_t column, const char *name) {
    const char *cell = row_cell(header, column);
    return names_match(cell, name) ||
           (header->count == 1 && strchr(cell, ' ') && strncmp(cell, name, strlen(name)) == 0);
}

static bool is_usual(const struct header_hints *hints, const struct row *row) {
    return hints->is_usual && hints->is_usual(row);
}

/* Gives the length, or 0 for a word with no digits. */
static size_t pattern_of(const char *word, char pattern[LONGEST_PATTERN]) {
    size_t length = 0;
    for (const char *c = word; *c && length < LONGEST_PATTERN; c++)
        if (*c < '0' || *c > '9')
            pattern[length++] = *c;
    return strpbrk(word, "0123456789") ? length : 0;
}

static ds_status count_key(struct lookup *counts, const char *key, size_t size, bool may_add,
                           ds_error *error) {
    const size_t count = lookup_get(counts, key, size);
    if (!size || (count == NOT_FOUND && !may_add))
        return DRIFTSWEEP_OK;
    return lookup_put(counts, key, size, count == NOT_FOUND ? 1 : count + 1, error);
}

static ds_status count_row(struct survey *survey, const struct row *row, bool leading,
                           ds_error *error) {
    const bool regular = row->count == survey->width;
    survey->rows++;
    for (size_t column = 0; column < smaller(row->count, survey->width); column++) {
        const char *cell = row_cell(row, column);
        const enum cell_kind kind = cell_kind_of(cell);
        struct column_census *census = &survey->columns[column];
        census->numbers += regular && kind == CELL_NUMBER;
        census->decimals += regular && kind == CELL_NUMBER && strpbrk(cell, ".,eE");
        census->words += regular && kind == CELL_WORD;
        census->empty += regular && !*cell;
        if (kind != CELL_WORD)
            continue;
        char pattern[LONGEST_PATTERN];
        TRY(count_key(&survey->words, cell, strlen(cell), leading, error));
        TRY(count_key(&survey->patterns, pattern, pattern_of(cell, pattern), leading, error));
    }
    return DRIFTSWEEP_OK;
}

static ds_status take_survey(struct survey *survey, struct row_cursor cursor, struct row *scratch,
                             ds_error *error) {
    for (;;) {
        const bool leading = survey->lead_count < COUNT_OF(survey->lead);
        struct row *row = leading ? &survey->lead[survey->lead_count] : scratch;
        TRY(rows_next(&cursor, row, error));
        if (!row->count)
            return DRIFTSWEEP_OK;
        survey->lead_count += leading;
        TRY(count_row(survey, row, leading, error));
    }
}

/* A column's header and its units do not count against it. */
static bool holds_numbers(const struct survey *survey, size_t column) {
    const struct column_census *census = &survey->columns[column];
    return census->numbers && (census->numbers >= census->words || !survey->hints->has_labels);
}

static bool recurs(const struct lookup *counts, const char *key, size_t size) {
    const size_t count = size ? lookup_get(counts, key, size) : NOT_FOUND;
    return count != NOT_FOUND && count > 1;
}

/* How a row's cells compare with the columns below them. */
struct looks {
    size_t words;
    size_t words_above_numbers;
    size_t values_above_numbers; /* numbers, and marks of missing ones */
    size_t words_above_words;
    size_t recurring;
    size_t like_others; /* but for their digits */
};

static struct looks looks_of(const struct survey *survey, const struct row *row, size_t cells) {
    struct looks looks = {0};
    for (size_t column = 0; column < smaller(cells, smaller(row->filled, survey->width));
         column++) {
        const char *cell = row_cell(row, column);
        const bool is_word = cell_kind_of(cell) == CELL_WORD;
        char pattern[LONGEST_PATTERN];
        looks.words += is_word;
        looks.recurring += is_word && recurs(&survey->words, cell, strlen(cell));
        looks.like_others +=
            is_word && recurs(&survey->patterns, pattern, pattern_of(cell, pattern));
        if (!holds_numbers(survey, column))
            looks.words_above_words += is_word;
        else if (is_word && !is_placeholder(cell))
            looks.words_above_numbers++;
        else
            looks.values_above_numbers += *cell != '\0';
    }
    return looks;
}

static bool lines_up(const struct survey *survey, const struct row *row) {
    return row->filled <= survey->width &&
           (survey->separator != BLANKS || row->count == survey->width);
}

static bool is_asked_for(const struct survey *survey, const struct row *row) {
    for (const char *const *name = survey->hints->names; *name; name++)
        for (size_t column = 0; cell_kind_of(*name) != CELL_MISSING && column < row->filled;
             column++)
            if ((*name)[strspn(*name, "0123456789.")] && column_is_named(row, column, *name))
                return true;
    return false;
}

static bool is_known_header(const struct survey *survey, const struct row *row) {
    return lines_up(survey, row) && (is_asked_for(survey, row) || is_usual(survey->hints, row));
}

/* A row of another shape is a title, unless it starts as the rows of data do. */
static enum role role_of_misfit(const struct survey *survey, const struct row *row) {
    const struct looks ends = looks_of(survey, row, 2);
    const struct looks all = looks_of(survey, row, row->filled);
    size_t words = 0;
    for (size_t column = 0; column < row->filled; column++)
        words += cell_kind_of(row_cell(row, column)) == CELL_WORD;
    if (!words || ends.recurring || (looks_of(survey, row, 1).values_above_numbers && words < 2))
        return DATA;
    const bool two_labels = survey->hints->has_labels && ends.words_above_words == 2 &&
                            !strchr(row_cell(row, 0), ' ') && !strchr(row_cell(row, 1), ' ');
    const bool row_of_data = row->filled < survey->width || all.values_above_numbers;
    return two_labels && row_of_data ? DATA : TITLE;
}

/* pandas heads unnamed columns 0, 1, 2, and leaves the cell above its index empty. */
static enum role role_of_counting(const struct survey *survey, const struct row *row,
                                  enum header_guess *guess) {
    if (!*row_cell(row, 0))
        return survey->columns[0].empty == 1 ? NAMES : UNCLEAR;
    for (size_t column = 0; column < survey->width && survey->rows > 1; column++) {
        const struct column_census *census = &survey->columns[column];
        if (census->numbers == census->decimals + 1 && census->decimals + census->words > 0)
            return UNCLEAR;
    }
    *guess = survey->rows > 1 ? GUESSED_DATA : NO_GUESS;
    return DATA;
}

static enum role role_of_regular(const struct survey *survey, const struct row *row,
                                 enum header_guess *guess) {
    const struct looks looks = looks_of(survey, row, row->filled);
    const bool usual = is_usual(survey->hints, row);
    const bool has_labels = survey->hints->has_labels;
    if (looks.words_above_numbers && usual)
        return NAMES;
    if (looks.words_above_numbers && looks.values_above_numbers) {
        const bool labels_fit =
            looks.recurring ||
            (!row_counts_from(row, 1) && looks.words_above_numbers <= looks.values_above_numbers);
        return has_labels && labels_fit ? DATA : UNCLEAR;
    }
    if (looks.words_above_numbers) {
        if (has_labels && looks.words_above_words > 1)
            *guess = GUESSED_HEADER;
        return looks.recurring ? UNCLEAR : NAMES;
    }
    if (looks.values_above_numbers || !looks.words)
        return DATA;
    if (!*row_cell(row, 0) && survey->columns[0].empty == 1)
        return NAMES;
    if (usual)
        return looks.recurring || looks.like_others > 1 ? UNCLEAR : NAMES;
    return looks.recurring || looks.like_others > 1 || survey->rows == 1 ? DATA : UNCLEAR;
}

static enum role role_by_looks(const struct survey *survey, size_t index,
                               enum header_guess *guess) {
    const struct row *row = &survey->lead[index];
    *guess = NO_GUESS;
    if (lines_up(survey, row) && is_asked_for(survey, row))
        return NAMES;
    if (row->count != survey->width || (row->filled == 1 && survey->width > 1))
        return is_known_header(survey, row) && row->filled > 1 ? NAMES
                                                               : role_of_misfit(survey, row);
    if (row->place.line == 1 && row_counts_from(row, !*row_cell(row, 0)))
        return role_of_counting(survey, row, guess);
    const enum role role = role_of_regular(survey, row, guess);
    const bool above_header = index + 1 < survey->lead_count && is_known_header(survey, row + 1) &&
                              !is_known_header(survey, row);
    return role == UNCLEAR && above_header && strchr(row_cell(row, 0), ' ') ? TITLE : role;
}

static bool is_units_row(const struct survey *survey, const struct row *row) {
    size_t units = 0;
    for (size_t column = 0; column < row->filled; column++) {
        const char *cell = row_cell(row, column);
        if (!is_unit(cell) && *cell && strcmp(cell, "-") != 0)
            return false;
        units += column < survey->width && holds_numbers(survey, column) && is_unit(cell);
    }
    return units > 0;
}

/* Whether what seemed to be the header was a title, given another row of words below it. */
static bool gives_way(const struct survey *survey, const struct row *upper,
                      const struct row *lower) {
    if (is_known_header(survey, upper))
        return is_asked_for(survey, lower) && !is_asked_for(survey, upper);
    const char *blank = strchr(row_cell(upper, 0), ' ');
    return is_known_header(survey, lower) || lower->empty_above ||
           (blank && strchr(blank + 1, ' '));
}

/* A spreadsheet of one column writes "" for the blank rows below a title. */
static bool precedes_words(const struct survey *survey, size_t index) {
    while (index < survey->lead_count && !survey->lead[index].filled)
        index++;
    return index < survey->lead_count &&
           cell_kind_of(row_cell(&survey->lead[index], 0)) == CELL_WORD;
}

static ds_status ask_for_header(const struct row *row, ds_error *error) {
    return REFUSE(error, row->place,
                  "this row could be a header or data; give 'header: true' or 'header: false'");
}

/* Gives the index of the header, or NOT_FOUND, and of the first row of data. */
static ds_status read_leading_rows(const struct survey *survey, struct header *header,
                                   size_t *named, size_t *first, ds_error *error) {
    const enum header_choice choice = survey->hints->choice;
    *named = NOT_FOUND;
    for (*first = 0; *first < survey->lead_count; ++*first) {
        const struct row *row = &survey->lead[*first];
        if (!row->filled && precedes_words(survey, *first)) {
            *named = NOT_FOUND;
            continue;
        }
        enum header_guess guess;
        enum role role = role_by_looks(survey, *first, &guess);
        if (*named != NOT_FOUND) {
            const bool replaces = role != DATA && gives_way(survey, &survey->lead[*named], row);
            if (!replaces && is_units_row(survey, row))
                continue;
            if (!replaces || role == UNCLEAR)
                break;
        } else if (role != TITLE && choice != HEADER_UNKNOWN) {
            const bool in_comment = header->in_comment && role == DATA;
            role = choice == HEADER_PRESENT && !in_comment ? NAMES : DATA;
            guess = NO_GUESS;
        }
        if (role == UNCLEAR)
            return ask_for_header(row, error);
        header->guess = guess;
        if (role == DATA)
            break;
        *named = role == NAMES ? *first : *named;
    }
    return DRIFTSWEEP_OK;
}

/* NumPy and SNAP write the header as a comment, whose separator need not be the table's. */
static ds_status split_comment(const struct survey *survey, struct row_cursor comment,
                               struct row *row, ds_error *error) {
    const char separators[] = {survey->separator, ',', '\t', BLANKS};
    comment.at += strspn(comment.at, "#%/ \t");
    for (size_t i = 0; i < sizeof separators && *comment.at != '\n'; i++) {
        struct row_cursor cursor = comment;
        cursor.separator = separators[i];
        const ds_status status = rows_next(&cursor, row, error);
        if (status == DRIFTSWEEP_FAILED)
            return status;
        if (!status && row->count == survey->width && row->place.line == comment.place.line)
            return DRIFTSWEEP_OK;
    }
    row->count = 0;
    return DRIFTSWEEP_OK;
}

/* The comment above the first row that has known names, or else the last, if it has the width. */
static ds_status find_comment(const struct survey *survey, struct row_cursor cursor,
                              struct header *header, ds_error *error) {
    for (; cursor.at < survey->lead[0].line;
         cursor.at = next_line(cursor.at), cursor.place.line++) {
        if (!strchr("#%/", cursor.at[strspn(cursor.at, " \t")]))
            continue;
        TRY(split_comment(survey, cursor, &header->row, error));
        header->in_comment = header->row.count > 0;
        if (header->in_comment && is_known_header(survey, &header->row))
            break;
    }
    return DRIFTSWEEP_OK;
}

/* With blanks for separators, the empty cell above an index shows only as an indent. */
static ds_status restore_index_cell(struct survey *survey, ds_error *error) {
    struct row *first = &survey->lead[0];
    if (survey->separator != BLANKS || *first->line != ' ' || first->count + 1 != survey->width ||
        survey->lead_count < 2 || *survey->lead[1].line == ' ')
        return DRIFTSWEEP_OK;
    survey->columns[0].empty++;
    return row_indent(first, error);
}

static ds_status settle(struct survey *survey, struct row_cursor *cursor, struct header *header,
                        ds_error *error) {
    const struct place whole_file = IN_FILE(cursor->place.file);
    TRY(take_survey(survey, *cursor, &header->row, error));
    if (!survey->rows)
        return REFUSE(error, whole_file, "the file has no rows of data");
    TRY(restore_index_cell(survey, error));
    if (survey->hints->choice != HEADER_ABSENT)
        TRY(find_comment(survey, *cursor, header, error));
    size_t named;
    size_t first;
    TRY(read_leading_rows(survey, header, &named, &first, error));
    if (first == survey->rows)
        return REFUSE(error, whole_file, "the file has no rows of data");
    if (first == survey->lead_count)
        return REFUSE(error, whole_file, "no data in the first %d rows; start remarks with '#'",
                      MOST_LEADING_ROWS);
    cursor->at = survey->lead[first].line;
    cursor->place = survey->lead[first].place;
    header->data_rows = survey->rows - first;
    header->other_rows = first;
    if (named != NOT_FOUND) {
        row_free(&header->row);
        header->row = survey->lead[named];
        header->in_comment = false;
        header->other_rows--;
        survey->lead[named] = (struct row){0};
    }
    return DRIFTSWEEP_OK;
}

ds_status find_header(struct row_cursor *cursor, size_t width, const struct header_hints *hints,
                      struct header *header, ds_error *error) {
    struct survey survey = {.hints = hints, .width = width, .separator = cursor->separator};
    *header = (struct header){0};
    NEED(survey.columns, calloc(width + 1, sizeof *survey.columns), error);
    const ds_status status = settle(&survey, cursor, header, error);
    for (size_t i = 0; i < COUNT_OF(survey.lead); i++)
        row_free(&survey.lead[i]);
    lookup_free(&survey.words);
    lookup_free(&survey.patterns);
    free(survey.columns);
    return status;
}
