/* Making stores, and reading them. */
#include <math.h>

#include "compiler/lower/objects.h"

struct store *new_root_store(struct pass *pass, uint64_t key, uint32_t birth, double rows) {
    struct store *store = ALLOCATE(pass, struct store, 1);
    *store = (struct store){.key = key,
                            .root = store,
                            .birth = birth,
                            .rows = rows,
                            .first_block = reserve_block(pass),
                            .region = region_here(pass),
                            .is_table = pass->here.frame == pass->globals,
                            .is_made_in_slot = pass->here.in_slot};
    return store;
}

struct store *new_inner_store(struct pass *pass, struct store *outer, uint64_t key, double rows) {
    struct store *store = ALLOCATE(pass, struct store, 1);
    *store = (struct store){.key = hash_words(outer->key, key),
                            .outer = outer,
                            .root = outer->root,
                            .birth = outer->birth,
                            .depth = outer->depth + 1,
                            .owner = outer->owner,
                            .field = outer->field,
                            .rows = rows};
    return store;
}

struct store *new_phi(struct pass *pass, uint64_t key, uint32_t birth, struct block *first_block) {
    struct store *phi = ALLOCATE(pass, struct store, 1);
    *phi = (struct store){.key = key,
                          .root = phi,
                          .birth = birth,
                          .rows = 1,
                          .is_phi = true,
                          .first_block = first_block,
                          .is_scratch = true,
                          .is_carried = first_block,
                          .is_made_in_slot = pass->here.in_slot};
    return phi;
}

/* `width` is 0 for one number in each row. */
struct variable *new_leaf_of(struct pass *pass, const struct store *store, double width) {
    const struct store *root = store->root;
    struct variable *leaf = new_array(pass, store->rows * (width == 0 ? 1 : width));
    leaf->is_array = width != 0 || !store->is_phi;
    leaf->is_carried = root->is_carried;
    leaf->facts->birth = store->birth;
    leaf->facts->varies_by_slot = root->is_made_in_slot;
    leaf->facts->may_be_uniform = width == 0;
    leaf->facts->is_table = root->is_table;
    leaf->facts->first_block = root->first_block;
    if (!root->is_phi)
        follow_contents(leaf, root->first_block, root->region);
    note_change(pass, store->birth);
    return leaf;
}

static void grow_leaf(struct variable *leaf, double factor) {
    if (leaf)
        leaf->size = (size_t)fmin(round((double)leaf->size * factor), 0x1p50);
}

/* Rows are outermost in every leaf, so more of them move nothing. */
void grow_store(struct store *store, double factor, double rows) {
    store->rows = rows;
    grow_leaf(store->tag, factor);
    for (size_t i = 0; i < store->count; i++) {
        const struct form *form = store->forms[i];
        grow_leaf(form->leaf, factor);
        for (size_t axis = 0; axis < MOST_AXES; axis++)
            grow_leaf(form->lengths[axis], factor);
        for (size_t k = 0; form->kind == FORM_PARTS && k < form->first->count; k++)
            grow_store(form->parts[k], factor, rows);
        if (form->kind != FORM_OBJECT)
            continue;
        const struct object *object = form->object;
        grow_leaf(object->moved, factor);
        for (size_t k = 0; k < object->field_count; k++)
            grow_store(object->fields[k].store, factor, rows);
        if (object->items)
            grow_store(object->items, factor, rows * object->capacity);
    }
}

bool owns_memory(const struct store *store) {
    bool owns = false;
    for (size_t i = 0; i < store->count; i++) {
        const struct form *form = store->forms[i];
        owns |= form->kind == FORM_ARRAY || form->kind == FORM_OBJECT;
        for (size_t k = 0; form->kind == FORM_PARTS && k < form->first->count; k++)
            owns |= owns_memory(form->parts[k]);
    }
    return owns;
}

struct reading {
    struct store *store; /* whose row it is, even while its parts are read */
    const struct expression *row;
    const struct lease *outer;
};

static const struct value *read_part(struct pass *pass, const struct store *store,
                                     const struct reading *reading);

static const struct lease *own_lease(struct pass *pass, const struct reading *reading) {
    return reading->store->is_phi ? NULL : new_lease(pass, reading->store, reading->outer);
}

