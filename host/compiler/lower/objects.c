#include "compiler/lower/objects.h"

#include <math.h>

const struct value *object_value(struct pass *pass, struct object *object,
                                 const struct expression *row, const struct lease *lease) {
    return new_value(
        pass, (struct value){.kind = VALUE_OBJECT, .object = object, .row = row, .lease = lease});
}

const struct value *new_object(struct pass *pass, const struct class *class) {
    struct object *object = ALLOCATE(pass, struct object, 1);
    object->memory.birth = tick(pass);
    object->class = class;
    object->first_region = region_here(pass);
    object->key = object->origin = key_here(pass);
    return object_value(pass, object, literal(pass, 0), NULL);
}

struct object *new_rows_like(struct pass *pass, struct store *store, const struct object *like) {
    struct object *rows = ALLOCATE(pass, struct object, 1);
    *rows = (struct object){.memory = {.birth = store->birth, .store = store},
                            .class = like->class,
                            .key = hash_text(store->key, like->class->name),
                            .origin = like->origin,
                            .is_dict = like->is_dict,
                            .moved = new_leaf_of(pass, store, 1),
                            .maxlen = like->maxlen,
                            .least_type = PY_REAL};
    rows->moved->facts->is_followed = false;
    if (!like->items)
        return rows;
    const double learnt = (double)learned(pass, LESSON_CAPACITY, rows->key);
    rows->capacity = fmax(learnt, like->capacity);
    rows->items = new_inner_store(pass, store, rows->key, store->rows * rows->capacity);
    rows->items->owner = rows;
    rows->items->field = LENGTH;
    return rows;
}

/* A dict keeps the order of its keys. */
bool are_alike(const struct object *rows, const struct object *object) {
    bool fits = rows->class == object->class && rows->maxlen == object->maxlen;
    for (size_t i = 0; rows->is_dict && i < rows->field_count && i < object->field_count; i++)
        fits &= same(rows->fields[i].name, object->fields[i].name);
    return fits;
}

static struct field *find_field(const struct object *object, const char *name) {
    for (size_t i = 0; i < object->field_count; i++)
        if (same(object->fields[i].name, name))
            return &object->fields[i];
    return NULL;
}

struct store *field_store(struct pass *pass, struct object *rows, const char *name) {
    const struct field *field = find_field(rows, name);
    if (field)
        return field->store;
    struct store *home = rows->memory.store;
    struct store *store = new_inner_store(pass, home, hash_text(rows->key, name), home->rows);
    store->owner = rows;
    store->field = name;
    PUSH(pass, rows->fields, rows->field_count) = (struct field){name, NULL, store};
    if (!rows->has_rows)
        return store;
    /* The rows so far lack it. A phi with no first block has all its rows written again. */
    if (!home->root->first_block && pass->here.is_moving)
        pass->resets++;
    const struct nesting outer =
        enter_block(pass, home->root->first_block ? home->root->first_block : new_block(pass));
    const struct expression *row;
    enter_for(pass, store->rows, NULL, &row);
    write_store(pass, store, row, &UNSET);
    leave(pass, outer);
    return store;
}

const struct value *peek_field(struct pass *pass, const struct value *owner, const char *name) {
    const struct field *field = find_field(owner->object, name);
    if (field && field->cell)
        return field->cell->value ? field->cell->value : &UNSET;
    return field && field->store->count ? read_store(pass, field->store, owner->row, owner->lease)
                                        : &UNSET;
}

const struct value *read_field(struct pass *pass, const struct value *owner, const char *name) {
    require_current(pass, owner, name);
    return peek_field(pass, owner, name);
}

void write_field(struct pass *pass, const struct value *owner, const char *name,
                 const struct value *value) {
    struct object *object = owner->object;
    note_store(pass, owner, name);
    if (object->memory.store) {
        overwrite(pass, field_store(pass, object, name), owner->row, value);
        return;
    }
    const struct field *field = find_field(object, name);
    struct cell *cell =
        field ? field->cell
              : old_cell(pass, hash_text(object->key, name), object->memory.birth, &UNSET);
    if (!field)
        PUSH(pass, object->fields, object->field_count) = (struct field){name, cell, NULL};
    /* On a path where the object was never made, its cells have nothing to merge. */
    if (!field && is_in_region(pass, object->first_region))
        cell->value = NULL;
    set_cell(pass, cell, materialise(pass, value));
}

void pass_on_moved(struct pass *pass, const struct value *copy, const struct value *original,
                   bool is_move) {
    struct variable *from = original->object->moved;
    copy->object->has_rows = true;
    write_element_of(pass, copy->object->moved, copy->row,
                     from ? load(pass, from, original->row) : literal(pass, 0));
    if (from)
        join_groups(pass, &copy->object->memory, &original->object->memory, is_move);
    if (!is_move)
        return;
    /* A copy that nothing uses takes nothing from the original. */
    write_element_of(pass, from, original->row, literal(pass, 1));
    pass->here.block->last->serves = copy->object->moved;
}

void require_unmoved(struct pass *pass, const struct value *value) {
    if (value->object->moved)
        emit_check(pass, operate1(pass, OP_NOT, load(pass, value->object->moved, value->row)),
                   FAULT_SHARED);
}

const struct expression *are_identical(struct pass *pass, const struct value *a,
                                       const struct value *b) {
    struct memory *first = &a->object->memory;
    struct memory *second = &b->object->memory;
    require_current(pass, a, NULL);
    require_current(pass, b, NULL);
    for (size_t i = 0; i < first->alias_count; i++) {
        if (first->aliases[i].other != second)
            continue;
        learn(pass, LESSON_REFERS, first->aliases[i].cause, 1);
        refuse_here(pass, "one of these may be a copy that stands for the other, so we cannot tell "
                          "whether they are one object; compare a field of theirs");
    }
    if (first != second && !are_in_one_group(first, second))
        return literal(pass, 0);
    require_unmoved(pass, a);
    require_unmoved(pass, b);
    return first == second ? operate2(pass, OP_EQUAL, a->row, b->row) : literal(pass, 0);
}
