/* A parameter from a file: a column, a matrix, or an array that NumPy saved. */
#include <strings.h>

#include "input/npy.h"
#include "kinds/model/arguments.h"
#include "spec/input_files.h"
#include "spec/table_file.h"

enum { FILE_NAME, COLUMN, SEPARATOR, HEADER, MATRIX, KEYS };

/* Reads `width` columns from `first`. */
static ds_status read_rows(struct table_file *file, struct column first, size_t width,
                           struct buffer *values) {
    struct reader *reader = file->reader;
    struct value_range range = {0};
    for (;;) {
        bool found;
        TRY(table_next(&file->table, &found, reader->error));
        if (!found)
            break;
        for (struct column column = first; column.index < first.index + width; column.index++) {
            double value;
            TRY(table_number(&file->table, column, &value, reader->error));
            if (range.count == MOST_INPUT_CELLS)
                return REFUSE(reader->error, file->table.row.place,
                              "a parameter has more than the limit of %d numbers",
                              MOST_INPUT_CELLS);
            value_range_add(&range, value);
            BUFFER_ADD(values, value);
        }
    }
    table_file_warn_of_guess(file);
    if (file->table.gaps && file->table.gaps + 1 < range.count / width)
        WARN_ONCE(reader, file->table.first_gap,
                  "empty rows are passed over, so the rows after them move up; if they are missing "
                  "values, fill them in");
    table_file_note(file, "values", width == 1 ? first : NO_COLUMN, &range);
    return DRIFTSWEEP_OK;
}

static ds_status read_cells(struct table_file *file, struct reader *reader,
                            const struct node *const *fields, struct buffer *values,
                            struct shape *shape) {
    bool is_matrix = false;
    TRY(read_flag(reader, fields[MATRIX], "matrix", &is_matrix));
    if (is_matrix && fields[COLUMN])
        return REFUSE_AT(reader, fields[COLUMN],
                         "a matrix has every column, so leave 'column' out");
    TRY(table_file_open(file, reader,
                        (struct table_keys){fields[FILE_NAME], fields[SEPARATOR], fields[HEADER]},
                        (struct header_hints){0}, &fields[COLUMN], 1));
    struct column column = {table_has_index(&file->table), NULL};
    const size_t width =
        is_matrix && file->table.width > column.index ? file->table.width - column.index : 1;
    if (!is_matrix && !fields[COLUMN] && file->table.width > column.index + 1)
        return REFUSE_AT(reader, fields[FILE_NAME],
                         "%s has %zu columns: pick one with 'column', by name or by number from 1, "
                         "or take all with 'matrix: true'",
                         file->path, file->table.width);
    TRY(table_file_column(file, fields[COLUMN], &column));
    TRY(read_rows(file, column, width, values));
    *shape = (struct shape){1, {(uint32_t)(BUFFER_COUNT(values, double) / width)}};
    if (is_matrix)
        shape->sizes[shape->rank++] = (uint32_t)width;
    return DRIFTSWEEP_OK;
}

static ds_status read_table(struct reader *reader, const struct node *const *fields,
                            struct input *input) {
    struct buffer values = {0};
    struct table_file file = {0};
    ds_status status = read_cells(&file, reader, fields, &values, &input->shape);
    input->was_whole = input->is_whole_float = file.table.has_floats;
    input->element = WHOLES;
    status = table_file_close(&file, status);
    NEED(input->values, buffer_finish(&values, reader->arena), reader->error);
    return status;
}

static ds_status read_saved_array(struct reader *reader, const struct node *const *fields,
                                  struct input *input) {
    for (size_t i = COLUMN; i < MATRIX; i++)
        if (fields[i])
            return REFUSE_AT(reader, fields[i], "a .npy file is read whole, so give only 'file'");
    struct input_file file;
    struct npy_array array;
    const char *bytes;
    size_t size;
    TRY(read_file_bytes(reader, fields[FILE_NAME], &file, &bytes, &size));
    TRY(npy_read(file.path, bytes, size, reader->arena, &array, reader->error));
    input->shape.rank = array.rank;
    memcpy(input->shape.sizes, array.sizes, sizeof array.sizes);
    if (shape_count(input->shape) > MOST_INPUT_CELLS)
        return REFUSE(reader->error, IN_FILE(file.path),
                      "a parameter has more than the limit of %d numbers", MOST_INPUT_CELLS);
    input->values = array.values;
    input->element = array.kind == 'f' ? FRACTIONS : array.kind == 'b' ? TRUTHS : WHOLES;
    input->is_whole_float = array.kind == 'f';
    return DRIFTSWEEP_OK;
}

/* Many scenarios may name one long file, so its values are kept once. */
ds_status read_parameter_file(struct reader *reader, const struct node *node, struct input *input) {
    static const char *const keys[] = {"file", "column", "separator", "header", "matrix", NULL};
    const struct node *fields[KEYS];
    TRY(read_fields(reader, node, "a parameter from a file", keys, fields));
    TRY(require_fields(reader, node, "a parameter from a file", keys, fields, 1));
    struct buffer text = {0};
    const char *key;
    node_write_yaml(node, &text);
    NEED(key, buffer_finish(&text, &reader->scratch), reader->error);
    const struct input *known = reader_recall(reader, key);
    if (known) {
        *input = *known;
        return DRIFTSWEEP_OK;
    }
    const char *name = "";
    TRY(read_text(reader, fields[FILE_NAME], "a file's name", &name));
    const char *ending = strrchr(name, '.');
    TRY((ending && strcasecmp(ending, ".npy") == 0 ? read_saved_array : read_table)(reader, fields,
                                                                                    input));
    TRY(note_lasting(reader, input->values));
    NEED(known, arena_copy(reader->arena, input, sizeof *input), reader->error);
    return reader_remember(reader, key, known);
}
