#include "compiler/lower/values.h"

#include <math.h>

struct value *new_value(struct pass *pass, struct value value) {
    take_step(pass);
    struct value *made = ALLOCATE(pass, struct value, 1);
    *made = value;
    return made;
}

const struct value *number_value(struct pass *pass, const struct expression *number,
                                 unsigned types) {
    return new_value(pass, (struct value){.kind = VALUE_NUMBER, .number = number, .types = types});
}

const struct value *whole_value(struct pass *pass, double whole) {
    return number_value(pass, literal(pass, whole), PY_INT);
}

struct value *stored_value(struct pass *pass, struct variable *variable, unsigned types,
                           uint32_t list_depth) {
    variable->facts->types |= types;
    return new_value(pass, (struct value){.kind = VALUE_STORED,
                                          .types = types,
                                          .shape = variable->shape,
                                          .list_depth = list_depth,
                                          .is_fresh = true,
                                          .variable = variable});
}

struct variable *new_constant(struct pass *pass, struct shape shape, const double *values) {
    struct variable *constant = new_variable(pass, shape);
    constant->storage = STORED_CONSTANT;
    constant->values = values;
    constant->facts->varies_by_slot = false;
    const struct range range = range_of_values(values, shape_count(shape));
    if (range.least <= range.most)
        constant->range = range;
    return constant;
}

struct shape checked_shape(struct pass *pass, size_t rank, const double *sizes) {
    if (rank > MOST_ARRAY_RANK)
        refuse_here(pass,
                    "an array has at most %d dimensions; fold two into one, as in Q[i * N + j]",
                    MOST_ARRAY_RANK);
    struct shape shape = {(uint32_t)rank, {0}};
    double count = 1;
    for (size_t i = 0; i < rank; i++) {
        if (!(sizes[i] >= 0))
            refuse_here(pass, "an array cannot have a size of %g", sizes[i]);
        count *= fmax(sizes[i], 1);
        if (count > MOST_CELLS)
            refuse_here(pass, "this array has more than the limit of %d elements", MOST_CELLS);
        shape.sizes[i] = (uint32_t)sizes[i];
    }
    return shape;
}

const char *value_text(struct pass *pass, const struct value *value) {
    if (is_array(value))
        return pass_text(pass, "%s of shape %s",
                         is_tuple(value)     ? "a tuple"
                         : value->list_depth ? "a list"
                                             : "an array",
                         shape_text(pass, value->shape));
    if (value->kind == VALUE_TUPLE)
        return pass_text(pass, "a %s of %zu", value->list_depth ? "list" : "tuple", value->count);
    if (value->kind == VALUE_NUMBER)
        return value->types & WORD ? "a word" : "a number";
    if (value->kind == VALUE_ARGUMENT)
        return value->argument->kind == ARGUMENT_FIELDS
                   ? pass_text(pass, "the %s", value->argument->name)
                   : "a channel, which only sim.sample reads";
    if (value->kind == VALUE_LIBRARY || value->kind == VALUE_FUNCTION)
        return "a function that has not been called";
    return value->kind == VALUE_NONE ? "None" : "something only to loop over";
}

unsigned types_of(const struct value *value) {
    return value->kind == VALUE_STORED && value->list_depth ? value->variable->facts->types
                                                            : value->types;
}

unsigned as_python(unsigned types) {
    return (types | types / NP_BOOL) & (PY_BOOL | PY_INT | PY_REAL);
}

unsigned as_numpy(unsigned types) {
    return as_python(types) * NP_BOOL;
}

unsigned promote(unsigned a, unsigned b, unsigned least) {
    unsigned result = 0;
    for (unsigned left = 1; left < WORD; left *= 2) {
        for (unsigned right = 1; right < WORD; right *= 2) {
            if (!(a & left) || !(b & right))
                continue;
            unsigned widest =
                as_python(left) > as_python(right) ? as_python(left) : as_python(right);
            widest = widest > least ? widest : least;
            result |= (left | right) & ANY_NP ? as_numpy(widest) : widest;
        }
    }
    return result;
}

