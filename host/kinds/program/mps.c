#include "kinds/program/mps.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "input/foreign.h"
#include "input/names.h"
#include "input/number.h"
#include "input/rows.h"
#include "kinds/program/mps_lines.h"

enum section { NAME, OBJSENSE, OBJNAME, ROWS, COLUMNS, RHS, RANGES, BOUNDS, ENDATA, SECTIONS };
static const char *const section_names[] = {"NAME", "OBJSENSE", "OBJNAME", "ROWS",   "COLUMNS",
                                            "RHS",  "RANGES",   "BOUNDS",  "ENDATA", NULL};

/* Things that are read past, and warned of once the whole file has been read. */
enum remark { INTEGERS, NEGATIVE_UPPER, OTHER_SETS, REPEATED_BOUND, TWO_SENSES, REMARKS };

/* As HiGHS has it. */
static const double INFINITE_BOUND = 1e20;

struct mps_row {
    const char *name;
    char type;
    double rhs; /* NaN until given, like the range */
    double range;
};

struct column {
    struct variable variable;
    bool marked; /* as an integer */
    bool lower_given;
    bool upper_given;
};

struct mps {
    struct reader *reader;
    ds_error *error;
    struct mps_line line;
    enum section section;
    bool maximize;
    bool has_sense;
    bool within_markers;
    const char *objective_name;
    const char *sets[SECTIONS]; /* the first set named in each section is the one read */
    struct buffer rows;
    struct buffer columns;
    struct buffer entries; /* struct triplet[], where a row is an index into `rows` */
    struct lookup row_numbers;
    struct lookup column_numbers;
    struct lookup entries_seen;
    struct place remarks[REMARKS];
};

static void remark(struct mps *mps, enum remark kind) {
    if (!mps->remarks[kind].line)
        mps->remarks[kind] = mps->line.place;
}

static ds_status keep_name(struct mps *mps, const char *name, const char **kept) {
    NEED(*kept, arena_copy(mps->reader->arena, name, strlen(name)), mps->error);
    return DRIFTSWEEP_OK;
}

static ds_status read_value(struct mps *mps, const char *text, bool may_be_infinite,
                            double *value) {
    static const char *const infinities[] = {"inf", "infinity", NULL};
    struct number number = {.value = text[0] == '-' ? -INFINITY : INFINITY};
    if (name_index(text + (text[0] == '-' || text[0] == '+'), infinities) == NOT_FOUND)
        TRY(number_read(text, '.', mps->line.place, "this field", &number, mps->error));
    if (fabs(number.value) >= HUGE_BOUND && !may_be_infinite)
        return REFUSE(mps->error, mps->line.place,
                      "a coefficient must be below 1e30 in size, not %.60s", text);
    const bool infinite = may_be_infinite && fabs(number.value) >= INFINITE_BOUND;
    *value = infinite ? copysign(INFINITY, number.value) : number.value;
    return DRIFTSWEEP_OK;
}

static ds_status find_name(struct mps *mps, const struct lookup *numbers, const char *what,
                           const char *name, size_t *number) {
    *number = lookup_get_text(numbers, name);
    return *number == NOT_FOUND
               ? REFUSE(mps->error, mps->line.place, "unknown %s '%.60s'", what, name)
               : DRIFTSWEEP_OK;
}

static ds_status read_sense(struct mps *mps, const char *word) {
    static const char *const senses[] = {"MIN",      "MAX",      "MINIMIZE", "MAXIMIZE",
                                         "MINIMISE", "MAXIMISE", NULL};
    size_t sense;
    TRY(name_choose(word, senses, mps->line.place, "objective sense", &sense, mps->error));
    if (mps->has_sense && mps->maximize != sense % 2)
        remark(mps, TWO_SENSES);
    mps->has_sense = true;
    mps->maximize = sense % 2;
    return DRIFTSWEEP_OK;
}

