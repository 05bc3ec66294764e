/* Shapes, and the elements of arrays. */
#include "compiler/lower/arrays.h"

#include <math.h>

enum { LARGEST_UNROLLED = 1024 };

const struct axes *axes_of(const struct value *value) {
    static const struct axes none;
    return is_array(value) ? &value->array->axes : &none;
}

double most_elements(const struct axes *axes) {
    double count = 1;
    for (size_t i = 0; i < axes->rank; i++)
        count *= axes->sizes[i];
    return count;
}

bool has_fixed_axes(const struct axes *axes) {
    bool is_all_fixed = true;
    for (size_t i = 0; i < axes->rank; i++)
        is_all_fixed &= !axes->lengths[i];
    return is_all_fixed;
}

const struct expression *length_along(struct pass *pass, const struct axes *axes, size_t axis) {
    return axes->lengths[axis] ? axes->lengths[axis] : literal(pass, axes->sizes[axis]);
}

static void push_axis(struct pass *pass, struct axes *axes, double size,
                      const struct expression *length) {
    if (axes->rank == MOST_AXES)
        refuse_here(pass, "an array has at most %d dimensions", MOST_AXES);
    axes->sizes[axes->rank] = size;
    axes->lengths[axes->rank++] = length;
    if (most_elements(axes) > 0x1p48)
        refuse_here(pass, "this array has more than the limit of %d elements", MOST_CELLS);
}

void add_axis(struct pass *pass, struct axes *axes, const struct expression *length) {
    length = pinned(pass, length);
    if (is_fixed(length) && !(length->value >= 0))
        refuse_here(pass, "an array cannot have a size of %g", length->value);
    if (is_fixed(length)) {
        push_axis(pass, axes, length->value, NULL);
        return;
    }
    if (!pass->here.in_slot)
        learn(pass, LESSON_UNROLLS, 0, 1);
    const double most = floor(fmax(length->range.most, 0));
    const double size = most <= LARGEST_BOUND ? most : (double)pass->request->max_length;
    length = evaluated(pass, length);
    if (most > size)
        emit_check(pass, operate2(pass, OP_LESS_EQUAL, length, literal(pass, size)), FAULT_LENGTH);
    if (length->range.least < 0)
        emit_check(pass, operate2(pass, OP_LESS_EQUAL, literal(pass, 0), length), FAULT_DOMAIN);
    push_axis(pass, axes, size, with_range(pass, length, (struct range){0, size}));
}

void copy_axis(struct pass *pass, struct axes *axes, const struct axes *from, size_t axis) {
    push_axis(pass, axes, from->sizes[axis], from->lengths[axis]);
}

const char *axes_text(struct pass *pass, const struct axes *axes) {
    const char *text = "(";
    for (size_t i = 0; i < axes->rank; i++)
        text = pass_text(pass, "%s%s%s%.0f", text, i ? ", " : "", axes->lengths[i] ? "up to " : "",
                         axes->sizes[i]);
    return pass_text(pass, "%s%s)", text, axes->rank == 1 ? "," : "");
}

struct axes broadcast(struct pass *pass, const struct axes *a, const struct axes *b) {
    const struct axes *longer = a->rank > b->rank ? a : b;
    const struct axes *shorter = a->rank > b->rank ? b : a;
    struct axes both = *longer;
    for (size_t k = 0, i = longer->rank - shorter->rank; k < shorter->rank; k++, i++) {
        if (is_unit(shorter, k))
            continue;
        const struct expression *own = length_along(pass, longer, i);
        const struct expression *other = length_along(pass, shorter, k);
        if (!is_unit(longer, i) && !are_equal(own, other)) {
            if (is_fixed(own) && is_fixed(other))
                refuse_here(
                    pass,
                    "the shapes %s and %s do not match: from the last, sizes must be equal or 1",
                    axes_text(pass, a), axes_text(pass, b));
            emit_check(pass, operate2(pass, OP_EQUAL, own, other), FAULT_SHAPE);
        }
        if (is_unit(longer, i) || is_fixed(other) ||
            (!is_fixed(own) && shorter->sizes[k] < both.sizes[i])) {
            both.sizes[i] = shorter->sizes[k];
            both.lengths[i] = shorter->lengths[k];
        }
    }
    return both;
}