static const struct expression *stored_element(struct pass *pass, const struct value *value,
                                               const struct expression *const *own) {
    require_current(pass, value->variable);
    const size_t rest = value->variable->shape.rank - value->count;
    const size_t picked = value->shape.rank - rest;
    const struct expression *subscripts[MOST_ARRAY_RANK] = {0};
    for (size_t i = 0; i < value->count; i++)
        subscripts[i] = element(pass, value->parts[i], own, picked);
    for (size_t i = 0; i < rest; i++)
        subscripts[value->count + i] = own[picked + i];
    return load(pass, value->variable, subscripts);
}

static const struct expression *flat_position(struct pass *pass, struct shape shape,
                                              const struct expression *const *at) {
    const struct expression *position = shape.rank ? at[0] : literal(pass, 0);
    for (size_t i = 1; i < shape.rank; i++)
        position =
            operate2(pass, OP_ADD,
                     operate2(pass, OP_MULTIPLY, position, literal(pass, shape.sizes[i])), at[i]);
    return position;
}

const struct expression *element(struct pass *pass, const struct value *value,
                                 const struct expression *const *at, size_t rank) {
    if (value->kind == VALUE_NUMBER)
        return value->number;
    const struct expression *own[MOST_ARRAY_RANK] = {0};
    for (size_t i = 0; i < value->shape.rank; i++)
        own[i] = value->shape.sizes[i] == 1 ? literal(pass, 0) : at[rank - value->shape.rank + i];
    if (value->kind == VALUE_STORED)
        return stored_element(pass, value, own);
    if (value->kind == VALUE_COUNTED)
        return flat_position(pass, value->shape, own);
    if (value->kind == VALUE_DRAWN) {
        struct expression *drawn = new_leaf(pass, OP_DRAW, (struct range){-INFINITY, INFINITY});
        drawn->draw = value->draw;
        drawn->operands[0] = flat_position(pass, value->shape, own);
        return drawn;
    }
    const struct expression *operands[3] = {0};
    for (size_t i = 0; i < 3 && value->parts[i]; i++)
        if (i && value->parts[i] == value->parts[i - 1])
            operands[i] = operands[i - 1] = hold(pass, operands[i - 1]);
        else
            operands[i] = element(pass, value->parts[i], own, value->shape.rank);
    if (value->operation == OP_LOAD)
        return operands[0];
    /* A fault cites the line of the operator, which may not be the one at hand by now. */
    const uint32_t line = pass->at.line;
    pass->at.line = value->line;
    const struct expression *result =
        operate(pass, value->operation, operands[0], operands[1], operands[2]);
    pass->at.line = line;
    return result;
}

struct shape broadcast(struct pass *pass, struct shape a, struct shape b) {
    const struct shape *longer = a.rank > b.rank ? &a : &b;
    const struct shape *shorter = a.rank > b.rank ? &b : &a;
    double sizes[MOST_ARRAY_RANK] = {0};
    for (size_t i = 0, extra = longer->rank - shorter->rank; i < longer->rank; i++) {
        const uint32_t other = i < extra ? 1 : shorter->sizes[i - extra];
        if (other != longer->sizes[i] && other != 1 && longer->sizes[i] != 1)
            refuse_here(
                pass, "the shapes %s and %s do not match: from the last, sizes must be equal or 1",
                shape_text(pass, a), shape_text(pass, b));
        sizes[i] = other == 1 ? longer->sizes[i] : other;
    }
    return checked_shape(pass, longer->rank, sizes);
}

void require_fit(struct pass *pass, const struct value *value, struct shape shape) {
    if (!same_shape(broadcast(pass, shape, value->shape), shape))
        refuse_here(pass, "the shape %s does not fit the shape %s", shape_text(pass, value->shape),
                    shape_text(pass, shape));
}