static ds_status read_row(struct mps *mps) {
    static const char *const types[] = {"N", "L", "G", "E", NULL};
    const char *const *fields = mps->line.fields;
    if (mps->line.count != 2)
        return REFUSE(mps->error, mps->line.place, "a row needs a type and a name");
    size_t type;
    TRY(name_choose(fields[0], types, mps->line.place, "row type", &type, mps->error));
    if (lookup_get_text(&mps->row_numbers, fields[1]) != NOT_FOUND)
        return REFUSE(mps->error, mps->line.place, "row '%.60s' is repeated", fields[1]);
    if (mps->row_numbers.count == MOST_VARIABLES)
        return REFUSE(mps->error, mps->line.place, "more than the limit of %d rows",
                      MOST_VARIABLES);
    struct mps_row row = {NULL, types[type][0], NAN, NAN};
    TRY(keep_name(mps, fields[1], &row.name));
    BUFFER_ADD(&mps->rows, row);
    TRY(buffer_check(&mps->rows, mps->error));
    return lookup_put_text(&mps->row_numbers, row.name, mps->row_numbers.count, mps->error);
}

static ds_status find_or_add_column(struct mps *mps, const char *name, size_t *number) {
    *number = lookup_get_text(&mps->column_numbers, name);
    if (*number != NOT_FOUND)
        return DRIFTSWEEP_OK;
    *number = mps->column_numbers.count;
    if (*number == MOST_VARIABLES)
        return REFUSE(mps->error, mps->line.place, "more than the limit of %d columns",
                      MOST_VARIABLES);
    struct column column = {.variable = {.upper = INFINITY}, .marked = mps->within_markers};
    TRY(keep_name(mps, name, &column.variable.name));
    BUFFER_ADD(&mps->columns, column);
    TRY(buffer_check(&mps->columns, mps->error));
    return lookup_put_text(&mps->column_numbers, name, *number, mps->error);
}

static ds_status read_entry(struct mps *mps, size_t column, const char *row_name,
                            const char *text) {
    size_t row;
    double value;
    TRY(find_name(mps, &mps->row_numbers, "row", row_name, &row));
    TRY(read_value(mps, text, false, &value));
    const uint32_t key[] = {(uint32_t)row, (uint32_t)column};
    if (lookup_get(&mps->entries_seen, key, sizeof key) != NOT_FOUND)
        return REFUSE(mps->error, mps->line.place,
                      "this column has a repeated entry in row '%.60s'", row_name);
    if (mps->entries_seen.count == MOST_ENTRIES)
        return REFUSE(mps->error, mps->line.place, "more than the limit of %d entries",
                      MOST_ENTRIES);
    const struct triplet entry = {key[0], key[1], value};
    BUFFER_ADD(&mps->entries, entry);
    TRY(buffer_check(&mps->entries, mps->error));
    return lookup_put(&mps->entries_seen, key, sizeof key, 0, mps->error);
}

static ds_status read_column(struct mps *mps) {
    const char *const *fields = mps->line.fields;
    const size_t count = mps->line.count;
    if (count == 3 && (names_match(fields[1], "'MARKER'") || strchr(fields[2], '\''))) {
        if (!names_match(fields[2], "'INTORG'") && !names_match(fields[2], "'INTEND'"))
            return REFUSE(mps->error, mps->line.place,
                          "the marker %.60s is not part of a linear program", fields[2]);
        mps->within_markers = names_match(fields[2], "'INTORG'");
        remark(mps, INTEGERS);
        return DRIFTSWEEP_OK;
    }
    if (count != 3 && count != 5)
        return REFUSE(mps->error, mps->line.place,
                      "expected a column, then one or two pairs of a row and a value");
    size_t column;
    TRY(find_or_add_column(mps, fields[0], &column));
    for (size_t i = 1; i < count; i += 2)
        TRY(read_entry(mps, column, fields[i], fields[i + 1]));
    return DRIFTSWEEP_OK;
}

static ds_status is_first_set(struct mps *mps, const char *name, bool *first) {
    if (!mps->sets[mps->section])
        TRY(keep_name(mps, name, &mps->sets[mps->section]));
    *first = !*name || !*mps->sets[mps->section] || strcmp(name, mps->sets[mps->section]) == 0;
    if (!*first)
        remark(mps, OTHER_SETS);
    return DRIFTSWEEP_OK;
}

