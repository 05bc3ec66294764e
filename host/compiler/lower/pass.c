#include "compiler/lower/pass.h"

#include <stdarg.h>
#include <stdio.h>

#include "compiler/lower/cells.h"

enum { MOST_STEPS = 5000000, MOST_BYTES = 1000 << 20 };

struct table_entry {
    uint64_t key; /* odd, or 0 where it is free */
    const void *value;
};

/* Room is never given back, so the count may go down and up again. */
void *push_item(struct pass *pass, void **items, size_t *count, size_t size) {
    size_t *room = *items ? (size_t *)*items - 2 : NULL;
    if (!room || *count == *room) {
        const size_t wanted = 2 * *count + 2;
        room = source_allocate(pass->source, 2 + (wanted * size + 7) / 8, sizeof *room);
        *room = wanted;
        if (*items)
            memcpy(room + 2, *items, *count * size);
        *items = room + 2;
    }
    return (char *)*items + size * (*count)++;
}

const char *pass_text(struct pass *pass, const char *format, ...) {
    char text[800];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return source_text(pass->source, text, strlen(text));
}

void take_step(struct pass *pass) {
    if (++pass->steps > MOST_STEPS || pass->lessons->steps > (size_t)10 * MOST_STEPS ||
        pass->source->arena->bytes > MOST_BYTES)
        source_refuse(
            pass->source, pass->here.at,
            "with its helpers written in at each call, this model is past the limit of its size; "
            "use loops in place of repeated calls, and give large tables as parameters");
}

uint32_t tick(struct pass *pass) {
    take_step(pass);
    return ++pass->clock;
}

void note_change(struct pass *pass, uint32_t birth) {
    if (birth < pass->oldest_changed)
        pass->oldest_changed = birth;
}

enum outcome try_lowering(struct pass *pass, void (*step)(struct pass *, void *), void *context) {
    jmp_buf handler;
    jmp_buf *const outer = pass->handler;
    const struct context here = pass->here;
    struct moves *const moves = pass->moves;
    const uint32_t start = pass->clock;
    enum outcome outcome = LOWERED;
    pass->handler = &handler;
    switch (setjmp(handler)) {
    case LOWERED:
        step(pass, context);
        pass->handler = outer;
        return LOWERED;
    case REFUSED:
        outcome = REFUSED;
        break;
    default:
        outcome = DEAD_END;
    }
    pass->handler = outer;
    pass->here = here;
    pass->moves = moves;
    forget_joins_since(pass, start);
    return outcome;
}

void unwind(struct pass *pass, enum outcome outcome) {
    longjmp(*pass->handler, (int)outcome);
}

void refuse_here(struct pass *pass, const char *format, ...) {
    char cause[700];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    PUSH(pass, pass->refusals, pass->refusal_count) =
        (struct refusal){pass->here.at, source_text(pass->source, cause, strlen(cause))};
    unwind(pass, REFUSED);
}

uint64_t hash_words(uint64_t a, uint64_t b) {
    const uint64_t mixed = (a ^ (b + UINT64_C(0x9E3779B97F4A7C15))) * UINT64_C(0xD6E8FEB86659FD93);
    return (mixed ^ mixed >> 32) * UINT64_C(0xD6E8FEB86659FD93) + a;
}

uint64_t hash_text(uint64_t seed, const char *text) {
    for (; *text; text++)
        seed = hash_words(seed, (unsigned char)*text);
    return seed;
}

static struct table_entry *find_entry(const struct table *table, uint64_t key) {
    size_t place = (key >> 24) % table->room;
    while (table->entries[place].key && table->entries[place].key != key)
        place = (place + 1) % table->room;
    return &table->entries[place];
}

const void **table_at(struct pass *pass, struct table *table, uint64_t key) {
    if (2 * table->count >= table->room) {
        const struct table old = *table;
        table->room = old.room ? 2 * old.room : 256;
        table->entries = ALLOCATE(pass, struct table_entry, table->room);
        for (size_t i = 0; i < old.room; i++)
            if (old.entries[i].key)
                *find_entry(table, old.entries[i].key) = old.entries[i];
    }
    struct table_entry *entry = find_entry(table, key | 1);
    table->count += !entry->key;
    entry->key = key | 1;
    return &entry->value;
}

uint64_t key_here(const struct pass *pass) {
    return hash_words(pass->here.site, (uintptr_t)pass->here.node);
}

size_t learned(struct pass *pass, enum lesson lesson, uint64_t key) {
    const struct table *table = &pass->lessons->table;
    const size_t *amount =
        table->room ? find_entry(table, hash_words(key, lesson) | 1)->value : NULL;
    return amount ? *amount : 0;
}

void learn(struct pass *pass, enum lesson lesson, uint64_t key, size_t amount) {
    if (learned(pass, lesson, key) >= amount)
        return;
    pass->source->arena = &pass->lessons->arena;
    size_t *kept = ALLOCATE(pass, size_t, 1);
    *kept = amount;
    *table_at(pass, &pass->lessons->table, hash_words(key, lesson)) = kept;
    pass->starts_again = true;
    longjmp(pass->source->escape, 1);
}
