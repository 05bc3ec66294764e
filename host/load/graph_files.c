#include "load/graph_files.h"

#include "input/table.h"
#include "load/labels.h"
#include "support/format.h"

/* What reading either kind of file holds until it ends. */
struct graph_file {
    struct graph *graph;
    struct table table;
    struct labels labels;
    struct buffer coordinates;
};

static ds_status open_file(struct graph_file *file, const struct node *node) {
    struct input_file input;
    const char *text;
    TRY(read_file(file->graph->reader, node, &input, &text));
    file->graph->file = input.path;
    return table_open(&file->table, input.path, text, file->graph->reader->error);
}

static ds_status close_file(struct graph_file *file, ds_status status) {
    table_close(&file->table);
    labels_free(&file->labels);
    buffer_free(&file->coordinates);
    return status;
}

static ds_status find_column(struct graph_file *file, const struct node *node, size_t *column) {
    struct reader *reader = file->graph->reader;
    const char *name = "";
    TRY(read_text(reader, node, "a column", &name));
    return node ? table_column(&file->table, name, node->place, column, reader->error)
                : DRIFTSWEEP_OK;
}

static ds_status read_label(struct graph_file *file, size_t column, uint32_t *index) {
    const char *text;
    TRY(table_text(&file->table, column, &text, file->graph->reader->error));
    return labels_add(&file->labels, file->graph, text, file->table.row.place, index);
}

struct link_columns {
    size_t from;
    size_t to;
    size_t available;
    double scale;
};

static ds_status find_link_columns(struct graph_file *file, const struct link_file_nodes *nodes,
                                   struct link_columns *columns) {
    static const char *const senders[] = {"from",        "src",   "source", "sender", "tx",
                                          "transmitter", "node1", "node_1", "node_a", NULL};
    static const char *const receivers[] = {"to",     "dst",    "dest",     "destination",
                                            "target", "sink",   "receiver", "rx",
                                            "node2",  "node_2", "node_b",   NULL};
    struct reader *reader = file->graph->reader;
    *columns = (struct link_columns){0, 1, NOT_FOUND, 1};
    if (file->table.all_text && !file->table.header_count)
        TRY(table_expect_header(&file->table, senders, reader->error));
    const size_t named[] = {table_find_column(&file->table, senders),
                            table_find_column(&file->table, receivers)};
    /* A header that plainly names both ends outranks their order. */
    if (!nodes->from && !nodes->to && named[0] != NOT_FOUND && named[1] != NOT_FOUND) {
        columns->from = named[0];
        columns->to = named[1];
    }
    TRY(find_column(file, nodes->from, &columns->from));
    TRY(find_column(file, nodes->to, &columns->to));
    TRY(find_column(file, nodes->available, &columns->available));
    TRY(read_real(reader, nodes->scale, "scale", 0, 1e300, &columns->scale));
    if (nodes->scale && !nodes->available)
        return REFUSE_AT(reader, nodes->scale,
                         "'scale' multiplies 'available', which is not given");
    if (file->table.width < 2 || columns->from == columns->to)
        return REFUSE_AT(reader, nodes->file, "%s needs a column for each end of a link",
                         file->graph->file);
    return DRIFTSWEEP_OK;
}

static ds_status read_link_row(struct graph_file *file, const struct link_columns *columns) {
    ds_error *error = file->graph->reader->error;
    const struct place place = file->table.row.place;
    struct draft_link draft = {{.channel = DEFAULT_RELAY}, (uint32_t)place.line, 1};
    TRY(read_label(file, columns->from, &draft.link.from));
    TRY(read_label(file, columns->to, &draft.link.to));
    if (columns->available != NOT_FOUND) {
        TRY(table_number(&file->table, columns->available, &draft.available, error));
        draft.available *= columns->scale;
    }
    if (draft.available < 0 || draft.available > 1 + 1e-12)
        return REFUSE(
            error, place,
            "available x scale must be from 0 to 1, not %s (percentages need scale: 0.01)",
            rounded_text(draft.available, 12).text);
    draft.available = draft.available > 1 ? 1 : draft.available;
    return graph_add(file->graph, draft);
}

