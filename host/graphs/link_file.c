#include "graphs/link_file.h"

#include <string.h>

#include "graphs/labels.h"
#include "graphs/link_columns.h"
#include "graphs/matrix.h"
#include "input/cells.h"
#include "input/foreign.h"
#include "support/format.h"

struct link_file {
    struct table_file file;
    struct graph *graph;
    const struct link_file_keys *keys;
    struct labels labels;
    double scale;
    bool skips_self_links;
    size_t skipped;
    struct value_range available;
};

static ds_status add_link(struct link_file *links, uint32_t from, uint32_t to, double available) {
    const struct place place = links->file.table.row.place;
    if (from == to && links->skips_self_links) {
        links->skipped++;
        return DRIFTSWEEP_OK;
    }
    if (available < 0 || available > 1 + 1e-12)
        return REFUSE(
            links->file.reader->error, place,
            "available x scale must be from 0 to 1, not %s (percentages need scale: 0.01%s)",
            rounded_text(available, 12).text,
            links->keys->available ? "" : ", and other weights available: false");
    value_range_add(&links->available, available);
    return graph_add(links->graph, (struct draft_link){{from, to, DEFAULT_RELAY},
                                                       (uint32_t)place.line,
                                                       available > 1 ? 1 : available});
}

static ds_status read_label(struct link_file *links, size_t column, uint32_t *index) {
    const struct table *table = &links->file.table;
    const char *text;
    TRY(table_text(table, column, &text, links->file.reader->error));
    return labels_add(&links->labels, links->graph, text, table->row.place, index);
}

/* NetworkX starts these with two lines of its own. One that lists a single link on each line
 * reads the same as a list of links. */
static ds_status refuse_adjacency_list(struct link_file *links) {
    struct table *table = &links->file.table;
    if (*links->file.text != '#' || strncmp(next_line(links->file.text), "# GMT ", 6) != 0)
        return DRIFTSWEEP_OK;
    const bool multiline = strchr(links->file.text, '{');
    bool is_list = !multiline && table->width == 2 && !table->header.other_rows;
    for (bool found = true; found && is_list;)
        is_list = !table_next(table, &found, NULL);
    if (is_list)
        return DRIFTSWEEP_OK;
    return refuse_graph_format(links->file.path, "an adjacency list",
                               multiline ? "read_multiline_adjlist" : "read_adjlist",
                               links->file.reader->error);
}

static ds_status find_columns(struct link_file *links, struct column ends[2],
                              struct column *available) {
    const struct link_file_keys *keys = links->keys;
    struct table_file *file = &links->file;
    struct reader *reader = file->reader;
    bool is_matrix = false;
    TRY(refuse_adjacency_list(links));
    if (file->table.width < 2)
        return REFUSE_AT(reader, keys->table.file, "%s needs a column for each end of a link",
                         file->path);
    if (!keys->from && !keys->to && !keys->matrix && !is_link_header(&file->table.header.row))
        TRY(looks_like_matrix(&file->table, &is_matrix, reader->error));
    if (is_matrix)
        return REFUSE(reader->error, file->table.start.place,
                      "this looks like an adjacency matrix, not a list of links; give 'matrix: "
                      "true', or 'matrix: false' if each row is a link");
    TRY(table_file_column(file, keys->available, available));
    if (!keys->from && !keys->to)
        TRY(find_link_ends(file, *available, ends));
    TRY(table_file_column(file, keys->from, &ends[0]));
    TRY(table_file_column(file, keys->to, &ends[1]));
    if (ends[0].index == ends[1].index || ends[0].attribute || ends[1].attribute)
        return REFUSE_AT(reader, keys->table.file,
                         "%s needs a column for each end of a link; check 'from' and 'to'",
                         file->path);
    if (keys->scale && !keys->available)
        return REFUSE_AT(reader, keys->scale, "'scale' multiplies 'available', which is not given");
    return DRIFTSWEEP_OK;
}