/* RHS and RANGES. The set's name may be missing. */
static ds_status read_row_values(struct mps *mps) {
    const char *const *fields = mps->line.fields;
    const size_t count = mps->line.count;
    if (count < 2 || count > 5)
        return REFUSE(mps->error, mps->line.place,
                      "expected a set's name, then one or two pairs of a row and a value");
    bool first;
    TRY(is_first_set(mps, count % 2 ? fields[0] : "", &first));
    for (size_t i = count % 2; first && i < count; i += 2) {
        size_t number;
        TRY(find_name(mps, &mps->row_numbers, "row", fields[i], &number));
        struct mps_row *row = &BUFFER_ITEMS(&mps->rows, struct mps_row)[number];
        double *value = mps->section == RHS ? &row->rhs : &row->range;
        if (!isnan(*value))
            return REFUSE(mps->error, mps->line.place, "row '%.60s' is repeated in %s", row->name,
                          section_names[mps->section]);
        TRY(read_value(mps, fields[i + 1], row->type != 'N', value));
        const bool unreachable = *value > 0 ? row->type != 'L' : row->type != 'G';
        if (mps->section == RHS && isinf(*value) && unreachable)
            return REFUSE(mps->error, mps->line.place,
                          "row '%.60s' can never reach an infinite right-hand side", row->name);
    }
    return DRIFTSWEEP_OK;
}

enum bound_type { UP, LO, FX, UI, LI, FR, MI, PL, BV };

static void apply_bound(struct mps *mps, struct column *column, enum bound_type type,
                        double value) {
    struct variable *variable = &column->variable;
    if (type == UI || type == LI || type == BV)
        remark(mps, INTEGERS);
    if ((type == UP || type == UI) && value < 0 && !column->lower_given) {
        variable->lower = -INFINITY;
        remark(mps, NEGATIVE_UPPER);
    }
    const bool sets_upper = type != LO && type != LI && type != MI;
    const bool sets_lower = type != UP && type != UI && type != PL;
    if ((sets_upper && column->upper_given) || (sets_lower && column->lower_given))
        remark(mps, REPEATED_BOUND);
    if (sets_upper) {
        variable->upper = type == FR || type == PL ? INFINITY : type == BV ? 1 : value;
        column->upper_given = true;
    }
    if (sets_lower) {
        variable->lower = type == FR || type == MI ? -INFINITY : type == BV ? 0 : value;
        column->lower_given = true;
    }
}

static ds_status read_bound(struct mps *mps) {
    static const char *const types[] = {"UP", "LO", "FX", "UI", "LI", "FR", "MI", "PL", "BV", NULL};
    const char *const *fields = mps->line.fields;
    const size_t count = mps->line.count;
    const size_t type = count <= MOST_FIELDS ? name_index(fields[0], types) : UP;
    if (type == NOT_FOUND)
        return REFUSE(mps->error, mps->line.place,
                      "the bound type '%.60s' is not part of a linear program", fields[0]);
    const bool has_value = type < FR;
    if (count < 2U + has_value || count > 4)
        return REFUSE(mps->error, mps->line.place,
                      "expected a bound's type, a set's name, a column and a value");
    const bool has_set =
        count == 4 ||
        (!has_value && count == 3 && lookup_get_text(&mps->column_numbers, fields[2]) != NOT_FOUND);
    bool first;
    size_t column;
    double value = 0;
    TRY(is_first_set(mps, has_set ? fields[1] : "", &first));
    TRY(find_name(mps, &mps->column_numbers, "column", fields[1 + has_set], &column));
    if (has_value)
        TRY(read_value(mps, fields[count - 1], true, &value));
    if (first)
        apply_bound(mps, &BUFFER_ITEMS(&mps->columns, struct column)[column], (enum bound_type)type,
                    value);
    return DRIFTSWEEP_OK;
}

