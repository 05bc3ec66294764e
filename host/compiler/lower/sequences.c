/* Lists and deques: a capacity, a head and a length. */
#include <math.h>

#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

static const struct value *length_value(struct pass *pass, const struct expression *length,
                                        const struct growth *before, struct growth step) {
    struct growth *growth = ALLOCATE(pass, struct growth, 1);
    *growth = (struct growth){before->least + step.least, before->most + step.most};
    length =
        with_range(pass, evaluated(pass, length), (struct range){0, fmax(length->range.most, 0)});
    return new_value(
        pass,
        (struct value){.kind = VALUE_NUMBER, .types = PY_INT, .number = length, .growth = growth});
}

const struct value *new_sequence(struct pass *pass, const struct class *class, uint32_t birth,
                                 double maxlen) {
    const struct value *sequence = new_object(pass, class);
    struct object *object = sequence->object;
    object->memory.birth = birth;
    object->maxlen = maxlen;
    object->capacity = fmax(
        maxlen <= LARGEST_BOUND ? maxlen : (double)learned(pass, LESSON_CAPACITY, object->key), 1);
    object->least_type = PY_BOOL;
    object->items = new_root_store(pass, hash_words(object->key, 0), birth, object->capacity);
    object->items->owner = object;
    object->items->field = LENGTH;
    write_field(pass, sequence, LENGTH,
                length_value(pass, literal(pass, 0), &(struct growth){0}, (struct growth){0}));
    write_field(pass, sequence, HEAD, whole_value(pass, 0));
    return sequence;
}

const struct value *new_list(struct pass *pass, uint32_t birth) {
    return new_sequence(pass, library_class(pass, "builtins", "list"), birth, INFINITY);
}

const struct value *list_of(struct pass *pass, uint32_t birth, size_t count,
                            const struct value *const *items) {
    const struct value *list = new_list(pass, birth);
    for (size_t i = 0; i < count; i++) {
        add_item(pass, list, items[i]);
        if (least_type_of(items[i]) > list->object->least_type)
            list->object->least_type = least_type_of(items[i]);
    }
    return list;
}

bool is_tuple(const struct value *value) {
    return value->kind == VALUE_TUPLE ||
           (is_sequence(value) && same(value->object->class->name, "tuple"));
}

bool is_flat(const struct object *object) {
    bool is_all_numbers = object->items;
    for (size_t i = 0; is_all_numbers && i < object->items->count; i++)
        is_all_numbers = object->items->forms[i]->kind == FORM_NUMBER;
    return is_all_numbers;
}

/* That of a row is a fact about the list that it is in. */
static struct object *outermost(struct object *object) {
    const struct store *home = object->memory.store;
    return home && home->owner && home->owner->items == home ? outermost(home->owner) : object;
}

unsigned least_type_of(const struct value *value) {
    if (is_sequence(value))
        return outermost(value->object) == value->object ? value->object->least_type : PY_BOOL;
    return value->types ? narrowest_of(as_python(value->types)) : PY_BOOL;
}

static void lower_least_type(struct pass *pass, struct object *object, unsigned type) {
    if (type >= object->least_type)
        return;
    object->least_type = type;
    note_change(pass, object->memory.birth);
}

const struct expression *sequence_length(struct pass *pass, const struct value *sequence) {
    return evaluated(pass, read_field(pass, sequence, LENGTH)->number);
}

const struct expression *sequence_head(struct pass *pass, const struct value *sequence) {
    return evaluated(pass, peek_field(pass, sequence, HEAD)->number);
}

const struct expression *uniform_length(const struct object *rows) {
    const struct store *lengths = rows->fields[0].store;
    return lengths->count == 1 ? lengths->forms[0]->leaf->facts->uniform : NULL;
}

static void raise_flag(struct pass *pass, const struct object *object, bool *flag) {
    if (!*flag)
        note_change(pass, object->memory.birth);
    *flag = true;
}