static ds_status read_list_row(struct link_file *links, const struct column ends[2],
                               struct column available) {
    struct table *table = &links->file.table;
    ds_error *error = links->file.reader->error;
    if (table->width > 3 && *row_cell(&table->row, table->width - 1) == '{' && !links->keys->from)
        return REFUSE(error, table->row.place,
                      "more than two cells stand before the attributes; if labels hold spaces, "
                      "write the file with delimiter=\",\", and otherwise give 'from' and 'to'");
    uint32_t from;
    uint32_t to;
    double chance = 1;
    TRY(read_label(links, ends[0].index, &from));
    TRY(read_label(links, ends[1].index, &to));
    if (available.index != NOT_FOUND)
        TRY(table_number(table, available, &chance, error));
    return add_link(links, from, to, chance * links->scale);
}

static ds_status read_list(struct link_file *links) {
    struct table_file *file = &links->file;
    struct column ends[2] = {{0, NULL}, {1, NULL}};
    struct column available = NO_COLUMN;
    TRY(find_columns(links, ends, &available));
    for (bool found = true; found;) {
        TRY(table_next(&file->table, &found, file->reader->error));
        if (found)
            TRY(read_list_row(links, ends, available));
    }
    table_file_note(file, "from", ends[0], NULL);
    table_file_note(file, "to", ends[1], NULL);
    if (available.index != NOT_FOUND && links->available.count)
        table_file_note(file, "available x scale", available, &links->available);
    return DRIFTSWEEP_OK;
}

/* With no labels, the rows and columns are devices 1, 2 and so on. */
static ds_status label_columns(struct link_file *links, const struct matrix_frame *frame) {
    struct table *table = &links->file.table;
    const struct row *above = table->header.in_comment ? NULL : &table->header.row;
    if (frame->labels_above) {
        TRY(rows_next(&table->start, &table->row, links->file.reader->error));
        table_rewind(table);
        above = &table->row;
    }
    const bool labelled = above && above->count;
    for (uint32_t i = 0; i < frame->size && (labelled || !frame->labels_left); i++) {
        const struct number_text number = exact_text(i + 1);
        const struct place place = labelled ? above->place : table->start.place;
        const char *label = labelled ? row_cell(above, i + frame->labels_left) : number.text;
        uint32_t index;
        TRY(labels_add(&links->labels, links->graph, label, place, &index));
        if (index != i)
            return REFUSE(links->file.reader->error, place, "node '%.60s' is repeated", label);
    }
    return DRIFTSWEEP_OK;
}

static ds_status read_matrix_row(struct link_file *links, const struct matrix_frame *frame,
                                 bool weighted, uint32_t index) {
    struct table *table = &links->file.table;
    ds_error *error = links->file.reader->error;
    uint32_t from = index;
    if (frame->labels_left)
        TRY(read_label(links, 0, &from));
    if (from != index)
        return REFUSE(
            error, table->row.place,
            "a matrix's rows must have its columns' labels, each once and in their order");
    for (uint32_t to = 0; to < frame->size; to++) {
        const struct column column = {to + frame->labels_left, NULL};
        double entry = 0;
        if (to != from || cell_kind_of(row_cell(&table->row, column.index)) != CELL_MISSING)
            TRY(table_number(table, column, &entry, error));
        if (entry != 0)
            TRY(add_link(links, from, to, weighted ? entry * links->scale : 1));
    }
    return DRIFTSWEEP_OK;
}