static ds_status read_data(struct mps *mps) {
    const char *last = mps->line.count <= 2 ? mps->line.fields[mps->line.count - 1] : "";
    switch (mps->section) {
    case OBJSENSE:
        return read_sense(mps, last);
    case OBJNAME:
        return keep_name(mps, last, &mps->objective_name);
    case ROWS:
        return read_row(mps);
    case COLUMNS:
        return read_column(mps);
    case RHS:
    case RANGES:
        return read_row_values(mps);
    case BOUNDS:
        return read_bound(mps);
    default:
        return REFUSE(mps->error, mps->line.place, "expected an MPS section, such as ROWS");
    }
}

/* Some writers do not indent data, so a section's name counts only where it stands alone. */
static ds_status read_line(struct mps *mps) {
    const struct mps_line *line = &mps->line;
    if (line->count > MOST_FIELDS && !line->is_header)
        return REFUSE(mps->error, mps->line.place,
                      "this line has too many fields, or fields out of place");
    const size_t section = name_index(line->fields[0], section_names);
    const bool takes_word =
        section <= OBJNAME && line->is_header && (section != NAME || mps->section < ROWS);
    if (section != NOT_FOUND && (line->count == 1 || takes_word)) {
        mps->section = (enum section)section;
        return section != NAME && line->count > 1 ? read_data(mps) : DRIFTSWEEP_OK;
    }
    if (line->is_header && mps->section >= ROWS &&
        (line->count == 1 || names_match(line->fields[0], "QCMATRIX") ||
         names_match(line->fields[0], "QSECTION")))
        return REFUSE(mps->error, mps->line.place,
                      "the section '%.60s' is not part of a linear program", line->fields[0]);
    return read_data(mps);
}

/* A range's sign matters only on an equality. */
static struct constraint constraint_of(const struct mps_row *row) {
    const double rhs = isnan(row->rhs) ? 0 : row->rhs;
    const double range =
        isnan(row->range) || isinf(rhs) ? (row->type == 'E' ? 0 : INFINITY) : row->range;
    if (row->type == 'L' || (row->type == 'E' && range < 0))
        return (struct constraint){row->name, isinf(range) ? -INFINITY : rhs - fabs(range), rhs};
    return (struct constraint){row->name, rhs, isinf(range) ? INFINITY : rhs + fabs(range)};
}

static size_t find_objective(const struct mps *mps) {
    if (mps->objective_name)
        return lookup_get_text(&mps->row_numbers, mps->objective_name);
    for (size_t i = 0; i < mps->row_numbers.count; i++)
        if (BUFFER_ITEMS(&mps->rows, struct mps_row)[i].type == 'N')
            return i;
    return NOT_FOUND;
}

static ds_status assemble(struct mps *mps, struct problem *problem) {
    struct reader *reader = mps->reader;
    const struct mps_row *rows = BUFFER_ITEMS(&mps->rows, struct mps_row);
    const size_t objective = find_objective(mps);
    if (mps->objective_name && objective == NOT_FOUND)
        return REFUSE(mps->error, mps->line.place, "OBJNAME names the unknown row '%.60s'",
                      mps->objective_name);
    if (!mps->column_numbers.count)
        return REFUSE(mps->error, mps->line.place, "the problem has no columns");
    *problem =
        (struct problem){.minimize = !mps->maximize, .variable_count = mps->column_numbers.count};
    /* The objective's right-hand side is minus its constant, as Clp reads it. */
    if (objective != NOT_FOUND && !isnan(rows[objective].rhs))
        problem->constant = 0 - rows[objective].rhs;
    uint32_t *numbers;
    NEW(&reader->scratch, numbers, mps->row_numbers.count, mps->error);
    NEW(reader->arena, problem->constraints, mps->row_numbers.count, mps->error);
    NEW(reader->arena, problem->variables, problem->variable_count, mps->error);
    for (size_t i = 0; i < mps->row_numbers.count; i++) {
        numbers[i] = (uint32_t)problem->constraint_count;
        if (rows[i].type != 'N' && i != objective)
            problem->constraints[problem->constraint_count++] = constraint_of(&rows[i]);
    }
    for (size_t i = 0; i < problem->variable_count; i++) {
        const struct column *column = &BUFFER_ITEMS(&mps->columns, struct column)[i];
        problem->variables[i] = column->variable;
        if (column->marked && !column->lower_given && !column->upper_given)
            problem->variables[i].upper = 1;
    }

    struct triplet *entries = BUFFER_ITEMS(&mps->entries, struct triplet);
    size_t kept = 0;
    for (size_t i = 0; i < mps->entries_seen.count; i++) {
        const struct triplet entry = entries[i];
        if (entry.row == objective)
            problem->variables[entry.column].cost = entry.value;
        else if (rows[entry.row].type != 'N')
            entries[kept++] = (struct triplet){numbers[entry.row], entry.column, entry.value};
    }
    return problem_set_matrix(reader->arena, problem, entries, kept, mps->error);
}