/* A long chain is cut, so that nothing that walks it goes deep. `count` is its length. */
const struct value *map(struct pass *pass, enum operation operation, unsigned types,
                        const struct value *a, const struct value *b, const struct value *c) {
    enum { LONGEST_CHAIN = 40 };
    struct value mapped = {.kind = VALUE_MAPPED,
                           .operation = operation,
                           .line = pass->at.line,
                           .parts = {a, b, c},
                           .is_fresh = true,
                           .count = 1};
    for (size_t i = 0; i < 3 && mapped.parts[i]; i++)
        mapped.shape = broadcast(pass, mapped.shape, mapped.parts[i]->shape);
    if (!mapped.shape.rank)
        return number_value(pass, element(pass, &mapped, NULL, 0), types);
    for (size_t i = 0; i < 3 && mapped.parts[i]; i++) {
        const struct value *part = mapped.parts[i];
        if (!part->shape.rank || (part->kind == VALUE_MAPPED && part->count > LONGEST_CHAIN))
            mapped.parts[i] = part = settle(pass, part);
        mapped.count += part->kind == VALUE_MAPPED ? part->count : 0;
    }
    mapped.types = as_numpy(types);
    return new_value(pass, mapped);
}

const struct value *map1(struct pass *pass, enum operation operation, unsigned types,
                         const struct value *a) {
    return map(pass, operation, types, a, NULL, NULL);
}

const struct value *map2(struct pass *pass, enum operation operation, unsigned types,
                         const struct value *a, const struct value *b) {
    return map(pass, operation, types, a, b, NULL);
}

const struct value *spread(struct pass *pass, const struct value *value, struct shape shape,
                           unsigned types) {
    require_fit(pass, value, shape);
    if (!shape.rank)
        return retyped(pass, value, types);
    return new_value(pass,
                     (struct value){.kind = VALUE_MAPPED,
                                    .operation = OP_LOAD,
                                    .shape = shape,
                                    .types = as_numpy(types),
                                    .parts = {value->shape.rank ? value : settle(pass, value)},
                                    .is_fresh = true,
                                    .count = value->count + 1});
}

const struct value *retyped(struct pass *pass, const struct value *value, unsigned types) {
    struct value *copy = new_value(pass, *value);
    copy->types = value->shape.rank ? as_numpy(types) : types;
    copy->may_be_boxed = false;
    return copy;
}

const struct value *boxed_if(struct pass *pass, bool is_boxed, const struct value *value) {
    if (!is_boxed || value->shape.rank)
        return value;
    struct value *copy = new_value(pass, *value);
    copy->may_be_boxed = true;
    return copy;
}

const struct value *truth_of(struct pass *pass, const struct value *value, unsigned type) {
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
    return value->types == PY_INT && value->number->operation == OP_NUMBER &&
           fabs(value->number->value) >= EXACT_LIMIT && isfinite(value->number->value);
}

const struct value *made_whole(struct pass *pass, enum operation rounding, unsigned type,
                               const struct value *value) {
    const struct value *whole = map1(pass, rounding, type, value);
    return is_large_constant(whole) ? whole : exact_if_whole(pass, whole);
}

const struct value *cast(struct pass *pass, const struct value *value, unsigned type) {
    if (type & ANY_BOOL)
        return truth_of(pass, value, type);
    if (!(type & ANY_INT) || !(value->types & ANY_REAL))
        return retyped(pass, value, type);
    value = settle(pass, value);
    require_finite(pass, value);
    return made_whole(pass, OP_TRUNC, type, value);
}

void copy_elements(struct pass *pass, const struct value *target, const struct value *source) {
    const struct expression *at[MOST_ARRAY_RANK] = {0};
    struct block *outer = enter_nest(pass, target->shape, at);
    const struct expression *number = element(pass, source, at, target->shape.rank);
    emit_store(pass, element(pass, target, at, target->shape.rank), number);
    pass->block = outer;
}

const struct value *settle(struct pass *pass, const struct value *value) {
    if (value->kind == VALUE_NUMBER)
        return boxed_if(pass, value->may_be_boxed,
                        number_value(pass, hold(pass, value->number), value->types));
    if (value->kind == VALUE_TUPLE && value->list_depth)
        value = store_list(pass, value);
    const bool is_own_memory =
        value->kind == VALUE_STORED && value->variable->storage == STORED_LOCALLY;
    if (!is_array(value) || !value->is_fresh || is_own_memory)
        return value;
    struct value *stored =
        stored_value(pass, new_variable(pass, value->shape), types_of(value), value->list_depth);
    stored->tuples = value->tuples;
    if (value->list_depth && !value->count)
        stored->variable->facts->least_type = value->variable->facts->least_type;
    copy_elements(pass, stored, value);
    return stored;
}