/* A phi's references were sound on every edge, so they start from now. */
static const struct lease *kept_lease(struct pass *pass, const struct lease *lease,
                                      const struct store *holder) {
    if (!lease)
        return NULL;
    struct lease *kept = ALLOCATE(pass, struct lease, 1);
    *kept = *lease;
    kept->outer = kept_lease(pass, lease->outer, holder);
    kept->holder = holder->key;
    if (holder->is_phi) {
        kept->removals = lease->removals ? lease->store->removals->value : NULL;
        kept->additions = lease->additions ? lease->store->additions->value : NULL;
    }
    return kept;
}

static const struct value *read_number(struct pass *pass, const struct store *store,
                                       const struct form *form, const struct expression *row) {
    struct value *number = new_value(pass, (struct value){.kind = form->first->kind});
    number->types = form->types;
    number->may_be_boxed = form->may_be_boxed;
    number->number = read_element(pass, form->leaf, row);
    if (form->first->growth) {
        struct growth *growth = ALLOCATE(pass, struct growth, 1);
        *growth = form->growth;
        number->growth = growth;
        number->number = with_range(pass, number->number, (struct range){0, form->range.most});
    } else if (store->is_phi && !store->root->is_carried) {
        form->leaf->range = form->range;
        number->number = with_range(pass, number->number, form->range);
    }
    return number;
}

static const struct value *read_array(struct pass *pass, const struct store *store,
                                      const struct form *form, const struct reading *reading) {
    struct array array = *form->first->array;
    for (size_t i = 0; i < array.axes.rank; i++) {
        if (!form->lengths[i])
            continue;
        const struct expression *length = read_element(pass, form->lengths[i], reading->row);
        array.axes.lengths[i] =
            evaluated(pass, with_range(pass, length, (struct range){0, array.axes.sizes[i]}));
    }
    if (form->kind == FORM_VIEW) {
        const struct expression *offset = read_element(pass, form->leaf, reading->row);
        array.offset = 0;
        array.terms = new_term(pass, NULL, evaluated(pass, offset), 1, form->range.most + 1);
        array.lease = kept_lease(pass, form->lease, store);
    } else {
        array = dense_array(form->leaf, form->memory, &array.axes);
        array.terms = new_term(pass, NULL, reading->row, most_elements(&array.axes), store->rows);
        array.lease = own_lease(pass, reading);
    }
    return array_value(pass, &array, form->types);
}

static const struct value *read_form(struct pass *pass, const struct store *store,
                                     const struct form *form, const struct reading *reading) {
    switch (form->kind) {
    case FORM_FIXED:
        break;
    case FORM_NUMBER:
        return read_number(pass, store, form, reading->row);
    case FORM_PARTS: {
        struct value *whole = new_parts(pass, form->first->kind, form->first->count);
        whole->named = form->first->named;
        for (size_t i = 0; i < whole->count; i++)
            whole->parts[i] = materialise(pass, read_part(pass, form->parts[i], reading));
        return whole;
    }
    case FORM_ARRAY:
    case FORM_VIEW:
        return read_array(pass, store, form, reading);
    case FORM_OBJECT:
        return object_value(pass, form->object, reading->row, own_lease(pass, reading));
    case FORM_ROW: {
        const struct expression *row =
            evaluated(pass, read_element(pass, form->leaf, reading->row));
        return object_value(pass, form->first->object,
                            add_subscript(pass, literal(pass, 0), row, 1, form->range.most + 1),
                            kept_lease(pass, form->lease, store));
    }
    }
    return form->first;
}

static const struct value *read_part(struct pass *pass, const struct store *store,
                                     const struct reading *reading) {
    if (!store->count)
        stop_here(pass, FAULT_INDEX);
    const struct expression *tag =
        store->count > 1 ? read_element(pass, store->tag, reading->row) : literal(pass, 0);
    if (is_fixed(tag))
        return read_form(pass, store, store->forms[(size_t)tag->value], reading);
    struct value *choice = new_parts(pass, VALUE_CHOICE, store->count);
    choice->tag = evaluated(pass, tag);
    for (size_t i = 0; i < store->count; i++)
        choice->parts[i] = materialise(pass, read_form(pass, store, store->forms[i], reading));
    return choice;
}

const struct value *read_store(struct pass *pass, struct store *store, const struct expression *row,
                               const struct lease *outer) {
    return read_part(pass, store, &(struct reading){store, row, outer});
}

const struct value *read_phi(struct pass *pass, struct store *phi) {
    return phi->count ? read_store(pass, phi, literal(pass, 0), NULL) : &UNSET;
}