/* PuLP gives the sense only in a comment at the top. */
static ds_status read_commented_sense(struct mps *mps) {
    for (const char *line = mps->line.next; *line == '*' || *line == '\n'; line = next_line(line)) {
        const char *text = line + strspn(line, "* ");
        if (strncasecmp(text, "SENSE:", strlen("SENSE:")) != 0)
            continue;
        text += strlen("SENSE:");
        text += strspn(text, " ");
        char *word;
        NEED(word, arena_copy(&mps->reader->scratch, text, strcspn(text, " \t\n")), mps->error);
        TRY(read_sense(mps, word));
    }
    return DRIFTSWEEP_OK;
}

static ds_status read_lines(struct mps *mps, struct problem *problem) {
    static const char *const remarks[REMARKS] = {
        "integer variables are relaxed to continuous ones, from 0 to 1 if they have no bounds",
        "a negative upper bound with no lower bound makes the lower bound minus infinity",
        "only the first set of each section is read",
        "this bound replaces an earlier one of its column, where HiGHS would keep the earlier",
        "this sense overrules an earlier, opposite one",
    };
    TRY(read_commented_sense(mps));
    while (mps->section != ENDATA) {
        TRY(mps_next_line(&mps->line, mps->error));
        if (!mps->line.count)
            return REFUSE(mps->error, mps->line.place,
                          "the file ends without ENDATA; it may be cut short");
        TRY(read_line(mps));
    }
    TRY(assemble(mps, problem));
    for (size_t i = 0; i < REMARKS; i++)
        if (mps->remarks[i].line)
            WARN_ONCE(mps->reader, mps->remarks[i], "%s", remarks[i]);
    return DRIFTSWEEP_OK;
}

static ds_status read_as(struct reader *reader, struct mps_line line, struct problem *problem,
                         size_t *lines_read, ds_error *error) {
    struct mps mps = {.reader = reader, .error = error, .line = line};
    ds_status status = read_lines(&mps, problem);
    *lines_read = mps.line.place.line;
    buffer_free(&mps.line.text);
    buffer_free(&mps.rows);
    buffer_free(&mps.columns);
    buffer_free(&mps.entries);
    lookup_free(&mps.row_numbers);
    lookup_free(&mps.column_numbers);
    lookup_free(&mps.entries_seen);
    return status;
}

/* A file does not say which format it is in. The one that reads further has the true complaint. */
ds_status read_mps(struct reader *reader, const char *file, const char *text,
                   struct problem *problem) {
    TRY(refuse_foreign_program(file, text, reader->error));
    struct mps_line start = {.next = text, .place = {file, 0}};
    size_t as_free;
    ds_status status = read_as(reader, start, problem, &as_free, reader->error);
    if (status != DRIFTSWEEP_BAD_INPUT)
        return status;
    start.fixed = true;
    size_t as_fixed;
    ds_error complaint;
    ds_status second = read_as(reader, start, problem, &as_fixed, &complaint);
    if (second && as_fixed <= as_free)
        return status;
    if (second && reader->error)
        *reader->error = complaint;
    return second;
}