static ds_status read_matrix(struct link_file *links) {
    const struct link_file_keys *keys = links->keys;
    struct table_file *file = &links->file;
    struct reader *reader = file->reader;
    bool weighted = true;
    struct matrix_frame frame;
    if (keys->from || keys->to)
        return REFUSE_AT(reader, keys->matrix, "a matrix has no 'from' or 'to'");
    TRY(read_flag(reader, keys->available, "with a matrix, available", &weighted));
    TRY(matrix_find_frame(&file->table, &frame, reader->error));
    if (!frame.size)
        return REFUSE(reader->error, file->table.start.place,
                      "a matrix must be square, but this has %zu rows of %zu cells",
                      file->table.header.data_rows, file->table.width);
    TRY(label_columns(links, &frame));
    bool found = true;
    for (uint32_t index = 0; found; index++) {
        TRY(table_next(&file->table, &found, reader->error));
        if (found)
            TRY(read_matrix_row(links, &frame, weighted, index));
    }
    file->table.header.guess = NO_GUESS;
    buffer_format(&file->columns, "\n  a matrix of %zu nodes, with a row for each sender",
                  frame.size);
    if (links->available.count)
        table_file_note(file, "available x scale", NO_COLUMN, &links->available);
    return DRIFTSWEEP_OK;
}

static ds_status number_devices(struct link_file *links) {
    struct graph *graph = links->graph;
    uint32_t *devices;
    TRY(labels_number(&links->labels, graph, &devices));
    for (size_t i = 0; i < BUFFER_COUNT(&graph->links, struct draft_link); i++) {
        struct link *link = &BUFFER_ITEMS(&graph->links, struct draft_link)[i].link;
        *link = (struct link){devices[link->from], devices[link->to], link->channel};
    }
    return DRIFTSWEEP_OK;
}

/* Tools write each edge of an undirected graph once, and the file does not say that it is one. */
static ds_status settle_directions(struct link_file *links) {
    struct graph *graph = links->graph;
    const size_t count = BUFFER_COUNT(&graph->links, struct draft_link);
    bool both_ways = false;
    TRY(read_flag(graph->reader, links->keys->both_ways, "both_ways", &both_ways));
    const ds_status status = graph_sort(graph);
    if (status && links->file.table.header.guess == GUESSED_DATA)
        table_file_warn_of_guess(&links->file);
    TRY(status);
    const size_t returned = graph_count_returned(graph);
    if (returned < count || links->file.table.header.guess != GUESSED_DATA)
        table_file_warn_of_guess(&links->file);
    if (count && !returned && !links->keys->both_ways)
        WARN_ONCE(graph->reader, IN_FILE(graph->file),
                  "every link here goes one way only; give 'both_ways: true' if the graph is "
                  "undirected, or 'both_ways: false' if it is not");
    if (both_ways)
        TRY(graph_add_returns(graph));
    buffer_format(&links->file.columns, "\n  %zu links%s among %u devices",
                  BUFFER_COUNT(&graph->links, struct draft_link), both_ways ? ", both ways," : "",
                  graph->device_count);
    if (links->skipped)
        buffer_format(&links->file.columns, "; self-links skipped: %zu", links->skipped);
    return DRIFTSWEEP_OK;
}

static ds_status read_links_in(struct link_file *links) {
    const struct link_file_keys *keys = links->keys;
    struct reader *reader = links->graph->reader;
    bool is_matrix = false;
    TRY(read_flag(reader, keys->matrix, "matrix", &is_matrix));
    TRY(read_flag(reader, keys->skip_self_links, "skip_self_links", &links->skips_self_links));
    TRY(read_real(reader, keys->scale, "scale", 0, 1e300, &links->scale));
    /* A matrix's frame shows whether it has a header. */
    const struct header_hints hints = {.choice = is_matrix ? HEADER_ABSENT : HEADER_UNKNOWN,
                                       .has_labels = true,
                                       .is_usual = is_link_header};
    const struct node *const asked[] = {keys->from, keys->to, keys->available};
    TRY(table_file_open(&links->file, reader, keys->table, hints, asked,
                        is_matrix ? 0 : COUNT_OF(asked)));
    links->graph->file = links->file.path;
    TRY(is_matrix ? read_matrix(links) : read_list(links));
    TRY(number_devices(links));
    return settle_directions(links);
}

ds_status read_link_file(struct graph *graph, const struct link_file_keys *keys) {
    struct link_file links = {.graph = graph, .keys = keys, .scale = 1};
    const ds_status status = table_file_close(&links.file, read_links_in(&links));
    labels_free(&links.labels);
    return status;
}
