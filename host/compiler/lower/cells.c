#include "compiler/lower/cells.h"

struct cell *old_cell(struct pass *pass, uint64_t key, uint32_t birth, const struct value *value) {
    struct cell *cell = ALLOCATE(pass, struct cell, 1);
    *cell = (struct cell){.value = value, .key = key, .birth = birth};
    return cell;
}

struct cell *new_cell(struct pass *pass, uint64_t key, const struct value *value) {
    struct cell *cell = old_cell(pass, key, tick(pass), NULL);
    set_cell(pass, cell, value);
    return cell;
}

void set_cell(struct pass *pass, struct cell *cell, const struct value *value) {
    PUSH(pass, pass->trail, pass->trail_count) = (struct change){cell, cell->value};
    cell->value = value;
}

struct changes changes_since(struct pass *pass, size_t mark) {
    struct changes changes = {0};
    const uint32_t now = tick(pass);
    for (size_t i = mark; i < pass->trail_count; i++) {
        struct cell *cell = pass->trail[i].cell;
        if (cell->is_dead || cell->seen == now)
            continue;
        cell->seen = now;
        if (cell->value != pass->trail[i].value)
            PUSH(pass, changes.list, changes.count) = (struct change){cell, cell->value};
    }
    return changes;
}

void undo_to(struct pass *pass, size_t mark) {
    while (pass->trail_count > mark) {
        const struct change *change = &pass->trail[--pass->trail_count];
        change->cell->value = change->value;
    }
}

const struct named_cell *find_name(const struct names *names, const char *name) {
    for (size_t i = 0; i < names->count; i++)
        if (same(names->list[i].name, name))
            return &names->list[i];
    return NULL;
}

struct cell *add_name(struct pass *pass, struct names *names, const char *name, struct cell *cell) {
    PUSH(pass, names->list, names->count) = (struct named_cell){name, cell};
    return cell;
}
