/* Taking a value as a number, as an array, or as a shape. */
#include <math.h>

#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

enum { LONGEST_SPELLED = 64 };

static struct axes with_inner_axes(struct pass *pass, struct axes axes, const struct value *item) {
    for (size_t i = 0; i < axes_of(item)->rank; i++)
        copy_axis(pass, &axes, axes_of(item), i);
    return axes;
}

static const struct value *lazy(struct pass *pass, const struct value *array) {
    return spread(pass, array, axes_of(array), array->types);
}

/* The part of `array` at its leading subscripts. */
static const struct value *part_at(struct pass *pass, const struct value *array,
                                   const struct expression *const *at, size_t count) {
    struct index_map map = {0};
    for (size_t i = 0; i < axes_of(array)->rank; i++) {
        if (i < count) {
            map.from[i].start = number_value(pass, at[i], PY_INT);
            continue;
        }
        map.from[i] = (struct axis_map){NULL, 1, i - count};
        copy_axis(pass, &map.axes, axes_of(array), i);
    }
    return view_of(pass, array, &map);
}

struct building {
    const struct axes *axes;
    const struct value *(*make)(struct pass *, const void *, const struct expression *const *);
    const void *context;
    const struct value **result;
    uint32_t *branch; /* of the attempt that made the result */
};

static void build_element(struct pass *pass, const void *context,
                          const struct expression *const *at) {
    const struct building *building = context;
    const uint32_t branch = pass->here.branch;
    const struct value *item = as_numeric(pass, building->make(pass, building->context, at));
    if (!has_fixed_axes(axes_of(item)))
        refuse_here(pass, "the rows of an array must be of one length, and these may differ");
    const struct axes axes = with_inner_axes(pass, *building->axes, item);
    const unsigned types = as_numpy(item->types);
    *building->result = *building->branch == branch
                            ? retyped(pass, *building->result, (*building->result)->types | types)
                            : new_stored(pass, &axes, types);
    *building->branch = branch;
    copy_elements(pass, part_at(pass, *building->result, at, building->axes->rank), item);
}

const struct value *build_array(struct pass *pass, const struct axes *axes,
                                const struct value *(*make)(struct pass *, const void *,
                                                            const struct expression *const *),
                                const void *context) {
    const struct value *result = NULL;
    if (!axes->rank)
        return make(pass, context, (const struct expression *[]){literal(pass, 0)});
    const struct building building = {axes, make, context, &result, &(uint32_t){0}};
    lower_loop(pass, &(struct loop){.turns = *axes, .turn = build_element, .context = &building});
    return result ? result : new_stored(pass, axes, NP_REAL);
}

static const struct value *stack_parts(struct pass *pass, const struct value *const *parts,
                                       size_t count) {
    const struct value **rows = ALLOCATE(pass, const struct value *, count);
    struct axes axes = {1, {(double)count}, {0}};
    unsigned types = count ? NP_BOOL : NP_REAL;
    for (size_t i = 0; i < count; i++) {
        rows[i] = as_numeric(pass, parts[i]);
        types = promote(types, rows[i]->types, PY_BOOL);
        const struct axes *own = axes_of(rows[i]);
        const struct axes *first = axes_of(rows[0]);
        bool are_alike = own->rank == first->rank;
        for (size_t k = 0; are_alike && k < own->rank; k++)
            are_alike = is_unit(own, k) == is_unit(first, k);
        if (!are_alike)
            refuse_here(pass, "the rows of an array must be alike, and %s does not go with %s",
                        value_text(pass, rows[i]), value_text(pass, rows[0]));
        broadcast(pass, first, own);
    }
    axes = count ? with_inner_axes(pass, axes, rows[0]) : axes;
    const struct value *array = new_stored(pass, &axes, types);
    follow_contents(array->array->variable, reserve_block(pass), region_here(pass));
    for (size_t i = 0; i < count; i++)
        copy_elements(
            pass, part_at(pass, array, (const struct expression *[]){literal(pass, (double)i)}, 1),
            rows[i]);
    return lazy(pass, array);
}

/* Lists of lists of numbers already lie as an array does, so they need no copy. NULL for others. */
static const struct value *view_of_items(struct pass *pass, const struct value *list) {
    const struct object *object = list->object;
    struct axes axes = {0};
    struct axes room = {0};
    const struct expression *length = sequence_length(pass, list);
    if (object->overflows || !is_literal(sequence_head(pass, list), 0))
        return NULL;
    add_axis(
        pass, &axes,
        with_range(pass, length, (struct range){0, fmin(length->range.most, object->capacity)}));
    const struct form *form;
    for (;; object = form->object) {
        if (object->items->count != 1 || room.rank == MOST_AXES - 1)
            return NULL;
        room.sizes[room.rank++] = object->capacity;
        form = object->items->forms[0];
        if (form->kind != FORM_OBJECT)
            break;
        if (!form->object->items || form->object->memory.stale_line || form->object->is_resized ||
            !uniform_length(form->object))
            return NULL;
        add_axis(pass, &axes, uniform_length(form->object));
    }
    const struct axes *inner = axes_of(form->first);
    if (form->kind == FORM_ARRAY ? !has_fixed_axes(inner) || form->memory->stale_line
                                 : form->first->kind != VALUE_NUMBER)
        return NULL;
    axes = with_inner_axes(pass, axes, form->first);
    room = with_inner_axes(pass, room, form->first);
    struct array array = dense_array(form->leaf, NULL, &room);
    const struct store *home = list->object->memory.store;
    array.terms = new_term(pass, NULL, list->row, most_elements(&room), home ? home->rows : 1);
    array.axes = axes;
    array.is_lazy = true;
    return array_value(pass, &array, promote(form->types, NP_BOOL, least_type_of(list)));
}

