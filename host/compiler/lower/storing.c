/* Writing a value to a store: which form it takes, and whether that is a copy or a reference. */
#include <math.h>

#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

enum { MOST_FORMS = 64, DEEPEST_STORE = 14, MOST_ROW_FORMS = 3, MOST_WIDENINGS = 3 };

struct writing {
    struct store *store;
    const struct expression *row;
    const struct object *whole; /* that is being copied, if the value comes from inside one */
    bool is_in_move;            /* that whole is being moved, so its parts alias nothing */
};

static void write_value(struct pass *pass, struct writing writing, const struct value *value);

/* What a turn of a loop makes is made again by the next, in the same variables. */
static bool lasts_for(const struct pass *pass, uint32_t birth, const struct store *store) {
    for (const struct open_loop *loop = pass->here.loop; loop; loop = loop->outer)
        if (loop->start >= store->birth && birth >= loop->start)
            return false;
    return true;
}

static bool is_part_of(const struct store *inner, const struct store *outer) {
    for (; inner; inner = inner->outer)
        if (inner == outer)
            return true;
    return false;
}

static size_t count_forms(const struct store *store, enum form_kind kind) {
    size_t count = 0;
    for (size_t i = 0; i < store->count; i++)
        count += store->forms[i]->kind == kind;
    return count;
}

/* What is older than the store, or is in some container already, may well have other names. */
static bool refers(struct pass *pass, struct writing writing, const struct value *value) {
    const struct store *store = writing.store;
    const struct memory *memory = memory_of(value);
    const struct store *home = memory ? memory->store : NULL;
    if (!memory || !lasts_for(pass, memory->birth, store) || (home && is_part_of(home, store)) ||
        (lease_of(value) && learned(pass, LESSON_COPIES, store->key)))
        return false;
    const struct store *root = store->root;
    const bool is_part = home && writing.whole && home->owner == writing.whole;
    if (root->copies_since && memory->birth >= root->copies_since &&
        (!root->vacated || !home || is_part || home->root->is_scratch ||
         is_part_of(home, root->vacated)))
        return false;
    if (home && home->root == store->root)
        return !pass->here.is_moving;
    if (learned(pass, LESSON_REFERS, store->key))
        return true;
    if (store->copies && (is_array(value) || (value->object->items && (!home || home->is_phi))))
        return false;
    return memory->birth < store->birth ||
           (home && !is_part && !home->root->is_scratch &&
            count_forms(store, FORM_ROW) + count_forms(store, FORM_VIEW) <= MOST_ROW_FORMS);
}

static bool are_same_function(const struct function *a, const struct function *b) {
    return a == b || (a->syntax == b->syntax && a->enclosing == b->enclosing && !a->has_defaults &&
                      a->binding == b->binding);
}

static bool are_same_fixed(const struct value *a, const struct value *b) {
    if (a->kind != b->kind)
        return false;
    switch (a->kind) {
    case VALUE_OBJECT:
        return a->object == b->object;
    case VALUE_FUNCTION:
        return are_same_function(a->function, b->function);
    case VALUE_CLASS:
        return a->class == b->class;
    case VALUE_ARGUMENT:
        return a->argument == b->argument;
    case VALUE_MODULE:
        return same(a->text, b->text);
    case VALUE_UNUSABLE:
        return !a->text == !b->text;
    case VALUE_GENERATOR:
    case VALUE_STREAM:
        return a == b;
    default:
        return true;
    }
}

static bool have_same_axes(const struct array *a, const struct array *b, bool with_strides) {
    bool are_same = a->axes.rank == b->axes.rank;
    for (size_t i = 0; are_same && i < a->axes.rank; i++)
        are_same = a->axes.sizes[i] == b->axes.sizes[i] &&
                   !a->axes.lengths[i] == !b->axes.lengths[i] &&
                   (!with_strides || a->strides[i] == b->strides[i]);
    return are_same;
}