/* Only a list on its own can grow where it lies. */
static void reserve(struct pass *pass, struct object *object, double capacity) {
    if (capacity <= object->capacity)
        return;
    if (object->memory.store || object->wraps) {
        const double known = (double)learned(pass, LESSON_CAPACITY, object->key);
        learn(pass, LESSON_CAPACITY, object->key,
              (size_t)fmax(capacity, known + fmin(known, 64) + 1));
    }
    grow_store(object->items, capacity / object->capacity, capacity);
    object->capacity = capacity;
    note_change(pass, object->memory.birth);
}

static const struct expression *wrapped(struct pass *pass, struct object *object,
                                        const struct expression *place) {
    const struct expression *capacity = literal(pass, object->capacity);
    if (place->range.least >= 0 && place->range.most < object->capacity)
        return place;
    object->wraps = true;
    place = evaluated(pass, place);
    const struct expression *excess =
        object->overflows
            ? times_number(pass,
                           operate1(pass, OP_FLOOR, operate2(pass, OP_DIVIDE, place, capacity)),
                           object->capacity)
            : choose(pass, operate2(pass, OP_LESS, place, capacity), literal(pass, 0), capacity);
    return evaluated(pass, operate2(pass, OP_SUBTRACT, place, excess));
}

static const struct expression *item_row(struct pass *pass, const struct value *sequence,
                                         const struct expression *index) {
    struct object *object = sequence->object;
    const struct expression *head = sequence_head(pass, sequence);
    const bool is_straight = is_literal(head, 0) && !object->overflows;
    const struct expression *place = is_straight ? evaluated(pass, index)
                                     : is_literal(index, 0)
                                         ? head
                                         : wrapped(pass, object, plus(pass, head, index));
    return add_subscript(pass, times_number(pass, sequence->row, object->capacity), place, 1,
                         object->capacity);
}

/* So a history that is never read far back may be as long as it likes. */
static void require_kept(struct pass *pass, const struct value *sequence,
                         const struct expression *index) {
    if (sequence->object->overflows)
        emit_check(pass,
                   operate2(pass, OP_LESS_EQUAL, peek_field(pass, sequence, LENGTH)->number,
                            plus_number(pass, index, sequence->object->capacity)),
                   FAULT_LENGTH);
    sequence->object->wraps |= sequence->object->overflows;
}

const struct value *read_item(struct pass *pass, const struct value *sequence,
                              const struct expression *index) {
    require_current(pass, sequence, LENGTH);
    require_kept(pass, sequence, index);
    return read_store(pass, sequence->object->items, item_row(pass, sequence, index),
                      sequence->lease);
}

void write_item(struct pass *pass, const struct value *sequence, const struct expression *index,
                const struct value *value) {
    require_kept(pass, sequence, index);
    lower_least_type(pass, outermost(sequence->object), least_type_of(value));
    const struct expression *row = item_row(pass, sequence, index);
    overwrite(pass, sequence->object->items, row, value);
    note_store(pass, sequence, LENGTH);
}

static void set_count(struct pass *pass, const struct value *sequence, const char *name,
                      const struct value *count) {
    struct object *object = sequence->object;
    if (object->memory.store)
        write_store(pass, field_store(pass, object, name), sequence->row, count);
    else
        set_cell(pass, object->fields[same(name, HEAD)].cell, count);
}

static void set_head(struct pass *pass, const struct value *sequence,
                     const struct expression *head) {
    set_count(pass, sequence, HEAD, number_value(pass, evaluated(pass, head), PY_INT));
}

