#include "spec/table_file.h"

#include <math.h>
#include <string.h>

#include "input/separator.h"
#include "spec/input_files.h"
#include "support/format.h"

static ds_status read_separator(struct reader *reader, const struct node *node, char *separator) {
    const char *text = "";
    TRY(read_text(reader, node, "separator", &text));
    *separator = text[0];
    if (!node || (strlen(text) == 1 && strchr(separator_characters, text[0])))
        return DRIFTSWEEP_OK;
    size_t index = 0;
    TRY(read_choice(reader, node, "separator", separator_names, &index));
    *separator = separator_characters[index];
    return DRIFTSWEEP_OK;
}

ds_status table_file_open(struct table_file *file, struct reader *reader, struct table_keys keys,
                          struct header_hints hints, const struct node *const *asked,
                          size_t asked_count) {
    *file = (struct table_file){.reader = reader};
    char separator;
    bool has_header = false;
    TRY(read_separator(reader, keys.separator, &separator));
    TRY(read_flag(reader, keys.header, "header", &has_header));
    if (keys.header)
        hints.choice = has_header ? HEADER_PRESENT : HEADER_ABSENT;
    for (size_t i = 0, count = 0; i < asked_count; i++)
        if (asked[i])
            TRY(read_text(reader, asked[i], "a column", &hints.names[count++]));
    struct input_file input;
    TRY(read_file(reader, keys.file, &input, &file->text));
    file->name = input.name;
    file->path = input.path;
    return table_open(&file->table, file->path, file->text, separator, &hints, reader->error);
}

ds_status table_file_column(struct table_file *file, const struct node *node,
                            struct column *column) {
    if (!node)
        return DRIFTSWEEP_OK;
    return table_column(&file->table, node->text, node->quoted, node->place, column,
                        file->reader->error);
}

void value_range_add(struct value_range *range, double value) {
    range->least = range->count ? fmin(range->least, value) : value;
    range->most = range->count ? fmax(range->most, value) : value;
    range->sum += value;
    range->count++;
}

void table_file_note(struct table_file *file, const char *use, struct column column,
                     const struct value_range *range) {
    buffer_format(&file->columns, "\n  %s: ", use);
    if (column.index != NOT_FOUND)
        buffer_format(&file->columns, "%s%s", table_column_name(&file->table, column).text,
                      range ? ", " : "");
    if (range)
        buffer_format(&file->columns, "from %s to %s, mean %s", rounded_text(range->least, 6).text,
                      rounded_text(range->most, 6).text,
                      rounded_text(range->sum / (double)range->count, 6).text);
}

void table_file_warn_of_guess(const struct table_file *file) {
    const struct table *table = &file->table;
    if (table->header.guess == GUESSED_DATA)
        WARN_ONCE(file->reader, table->start.place,
                  "this row is read as data, but pandas heads unnamed columns in the same way; "
                  "give 'header: false' or 'header: true'");
    if (table->header.guess == GUESSED_HEADER)
        WARN_ONCE(file->reader, table->header.row.place,
                  "this row is read as a header; give 'header: true', or 'header: false' if it is "
                  "data");
}

ds_status table_file_close(struct table_file *file, ds_status status) {
    struct buffer text = {0};
    if (!status) {
        buffer_format(&text, "%s: ", file->name);
        table_describe(&file->table, &text);
        buffer_text(&text, buffer_string(&file->columns));
        text.failed |= file->columns.failed;
        status = reader_note_reading(file->reader, &text);
    }
    buffer_free(&text);
    buffer_free(&file->columns);
    table_close(&file->table);
    return status;
}