static bool fits(const struct form *form, const struct value *value) {
    const struct value *first = form->first;
    if (first->kind != value->kind)
        return false;
    switch (form->kind) {
    case FORM_FIXED:
        return are_same_fixed(first, value);
    case FORM_NUMBER:
        return true;
    case FORM_PARTS:
        return first->count == value->count && first->named == value->named;
    case FORM_ARRAY:
        return have_same_axes(first->array, value->array, false);
    case FORM_OBJECT:
        return are_alike(form->object, value->object);
    case FORM_VIEW:
        return first->array->variable == value->array->variable &&
               first->array->memory == value->array->memory &&
               have_same_axes(first->array, value->array, true);
    case FORM_ROW:
        return first->object == value->object;
    }
    return false;
}

static struct form *new_form(struct pass *pass, struct store *store, enum form_kind kind,
                             const struct value *value) {
    struct form *form = ALLOCATE(pass, struct form, 1);
    *form = (struct form){.kind = kind, .first = value, .range = {INFINITY, -INFINITY}};
    if (kind == FORM_NUMBER || kind == FORM_VIEW || kind == FORM_ROW)
        form->leaf = new_leaf_of(pass, store, 0);
    for (size_t i = 0; is_array(value) && i < value->array->axes.rank; i++)
        form->lengths[i] = value->array->axes.lengths[i] ? new_leaf_of(pass, store, 0) : NULL;
    if (kind == FORM_NUMBER) {
        form->growth = (struct growth){INFINITY, -INFINITY};
    } else if (kind == FORM_PARTS) {
        form->parts = ALLOCATE(pass, struct store *, value->count);
        for (size_t i = 0; i < value->count; i++) {
            form->parts[i] = new_inner_store(pass, store, hash_words(store->count, i), store->rows);
            form->parts[i]->is_phi = store->is_phi;
        }
    } else if (kind == FORM_ARRAY) {
        form->leaf = new_leaf_of(pass, store, fmax(most_elements(&value->array->axes), 1));
        form->memory = ALLOCATE(pass, struct memory, 1);
        *form->memory = (struct memory){.birth = store->birth, .store = store};
    } else if (kind == FORM_OBJECT) {
        form->object = new_rows_like(pass, store, value->object);
    } else if (kind != FORM_FIXED) {
        form->lease = lease_of(value);
    }
    note_change(pass, store->birth);
    return PUSH(pass, store->forms, store->count) = form;
}

static void add_types(struct pass *pass, const struct store *store, struct form *form,
                      unsigned types) {
    if (types & ~form->types)
        note_change(pass, store->birth);
    form->types |= types;
}

static void widen_range(struct pass *pass, const struct store *store, struct form *form,
                        struct range range, bool is_news) {
    if (is_news && range.most > form->range.most)
        note_change(pass, store->birth);
    form->range =
        (struct range){fmin(form->range.least, range.least), fmax(form->range.most, range.most)};
}

static void write_number(struct pass *pass, struct writing writing, struct form *form,
                         const struct value *value) {
    const struct store *store = writing.store;
    struct range range = value->number->range;
    if (value->may_be_boxed && !form->may_be_boxed)
        note_change(pass, store->birth);
    form->may_be_boxed |= value->may_be_boxed;
    /* A loop finds the bounds of its own lengths. Others are given up if they keep rising. */
    const bool is_length = value->growth && !store->is_phi;
    const struct open_loop *loop = pass->here.loop;
    if (is_length && range.most > form->range.most && loop && loop->start >= store->birth &&
        ++form->widenings > MOST_WIDENINGS)
        range.most = INFINITY;
    if (value->growth)
        form->growth = (struct growth){fmin(form->growth.least, value->growth->least),
                                       fmax(form->growth.most, value->growth->most)};
    widen_range(pass, store, form, range, is_length);
    write_element_of(pass, form->leaf, writing.row, value->number);
}

/* The epochs that both have. A phi only needs to know which were current. */
static const struct lease *common_lease(struct pass *pass, const struct store *store,
                                        const struct lease *kept, const struct lease *given) {
    if (!kept || !given)
        return kept;
    struct lease common = *kept;
    const struct store *leased = kept->store;
    common.outer = common_lease(pass, store, kept->outer, given->outer);
    if (given->removals != (store->is_phi ? leased->removals->value : kept->removals))
        common.removals = NULL;
    if (given->additions != (store->is_phi ? leased->additions->value : kept->additions))
        common.additions = NULL;
    if (common.outer == kept->outer && common.removals == kept->removals &&
        common.additions == kept->additions)
        return kept;
    note_change(pass, store->birth);
    return memcpy(ALLOCATE(pass, struct lease, 1), &common, sizeof common);
}

