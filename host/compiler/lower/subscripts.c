/* Indexing an array: by numbers, slices, masks and arrays of indices. */
#include <math.h>

#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

enum { MOST_SUBSCRIPTS = 2 * MOST_AXES };

/* x as a base and a number added to it. A literal has no base. */
struct shifted {
    const struct expression *base;
    double shift;
};

static struct shifted split_shift(const struct expression *x) {
    if (is_fixed(x))
        return (struct shifted){NULL, x->value};
    if (x->variable && x->variable->facts->equal && !x->variable->facts->equal->variable)
        return split_shift(x->variable->facts->equal);
    if (x->operation == OP_WHOLE)
        return split_shift(x->operands[0]);
    if ((x->operation != OP_ADD && x->operation != OP_SUBTRACT) || !is_fixed(x->operands[1]))
        return (struct shifted){x, 0};
    struct shifted inner = split_shift(x->operands[0]);
    inner.shift += x->operation == OP_ADD ? x->operands[1]->value : -x->operands[1]->value;
    return inner;
}

static bool is_near_slot(const struct expression *x) {
    const struct expression *base = split_shift(x).base;
    return base && base->operation == OP_SLOT;
}

/* In t - delay, so that keep_recent_rows can tell which rows are read. */
static void pin_delay(struct pass *pass, const struct expression *x) {
    const struct expression *sum =
        x->variable && x->variable->facts->equal ? x->variable->facts->equal : x;
    sum = sum->operation == OP_WHOLE ? sum->operands[0] : sum;
    if ((sum->operation == OP_ADD || sum->operation == OP_SUBTRACT) &&
        is_near_slot(sum->operands[0]))
        pinned(pass, sum->operands[1]);
}

const struct expression *checked_index(struct pass *pass, const struct value *index,
                                       const struct expression *length) {
    const struct expression *x = as_whole(pass, index, "an index");
    pin_delay(pass, x);
    const bool is_plain = is_fixed(x) && is_fixed(length) && !x->is_deduced && !length->is_deduced;
    if (is_plain && length->value > 0 && !pass->here.in_library &&
        (x->value >= length->value || x->value < -length->value))
        refuse_here(pass, "the index %g is out of range for a size of %g; indices count from 0",
                    x->value, length->value);
    x = evaluated(pass, x);
    const bool is_below =
        x->range.most < length->range.least ||
        (x->variable && x->range.least >= 0 && are_equal(x->variable->facts->below, length));
    const struct expression *holds =
        is_below ? literal(pass, 1) : operate2(pass, OP_LESS, x, length);
    if (x->range.least < 0)
        holds = operate2(pass, OP_AND, holds,
                         operate2(pass, OP_LESS_EQUAL, operate1(pass, OP_NEGATE, length), x));
    if (is_literal(holds, 0))
        stop_here(pass, FAULT_INDEX);
    emit_check(pass, holds, FAULT_INDEX);
    return evaluated(pass, operate2(pass, OP_WRAP, x, length));
}

static const struct value *checked_indices(struct pass *pass, const struct value *indices,
                                           const struct expression *length) {
    indices = whole_if_taken(pass, indices);
    if (indices->types != NP_INT && most_elements(axes_of(indices)) > 0)
        refuse_here(pass, "an array of indices needs dtype=int");
    const struct range range = indices->array->form == ARRAY_STORED
                                   ? indices->array->variable->range
                                   : (struct range){-1, -1};
    if (range.least >= 0 && range.most < length->range.least)
        return indices;
    indices = materialise(pass, indices);
    const struct value *size = number_value(pass, length, PY_INT);
    const struct value *above =
        map2(pass, OP_LESS_EQUAL, PY_BOOL, map1(pass, OP_NEGATE, PY_INT, size), indices);
    require_all(pass,
                map2(pass, OP_AND, PY_BOOL, above, map2(pass, OP_LESS, PY_BOOL, indices, size)),
                FAULT_INDEX);
    return materialise(pass, map2(pass, OP_WRAP, PY_INT, indices, size));
}