void require_fit(struct pass *pass, const struct value *value, const struct axes *axes) {
    const struct axes both = broadcast(pass, axes, axes_of(value));
    bool fits = both.rank == axes->rank;
    for (size_t i = 0; fits && i < axes->rank; i++) {
        if (is_unit(axes, i) && both.lengths[i])
            emit_check(pass, operate2(pass, OP_EQUAL, both.lengths[i], literal(pass, 1)),
                       FAULT_SHAPE);
        else
            fits = !is_unit(axes, i) || is_unit(&both, i);
    }
    if (!fits)
        refuse_here(pass, "the shape %s does not fit the shape %s", axes_text(pass, axes_of(value)),
                    axes_text(pass, axes));
}

struct array dense_array(struct variable *variable, struct memory *memory,
                         const struct axes *axes) {
    struct array array = {.form = ARRAY_STORED, .axes = *axes, .memory = memory};
    double stride = 1;
    array.variable = variable;
    for (size_t i = axes->rank; i-- > 0;) {
        array.strides[i] = stride;
        stride *= axes->sizes[i];
    }
    return array;
}

const struct term *new_term(struct pass *pass, const struct term *next,
                            const struct expression *subscript, double stride, double extent) {
    if (is_literal(subscript, 0))
        return next;
    struct term *term = ALLOCATE(pass, struct term, 1);
    *term = (struct term){next, number_value(pass, subscript, PY_INT), stride, extent};
    return term;
}

const struct value *array_value(struct pass *pass, const struct array *array, unsigned types) {
    const struct array *kept = memcpy(ALLOCATE(pass, struct array, 1), array, sizeof *array);
    return new_value(pass, (struct value){.kind = VALUE_ARRAY, .types = types, .array = kept});
}

const struct value *new_stored(struct pass *pass, const struct axes *axes, unsigned types) {
    struct variable *variable = new_array(pass, most_elements(axes));
    struct memory *memory = ALLOCATE(pass, struct memory, 1);
    memory->birth = variable->facts->birth;
    const struct array array = dense_array(variable, memory, axes);
    return array_value(pass, &array, types);
}

const struct value *counting(struct pass *pass, const struct axes *axes) {
    struct array array = dense_array(NULL, NULL, axes);
    array.form = ARRAY_COUNTED;
    array.is_lazy = true;
    return array_value(pass, &array, NP_INT);
}

static const struct expression *position_in(struct pass *pass, const struct array *array,
                                            const struct expression *const *own) {
    const struct expression *position = literal(pass, array->offset);
    for (const struct term *term = array->terms; term; term = term->next)
        position =
            add_subscript(pass, position, element(pass, term->subscript, own, array->axes.rank),
                          term->stride, term->extent);
    for (size_t i = 0; i < array->axes.rank; i++)
        position = add_subscript(pass, position, own[i], array->strides[i], array->axes.sizes[i]);
    return position;
}

const struct expression *first_position(struct pass *pass, const struct value *view) {
    const struct expression *origin[MOST_AXES];
    for (size_t i = 0; i < MOST_AXES; i++)
        origin[i] = literal(pass, 0);
    return position_in(pass, view->array, origin);
}

static const struct expression *mapped_element(struct pass *pass, const struct array *array,
                                               const struct expression *const *own) {
    const struct expression *operands[3] = {0};
    for (size_t i = 0; i < 3 && array->parts[i]; i++)
        if (i && array->parts[i] == array->parts[i - 1])
            operands[i] = operands[i - 1] = evaluated(pass, operands[i - 1]);
        else
            operands[i] = element(pass, array->parts[i], own, array->axes.rank);
    if (array->operation == OP_LOAD)
        return operands[0];
    /* A fault cites the line of the operator, which may not be the one at hand by now. */
    const uint32_t line = pass->here.at.line;
    pass->here.at.line = array->line;
    const struct expression *result =
        operate(pass, array->operation, operands[0], operands[1], operands[2]);
    pass->here.at.line = line;
    return result;
}