static void write_reference(struct pass *pass, struct writing writing, struct form *form,
                            const struct value *value) {
    const struct expression *place = is_array(value) ? first_position(pass, value) : value->row;
    widen_range(pass, writing.store, form, place->range, true);
    form->lease = common_lease(pass, writing.store, form->lease, lease_of(value));
    write_element_of(pass, form->leaf, writing.row, place);
}

static void note_copy(struct pass *pass, struct writing writing, struct memory *copy,
                      struct memory *original) {
    if (!original || writing.is_in_move)
        return;
    if (original->read_only && !copy->read_only) {
        copy->read_only = original->read_only;
        note_change(pass, copy->birth);
    }
    const uint64_t cause = writing.store->key;
    if (pass->moves) {
        PUSH(pass, pass->moves->list, pass->moves->count) = (struct move){copy, original, cause};
        return;
    }
    /* Two rows may now be one thing. */
    const bool is_part = original->store && writing.whole;
    if (!pass->here.is_moving && !is_part && may_alias_here(pass, copy, original))
        add_alias(pass, copy, copy, cause);
    inherit_aliases(pass, copy, original, cause);
}

static void write_array(struct pass *pass, struct writing writing, struct form *form,
                        const struct value *value) {
    const struct axes *axes = &value->array->axes;
    for (size_t i = 0; i < axes->rank; i++)
        if (axes->lengths[i])
            write_element_of(pass, form->lengths[i], writing.row, axes->lengths[i]);
    if (form->kind == FORM_VIEW) {
        write_reference(pass, writing, form, value);
        return;
    }
    struct array target = dense_array(form->leaf, NULL, axes);
    target.terms = new_term(pass, NULL, writing.row, most_elements(axes), writing.store->rows);
    if (!form->memory->may_be_by_columns && may_be_by_columns(value)) {
        form->memory->may_be_by_columns = true;
        note_change(pass, form->memory->birth);
    }
    /* A lazy array has no memory to pass staleness on, so it really reads what it is made of. */
    const bool was_moving = pass->here.is_moving;
    pass->here.is_moving &= !value->array->is_lazy;
    copy_elements(pass, array_value(pass, &target, value->types), value);
    pass->here.is_moving = was_moving;
    note_copy(pass, writing, form->memory, memory_of(value));
}

struct item_copy {
    struct writing inner;
    const struct value *source;
    const struct value *target;
};

static void copy_item(struct pass *pass, const void *context, const struct expression *const *at) {
    const struct item_copy *copy = context;
    struct writing writing = copy->inner;
    const struct object *object = copy->target->object;
    writing.store = object->items;
    writing.row = add_subscript(pass, times_number(pass, copy->target->row, object->capacity), *at,
                                1, object->capacity);
    write_value(pass, writing, read_item(pass, copy->source, *at));
}

static void write_items(struct pass *pass, struct writing inner, const struct value *target,
                        const struct value *source) {
    const struct variable *serves = pass->here.serves;
    copy_sequence_facts(pass, target->object, source);
    pass->here.serves = witness_of(pass, target->object);
    for_each_position(pass, source,
                      is_fixed(target->row) && is_in_region(pass, inner.store->root->region),
                      copy_item, &(struct item_copy){inner, source, target});
    pass->here.serves = serves;
}

static bool is_moved(const struct value *value) {
    const struct store *home = value->object->memory.store;
    if (!home || !value->object->items)
        return home;
    return home->root->is_scratch
               ? home->root->holds_moves || (home->owner && home->owner->is_resized)
               : home->owner && home->owner->is_resized && home == home->owner->items;
}