static const struct expression *slice_end(struct pass *pass, const struct value *given,
                                          const struct expression *length, double lowest,
                                          const struct expression *otherwise) {
    if (given->kind == VALUE_NONE)
        return otherwise;
    const struct expression *x =
        pinned(pass, evaluated(pass, as_whole(pass, given, "a slice's end")));
    x = operate2(pass, OP_GREATER, operate2(pass, OP_WRAP, x, length), literal(pass, lowest));
    return evaluated(pass, operate2(pass, OP_LESSER, x, plus_number(pass, length, lowest)));
}

/* At most how many lie between its ends, as in a[i : i + 3] or a[-3:]. */
static double widest_slice(const struct value *slice, double step) {
    const struct expression *start = number_in(slice->parts[0]);
    const struct expression *stop = number_in(slice->parts[1]);
    if (!start || step < 0)
        return INFINITY;
    if (is_fixed(start) && start->value < 0)
        return -start->value;
    const struct shifted from = split_shift(start);
    const struct shifted to = stop ? split_shift(stop) : (struct shifted){NULL, INFINITY};
    return from.base && are_equal(from.base, to.base) && to.shift >= from.shift
               ? to.shift - from.shift
               : INFINITY;
}

const struct value *slice_range(struct pass *pass, const struct value *slice,
                                const struct expression *length) {
    const struct value *const *given = slice->parts;
    const double step = given[2]->kind == VALUE_NONE
                            ? 1
                            : fixed_value(pass, as_whole(pass, given[2], "a step"), "a step");
    if (step == 0)
        refuse_here(pass, "the step of a slice cannot be 0");
    const double lowest = step > 0 ? 0 : -1;
    const struct expression *ends[] = {literal(pass, lowest), plus_number(pass, length, lowest)};
    const struct expression *start = slice_end(pass, given[0], length, lowest, ends[step < 0]);
    const struct expression *stop = slice_end(pass, given[1], length, lowest, ends[step > 0]);
    const bool is_whole =
        given[0]->kind == VALUE_NONE && given[1]->kind == VALUE_NONE && fabs(step) == 1;
    const struct expression *count = is_whole ? length : range_length(pass, start, stop, step);
    const double most = fmin(count->range.most, widest_slice(slice, step));
    return new_range(pass, start, step, with_range(pass, count, (struct range){0, most}));
}

/* One for each axis of the array, and one for each None. */
struct subscripts {
    size_t count;
    const struct value *list[MOST_SUBSCRIPTS];
};

static void add_one(struct pass *pass, struct subscripts *subscripts, const struct value *value) {
    if (subscripts->count == MOST_SUBSCRIPTS)
        refuse_here(pass, "these are too many indices for any array");
    subscripts->list[subscripts->count++] = value;
}

static bool is_mask(const struct value *value) {
    return is_array(value) && value->types == NP_BOOL;
}

static size_t axes_taken(const struct value *subscript) {
    return is_mask(subscript) ? axes_of(subscript)->rank
                              : subscript->kind != VALUE_NONE && subscript->kind != VALUE_ELLIPSIS;
}

static void add_mask(struct pass *pass, struct subscripts *subscripts, const struct value *mask,
                     const struct axes *axes, size_t first) {
    for (size_t i = 0; i < axes_of(mask)->rank; i++) {
        const struct expression *own = length_along(pass, axes_of(mask), i);
        const struct expression *fits =
            operate2(pass, OP_EQUAL, own, length_along(pass, axes, first + i));
        if (is_literal(fits, 0))
            refuse_here(pass, "a mask of shape %s does not fit the shape %s",
                        axes_text(pass, axes_of(mask)), axes_text(pass, axes));
        emit_check(pass, fits, FAULT_SHAPE);
    }
    const struct value *found = call_library(pass, "numpy", "nonzero", 1, &mask);
    for (size_t i = 0; i < found->count; i++) {
        const struct value *indices = materialise(pass, found->parts[i]);
        indices->array->variable->range = (struct range){0, axes->sizes[first + i] - 1};
        add_one(pass, subscripts, indices);
    }
}

