/* What `for` goes over. */
#include <math.h>

#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

enum { LONGEST_UNROLLED = 64, LONGEST_TUPLE = 4096 };

const struct expression *range_length(struct pass *pass, const struct expression *start,
                                      const struct expression *stop, double step) {
    const struct expression *length = step < 0 ? operate2(pass, OP_SUBTRACT, start, stop)
                                      : is_literal(start, 0)
                                          ? stop
                                          : operate2(pass, OP_SUBTRACT, stop, start);
    if (fabs(step) != 1) {
        const struct range range = {-INFINITY, ceil(length->range.most / fabs(step))};
        length =
            operate1(pass, OP_CEIL, operate2(pass, OP_DIVIDE, length, literal(pass, fabs(step))));
        length = with_range(pass, length, range);
    }
    return length->range.least >= 0 ? length : operate2(pass, OP_GREATER, length, literal(pass, 0));
}

const struct value *new_range(struct pass *pass, const struct expression *start, double step,
                              const struct expression *length) {
    struct value *range = new_parts(pass, VALUE_RANGE, RANGE_PARTS);
    range->parts[RANGE_START] = number_value(pass, evaluated(pass, start), PY_INT);
    range->parts[RANGE_STEP] = whole_value(pass, step);
    range->parts[RANGE_LENGTH] = number_value(pass, evaluated(pass, length), PY_INT);
    return range;
}

static bool is_indexable(const struct value *value) {
    bool are_all = value->kind == VALUE_CHOICE;
    for (size_t i = 0; are_all && i < value->count; i++)
        are_all = !value->parts[i] || value->parts[i]->kind == VALUE_NONE ||
                  is_indexable(value->parts[i]);
    return are_all || value->kind == VALUE_RANGE || value->kind == VALUE_ZIP ||
           value->kind == VALUE_TUPLE || is_array(value) || is_sequence(value);
}

static const struct value *indexable_option(struct pass *pass, const void *context,
                                            const struct value *option) {
    (void)context;
    return as_indexable(pass, option);
}

const struct value *as_indexable(struct pass *pass, const struct value *value) {
    if (is_indexable(value))
        return materialise(pass, value);
    if (value->kind == VALUE_CHOICE)
        return for_each_option(pass, value, indexable_option, NULL);
    const struct value *own = call_special(pass, "__iter__", 1, &value);
    if (own)
        return as_indexable(pass, own);
    const struct value *list = new_list(pass, tick(pass));
    collect(pass, list, value);
    return list;
}

static const struct value *length_of_option(struct pass *pass, const void *context,
                                            const struct value *option) {
    (void)context;
    return number_value(pass, length_of(pass, option), PY_INT);
}

const struct expression *length_of(struct pass *pass, const struct value *indexable) {
    if (indexable->kind == VALUE_CHOICE)
        return for_each_option(pass, indexable, length_of_option, NULL)->number;
    if (indexable->kind == VALUE_RANGE)
        return indexable->parts[RANGE_LENGTH]->number;
    if (indexable->kind == VALUE_TUPLE)
        return literal(pass, (double)indexable->count);
    if (is_array(indexable))
        return length_along(pass, axes_of(indexable), 0);
    if (is_sequence(indexable))
        return sequence_length(pass, indexable);
    if (indexable->kind != VALUE_ZIP)
        refuse_here(pass, "this is %s, which has no length", value_text(pass, indexable));
    const struct expression *length = literal(pass, indexable->count ? INFINITY : 0);
    for (size_t i = 0; i < indexable->count; i++) {
        const struct expression *own = length_of(pass, indexable->parts[i]);
        if (!is_literal(own, INFINITY) && !are_equal(own, length))
            length = is_literal(length, INFINITY) ? own : operate2(pass, OP_LESSER, length, own);
    }
    return length;
}

static const struct value *item_of_option(struct pass *pass, const void *at,
                                          const struct value *option) {
    return item_of(pass, option, at);
}

