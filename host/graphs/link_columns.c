#include "graphs/link_columns.h"

#include <string.h>

#include "graphs/labels.h"
#include "input/cells.h"
#include "support/integers.h"

static const char *const end_names[2][15] = {
    {"from", "src", "source", "sender", "tx", "transmitter", "origin", "node1", "nodea", "id1", "u",
     "i", "row", NULL},
    {"to", "dst", "dest", "destination", "target", "sink", "receiver", "rx", "node2", "nodeb",
     "id2", "v", "j", "col", NULL}};
static const char *const no_fillers[] = {NULL};

/* A bare name, such as "src", outranks one such as "src_name". Gives NOT_FOUND for none, and sets
 * `*several` if the best is not alone. */
static size_t find_end(const struct row *header, size_t end, bool *several) {
    size_t found = NOT_FOUND;
    for (int pass = 0; pass < 2 && found == NOT_FOUND; pass++) {
        for (size_t column = 0; column < header->filled; column++) {
            if (!has_stem(row_cell(header, column), end_names[end], pass ? node_words : no_fillers))
                continue;
            *several |= found != NOT_FOUND && pass;
            found = smaller(found, column);
        }
    }
    return found;
}

bool is_link_header(const struct row *row) {
    bool several = false;
    return find_end(row, 0, &several) != NOT_FOUND && find_end(row, 1, &several) != NOT_FOUND;
}

/* What three neighbouring columns hold. */
struct census {
    struct lookup seen[3];
    bool has_fractions[3];
    bool has_words[3];
    bool first_ascends;
    bool second_equals_third; /* in some row */
    bool all_whole;           /* in every column of the table */
    double first_value;
};

static ds_status count_row(const struct table *table, size_t first, struct census *census,
                           ds_error *error) {
    struct label labels[3];
    for (size_t i = 0; i < 3; i++) {
        label_parse(row_cell(&table->row, first + i), &labels[i]);
        census->has_words[i] |= !labels[i].is_number;
        census->has_fractions[i] |= labels[i].is_number && !labels[i].number.is_whole;
        TRY(lookup_put_text(&census->seen[i], label_text(&labels[i]), 0, error));
    }
    census->second_equals_third |= strcmp(label_text(&labels[1]), label_text(&labels[2])) == 0;
    census->first_ascends &= labels[0].is_number && labels[0].number.value > census->first_value;
    census->first_value = labels[0].number.value;
    for (size_t column = first; census->all_whole && column < table->width; column++) {
        label_parse(row_cell(&table->row, column), &labels[0]);
        census->all_whole = !labels[0].is_number || labels[0].number.is_whole;
    }
    return DRIFTSWEEP_OK;
}

/* Whether any cell of one column is also in another. */
static ds_status overlaps(struct table *table, size_t column, const struct lookup *other,
                          bool *overlap, ds_error *error) {
    *overlap = false;
    for (bool found = true; found && !*overlap;) {
        struct label label;
        TRY(table_next(table, &found, error));
        label_parse(row_cell(&table->row, column), &label);
        *overlap = found && lookup_get_text(other, label_text(&label)) != NOT_FOUND;
    }
    table_rewind(table);
    return DRIFTSWEEP_OK;
}

/* The first column may only number the rows, as pandas' index does when there is no header. */
static ds_status could_be_numbering(struct table *table, size_t first, const struct census *census,
                                    bool *could, ds_error *error) {
    const size_t rows = table->header.data_rows;
    const bool one_weight = census->seen[2].count == 1 && census->second_equals_third;
    *could = false;
    if (census->has_fractions[2] || census->has_words[1] != census->has_words[2] || one_weight ||
        census->seen[0].count < rows || *row_cell(&table->row, first + 2) == '{')
        return DRIFTSWEEP_OK;
    bool second_in_first;
    bool third_in_first;
    bool third_in_second;
    TRY(overlaps(table, first + 1, &census->seen[0], &second_in_first, error));
    TRY(overlaps(table, first + 2, &census->seen[0], &third_in_first, error));
    TRY(overlaps(table, first + 2, &census->seen[1], &third_in_second, error));
    if (census->first_ascends && (rows > 1 || census->first_value == 0))
        *could = !second_in_first || third_in_first || third_in_second;
    else
        *could = !second_in_first && third_in_second;
    return DRIFTSWEEP_OK;
}

static ds_status find_other_reading(struct table *table, size_t first, bool third_is_value,
                                    struct census *census, const char **reading, ds_error *error) {
    for (bool found = true; found;) {
        TRY(table_next(table, &found, error));
        if (found)
            TRY(count_row(table, first, census, error));
    }
    bool found;
    bool numbering = false;
    TRY(table_next(table, &found, error));
    table_rewind(table);
    if (census->has_fractions[0] || census->has_fractions[1])
        *reading = "its first two columns have fractions, which are unlikely as nodes";
    else if (table->header.data_rows == 2 && table->width - first > 3 && census->all_whole)
        *reading = "each of its columns could be a link, and then it must be transposed";
    else if (!third_is_value)
        TRY(could_be_numbering(table, first, census, &numbering, error));
    if (numbering)
        *reading = "its first column could be the senders, or only number the links";
    return DRIFTSWEEP_OK;
}

static ds_status question_order(struct table *table, size_t first, struct column available,
                                const char **ambiguity, ds_error *error) {
    static const char *const values[] = {"weight", "cost", "capacity", "distance", "length", "rate",
                                         "pdr",    "prr",  "hops",     "delay",    "w",      NULL};
    static const char *const counters[] = {"link", "edge", "index", "arc", NULL};
    if (has_stem(table_heading(table, first), counters, node_words)) {
        *ambiguity = "its first column seems to number the links";
        return DRIFTSWEEP_OK;
    }
    struct census census = {.first_ascends = true, .all_whole = true, .first_value = -1};
    const bool third_is_value = available.index == first + 2 ||
                                has_stem(table_heading(table, first + 2), values, no_fillers);
    const ds_status status =
        find_other_reading(table, first, third_is_value, &census, ambiguity, error);
    for (size_t i = 0; i < COUNT_OF(census.seen); i++)
        lookup_free(&census.seen[i]);
    return status;
}

ds_status find_link_ends(struct table_file *file, struct column available, struct column ends[2]) {
    struct table *table = &file->table;
    bool several = false;
    const size_t named[] = {find_end(&table->header.row, 0, &several),
                            find_end(&table->header.row, 1, &several)};
    const bool both_named = named[0] != NOT_FOUND && named[1] != NOT_FOUND;
    const size_t first = table_has_index(table) ? 1 : 0;
    const char *ambiguity = NULL;
    for (size_t end = 0; end < 2; end++) {
        ends[end] = (struct column){both_named ? named[end] : first + end, NULL};
        if (named[end] != NOT_FOUND && named[end] != ends[end].index && !table->header.in_comment)
            ambiguity = "its header names only one end of a link";
        if (ends[end].index == available.index)
            ambiguity = "'available' is one of its first two columns";
    }
    if (several)
        ambiguity = "its header names an end of a link twice";
    if (first && table->width < 3)
        ambiguity = "its first column is an index";
    if (!ambiguity && !both_named && table->width > first + 2)
        TRY(question_order(table, first, available, &ambiguity, file->reader->error));
    if (ambiguity)
        return REFUSE(file->reader->error, table->start.place,
                      "which columns are a link's ends? Give 'from' and 'to', by name or by number "
                      "from 1: %s",
                      ambiguity);
    return DRIFTSWEEP_OK;
}
