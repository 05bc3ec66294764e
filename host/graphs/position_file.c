#include "graphs/position_file.h"

#include <string.h>

#include "graphs/labels.h"
#include "input/cells.h"
#include "input/names.h"
#include "support/format.h"

enum { AXES = 3 };
static const char *const column_keys[POSITION_COLUMNS] = {"id", "x", "y", "z"};

struct position_file {
    struct table_file file;
    struct graph *graph;
    const struct position_file_keys *keys;
    struct column columns[POSITION_COLUMNS];
    struct labels labels;
    struct buffer coordinates; /* double[node][AXES] */
    struct value_range ranges[AXES];
};

static size_t find_named(const struct row *header, enum position_column wanted) {
    static const char *const names[POSITION_COLUMNS][6] = {
        {"id", "node", "name", "label", "device", NULL}, {"x", NULL}, {"y", NULL}, {"z", NULL}};
    static const char *const fillers[] = {"pos", "position", "coord",  "coordinate",
                                          "loc", "location", "m",      "km",
                                          "cm",  "metres",   "meters", NULL};
    for (size_t column = 0; column < header->filled; column++)
        if (name_index(row_cell(header, column), names[wanted]) != NOT_FOUND)
            return column;
    for (size_t column = 0; column < header->filled; column++)
        if (has_stem(row_cell(header, column), names[wanted],
                     wanted == POSITION_ID ? node_words : fillers))
            return column;
    return NOT_FOUND;
}

static bool is_position_header(const struct row *row) {
    return find_named(row, POSITION_X) != NOT_FOUND && find_named(row, POSITION_Y) != NOT_FOUND;
}

struct column_census {
    bool has_words;
    bool has_fractions;
    bool counts; /* up by one from row to row */
    bool varies;
};

static ds_status take_census(struct position_file *positions, size_t column,
                             struct column_census *census) {
    struct table *table = &positions->file.table;
    *census = (struct column_census){.counts = true};
    double previous = 0;
    for (;;) {
        bool found;
        TRY(table_next(table, &found, positions->file.reader->error));
        if (!found)
            return DRIFTSWEEP_OK;
        const char *cell = row_cell(&table->row, column);
        struct number number = {0};
        census->has_words |= !number_parse(cell, strchr(cell, ',') ? ',' : '.', &number) ||
                             (strpbrk(cell, "dDeE") && !strpbrk(cell, "+-."));
        census->has_fractions |= !number.is_whole;
        census->counts &= table->rows_read == 1 || number.value == previous + 1;
        census->varies |= table->rows_read > 1 && number.value != previous;
        previous = number.value;
    }
}

static ds_status ask_for_columns(const struct position_file *positions, const char *ambiguity) {
    return REFUSE(positions->file.reader->error, positions->file.table.start.place,
                  "%s; give the columns 'id', 'x', 'y' and 'z', by name or by number from 1, with "
                  "'none' for an id or z that is not there",
                  ambiguity);
}

static void take_in_order(struct position_file *positions, size_t id, size_t x, bool has_z) {
    positions->columns[POSITION_ID].index = id;
    positions->columns[POSITION_X].index = x;
    positions->columns[POSITION_Y].index = x + 1;
    positions->columns[POSITION_Z].index = has_z ? x + 2 : NOT_FOUND;
}

