/* Operations on each element, and casts. */
#include <math.h>

#include "compiler/lower/walk.h"

/* A longer chain is cut, so that nothing that walks it goes deep. */
enum { LONGEST_CHAIN = 40 };

static size_t chain_of(const struct value *value) {
    return is_array(value) && value->array->form == ARRAY_MAPPED ? value->array->chain : 0;
}

const struct value *map(struct pass *pass, enum operation operation, unsigned types,
                        const struct value *a, const struct value *b, const struct value *c) {
    struct array mapped = {.form = ARRAY_MAPPED, .is_lazy = true};
    const struct value *const parts[] = {a, b, c};
    for (size_t i = 0; i < 3 && (!i || parts[i]); i++)
        if (is_array(parts[i]))
            mapped.axes = broadcast(pass, &mapped.axes, axes_of(parts[i]));
    if (!mapped.axes.rank) {
        const struct expression *first = a == b ? evaluated(pass, a->number) : a->number;
        const struct expression *second = a == b ? first : b ? b->number : NULL;
        return number_value(pass, operate(pass, operation, first, second, c ? c->number : NULL),
                            types);
    }
    mapped.operation = operation;
    mapped.line = pass->here.at.line;
    mapped.chain = 1;
    for (size_t i = 0; i < 3 && parts[i]; i++) {
        const bool is_cut = !is_array(parts[i]) || chain_of(parts[i]) > LONGEST_CHAIN;
        mapped.parts[i] = is_cut ? materialise(pass, parts[i]) : parts[i];
        mapped.chain += chain_of(mapped.parts[i]);
    }
    return array_value(pass, &mapped, as_numpy(types));
}

const struct value *map1(struct pass *pass, enum operation operation, unsigned types,
                         const struct value *a) {
    return map(pass, operation, types, a, NULL, NULL);
}

const struct value *map2(struct pass *pass, enum operation operation, unsigned types,
                         const struct value *a, const struct value *b) {
    return map(pass, operation, types, a, b, NULL);
}

const struct value *spread(struct pass *pass, const struct value *value, const struct axes *axes,
                           unsigned types) {
    require_fit(pass, value, axes);
    if (!axes->rank)
        return retyped(pass, value, types);
    struct array copy = {.form = ARRAY_MAPPED, .axes = *axes};
    if (is_array(value) && axes == axes_of(value)) {
        copy = *value->array;
    } else {
        copy.operation = OP_LOAD;
        copy.parts[0] = is_array(value) ? value : materialise(pass, value);
        copy.chain = chain_of(value) + 1;
    }
    copy.is_lazy = true;
    return array_value(pass, &copy, as_numpy(types));
}

const struct value *retyped(struct pass *pass, const struct value *value, unsigned types) {
    return is_array(value) ? array_value(pass, value->array, as_numpy(types))
                           : number_value(pass, value->number, types);
}

const struct value *boxed_if(struct pass *pass, bool is_boxed, const struct value *value) {
    if (!is_boxed || is_array(value))
        return value;
    struct value *copy = new_value(pass, *value);
    copy->may_be_boxed = true;
    return copy;
}

static const struct value *truths_of(struct pass *pass, const struct value *value, unsigned type) {
    if (!(value->types & ~ANY_BOOL))
        return retyped(pass, value, type);
    return map2(pass, OP_NOT_EQUAL, type, value, whole_value(pass, 0));
}

const struct value *exact_if_whole(struct pass *pass, const struct value *value) {
    if (!(value->types & ANY_INT))
        return value;
    return map1(pass, value->types & ANY_REAL ? OP_MAYBE_WHOLE : OP_WHOLE, value->types, value);
}

bool is_large_constant(const struct value *value) {
    return value->types == PY_INT && is_fixed(value->number) &&
           fabs(value->number->value) >= EXACT_LIMIT && isfinite(value->number->value);
}

const struct value *made_whole(struct pass *pass, enum operation rounding, unsigned type,
                               const struct value *value) {
    const struct value *whole = map1(pass, rounding, type, value);
    return is_large_constant(whole) ? whole : exact_if_whole(pass, whole);
}

const struct value *cast(struct pass *pass, const struct value *value, unsigned type) {
    if (type & ANY_BOOL)
        return truths_of(pass, value, type);
    if (!(type & ANY_INT) || !(value->types & ANY_REAL))
        return retyped(pass, value, type);
    value = materialise(pass, value);
    require_finite(pass, value);
    return made_whole(pass, OP_TRUNC, type, value);
}

void require_all(struct pass *pass, const struct value *condition, enum fault fault) {
    const struct axes *axes = axes_of(condition);
    if (!axes->rank) {
        emit_check(pass, condition->number, fault);
        return;
    }
    const struct nesting outer = enter_hoist(pass, is_invariant(condition));
    struct variable *holds = new_temporary(pass, literal(pass, 1));
    const struct expression *at[MOST_AXES];
    enter_nest(pass, axes, at);
    const struct expression *own = element(pass, condition, at, axes->rank);
    emit_set(pass, holds, operate2(pass, OP_AND, load(pass, holds, NULL), own));
    leave(pass, outer);
    if (!(own->range.least > 0))
        emit_check(pass, load(pass, holds, NULL), fault);
}

void require_finite(struct pass *pass, const struct value *value) {
    const struct value *size = map1(pass, OP_ABS, PY_REAL, value);
    require_all(pass, map2(pass, OP_LESS, PY_BOOL, size, whole_value(pass, INFINITY)),
                FAULT_DOMAIN);
}

typedef bool (*variable_test)(const struct variable *, const void *);

static bool loads_any(const struct expression *x, variable_test test, const void *context) {
    if (!x)
        return false;
    if ((x->variable || x->draw || x->operation == OP_SLOT) && test(x->variable, context))
        return true;
    return loads_any(x->operands[0], test, context) || loads_any(x->operands[1], test, context) ||
           loads_any(x->operands[2], test, context);
}

bool reads_any(const struct value *value, variable_test test, const void *context) {
    if (!value || !is_array(value))
        return value && (value->kind == VALUE_NUMBER || value->kind == VALUE_STRING) &&
               loads_any(value->number, test, context);
    const struct array *array = value->array;
    bool reads = false;
    for (size_t i = 0; i < array->axes.rank; i++)
        reads |= loads_any(array->axes.lengths[i], test, context);
    if (array->form == ARRAY_MAPPED)
        return reads || reads_any(array->parts[0], test, context) ||
               reads_any(array->parts[1], test, context) ||
               reads_any(array->parts[2], test, context);
    for (const struct term *term = array->terms; term; term = term->next)
        reads |= reads_any(term->subscript, test, context);
    return reads || (array->form != ARRAY_COUNTED && test(array->variable, context));
}

/* One that is constant so far is read through a snapshot. */
static bool varies_by_slot(const struct variable *variable, const void *context) {
    (void)context;
    return !variable || (variable->facts->varies_by_slot && !is_constant_so_far(variable));
}

bool is_invariant(const struct value *value) {
    return !reads_any(value, varies_by_slot, NULL);
}

static bool is_that_one(const struct variable *variable, const void *that) {
    return variable == that;
}

bool reads_variable(const struct value *value, const struct variable *variable) {
    return reads_any(value, is_that_one, variable);
}