static void write_object(struct pass *pass, struct writing writing, struct form *form,
                         const struct value *value) {
    struct object *original = value->object;
    const struct value *copy = object_value(pass, form->object, writing.row, NULL);
    const bool is_move = !writing.is_in_move && is_moved(value);
    struct writing inner = {writing.store, writing.row, original, is_move || writing.is_in_move};
    const bool was_moving = pass->here.is_moving;
    if (is_move && writing.store->is_phi)
        writing.store->root->holds_moves = true;
    /* A stale or moved field may be copied, since the copy is then stale or moved too. */
    pass->here.is_moving |= is_move;
    for (size_t i = 0; i < original->field_count; i++)
        field_store(pass, form->object, original->fields[i].name);
    for (size_t i = 0; i < form->object->field_count; i++) {
        const struct field *field = &form->object->fields[i];
        const bool is_head = original->items && same(field->name, HEAD);
        inner.store = field->store;
        write_value(pass, inner,
                    is_head ? whole_value(pass, 0) : peek_field(pass, value, field->name));
    }
    if (original->items)
        write_items(pass, inner, copy, value);
    pass->here.is_moving = was_moving;
    pass_on_moved(pass, copy, value, is_move);
    if (!is_move) {
        note_copy(pass, writing, &form->object->memory, &original->memory);
        return;
    }
    /* What was shared before the move still is. */
    for (size_t i = 0, count = original->memory.alias_count; i < count; i++) {
        const struct alias alias = original->memory.aliases[i];
        const bool is_own = alias.other == &original->memory;
        if (is_own || (alias.other != &form->object->memory && !alias.other->stale_line &&
                       alias.other->store && !alias.other->store->root->is_scratch))
            add_alias(pass, &form->object->memory, is_own ? &form->object->memory : alias.other,
                      alias.cause);
    }
    if (original->memory.stale_line && !form->object->memory.stale_line) {
        form->object->memory.stale_line = original->memory.stale_line;
        form->object->memory.stale_cause = original->memory.stale_cause;
        note_change(pass, form->object->memory.birth + 1);
    }
}

/* A phi of several arrays, or of a list that is made anew, is fastest as one copy. */
static bool turns_to_copies(struct pass *pass, struct store *store) {
    if (!store->is_phi || store->copies || learned(pass, LESSON_REFERS, store->key))
        return false;
    size_t lists[2] = {0, 0};
    for (size_t i = 0; i < store->count; i++) {
        const struct form *form = store->forms[i];
        const struct object *object =
            form->first->kind == VALUE_OBJECT ? form->first->object : NULL;
        const struct store *home = object ? object->memory.store : NULL;
        if (object && object->items && (form->kind == FORM_OBJECT || !home || home->is_phi))
            lists[form->kind == FORM_OBJECT]++;
    }
    const size_t views = count_forms(store, FORM_VIEW);
    store->copies = (lists[0] && lists[1]) || (views && views + count_forms(store, FORM_ARRAY) > 1);
    if (store->copies) {
        store->count = 0;
        store->tag = NULL;
        pass->resets++;
    }
    return store->copies;
}

/* What stands in for a value that the store cannot hold, or the value itself. */
static const struct value *admitted(struct pass *pass, const struct store *store,
                                    const struct value *value) {
    const char *trouble = NULL;
    uint64_t holder = 0;
    if (broken_link(lease_of(value))) {
        trouble = "it was taken from a list or an attribute that has been refilled since";
        for (const struct lease *link = lease_of(value); link; link = link->outer)
            holder = link->holder ? link->holder : holder;
    } else if (store->depth > DEEPEST_STORE && (has_parts(value) || value->kind == VALUE_OBJECT)) {
        trouble = "objects refer to each other, or nest too deep; put them in a list first, and "
                  "then link them";
    } else if (store->count >= MOST_FORMS) {
        trouble = "it may be more than the limit of 64 different things";
    } else if (!lasts_for(pass, birth_of_code(value), store)) {
        trouble = "a function, a class or a generator that is made in a loop does not outlast "
                  "its turn";
    }
    if (!trouble)
        return value;
    return new_value(pass,
                     (struct value){.kind = VALUE_UNUSABLE, .text = trouble, .holder = holder});
}