static struct subscripts spell_out(struct pass *pass, const struct value *array,
                                   const struct value *index) {
    const struct axes *axes = axes_of(array);
    const struct value *tuple = is_tuple(index) ? as_tuple(pass, index) : NULL;
    struct subscripts given = {0};
    size_t taken = 0;
    for (size_t i = 0; i < (tuple ? tuple->count : 1); i++) {
        const struct value *one = tuple ? tuple->parts[i] : index;
        const bool is_special =
            one->kind == VALUE_SLICE || one->kind == VALUE_NONE || one->kind == VALUE_ELLIPSIS;
        add_one(pass, &given, is_special ? one : as_numeric(pass, one));
        taken += axes_taken(given.list[i]);
    }
    if (taken > axes->rank)
        refuse_here(pass, "%zu indices are too many for %s", taken, value_text(pass, array));
    struct value *all = new_parts(pass, VALUE_SLICE, 3);
    all->parts[0] = all->parts[1] = all->parts[2] = &NONE;
    struct subscripts spelled = {0};
    for (size_t i = 0, axis = 0; i <= given.count; i++) {
        const struct value *one = i < given.count ? given.list[i] : NULL;
        if (!one || one->kind == VALUE_ELLIPSIS) {
            for (; taken < axes->rank; taken++, axis++)
                add_one(pass, &spelled, all);
            continue;
        }
        if (is_mask(one))
            add_mask(pass, &spelled, one, axes, axis);
        else if (one->types & ANY_BOOL)
            refuse_here(pass,
                        "NumPy takes a truth value here for a mask, and adds an axis; if 0 or "
                        "1 is meant, that is int(x)");
        else
            add_one(pass, &spelled, one);
        axis += axes_taken(one);
    }
    return spelled;
}

static bool is_picking(const struct value *subscript) {
    return subscript->kind != VALUE_SLICE && subscript->kind != VALUE_NONE;
}

/* NumPy puts the axes of the arrays of indices where those stand, or first if they stand apart. */
static size_t place_of_picks(const struct subscripts *subscripts) {
    size_t first = subscripts->count;
    for (size_t i = 0; i < subscripts->count; i++) {
        if (!is_picking(subscripts->list[i]))
            continue;
        if (first < i && !is_picking(subscripts->list[i - 1]))
            return 0;
        first = first < i ? first : i;
    }
    return first;
}

static const struct value *placed_at(struct pass *pass, const struct value *indices,
                                     const struct axes *axes, size_t end) {
    const struct axes *own = axes_of(indices);
    struct index_map map = {.axes = *axes};
    for (size_t i = 0; i < own->rank; i++)
        map.from[i] = (struct axis_map){NULL, !is_unit(own, i), end - own->rank + i};
    return view_of(pass, indices, &map);
}