const struct expression *element(struct pass *pass, const struct value *value,
                                 const struct expression *const *at, size_t rank) {
    if (!is_array(value))
        return value->number;
    const struct array *array = value->array;
    const struct expression *own[MOST_AXES] = {0};
    for (size_t i = 0; i < array->axes.rank; i++)
        own[i] = is_unit(&array->axes, i) ? literal(pass, 0) : at[rank - array->axes.rank + i];
    if (array->form == ARRAY_MAPPED)
        return mapped_element(pass, array, own);
    const struct expression *position = position_in(pass, array, own);
    if (array->form == ARRAY_COUNTED)
        return position;
    if (array->form == ARRAY_DRAWN) {
        struct expression *drawn = new_leaf(pass, OP_DRAW, (struct range){-INFINITY, INFINITY});
        drawn->draw = array->draw;
        drawn->operands[0] = position;
        drawn->operands[1] = array->visit;
        return drawn;
    }
    if (array->memory)
        require_current(pass, value, NULL);
    return read_element(pass, array->variable, position);
}

void set_element(struct pass *pass, const struct value *target, const struct expression *const *at,
                 const struct expression *number) {
    write_element_of(pass, target->array->variable, position_in(pass, target->array, at), number);
}

struct nesting enter_nest(struct pass *pass, const struct axes *axes,
                          const struct expression **counters) {
    const struct nesting outer = {pass->here.block, pass->here.branch, pass->here.in_slot};
    for (size_t i = 0; i < axes->rank; i++)
        enter_for(pass, axes->sizes[i], axes->lengths[i], &counters[i]);
    return outer;
}

static bool is_constant_view(const struct value *value) {
    return is_array(value) && value->array->form == ARRAY_STORED && !value->array->terms &&
           is_constant_so_far(value->array->variable);
}

/* So that what is known of the elements stays known. */
static bool copies_one_by_one(struct pass *pass, const struct value *target,
                              const struct value *source) {
    const struct facts *facts = target->array->variable->facts;
    const struct axes *axes = axes_of(target);
    if (!facts->is_followed || !is_in_region(pass, facts->region) || !has_fixed_axes(axes) ||
        !is_fixed(first_position(pass, target)))
        return false;
    return (is_constant_view(source) && most_elements(axes) == most_elements(axes_of(source)) &&
            !facts->is_written_out) ||
           (!pass->here.in_slot && most_elements(axes) <= LARGEST_UNROLLED &&
            learned(pass, LESSON_UNROLLS, 0));
}

void copy_elements(struct pass *pass, const struct value *target, const struct value *source) {
    const struct axes *axes = axes_of(target);
    const struct expression *at[MOST_AXES] = {0};
    if (!copies_one_by_one(pass, target, source)) {
        const struct nesting outer = enter_nest(pass, axes, at);
        set_element(pass, target, at, element(pass, source, at, axes->rank));
        leave(pass, outer);
        return;
    }
    for (size_t flat = 0; flat < (size_t)most_elements(axes); flat++) {
        for (size_t i = axes->rank, rest = flat; i-- > 0; rest /= (size_t)axes->sizes[i])
            at[i] = literal(pass, (double)(rest % (size_t)axes->sizes[i]));
        set_element(pass, target, at, element(pass, source, at, axes->rank));
    }
}

const struct value *copy_of_array(struct pass *pass, const struct value *value) {
    const struct value *copy = new_stored(pass, axes_of(value), value->types);
    struct variable *variable = copy->array->variable;
    copy->array->memory->may_be_by_columns = may_be_by_columns(value);
    if (is_constant_view(value) || (!pass->here.in_slot && learned(pass, LESSON_UNROLLS, 0))) {
        follow_contents(variable, reserve_block(pass), region_here(pass));
        variable->facts->is_table = pass->here.frame == pass->globals;
    }
    copy_elements(pass, copy, value);
    return copy;
}
