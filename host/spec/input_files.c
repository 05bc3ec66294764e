#include "spec/input_files.h"

#include <string.h>

#include "input/text.h"
#include "spec/values.h"
#include "support/files.h"

static ds_status locate(struct reader *reader, const char *name, struct input_file *file) {
    ds_error *error = reader->error;
    struct digest of_name;
    TRY(digest_bytes(name, strlen(name), &of_name, error));
    NEED(file->name, arena_copy(reader->arena, name, strlen(name)), error);
    NEED(file->frozen_name,
         arena_format(reader->arena, "%.12s-%.100s", of_name.hex, path_base(name)), error);
    char *path;
    NEED(path,
         reader->frozen ? path_join(reader->arena, reader->frozen, file->frozen_name)
                        : path_join(reader->arena, reader->directory, name),
         error);
    /* A path typed on Windows. */
    if (!file_exists(path))
        for (char *slash; (slash = strchr(path, '\\'));)
            *slash = '/';
    file->path = path;
    return DRIFTSWEEP_OK;
}

static ds_status decode_file(const struct node *node, struct input_file *file, struct buffer *text,
                             ds_error *error) {
    struct buffer bytes = {0};
    ds_status status = file_read(file->path, MOST_INPUT_BYTES, node->place, &bytes, error);
    if (!status && file->form == FILE_OF_BYTES) {
        buffer_append(text, buffer_string(&bytes), bytes.size);
        status = buffer_check(text, error);
    } else if (!status)
        status = file->form == FILE_OF_PYTHON
                     ? text_decode_python(file->path, buffer_string(&bytes), bytes.size, text,
                                          &file->is_encoding_guessed, error)
                     : text_decode(file->path, buffer_string(&bytes), bytes.size, text, error);
    if (!status)
        status = digest_bytes(buffer_string(&bytes), bytes.size, &file->digest, error);
    buffer_free(&bytes);
    return status;
}

static ds_status take_stored(const struct stored_file *stored, struct input_file *file,
                             struct buffer *text, ds_error *error) {
    buffer_text(text, stored->text);
    TRY(buffer_check(text, error));
    return digest_bytes(stored->text, text->size, &file->digest, error);
}

static ds_status load_file(struct reader *reader, const struct node *node, enum file_form form) {
    ds_error *error = reader->error;
    struct input_file file = {.form = form};
    TRY(locate(reader, node->text, &file));
    struct buffer *text;
    NEED(text, buffer_extend(&reader->texts, sizeof *text), error);
    const struct stored_file *stored = reader->stored;
    while (stored && stored->name && strcmp(stored->name, file.name) != 0)
        stored++;
    TRY(stored && stored->name ? take_stored(stored, &file, text, error)
                               : decode_file(node, &file, text, error));
    BUFFER_ADD(&reader->files, file);
    TRY(buffer_check(&reader->files, error));
    return lookup_put_text(&reader->file_numbers, node->text, reader->file_numbers.count, error);
}

static ds_status read_once(struct reader *reader, const struct node *node, enum file_form form,
                           struct input_file *file, const char **text) {
    const char *name = "";
    TRY(read_text(reader, node, "a file's name", &name));
    if (lookup_get_text(&reader->file_numbers, name) == NOT_FOUND)
        TRY(load_file(reader, node, form));
    const size_t number = lookup_get_text(&reader->file_numbers, name);
    *file = BUFFER_ITEMS(&reader->files, struct input_file)[number];
    *text = buffer_string(&BUFFER_ITEMS(&reader->texts, struct buffer)[number]);
    return DRIFTSWEEP_OK;
}

ds_status read_file(struct reader *reader, const struct node *node, struct input_file *file,
                    const char **text) {
    return read_once(reader, node, FILE_OF_TEXT, file, text);
}

ds_status read_python_file(struct reader *reader, const struct node *node, struct input_file *file,
                           const char **text) {
    return read_once(reader, node, FILE_OF_PYTHON, file, text);
}

ds_status read_file_bytes(struct reader *reader, const struct node *node, struct input_file *file,
                          const char **bytes, size_t *size) {
    TRY(read_once(reader, node, FILE_OF_BYTES, file, bytes));
    *size = BUFFER_ITEMS(&reader->texts,
                         struct buffer)[lookup_get_text(&reader->file_numbers, node->text)]
                .size;
    return DRIFTSWEEP_OK;
}