static enum form_kind kind_for(struct pass *pass, struct writing writing,
                               const struct value *value) {
    if (value->kind == VALUE_NUMBER || value->kind == VALUE_STRING)
        return FORM_NUMBER;
    if (is_array(value))
        return refers(pass, writing, value) ? FORM_VIEW : FORM_ARRAY;
    if (value->kind != VALUE_OBJECT)
        return has_parts(value) ? FORM_PARTS : FORM_FIXED;
    if (!refers(pass, writing, value))
        return FORM_OBJECT;
    return value->object->memory.store ? FORM_ROW : FORM_FIXED;
}

static const struct value *write_option(struct pass *pass, const void *context,
                                        const struct value *option) {
    write_value(pass, *(const struct writing *)context, option);
    return NULL;
}

static void write_value(struct pass *pass, struct writing writing, const struct value *value) {
    struct store *store = writing.store;
    if (value->kind == VALUE_CHOICE) {
        for_each_option(pass, value, write_option, &writing);
        return;
    }
    value = admitted(pass, store, value);
    const enum form_kind kind = kind_for(pass, writing, value);
    size_t tag = 0;
    while (tag < store->count &&
           (store->forms[tag]->kind != kind || !fits(store->forms[tag], value)))
        tag++;
    struct form *form = tag < store->count ? store->forms[tag] : new_form(pass, store, kind, value);
    if (turns_to_copies(pass, store)) {
        write_value(pass, writing, value);
        return;
    }
    store->tag = store->tag ? store->tag : new_leaf_of(pass, store, 0);
    write_element_of(pass, store->tag, writing.row, literal(pass, (double)tag));
    add_types(pass, store, form, value->types);
    if (kind == FORM_NUMBER)
        write_number(pass, writing, form, value);
    else if (is_array(value))
        write_array(pass, writing, form, value);
    else if (kind == FORM_OBJECT)
        write_object(pass, writing, form, value);
    else if (kind == FORM_ROW)
        write_reference(pass, writing, form, value);
    for (size_t i = 0; kind == FORM_PARTS && i < value->count; i++) {
        writing.store = form->parts[i];
        write_value(pass, writing, value->parts[i]);
    }
}

void write_store(struct pass *pass, struct store *store, const struct expression *row,
                 const struct value *value) {
    write_value(pass, (struct writing){.store = store, .row = row}, value);
}

void move_to_phi(struct pass *pass, struct store *phi, const struct value *value) {
    const bool was_moving = pass->here.is_moving;
    pass->here.is_moving = true;
    write_store(pass, phi, literal(pass, 0), value);
    pass->here.is_moving = was_moving;
}

const struct value *detached(struct pass *pass, const struct value *value, uint32_t birth,
                             const struct store *vacated, uint64_t key) {
    if (value->kind == VALUE_NUMBER || value->kind == VALUE_STRING)
        return materialise(pass, value);
    struct store *phi = new_phi(pass, key, tick(pass), NULL);
    struct moves *moves = pass->moves;
    struct block *block = reserve_block(pass);
    phi->copies_since = birth;
    phi->vacated = vacated;
    struct moves own;
    pass->moves = &own;
    const struct nesting outer = enter_block(pass, block);
    for (uint32_t resets = pass->resets - 1; resets != pass->resets;) {
        resets = pass->resets;
        block->first = NULL;
        own = (struct moves){0};
        move_to_phi(pass, phi, value);
    }
    leave(pass, outer);
    pass->moves = moves;
    alias_as_join(pass, &own);
    return read_phi(pass, phi);
}

void overwrite(struct pass *pass, struct store *store, const struct expression *row,
               const struct value *value) {
    if (owns_memory(store)) {
        const struct memory *memory = memory_of(value);
        const bool is_apart =
            memory && !memory->store && (is_array(value) || is_flat(value->object));
        if (is_array(value) && !memory)
            value = materialise(pass, value);
        else if (!is_apart)
            value = detached(pass, value, store->birth, store, store->key);
        start_epoch(pass, store, true, true);
    }
    write_store(pass, store, row, value);
}