void require_all(struct pass *pass, const struct value *condition, enum fault fault) {
    if (condition->shape.rank) {
        const struct hoist hoist = start_hoist(pass, is_invariant(condition));
        condition = reduce(pass, REDUCE_ALL, condition, NULL);
        end_hoist(pass, hoist);
    }
    emit_check(pass, condition->number, fault);
}

void require_finite(struct pass *pass, const struct value *value) {
    const struct value *size = map1(pass, OP_ABS, PY_REAL, value);
    require_all(pass, map2(pass, OP_LESS, PY_BOOL, size, whole_value(pass, INFINITY)),
                FAULT_DOMAIN);
}

bool is_invariant(const struct value *value) {
    if (!value)
        return true;
    if (value->kind == VALUE_DRAWN || (value->variable && value->variable->facts->varies_by_slot))
        return false;
    return is_same_in_every_slot(value->number) && is_invariant(value->parts[0]) &&
           is_invariant(value->parts[1]) && is_invariant(value->parts[2]);
}

bool reads_variable(const struct value *value, const struct variable *variable) {
    return value &&
           (value->variable == variable || reads_variable(value->parts[0], variable) ||
            reads_variable(value->parts[1], variable) || reads_variable(value->parts[2], variable));
}

const struct value *as_numeric(struct pass *pass, const struct value *value) {
    if (value->kind == VALUE_TUPLE || value->kind == VALUE_RANGE)
        value = store_list(pass, value);
    if (types_of(value) & WORD)
        refuse_here(pass, "words are only for comparing with == and !=");
    if (value->kind != VALUE_NUMBER && !is_array(value))
        refuse_here(pass, "this needs a number or an array, not %s", value_text(pass, value));
    if (!value->list_depth)
        return value;
    const unsigned least = value->count ? PY_BOOL : value->variable->facts->least_type;
    struct value *array = new_value(pass, *value);
    array->types = types_of(value) ? promote(types_of(value), NP_BOOL, least) : NP_REAL;
    array->list_depth = 0;
    array->tuples = (struct tuple_axes){0};
    return array;
}

const struct expression *as_number(struct pass *pass, const struct value *value, const char *what) {
    if (value->kind != VALUE_NUMBER || value->types & WORD)
        refuse_here(pass, "%s must be one number, not %s", what, value_text(pass, value));
    return value->number;
}

const struct value *checked_whole(struct pass *pass, const struct value *value) {
    value = settle(pass, value);
    require_all(pass, map2(pass, OP_EQUAL, PY_BOOL, map1(pass, OP_FLOOR, PY_REAL, value), value),
                FAULT_INDEX);
    return retyped(pass, value, PY_INT);
}

const struct value *whole_if_taken(struct pass *pass, const struct value *value) {
    const bool is_taken =
        pass->takes_whole_floats && value->types & ANY_REAL && !(value->types & ANY_BOOL);
    return is_taken && (value->number || is_array(value)) ? checked_whole(pass, value) : value;
}

const struct expression *as_whole(struct pass *pass, const struct value *value, const char *what) {
    const struct expression *number = as_number(pass, value, what);
    if (!(value->types & (ANY_INT | PY_BOOL | (pass->takes_whole_floats ? ANY_REAL : 0))))
        refuse_here(pass,
                    "%s must be a whole number, and this is a %s; if it is whole, write int(x)",
                    what, value->types & ANY_REAL ? "float" : "bool");
    return value->types & ANY_REAL ? checked_whole(pass, value)->number : number;
}

struct shape as_shape(struct pass *pass, const struct value *value) {
    const bool is_several = value->kind == VALUE_TUPLE;
    const size_t rank = is_several ? value->count : 1;
    double sizes[MOST_ARRAY_RANK] = {0};
    for (size_t i = 0; i < rank && i < MOST_ARRAY_RANK; i++)
        sizes[i] = fixed_value(pass, as_whole(pass, is_several ? value->items[i] : value, "a size"),
                               "a size");
    if (!rank)
        refuse_here(pass, "an array needs at least one dimension; use a plain number");
    return checked_shape(pass, rank, sizes);
}
