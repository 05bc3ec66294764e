#include "spec/reader.h"

enum { MOST_WARNINGS = 50 };

void reader_warn(struct reader *reader, const char *message) {
    if (reader->warned.count >= MOST_WARNINGS ||
        lookup_get_text(&reader->warned, message) != NOT_FOUND)
        return;
    /* Out of memory, the warning is merely said again. */
    lookup_put_text(&reader->warned, message, 0, NULL);
    send_text(reader->callbacks, DRIFTSWEEP_WARNING, message);
}

ds_status reader_note_reading(struct reader *reader, const struct buffer *text) {
    TRY(buffer_check(text, reader->error));
    if (lookup_get_text(&reader->readings_noted, text->data) != NOT_FOUND)
        return DRIFTSWEEP_OK;
    ds_error printable;
    error_write(&printable, NOWHERE, "%s", text->data);
    buffer_format(&reader->readings, "%s\n", printable.message);
    return lookup_put_text(&reader->readings_noted, text->data, 0, reader->error);
}

const void *reader_recall(const struct reader *reader, const char *key) {
    size_t index = lookup_get_text(&reader->remembered, key);
    return index == NOT_FOUND ? NULL : BUFFER_ITEMS(&reader->memories, const void *)[index];
}

ds_status reader_remember(struct reader *reader, const char *key, const void *made) {
    const size_t index = BUFFER_COUNT(&reader->memories, const void *);
    BUFFER_ADD(&reader->memories, made);
    TRY(buffer_check(&reader->memories, reader->error));
    return lookup_put_text(&reader->remembered, key, index, reader->error);
}

void reader_free(struct reader *reader) {
    for (size_t i = 0; i < BUFFER_COUNT(&reader->texts, struct buffer); i++)
        buffer_free(&BUFFER_ITEMS(&reader->texts, struct buffer)[i]);
    buffer_free(&reader->texts);
    buffer_free(&reader->files);
    buffer_free(&reader->memories);
    lookup_free(&reader->file_numbers);
    lookup_free(&reader->warned);
    lookup_free(&reader->readings_noted);
    buffer_free(&reader->readings);
    buffer_free(&reader->ranges);
    lookup_free(&reader->remembered);
    arena_free(&reader->scratch);
}