/* Makes room for one more item, and gives the length with it. */
static const struct value *longer(struct pass *pass, const struct value *sequence,
                                  const struct value *before, bool may_overflow) {
    struct object *object = sequence->object;
    const struct expression *length = plus_number(pass, before->number, 1);
    const bool is_exact = is_fixed(length) || before->growth->least == before->growth->most;
    const bool is_bounded = object->memory.store
                                ? is_fixed(length)
                                : length->range.most <= (is_exact ? 0x1p40 : LARGEST_BOUND);
    const double most = is_bounded ? length->range.most : INFINITY;
    if (most > object->maxlen && object->maxlen <= LARGEST_BOUND)
        return length_value(pass, operate2(pass, OP_LESSER, length, literal(pass, object->maxlen)),
                            before->growth, (struct growth){0, 1});
    reserve(pass, object, is_bounded ? most : (double)pass->request->max_length);
    if (!is_bounded && may_overflow) {
        raise_flag(pass, object, &object->overflows);
    } else if (!is_bounded) {
        object->wraps = true;
        emit_check(pass,
                   operate2(pass, OP_LESS_EQUAL, length,
                            literal(pass, fmin(object->capacity, object->maxlen))),
                   FAULT_LENGTH);
    }
    return length_value(pass, with_range(pass, length, (struct range){0, most}), before->growth,
                        (struct growth){1, 1});
}

/* Gives the row that it went to. */
static const struct expression *insert_at_end(struct pass *pass, const struct value *sequence,
                                              const struct value *item, bool at_left) {
    struct object *object = sequence->object;
    const struct value *before = materialise(pass, peek_field(pass, sequence, LENGTH));
    const struct value *after = longer(pass, sequence, before, same(object->class->name, "list"));
    const bool may_drop =
        before->number->range.most >= object->maxlen ||
        (object->memory.store && isfinite(object->maxlen) && !is_fixed(before->number));
    if (owns_memory(object->items)) {
        if (may_drop || object->overflows || at_left || lease_of(item))
            item = detached(pass, item, object->items->birth, object->items, object->items->key);
        start_epoch(pass, object->items, may_drop || object->overflows, true);
    }
    if (at_left) {
        object->wraps = true;
        set_head(pass, sequence,
                 operate2(pass, OP_WRAP, plus_number(pass, sequence_head(pass, sequence), -1),
                          literal(pass, object->capacity)));
    }
    const struct expression *index = at_left ? literal(pass, 0) : before->number;
    const struct expression *row =
        item_row(pass, sequence, may_drop ? wrapped(pass, object, index) : index);
    write_store(pass, object->items, row, item);
    if (may_drop && !at_left) {
        const struct expression *is_full =
            operate2(pass, OP_EQUAL, before->number, literal(pass, object->maxlen));
        set_head(pass, sequence,
                 wrapped(pass, object, plus(pass, sequence_head(pass, sequence), is_full)));
    }
    set_count(pass, sequence, LENGTH, after);
    object->is_filled_in_setup |= !pass->here.in_slot;
    return row;
}

void add_item(struct pass *pass, const struct value *sequence, const struct value *item) {
    insert_at_end(pass, sequence, item, false);
}

static void note_resize(struct pass *pass, const struct value *sequence) {
    note_store(pass, sequence, LENGTH);
    raise_flag(pass, sequence->object, &sequence->object->is_resized);
    sequence->object->resized_at = tick(pass);
}

/* After  nodes.append(node),  the name `node` is that row, so that both see any change. */
static void follow_item(struct pass *pass, const struct value *sequence,
                        const struct expression *row, const struct value *item) {
    struct store *items = sequence->object->items;
    if (item->kind != VALUE_OBJECT ||
        (item->lease && !item->object->memory.store->root->is_scratch) || items->count != 1 ||
        items->forms[0]->kind != FORM_OBJECT)
        return;
    for (const struct frame *frame = pass->here.frame; frame; frame = frame->caller) {
        for (size_t i = 0; !frame->module && i < frame->names.count; i++) {
            struct cell *cell = frame->names.list[i].cell;
            if (cell && cell->value == item)
                set_cell(pass, cell, read_store(pass, items, row, sequence->lease));
        }
    }
}

void append_item(struct pass *pass, const struct value *sequence, const struct value *item,
                 bool at_left) {
    if (sequence->object->maxlen == 0)
        return;
    item = is_array(item) ? item : materialise(pass, item);
    note_resize(pass, sequence);
    if (isfinite(sequence->object->maxlen))
        lower_least_type(pass, outermost(sequence->object), PY_BOOL);
    follow_item(pass, sequence, insert_at_end(pass, sequence, item, at_left), item);
}