static const struct value *make_item(struct pass *pass, const void *sequence,
                                     const struct expression *const *at) {
    return item_of(pass, sequence, *at);
}

static const struct value *array_of_items(struct pass *pass, const struct value *sequence) {
    const bool is_list = sequence->kind == VALUE_OBJECT;
    const struct value *view = is_list ? view_of_items(pass, sequence) : NULL;
    if (view)
        return view;
    const struct expression *length = pinned(pass, length_of(pass, sequence));
    if (is_list && !sequence->object->items->count)
        return stack_parts(pass, NULL, 0);
    if (is_list && is_fixed(length) && length->value <= LONGEST_SPELLED &&
        sequence->object->items->tag->facts->is_followed) {
        const struct value *tuple = as_tuple(pass, sequence);
        return stack_parts(pass, tuple->parts, tuple->count);
    }
    struct axes axes = {0};
    add_axis(pass, &axes, length);
    const struct value *array = build_array(pass, &axes, make_item, sequence);
    const unsigned least = is_list ? least_type_of(sequence) : PY_BOOL;
    return lazy(pass, retyped(pass, array, promote(array->types, NP_BOOL, least)));
}

static const struct value *numeric_option(struct pass *pass, const void *context,
                                          const struct value *option) {
    const struct value *value = as_numeric(pass, option);
    const bool *has_numbers = context;
    const bool is_single =
        is_array(value) && has_fixed_axes(axes_of(value)) && most_elements(axes_of(value)) == 1;
    return *has_numbers && is_single ? as_number(pass, value, "this")
           : is_array(value)         ? lazy(pass, value)
                                     : value;
}

const struct value *as_numeric(struct pass *pass, const struct value *value) {
    if (value->kind == VALUE_NUMBER || is_array(value))
        return value;
    if (value->kind == VALUE_TUPLE)
        return stack_parts(pass, value->parts, value->count);
    if (value->kind == VALUE_RANGE || is_sequence(value))
        return array_of_items(pass, value);
    if (value->kind == VALUE_STRING)
        refuse_here(pass, "strings are only for comparing, and as keys");
    if (value->kind != VALUE_CHOICE)
        refuse_here(pass, "this needs a number or an array, not %s", value_text(pass, value));
    const bool has_numbers = !is_literal(is_of_kind(pass, value, VALUE_NUMBER), 0);
    value = for_each_option(pass, value, numeric_option, &has_numbers);
    if (value->kind == VALUE_CHOICE)
        refuse_here(pass, "this is %s; give it one shape throughout", value_text(pass, value));
    return value;
}

const struct value *as_number(struct pass *pass, const struct value *value, const char *what) {
    if (value->kind == VALUE_CHOICE)
        value = as_numeric(pass, value);
    const struct axes *axes = axes_of(value);
    if (is_array(value) && (!has_fixed_axes(axes) || most_elements(axes) == 1)) {
        for (size_t i = 0; i < axes->rank; i++)
            emit_check(pass,
                       operate2(pass, OP_EQUAL, length_along(pass, axes, i), literal(pass, 1)),
                       FAULT_SHAPE);
        return read_view(pass, view_of(pass, value, &(struct index_map){0}));
    }
    if (value->kind != VALUE_NUMBER)
        refuse_here(pass, "%s must be one number, not %s", what, value_text(pass, value));
    return value;
}

const struct value *whole_if_taken(struct pass *pass, const struct value *value) {
    if (!(value->types & ANY_REAL) ||
        !(pass->takes_whole_floats || value->types & (ANY_INT | PY_BOOL)))
        return value;
    value = materialise(pass, value);
    require_all(pass, map2(pass, OP_EQUAL, PY_BOOL, map1(pass, OP_FLOOR, PY_REAL, value), value),
                FAULT_INDEX);
    return retyped(pass, value, PY_INT);
}

const struct expression *as_whole(struct pass *pass, const struct value *value, const char *what) {
    value = whole_if_taken(pass, as_number(pass, value, what));
    if (!(value->types & (ANY_INT | PY_BOOL)))
        refuse_here(pass,
                    "%s must be a whole number, and this is a %s; if it is whole, write int(x)",
                    what, value->types & ANY_REAL ? "float" : "bool");
    return value->number;
}

struct axes as_axes(struct pass *pass, const struct value *shape) {
    struct axes axes = {0};
    if (is_sequence(shape) || is_array(shape))
        shape = as_tuple(pass, shape);
    for (size_t i = 0; i < (shape->kind == VALUE_TUPLE ? shape->count : 1); i++)
        add_axis(pass, &axes,
                 as_whole(pass, shape->kind == VALUE_TUPLE ? shape->parts[i] : shape, "a size"));
    return axes;
}

const struct value *shape_value(struct pass *pass, const struct axes *axes) {
    struct value *shape = new_parts(pass, VALUE_TUPLE, axes->rank);
    for (size_t i = 0; i < axes->rank; i++)
        shape->parts[i] = number_value(pass, length_along(pass, axes, i), PY_INT);
    return shape;
}