/* Rows are "id x y", unless that cannot be: then "x y" or "x y z". */
static ds_status guess_columns(struct position_file *positions) {
    const struct table *table = &positions->file.table;
    const size_t first = table_has_index(table) ? 1 : 0;
    const size_t index = first ? 0 : NOT_FOUND;
    const size_t count = table->width - first;
    struct column_census censuses[4] = {0};
    const size_t named_id = find_named(&table->header.row, POSITION_ID);
    if (count < 2 || (count == 2 && named_id == first))
        return REFUSE(positions->file.reader->error, table->start.place,
                      "a positions file needs rows of: id x y");
    for (size_t i = 0; i < count && i < COUNT_OF(censuses); i++)
        TRY(take_census(positions, first + i, &censuses[i]));
    const bool is_coordinate = censuses[0].has_fractions && !censuses[0].has_words;
    const bool may_be_z = count > 3 && !censuses[3].has_words && censuses[3].varies;
    if (count == 2 || (count == 3 && is_coordinate))
        take_in_order(positions, index, first, count == 3);
    else if (is_coordinate || (may_be_z && !positions->keys->columns[POSITION_Z]))
        return ask_for_columns(positions, "these rows could be read in several ways");
    else
        take_in_order(positions, first, first + 1, false);
    if (count > 3 && censuses[1].has_words)
        return ask_for_columns(positions, "the second column holds words");
    const bool all_whole =
        !is_coordinate && !censuses[1].has_fractions && !censuses[2].has_fractions;
    if (count == 3 && all_whole && !censuses[0].has_words && !censuses[0].counts &&
        named_id != first && !positions->keys->columns[POSITION_ID])
        WARN_ONCE(positions->file.reader, table->start.place,
                  "these rows are read as: id x y. Give 'id: %zu' if so, and 'id: none' with 'x', "
                  "'y' and 'z' if all are coordinates",
                  first + 1);
    return DRIFTSWEEP_OK;
}

static bool is_coordinate_column(const struct position_file *positions, size_t column) {
    for (size_t i = POSITION_X; i < POSITION_COLUMNS; i++)
        if (positions->columns[i].index == column)
            return true;
    return false;
}

/* The first column that is no coordinate, passing over an index if another comes before x. */
static ds_status find_id(struct position_file *positions) {
    const struct table *table = &positions->file.table;
    size_t id = table_has_index(table) && !is_coordinate_column(positions, 1) ? 1 : 0;
    while (is_coordinate_column(positions, id))
        id++;
    struct column_census census = {0};
    if (id < table->width)
        TRY(take_census(positions, id, &census));
    const bool is_measure = census.has_fractions && !census.has_words && id > 0;
    positions->columns[POSITION_ID].index = id < table->width && !is_measure ? id : NOT_FOUND;
    return DRIFTSWEEP_OK;
}

static ds_status take_given(struct position_file *positions) {
    static const char *const nothing[] = {"none", "false", NULL};
    for (size_t i = 0; i < POSITION_COLUMNS; i++) {
        const struct node *node = positions->keys->columns[i];
        const bool optional = i == POSITION_ID || i == POSITION_Z;
        if (node && optional && name_index(node->text, nothing) != NOT_FOUND)
            positions->columns[i] = NO_COLUMN;
        else
            TRY(table_file_column(&positions->file, node, &positions->columns[i]));
    }
    return DRIFTSWEEP_OK;
}

static void warn_of_heights(const struct position_file *positions) {
    static const char *const heights[] = {"height", "alt", "altitude", "elevation", NULL};
    static const char *const units[] = {"m", NULL};
    const struct row *header = &positions->file.table.header.row;
    for (size_t column = 0; column < header->filled; column++)
        if (has_stem(row_cell(header, column), heights, units))
            WARN_ONCE(positions->file.reader, header->place,
                      "distances leave out column '%.60s'; give it as 'z', or give 'z: none'",
                      row_cell(header, column));
}

static ds_status find_columns(struct position_file *positions) {
    struct column *columns = positions->columns;
    const struct node *const *given = positions->keys->columns;
    for (size_t i = 0; i < POSITION_COLUMNS; i++)
        columns[i] = (struct column){find_named(&positions->file.table.header.row, i), NULL};
    TRY(take_given(positions));
    if (columns[POSITION_X].index != NOT_FOUND && columns[POSITION_Y].index != NOT_FOUND) {
        if (columns[POSITION_ID].index == NOT_FOUND && !given[POSITION_ID])
            TRY(find_id(positions));
    } else if (given[POSITION_X] || given[POSITION_Y]) {
        return ask_for_columns(positions, "'x' and 'y' go together");
    } else {
        TRY(guess_columns(positions));
        TRY(take_given(positions));
    }
    for (size_t i = 0; i < POSITION_COLUMNS; i++)
        for (size_t earlier = 0; earlier < i; earlier++)
            if (columns[i].index != NOT_FOUND && columns[i].index == columns[earlier].index)
                return ask_for_columns(positions, "one column would have two uses");
    if (columns[POSITION_Z].index == NOT_FOUND && !given[POSITION_Z])
        warn_of_heights(positions);
    return DRIFTSWEEP_OK;
}

