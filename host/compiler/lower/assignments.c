#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

static bool has_call(const struct syntax *syntax) {
    bool found = syntax->kind == SYNTAX_CALL;
    for (size_t i = 0; i < syntax->count && !found; i++)
        found = has_call(syntax->parts[i]);
    return found;
}

static const struct value *unpack_option(struct pass *pass, const void *targets,
                                         const struct value *option) {
    assign(pass, targets, option);
    return NULL;
}

static const struct value *items_for(struct pass *pass, const struct value *value, size_t count) {
    const struct value *indexable = as_indexable(pass, value);
    const struct expression *length = pinned(pass, length_of(pass, indexable));
    if (is_fixed(length) && length->value != (double)count)
        refuse_here(pass, "there are %zu targets here, but %g values", count, length->value);
    emit_check(pass, operate2(pass, OP_EQUAL, length, literal(pass, (double)count)), FAULT_SHAPE);
    struct value *tuple = new_parts(pass, VALUE_TUPLE, count);
    for (size_t i = 0; i < count; i++)
        tuple->parts[i] = materialise(pass, item_of(pass, indexable, literal(pass, (double)i)));
    return tuple;
}

/* a, *b, c = x  has a list for its second item. */
static const struct value *items_around(struct pass *pass, const struct value *value, size_t count,
                                        size_t star) {
    const struct value *all = as_tuple(pass, value);
    if (all->count + 1 < count)
        refuse_here(pass, "there are %zu targets here, but %zu values", count - 1, all->count);
    const size_t gathered = all->count + 1 - count;
    struct value *tuple = new_parts(pass, VALUE_TUPLE, count);
    for (size_t i = 0; i < count; i++)
        tuple->parts[i] = i == star ? list_of(pass, tick(pass), gathered, all->parts + i)
                                    : all->parts[i < star ? i : i + gathered - 1];
    return tuple;
}

static void unpack(struct pass *pass, const struct syntax *targets, const struct value *value) {
    if (value->kind == VALUE_CHOICE) {
        for_each_option(pass, value, unpack_option, targets);
        return;
    }
    size_t star = 0;
    while (star < targets->count && targets->parts[star]->kind != SYNTAX_STARRED)
        star++;
    const struct value *items = value->kind == VALUE_OPAQUE ? NULL
                                : star < targets->count
                                    ? items_around(pass, value, targets->count, star)
                                    : items_for(pass, value, targets->count);
    /* They wait in cells, since one target may be the very row that a later item is in. */
    struct frame waiting = {.caller = pass->here.frame->caller};
    const size_t mark = pass->trail_count;
    for (size_t i = 0; i < targets->count; i++)
        add_name(pass, &waiting.names, "", new_cell(pass, i, items ? items->parts[i] : value));
    struct frame *frame = pass->here.frame;
    frame->caller = memcpy(ALLOCATE(pass, struct frame, 1), &waiting, sizeof waiting);
    for (size_t i = 0; i < targets->count; i++) {
        struct cell *cell = waiting.names.list[i].cell;
        const struct value *item = cell->value;
        set_cell(pass, cell, &UNSET);
        assign(pass, i == star ? targets->parts[i]->parts[0] : targets->parts[i], item);
    }
    frame->caller = waiting.caller;
    end_frame(pass, &waiting, mark);
}

void assign(struct pass *pass, const struct syntax *target, const struct value *value) {
    if (target->kind == SYNTAX_NAME) {
        bind_name(pass, target->text, value);
        return;
    }
    if (target->kind != SYNTAX_INDEX && target->kind != SYNTAX_ATTRIBUTE) {
        unpack(pass, target, value);
        return;
    }
    value = has_call(target) ? materialise(pass, value) : value;
    move_to(pass, target);
    const struct value **parts = lower_values(pass, target->parts, target->count);
    if (target->kind == SYNTAX_INDEX)
        set_item(pass, parts[0], parts[1], value);
    else
        write_attribute(pass, parts[0], target->text, value);
}