const struct value *pop_item(struct pass *pass, const struct value *sequence, bool at_left) {
    struct object *object = sequence->object;
    note_resize(pass, sequence);
    const struct value *before = materialise(pass, peek_field(pass, sequence, LENGTH));
    if (is_literal(before->number, 0))
        stop_here(pass, FAULT_INDEX);
    emit_check(pass, before->number, FAULT_INDEX);
    require_kept(pass, sequence, literal(pass, 0));
    const struct value *after = length_value(pass, plus_number(pass, before->number, -1),
                                             before->growth, (struct growth){-1, -1});
    const struct value *item =
        read_item(pass, sequence, at_left ? literal(pass, 0) : after->number);
    item = detached(pass, item, object->items->birth, object->items, key_here(pass));
    start_epoch(pass, object->items, true, false);
    if (at_left) {
        object->wraps = true;
        set_head(pass, sequence,
                 wrapped(pass, object, plus_number(pass, sequence_head(pass, sequence), 1)));
    }
    set_count(pass, sequence, LENGTH, after);
    lower_least_type(pass, outermost(object), PY_BOOL);
    return item;
}

void clear_items(struct pass *pass, const struct value *sequence) {
    note_resize(pass, sequence);
    start_epoch(pass, sequence->object->items, true, false);
    set_count(pass, sequence, LENGTH,
              length_value(pass, literal(pass, 0), peek_field(pass, sequence, LENGTH)->growth,
                           (struct growth){-ENDLESS_GROWTH, 0}));
    set_head(pass, sequence, literal(pass, 0));
    lower_least_type(pass, outermost(sequence->object), PY_BOOL);
}

static double most_items(struct pass *pass, const struct value *sequence) {
    return fmin(peek_field(pass, sequence, LENGTH)->number->range.most, sequence->object->capacity);
}

void copy_sequence_facts(struct pass *pass, struct object *rows, const struct value *sequence) {
    reserve(pass, rows, most_items(pass, sequence));
    if (sequence->object->is_resized)
        raise_flag(pass, rows, &rows->is_resized);
    rows->is_filled_in_setup |= sequence->object->is_filled_in_setup;
    lower_least_type(pass, rows, least_type_of(sequence));
}

const struct variable *witness_of(struct pass *pass, struct object *rows) {
    return field_store(pass, rows, LENGTH)->forms[0]->leaf;
}

void for_each_position(struct pass *pass, const struct value *sequence, bool may_unroll,
                       void (*visit)(struct pass *, const void *, const struct expression *const *),
                       const void *context) {
    const struct store *items = sequence->object->items;
    const struct expression *length = evaluated(pass, peek_field(pass, sequence, LENGTH)->number);
    const struct expression *at;
    if (!items->count || is_literal(length, 0))
        return;
    if (may_unroll && is_fixed(length) && is_fixed(sequence->row) &&
        items->tag->facts->is_followed) {
        for (size_t i = 0; i < (size_t)length->value; i++) {
            at = literal(pass, (double)i);
            visit(pass, context, &at);
        }
        return;
    }
    const struct nesting outer =
        enter_for(pass, most_items(pass, sequence), is_fixed(length) ? NULL : length, &at);
    visit(pass, context, &at);
    leave(pass, outer);
}

static void refill_item(struct pass *pass, const void *context,
                        const struct expression *const *at) {
    const struct value *const *both = context;
    write_store(pass, both[0]->object->items, item_row(pass, both[0], *at),
                read_item(pass, both[1], *at));
}

void refill(struct pass *pass, const struct value *sequence, const struct value *items) {
    struct store *store = sequence->object->items;
    if (owns_memory(store))
        items = detached(pass, items, store->birth, store, store->key);
    note_store(pass, sequence, LENGTH);
    require_kept(pass, sequence, literal(pass, 0));
    start_epoch(pass, store, true, true);
    for_each_position(pass, items, false, refill_item, (const struct value *[]){sequence, items});
}