static ds_status read_row(struct position_file *positions) {
    struct table *table = &positions->file.table;
    ds_error *error = positions->file.reader->error;
    const struct number_text number = exact_text((double)table->rows_read);
    const char *label = number.text;
    uint32_t index;
    if (positions->columns[POSITION_ID].index != NOT_FOUND)
        TRY(table_text(table, positions->columns[POSITION_ID].index, &label, error));
    TRY(labels_add(&positions->labels, positions->graph, label, table->row.place, &index));
    if (index + 1 < table->rows_read)
        return REFUSE(error, table->row.place,
                      "node '%.60s' is repeated (if rows have no id, give 'id: none', 'x' and 'y')",
                      label);
    double position[AXES] = {0};
    for (size_t axis = 0; axis < AXES; axis++) {
        if (positions->columns[POSITION_X + axis].index != NOT_FOUND)
            TRY(table_number(table, positions->columns[POSITION_X + axis], &position[axis], error));
        value_range_add(&positions->ranges[axis], position[axis]);
    }
    BUFFER_ADD(&positions->coordinates, position);
    return buffer_check(&positions->coordinates, error);
}

static ds_status place_devices(struct position_file *positions) {
    struct graph *graph = positions->graph;
    struct reader *reader = graph->reader;
    const size_t count = positions->labels.known.count;
    if (graph->device_count && graph->device_count != count)
        return REFUSE_AT(reader, positions->keys->table.file,
                         "devices is %u, but %s places %zu nodes; leave 'devices' out",
                         graph->device_count, graph->file, count);
    uint32_t *devices;
    double *plane;
    double *heights;
    TRY(labels_number(&positions->labels, graph, &devices));
    NEW(reader->arena, plane, 2 * count, reader->error);
    NEW(&reader->scratch, heights, count, reader->error);
    for (size_t i = 0; i < count; i++) {
        const double *position = BUFFER_ITEMS(&positions->coordinates, double) + i * AXES;
        memcpy(plane + 2 * (size_t)devices[i], position, 2 * sizeof *position);
        heights[devices[i]] = position[2];
    }
    graph->positions = plane;
    graph->heights = heights;
    return DRIFTSWEEP_OK;
}

static ds_status read_positions(struct position_file *positions) {
    struct table_file *file = &positions->file;
    struct reader *reader = positions->graph->reader;
    const struct header_hints hints = {.has_labels = true, .is_usual = is_position_header};
    TRY(table_file_open(file, reader, positions->keys->table, hints, positions->keys->columns,
                        POSITION_COLUMNS));
    positions->graph->file = file->path;
    TRY(find_columns(positions));
    for (bool found = true; found;) {
        TRY(table_next(&file->table, &found, reader->error));
        if (found)
            TRY(read_row(positions));
    }
    table_file_warn_of_guess(file);
    for (size_t i = 0; i < POSITION_COLUMNS; i++)
        if (positions->columns[i].index != NOT_FOUND)
            table_file_note(file, column_keys[i], positions->columns[i],
                            i == POSITION_ID ? NULL : &positions->ranges[i - POSITION_X]);
    return place_devices(positions);
}

ds_status read_position_file(struct graph *graph, const struct position_file_keys *keys) {
    struct position_file positions = {.graph = graph, .keys = keys};
    const ds_status status = table_file_close(&positions.file, read_positions(&positions));
    labels_free(&positions.labels);
    buffer_free(&positions.coordinates);
    return status;
}