const struct value *select_elements(struct pass *pass, const struct value *array,
                                    const struct value *index) {
    const struct axes *axes = axes_of(array);
    const struct subscripts subscripts = spell_out(pass, array, index);
    struct axes picked = {0};
    for (size_t i = 0; i < subscripts.count; i++)
        picked = broadcast(pass, &picked, axes_of(subscripts.list[i]));
    const size_t place = place_of_picks(&subscripts);
    struct index_map map = {0};
    size_t end_of_picks = 0;
    for (size_t i = 0, axis = 0; i < subscripts.count; i++) {
        const struct value *one = subscripts.list[i];
        for (size_t k = 0; i == place && k < picked.rank; k++)
            copy_axis(pass, &map.axes, &picked, k);
        end_of_picks = i == place ? map.axes.rank : end_of_picks;
        if (one->kind == VALUE_NONE) {
            add_axis(pass, &map.axes, literal(pass, 1));
            continue;
        }
        const struct expression *length = length_along(pass, axes, axis);
        struct axis_map *from = &map.from[axis++];
        if (one->kind == VALUE_SLICE) {
            const struct value *const *range = slice_range(pass, one, length)->parts;
            *from = (struct axis_map){range[RANGE_START], range[RANGE_STEP]->number->value,
                                      map.axes.rank};
            add_axis(pass, &map.axes, range[RANGE_LENGTH]->number);
        } else if (is_array(one)) {
            from->start = checked_indices(pass, one, length);
        } else {
            from->start = number_value(pass, checked_index(pass, one, length), PY_INT);
            if (array->array->form == ARRAY_STORED && is_near_slot(one->number))
                array->array->variable->facts->time_stride = array->array->strides[axis - 1];
        }
    }
    for (size_t i = 0; i < axes->rank; i++)
        if (map.from[i].start && is_array(map.from[i].start))
            map.from[i].start = placed_at(pass, map.from[i].start, &map.axes, end_of_picks);
    return view_of(pass, array, &map);
}

static const struct value *apart_from(struct pass *pass, const struct value *value,
                                      const struct variable *variable) {
    return is_array(value) && reads_variable(value, variable) ? copy_of_array(pass, value) : value;
}

/* As NumPy would store it in the array. */
static const struct value *fitted(struct pass *pass, const struct value *array,
                                  const struct value *value) {
    const unsigned narrowest = narrowest_of(array->types);
    if (array->types != narrowest && as_numpy(value->types) >= 2 * narrowest)
        refuse_here(pass,
                    "this array may or may not cut what is stored in it, since its type depends on "
                    "the path taken or on a list's items; if it is always meant to be of one type, "
                    "give it dtype=float or dtype=int where it is made");
    return cast(pass, value, narrowest);
}

void store_elements(struct pass *pass, const struct value *selection, const struct value *value) {
    struct array target = *selection->array;
    value = as_numeric(pass, value);
    while (axes_of(value)->rank > target.axes.rank && is_unit(axes_of(value), 0))
        value = row_of(pass, value, literal(pass, 0));
    require_fit(pass, value, &target.axes);
    /* NumPy reads everything before it writes anything. */
    value = apart_from(pass, fitted(pass, selection, value), target.variable);
    target.terms = NULL;
    for (const struct term *term = selection->array->terms; term; term = term->next) {
        struct term *own = ALLOCATE(pass, struct term, 1);
        *own = (struct term){target.terms, apart_from(pass, term->subscript, target.variable),
                             term->stride, term->extent};
        target.terms = own;
    }
    if (target.memory->read_only)
        note_store(pass, selection, NULL);
    copy_elements(pass, array_value(pass, &target, selection->types),
                  is_array(value) || !target.axes.rank ? value : materialise(pass, value));
    note_store(pass, selection, NULL);
}

void set_array_item(struct pass *pass, const struct value *array, const struct value *index,
                    const struct value *value) {
    if (array->array->is_lazy)
        refuse_here(pass, "this changes a value that has no name; assign it to one first");
    value = is_array(value) ? value : materialise(pass, value);
    /* Q[mask] = 0  becomes  Q[:] = where(mask, 0, Q) */
    bool is_whole_mask = is_mask(index) && value->kind == VALUE_NUMBER &&
                         axes_of(index)->rank == axes_of(array)->rank;
    for (size_t i = 0; is_whole_mask && i < axes_of(index)->rank; i++)
        is_whole_mask =
            are_equal(length_along(pass, axes_of(index), i), length_along(pass, axes_of(array), i));
    if (is_whole_mask)
        store_elements(pass, array,
                       map(pass, OP_SELECT, narrowest_of(array->types), index,
                           fitted(pass, array, value), array));
    else
        store_elements(pass, select_elements(pass, array, index), value);
}