/* Without numbers to go by, a first row whose words never come again may be a header. */
static void doubt_first_row(const struct graph_file *file) {
    const struct draft_link *links = BUFFER_ITEMS(&file->graph->links, struct draft_link);
    const size_t count = BUFFER_COUNT(&file->graph->links, struct draft_link);
    if (!file->table.all_text || file->table.header_count || count < 2)
        return;
    for (size_t i = 1; i < count; i++)
        if (links[i].link.from < 2 || links[i].link.to < 2)
            return;
    WARN_ONCE(
        file->graph->reader, ((struct place){file->graph->file, links[0].line}),
        "this row is read as a link; if it is a header, name its columns with 'from' and 'to'");
}

static ds_status read_link_rows(struct graph_file *file, const struct link_file_nodes *nodes) {
    struct graph *graph = file->graph;
    struct link_columns columns;
    TRY(open_file(file, nodes->file));
    TRY(find_link_columns(file, nodes, &columns));
    for (bool found = true; found;) {
        TRY(table_next(&file->table, &found, graph->reader->error));
        if (found)
            TRY(read_link_row(file, &columns));
    }
    doubt_first_row(file);
    uint32_t *devices;
    TRY(labels_number(&file->labels, graph, &devices));
    for (size_t i = 0; i < BUFFER_COUNT(&graph->links, struct draft_link); i++) {
        struct link *link = &BUFFER_ITEMS(&graph->links, struct draft_link)[i].link;
        *link = (struct link){devices[link->from], devices[link->to], link->channel};
    }
    return DRIFTSWEEP_OK;
}

ds_status read_link_file(struct graph *graph, const struct link_file_nodes *nodes) {
    struct graph_file file = {.graph = graph};
    return close_file(&file, read_link_rows(&file, nodes));
}

/* The columns are id, x and y, unless a header puts x and y elsewhere. */
static void find_position_columns(const struct table *table, size_t columns[3]) {
    static const char *const names[3][4] = {{"id", "node", "name", NULL}, {"x", NULL}, {"y", NULL}};
    for (size_t i = 0; i < 3; i++)
        columns[i] = table_find_column(table, names[i]);
    if (columns[1] == NOT_FOUND || columns[2] == NOT_FOUND) {
        columns[0] = 0;
        columns[1] = 1;
        columns[2] = 2;
    }
    for (size_t i = 0; columns[0] == NOT_FOUND; i++)
        if (i != columns[1] && i != columns[2])
            columns[0] = i;
}

static ds_status read_position_row(struct graph_file *file, const size_t columns[3]) {
    ds_error *error = file->graph->reader->error;
    uint32_t index;
    double position[2];
    TRY(read_label(file, columns[0], &index));
    if (index < file->coordinates.size / sizeof position)
        return REFUSE(error, file->table.row.place, "node '%.60s' is repeated",
                      row_cell(&file->table.row, columns[0]));
    TRY(table_number(&file->table, columns[1], &position[0], error));
    TRY(table_number(&file->table, columns[2], &position[1], error));
    BUFFER_ADD(&file->coordinates, position);
    return buffer_check(&file->coordinates, error);
}

static ds_status read_positions(struct graph_file *file, const struct node *node) {
    struct graph *graph = file->graph;
    ds_error *error = graph->reader->error;
    TRY(open_file(file, node));
    if (file->table.width < 3)
        return REFUSE(error, file->table.cursor.place, "a positions file needs rows of: id x y");
    size_t columns[3];
    find_position_columns(&file->table, columns);
    for (bool found = true; found;) {
        TRY(table_next(&file->table, &found, error));
        if (found)
            TRY(read_position_row(file, columns));
    }
    const size_t count = file->labels.known.count;
    if (graph->device_count && graph->device_count != count)
        return REFUSE(error, node->place,
                      "devices is %u, but %s places %zu nodes; leave 'devices' out",
                      graph->device_count, graph->file, count);
    uint32_t *devices;
    double *positions;
    TRY(labels_number(&file->labels, graph, &devices));
    NEW(graph->reader->arena, positions, 2 * count, error);
    for (size_t i = 0; i < 2 * count; i++)
        positions[2 * (size_t)devices[i / 2] + i % 2] = BUFFER_ITEMS(&file->coordinates, double)[i];
    graph->positions = positions;
    return DRIFTSWEEP_OK;
}

ds_status read_position_file(struct graph *graph, const struct node *file_node) {
    struct graph_file file = {.graph = graph};
    return close_file(&file, read_positions(&file, file_node));
}