const struct value *item_of(struct pass *pass, const struct value *indexable,
                            const struct expression *at) {
    const struct value *const *parts = has_parts(indexable) ? indexable->parts : NULL;
    if (indexable->kind == VALUE_CHOICE)
        return for_each_option(pass, indexable, item_of_option, at);
    if (is_array(indexable))
        return row_of(pass, indexable, at);
    if (is_sequence(indexable))
        return usable(pass, read_item(pass, indexable, at), "an item");
    if (!parts)
        refuse_here(pass, "this is %s, which has no items", value_text(pass, indexable));
    if (indexable->kind == VALUE_RANGE) {
        const struct expression *start = parts[RANGE_START]->number;
        const double step = fixed_value(pass, parts[RANGE_STEP]->number, "the step of a range");
        const struct expression *offset = times_number(pass, at, fabs(step));
        return number_value(
            pass, step > 0 ? plus(pass, start, offset) : operate2(pass, OP_SUBTRACT, start, offset),
            PY_INT);
    }
    if (indexable->kind == VALUE_TUPLE) {
        if (is_fixed(at) && at->value < (double)indexable->count)
            return parts[(size_t)at->value];
        return item_of(pass, list_of(pass, tick(pass), indexable->count, parts), at);
    }
    struct value *tuple = new_parts(pass, VALUE_TUPLE, indexable->count);
    for (size_t i = 0; i < tuple->count; i++)
        tuple->parts[i] = materialise(pass, item_of(pass, parts[i], at));
    return tuple;
}

struct walk {
    const struct value *over;
    const struct consumer *consumer;
    uint64_t key;
    uint32_t start;
    struct cell *next; /* of a walk whose length may change */
    struct join *end;
    const struct expression *first_length;
};

static bool is_resized_since(const struct value *value, uint32_t clock) {
    bool is_resized = is_sequence(value) && value->object->resized_at > clock;
    for (size_t i = 0;
         (value->kind == VALUE_ZIP || value->kind == VALUE_CHOICE) && i < value->count; i++)
        is_resized |= value->parts[i] && is_resized_since(value->parts[i], clock);
    return is_resized;
}

static void take_item(struct pass *pass, const void *context, const struct expression *const *at) {
    const struct walk *walk = context;
    walk->consumer->take(pass, walk->consumer->context, item_of(pass, walk->over, *at));
    if (pass->is_reachable && is_resized_since(walk->over, walk->start))
        learn(pass, LESSON_RESIZES, walk->key, 1);
}

static void take_index(struct pass *pass, const void *context, const struct expression *const *at) {
    const struct walk *walk = context;
    struct value *index = new_parts(pass, VALUE_TUPLE, walk->over->count);
    for (size_t i = 0; i < index->count; i++)
        index->parts[i] = number_value(pass, at[i], PY_INT);
    walk->consumer->take(pass, walk->consumer->context, index);
}

static const struct value *end_walk(struct pass *pass, const void *end, size_t which) {
    if (!which)
        jump_to(pass, (struct join *)end, NULL);
    return NULL;
}

/* As Python does it: the length is asked for again in each turn. A deque must keep its own. */
static void take_next(struct pass *pass, const void *context, const struct expression *const *at) {
    const struct walk *walk = context;
    at = &walk->next->value->number;
    const struct expression *length = length_of(pass, walk->over);
    if (is_sequence(walk->over) && !same(walk->over->object->class->name, "list"))
        emit_check(pass, operate2(pass, OP_EQUAL, length, walk->first_length), FAULT_RAISED);
    const struct expression *is_over = operate2(pass, OP_LESS_EQUAL, length, *at);
    lower_cases(pass, &(struct cases){2, &is_over, end_walk, walk->end, false});
    if (!pass->is_reachable)
        return;
    set_cell(pass, walk->next,
             number_value(pass, evaluated(pass, plus_number(pass, *at, 1)), PY_INT));
    walk->consumer->take(pass, walk->consumer->context, item_of(pass, walk->over, *at));
}

static void walk_items(struct pass *pass, const struct value *over,
                       const struct consumer *consumer) {
    const struct expression *length = evaluated(pass, length_of(pass, over));
    struct walk walk = {over, consumer, key_here(pass), tick(pass), NULL, NULL, length};
    struct loop loop = {.turn = take_item, .context = &walk};
    if (learned(pass, LESSON_RESIZES, walk.key)) {
        struct join end;
        walk.next = new_cell(pass, walk.key, whole_value(pass, 0));
        open_join(pass, walk.end = &end);
        loop.turn = take_next;
        lower_loop(pass, &loop);
        close_join(pass, &end);
        return;
    }
    const bool is_kept_whole = is_sequence(over) && !over->object->overflows;
    const double most =
        fmin(fmin(length->range.most, is_kept_whole ? over->object->capacity : INFINITY),
             MOST_TURNS + 1);
    const bool is_sure = is_fixed(length) && isfinite(length->value);
    loop.turns = (struct axes){
        1, {is_sure ? length->value : floor(fmax(most, 0))}, {is_sure ? NULL : length}};
    lower_loop(pass, &loop);
}