void lower_assignment(struct pass *pass, const struct syntax *syntax) {
    const struct value *value = lower_value(pass, last_part(syntax));
    if (syntax->count > 2)
        value = materialise(pass, value);
    for (size_t i = 0; i + 1 < syntax->count; i++) {
        move_to(pass, syntax);
        assign(pass, syntax->parts[i], value);
    }
}

/* Q[ends] += f(Q)  is  old = Q[ends]; operand = f(Q); Q[ends] = old + operand */
static void update_elements(struct pass *pass, const struct syntax *syntax,
                            const struct value *array, const struct value *index) {
    const bool may_interfere = has_effects(pass, syntax->parts[1]);
    if (array->array->is_lazy)
        refuse_here(pass, "this changes a value that has no name; assign it to one first");
    const struct value *selection = select_elements(pass, array, index);
    const struct value *old = read_view(pass, selection);
    const bool is_copy = selection->array->is_lazy;
    if (!is_array(old) || may_interfere)
        old = materialise(pass, old);
    const struct value *operand = lower_value(pass, syntax->parts[1]);
    move_to(pass, syntax);
    if (is_array(old) && !is_copy) {
        update(pass, syntax->text, old, operand);
        return;
    }
    /* The helper may have changed an array of indices too. */
    if (is_copy && may_interfere)
        selection = select_elements(pass, array, index);
    operand = is_copy ? as_numeric(pass, operand) : operand;
    const struct value *result = binary_operation(pass, syntax->text, old, operand);
    if (is_copy)
        require_castable(pass, syntax->text, old, operand, result);
    store_elements(pass, selection, result);
}

static bool always_updates_in_place(const struct value *value) {
    if (value->kind != VALUE_CHOICE)
        return is_array(value) || (is_sequence(value) && !is_tuple(value));
    for (size_t i = 0; i < value->count; i++)
        if (value->parts[i] && !always_updates_in_place(value->parts[i]))
            return false;
    return true;
}

void lower_update(struct pass *pass, const struct syntax *syntax) {
    const struct syntax *target = syntax->parts[0];
    move_to(pass, target);
    const struct value **parts = lower_values(pass, target->parts, target->count);
    if (target->kind == SYNTAX_INDEX) {
        parts[1] = materialise(pass, parts[1]);
        move_to(pass, target->parts[1]);
        if (is_array(parts[0]) && parts[1]->kind != VALUE_CHOICE) {
            update_elements(pass, syntax, parts[0], parts[1]);
            return;
        }
    }
    const struct value *old = materialise(
        pass, target->kind == SYNTAX_NAME    ? read_name(pass, target->text)
              : target->kind == SYNTAX_INDEX ? get_item(pass, parts[0], parts[1])
                                             : read_attribute(pass, parts[0], target->text));
    const struct value *operand = lower_value(pass, syntax->parts[1]);
    move_to(pass, syntax);
    const struct value *result = update(pass, syntax->text, old, operand);
    /* What was changed in place is already where it would be put, unless it was a copy. */
    const bool is_of_elements =
        target->kind == SYNTAX_INDEX && !is_literal(is_of_kind(pass, parts[0], VALUE_ARRAY), 0);
    const bool is_in_place = (result == old && memory_of(old)) || always_updates_in_place(old);
    if (is_in_place && !is_of_elements && target->kind != SYNTAX_NAME)
        return;
    if (target->kind == SYNTAX_NAME)
        bind_name(pass, target->text, result);
    else if (target->kind == SYNTAX_INDEX)
        set_item(pass, parts[0], parts[1], result);
    else
        write_attribute(pass, parts[0], target->text, result);
}

void lower_deletion(struct pass *pass, const struct syntax *target) {
    move_to(pass, target);
    if (target->kind == SYNTAX_NAME || target->kind == SYNTAX_ATTRIBUTE) {
        assign(pass, target, &UNSET);
    } else if (target->kind == SYNTAX_INDEX) {
        const struct value **parts = lower_values(pass, target->parts, 2);
        call_with(pass, read_attribute(pass, parts[0], "__delitem__"), 1, parts + 1);
    } else {
        for (size_t i = 0; i < target->count; i++)
            lower_deletion(pass, target->parts[i]);
    }
}
