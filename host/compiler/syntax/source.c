#include "compiler/syntax/source.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { SHOWN_BEFORE = 100, SHOWN_AFTER = 60, ROOM_LEFT = 250 };

ds_status source_run(struct source *source, void (*stage)(struct source *, void *), void *context) {
    source->status = DRIFTSWEEP_OK;
    if (setjmp(source->escape) == 0)
        stage(source, context);
    return source->status;
}

static bool starts_character(char byte) {
    return (byte & 0xC0) != 0x80;
}

static int count_characters(const char *from, const char *to) {
    int count = 0;
    for (; from < to; from++)
        count += starts_character(*from);
    return count;
}

struct quoted_line quote_line(const char *text, size_t line) {
    for (; line > 1 && *text; text++)
        line -= *text == '\n';
    struct quoted_line quoted = {text + strspn(text, " \t"), 0};
    for (text = quoted.start; *text && *text != '\n'; text++, quoted.length++)
        if (quoted.length >= SHOWN_BEFORE + SHOWN_AFTER && starts_character(*text))
            break;
    return quoted;
}

static void append_refusal(const struct source *source, struct refusal refusal, const char *way_out,
                           struct buffer *out) {
    const struct position at = refusal.at;
    const char *caret = source->text + at.offset;
    const char *start = caret;
    while (start > source->text && start[-1] != '\n')
        start--;
    const int column = count_characters(start, caret) + 1;
    while (start < caret && (caret - start > SHOWN_BEFORE || !starts_character(*start) ||
                             *start == ' ' || *start == '\t'))
        start++;
    const char *end = caret;
    while (*end && *end != '\n' && (end - caret < SHOWN_AFTER || !starts_character(*end)))
        end++;
    buffer_format(out, "%s%.900s:%u:%d: %s", out->size ? "\n" : "", source->path, at.line, column,
                  refusal.cause);
    if (way_out)
        buffer_format(out, " (%s)", way_out);
    buffer_format(out, "\n    %.*s\n    %*s^", (int)(end - start), start,
                  count_characters(start, caret), "");
}

void source_refuse_all(struct source *source, const struct refusal *refusals, size_t count) {
    struct buffer text = {0};
    size_t shown = 0;
    int length = 0;
    for (size_t i = 0; i < count; i++) {
        append_refusal(source, refusals[i], i ? NULL : source->way_out, &text);
        if (!i || text.size + ROOM_LEFT < sizeof source->error->message) {
            shown++;
            length = (int)text.size;
        }
    }
    error_write(source->error, NOWHERE,
                shown < count ? "%.*s\n%zu more are refused, which `check` lists" : "%.*s", length,
                buffer_string(&text), count - shown);
    buffer_free(&text);
    if (source->all_refusals)
        buffer_truncate(source->all_refusals, 0);
    for (size_t i = 0; source->all_refusals && i < count; i++)
        append_refusal(source, refusals[i], NULL, source->all_refusals);
    source->status = DRIFTSWEEP_BAD_INPUT;
    longjmp(source->escape, 1);
}

void source_refuse(struct source *source, struct position at, const char *format, ...) {
    char cause[700];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    source_refuse_all(source, &(struct refusal){at, cause}, 1);
}

void source_refuse_in(struct source *source, struct place place, const char *format, ...) {
    char cause[700];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    source->status = REFUSE(source->error, place, "%s", cause);
    longjmp(source->escape, 1);
}

void *source_need(struct source *source, const void *memory) {
    if (memory)
        return (void *)memory;
    source->status = OUT_OF_MEMORY(source->error);
    longjmp(source->escape, 1);
}

void *source_allocate(struct source *source, size_t count, size_t size) {
    return source_need(source, arena_allocate(source->arena, count, size));
}

const char *source_text(struct source *source, const char *start, size_t length) {
    return memcpy(source_allocate(source, length + 1, 1), start, length);
}

void *source_grow(struct source *source, void *items, size_t count, size_t size) {
    const bool is_full = (count & (count - 1)) == 0;
    if (!is_full)
        return items;
    void *grown = source_allocate(source, count ? 2 * count : 1, size);
    return count ? memcpy(grown, items, count * size) : grown;
}