/* The parts of a tuple may be unlike, and then each is best lowered for what it is. */
static bool is_worth_unrolling(const struct pass *pass, const struct value *tuple) {
    bool are_numbers = true;
    for (size_t i = 0; i < tuple->count; i++) {
        const struct value *part = tuple->parts[i];
        for (size_t k = 0; part->kind == VALUE_TUPLE && k < part->count; k++)
            are_numbers &= part->parts[k]->kind == VALUE_NUMBER;
        are_numbers &= part->kind == VALUE_NUMBER || part->kind == VALUE_TUPLE;
    }
    return tuple->count <= LONGEST_UNROLLED && (pass->here.in_library || !are_numbers);
}

void iterate(struct pass *pass, const struct value *iterable, const struct consumer *consumer) {
    const struct context outer = pass->here;
    if (iterable->kind == VALUE_SLOTS)
        lower_slots(pass, consumer);
    pass->here.is_guarded = pass->here.is_repeated = true;
    if (iterable->kind == VALUE_GENERATOR) {
        run_generator(pass, iterable->generator, consumer);
    } else if (iterable->kind == VALUE_GRID && !iterable->count) {
        consumer->take(pass, consumer->context, new_parts(pass, VALUE_TUPLE, 0));
    } else if (iterable->kind == VALUE_GRID) {
        struct value shape = *iterable;
        shape.kind = VALUE_TUPLE;
        const struct walk walk = {.over = iterable, .consumer = consumer};
        lower_loop(pass, &(struct loop){as_axes(pass, &shape), false, take_index, &walk});
    } else if (iterable->kind == VALUE_TUPLE && is_worth_unrolling(pass, iterable)) {
        for (size_t i = 0; i < iterable->count && pass->is_reachable; i++)
            consumer->take(pass, consumer->context, iterable->parts[i]);
    } else if (iterable->kind == VALUE_TUPLE) {
        walk_items(pass, list_of(pass, tick(pass), iterable->count, iterable->parts), consumer);
    } else if (is_indexable(iterable) || iterable->kind == VALUE_CHOICE) {
        walk_items(pass, as_indexable(pass, iterable), consumer);
    } else {
        const struct value *own = call_special(pass, "__iter__", 1, &iterable);
        if (!own || own == iterable)
            refuse_here(pass, "this is %s, which a model cannot loop over",
                        value_text(pass, iterable));
        iterate(pass, own, consumer);
    }
    pass->here.is_guarded = outer.is_guarded;
    pass->here.is_repeated = outer.is_repeated;
}

const struct value *as_tuple(struct pass *pass, const struct value *iterable) {
    if (iterable->kind == VALUE_TUPLE)
        return iterable;
    const struct value *indexable = as_indexable(pass, iterable);
    const double count = fixed_value(pass, length_of(pass, indexable), "this length");
    if (count > LONGEST_TUPLE)
        refuse_here(pass, "this has more than the limit of %d items to spell out", LONGEST_TUPLE);
    struct value *tuple = new_parts(pass, VALUE_TUPLE, (size_t)count);
    for (size_t i = 0; i < tuple->count; i++)
        tuple->parts[i] = materialise(pass, item_of(pass, indexable, literal(pass, (double)i)));
    return tuple;
}

struct collection {
    const struct value *sequence;
    unsigned *least_type;
};

static void collect_item(struct pass *pass, const void *context, const struct value *item) {
    const struct collection *collection = context;
    add_item(pass, collection->sequence, item);
    *collection->least_type = least_type_of(item);
}

void collect(struct pass *pass, const struct value *sequence, const struct value *iterable) {
    const double before = peek_field(pass, sequence, LENGTH)->growth->least;
    unsigned least = PY_BOOL;
    iterate(pass, iterable,
            &(struct consumer){collect_item, &(struct collection){sequence, &least}});
    if (!pass->is_reachable)
        unwind(pass, DEAD_END);
    least = least_type_of(iterable) > least ? least_type_of(iterable) : least;
    const bool has_added = peek_field(pass, sequence, LENGTH)->growth->least > before;
    if (has_added && least > sequence->object->least_type && !isfinite(sequence->object->maxlen))
        sequence->object->least_type = least;
}
