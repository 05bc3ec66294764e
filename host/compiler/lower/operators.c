/* Operators on any values. Numbers and arrays go to arithmetic.c, and the rest to methods. */
#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

typedef const struct value *operator_function(struct pass *, const char *symbol,
                                              const struct value *const *operands);

struct operation_on_choice {
    operator_function *apply;
    const char *symbol;
    const struct value *operands[3];
    size_t count;
    size_t open;
};

static const struct value *apply(struct pass *pass, operator_function *function, const char *symbol,
                                 const struct value *const operands[3], size_t count);

static const struct value *apply_to_option(struct pass *pass, const void *context,
                                           const struct value *option) {
    struct operation_on_choice operation = *(const struct operation_on_choice *)context;
    /* In Q[best], None is "nothing yet". As a new axis it would give another shape on that path. */
    if (option->kind == VALUE_NONE && !*operation.symbol && is_array(operation.operands[0]))
        refuse_here(pass, "this index is None");
    operation.operands[operation.open] = option;
    return apply(pass, operation.apply, operation.symbol, operation.operands, operation.count);
}

/* Once for each option of the first `count` operands. */
static const struct value *apply(struct pass *pass, operator_function *function, const char *symbol,
                                 const struct value *const operands[3], size_t count) {
    for (size_t i = 0; i < count; i++)
        if (operands[i]->kind == VALUE_CHOICE)
            return for_each_option(
                pass, operands[i], apply_to_option,
                &(struct operation_on_choice){
                    function, symbol, {operands[0], operands[1], operands[2]}, count, i});
    return function(pass, symbol, operands);
}

#define APPLY(pass, function, symbol, ...)                                                         \
    apply(pass, function, symbol, (const struct value *[3]){__VA_ARGS__}, 2)

/* Such as __add__, __radd__ or __iadd__. */
static const char *method_for(struct pass *pass, const char *prefix, const char *symbol) {
    static const char *const names[][2] = {
        {"+", "add"}, {"-", "sub"},     {"*", "mul"},     {"/", "truediv"}, {"//", "floordiv"},
        {"%", "mod"}, {"**", "pow"},    {"@", "matmul"},  {"&", "and"},     {"|", "or"},
        {"^", "xor"}, {"<<", "lshift"}, {">>", "rshift"}, {"==", "eq"},     {"!=", "eq"},
        {"<", "lt"},  {"<=", "le"},     {">", "gt"},      {">=", "ge"}};
    size_t i = 0;
    while (i + 1 < COUNT_OF(names) && !same(names[i][0], symbol))
        i++;
    return pass_text(pass, "__%s%s__", prefix, names[i][1]);
}

static bool is_numeric(const struct value *value) {
    return value->kind == VALUE_NUMBER || is_array(value);
}

/* An array makes an array of a list beside it. */
static bool are_for_numpy(const struct value *a, const struct value *b) {
    const struct value *other = is_array(a) ? b : a;
    const bool converts =
        is_sequence(other) || other->kind == VALUE_TUPLE || other->kind == VALUE_RANGE;
    return (is_numeric(a) && is_numeric(b)) || ((is_array(a) || is_array(b)) && converts);
}

static const struct value *method_of(struct pass *pass, const char *name, const struct value *a,
                                     const struct value *b) {
    return is_numeric(a) ? NULL : call_special(pass, name, 2, (const struct value *[]){a, b});
}

static noreturn void refuse_operands(struct pass *pass, const char *symbol, const struct value *a,
                                     const struct value *b) {
    if (is_sequence(a) || is_sequence(b))
        refuse_here(pass,
                    "%s does not work on each item of a list; if it is meant to, make an array "
                    "with np.array([...])",
                    symbol);
    refuse_here(pass, "%s does not take %s and %s", symbol, value_text(pass, a),
                value_text(pass, b));
}

static const struct value *binary(struct pass *pass, const char *symbol,
                                  const struct value *const *operands) {
    const struct value *a = operands[0];
    const struct value *b = operands[1];
    if (are_for_numpy(a, b)) {
        a = as_numeric(pass, a);
        return arithmetic(pass, symbol, a, as_numeric(pass, b));
    }
    if (a->kind == VALUE_OPAQUE || b->kind == VALUE_OPAQUE)
        return a->kind == VALUE_OPAQUE ? a : b;
    const struct value *result = method_of(pass, method_for(pass, "", symbol), a, b);
    result = result ? result : method_of(pass, method_for(pass, "r", symbol), b, a);
    if (!result)
        refuse_operands(pass, symbol, a, b);
    return result;
}

const struct value *binary_operation(struct pass *pass, const char *symbol, const struct value *a,
                                     const struct value *b) {
    return APPLY(pass, binary, symbol, a, b);
}

static const struct value *unary(struct pass *pass, const char *symbol,
                                 const struct value *const *operands) {
    const struct value *a = operands[0];
    if (is_numeric(a))
        return negation_or_sign(pass, symbol, a);
    const struct value *result = *symbol == '-' ? call_special(pass, "__neg__", 1, &a) : NULL;
    if (!result && a->kind != VALUE_OPAQUE)
        refuse_operands(pass, symbol, a, a);
    return result ? result : a;
}

const struct value *unary_operation(struct pass *pass, const char *symbol, const struct value *a) {
    return apply(pass, unary, symbol, (const struct value *[3]){a}, 1);
}

static const struct value *negated_if(struct pass *pass, bool is_negated,
                                      const struct value *value) {
    return is_negated ? map1(pass, OP_NOT, PY_BOOL, truth_of(pass, value)) : value;
}

/* The library's `is` for arrays. It also holds for two views that start at one element. */
static const struct expression *start_together(struct pass *pass, const struct value *a,
                                               const struct value *b) {
    const struct memory *first = memory_of(a);
    const struct memory *second = memory_of(b);
    for (size_t i = 0; first && i < first->alias_count; i++) {
        if (first->aliases[i].other != second)
            continue;
        learn(pass, LESSON_REFERS, first->aliases[i].cause, 1);
        refuse_here(pass, "two of these arrays may be one, depending on the path taken");
    }
    if (!first || first != second)
        return literal(pass, 0);
    return operate2(pass, OP_EQUAL, first_position(pass, a), first_position(pass, b));
}

static const struct value *identity(struct pass *pass, const char *symbol,
                                    const struct value *const *operands) {
    const struct value *a = operands[0];
    const struct value *b = operands[1];
    if (a->kind == VALUE_OPAQUE || b->kind == VALUE_OPAQUE)
        refuse_operands(pass, symbol, a, b);
    if (a->kind != b->kind)
        return truth_value(pass, false);
    if (a->kind == VALUE_OBJECT)
        return number_value(pass, are_identical(pass, a, b), PY_BOOL);
    if (is_array(a) && pass->here.in_library)
        return number_value(pass, start_together(pass, a, b), PY_BOOL);
    if (a->kind == VALUE_FUNCTION)
        return truth_value(pass, a->function == b->function);
    if (a->kind == VALUE_CLASS)
        return truth_value(pass, a->class == b->class);
    if (a->kind == VALUE_NONE || a->kind == VALUE_ELLIPSIS)
        return truth_value(pass, true);
    if (a->types == PY_BOOL && b->types == PY_BOOL)
        return map2(pass, OP_EQUAL, PY_BOOL, a, b);
    refuse_here(pass,
                "'%s' is only for None, Python's truth values, and objects; if equality is "
                "meant, that is ==",
                symbol);
}

static const struct value *compare(struct pass *pass, const char *symbol,
                                   const struct value *const *operands) {
    static const char *const mirrors[][2] = {{"<", ">"}, {">", "<"}, {"<=", ">="}, {">=", "<="}};
    const struct value *a = operands[0];
    const struct value *b = operands[1];
    const bool is_equality = same(symbol, "==") || same(symbol, "!=");
    if (are_for_numpy(a, b)) {
        a = as_numeric(pass, a);
        return compare_numbers(pass, symbol, a, as_numeric(pass, b));
    }
    if (is_equality && a->kind == VALUE_STRING && b->kind == VALUE_STRING)
        return map2(pass, *symbol == '=' ? OP_EQUAL : OP_NOT_EQUAL, PY_BOOL, a, b);
    /* NumPy would compare each element, even of one number with a list. */
    const bool is_for_each = is_array(a) || is_array(b) || (a->types | b->types) & ANY_NP;
    if (is_for_each && (is_array(a) || is_array(b) || is_sequence(a) || is_sequence(b) ||
                        is_tuple(a) || is_tuple(b)))
        refuse_operands(pass, symbol, a, b);
    const char *mirror = symbol;
    for (size_t i = 0; i < COUNT_OF(mirrors); i++)
        mirror = same(symbol, mirrors[i][0]) ? mirrors[i][1] : mirror;
    const struct value *result = method_of(pass, method_for(pass, "", symbol), a, b);
    result = result ? result : method_of(pass, method_for(pass, "", mirror), b, a);
    if (!result && !is_equality)
        refuse_operands(pass, symbol, a, b);
    return negated_if(pass, *symbol == '!', result ? result : identity(pass, symbol, operands));
}

static const struct value *membership(struct pass *pass, const char *symbol,
                                      const struct value *const *operands) {
    (void)symbol;
    const struct value *own = call_special(pass, "__contains__", 2, operands);
    return own ? own : call_library(pass, "_operators", "contains", 2, operands);
}

const struct value *comparison(struct pass *pass, const char *symbol, const struct value *a,
                               const struct value *b) {
    const bool is_identity = same(symbol, "is") || same(symbol, "is not");
    if (same(symbol, "in") || same(symbol, "not in"))
        return negated_if(pass, *symbol == 'n', APPLY(pass, membership, symbol, b, a));
    if (is_identity && b->kind == VALUE_NONE && a->kind != VALUE_OPAQUE)
        return negated_if(pass, symbol[2],
                          number_value(pass, is_of_kind(pass, a, VALUE_NONE), PY_BOOL));
    if (is_identity)
        return negated_if(pass, symbol[2], APPLY(pass, identity, symbol, a, b));
    const bool mixes =
        (a->kind == VALUE_STRING && is_numeric(b)) || (b->kind == VALUE_STRING && is_numeric(a));
    if (mixes && !pass->here.in_library)
        refuse_here(pass, "this compares %s with %s, which are never equal", value_text(pass, a),
                    value_text(pass, b));
    return APPLY(pass, compare, symbol, a, b);
}

static void update_in_place(struct pass *pass, const char *symbol, const struct value *array,
                            const struct value *operand) {
    operand = as_numeric(pass, operand);
    if (reads_variable(operand, array->array->variable))
        operand = is_array(operand) ? copy_of_array(pass, operand) : materialise(pass, operand);
    const struct value *result = arithmetic(pass, symbol, array, operand);
    require_fit(pass, result, axes_of(array));
    require_castable(pass, symbol, array, operand, result);
    if (array->array->memory->read_only)
        note_store(pass, array, NULL);
    copy_elements(pass, array, result);
    note_store(pass, array, NULL);
}

static const struct value *updated(struct pass *pass, const char *symbol,
                                   const struct value *const *operands) {
    const struct value *a = operands[0];
    if (is_array(a)) {
        a = materialise(pass, a);
        update_in_place(pass, symbol, a, operands[1]);
        return a;
    }
    if (a->kind == VALUE_NUMBER && a->may_be_boxed)
        refuse_here(pass,
                    "np.where makes an array even of one number, which %s= would change in place; "
                    "if it has one name and the numbers one type, write (x if c else y)",
                    symbol);
    if (is_sequence(a) && is_array(operands[1]))
        refuse_operands(pass, symbol, a, operands[1]);
    const struct value *result = method_of(pass, method_for(pass, "i", symbol), a, operands[1]);
    return result ? result : binary(pass, symbol, operands);
}

const struct value *update(struct pass *pass, const char *symbol, const struct value *a,
                           const struct value *b) {
    if (a->kind == VALUE_NUMBER && !a->may_be_boxed)
        return binary_operation(pass, symbol, a, b);
    return APPLY(pass, updated, symbol, a, b);
}

static const struct value *truth(struct pass *pass, const char *symbol,
                                 const struct value *const *operands) {
    (void)symbol;
    const struct value *value = operands[0];
    if (is_array(value) && most_elements(axes_of(value)) != 1 && has_fixed_axes(axes_of(value)))
        refuse_here(pass,
                    "%s is neither true nor false; choose .any() or .all(), or & and | and "
                    "np.where to work on each element",
                    value_text(pass, value));
    if (is_numeric(value) || value->kind == VALUE_OPAQUE)
        return as_number(pass, value, "a condition");
    if (value->kind == VALUE_STRING)
        return map2(pass, OP_NOT_EQUAL, PY_BOOL, value, string_value(pass, ""));
    if (is_sequence(value) || value->kind == VALUE_TUPLE || value->kind == VALUE_RANGE)
        return number_value(pass, length_of(pass, value), PY_INT);
    const struct value *own = call_special(pass, "__bool__", 1, &value);
    own = own ? own : call_special(pass, "__len__", 1, &value);
    return own ? truth_of(pass, own) : truth_value(pass, value->kind != VALUE_NONE);
}

const struct value *truth_of(struct pass *pass, const struct value *value) {
    return apply(pass, truth, "", (const struct value *[3]){value}, 1);
}

static const struct value *slice_of(struct pass *pass, const struct value *owner,
                                    const struct value *slice) {
    const struct value *range = slice_range(pass, slice, length_of(pass, owner));
    if (owner->kind != VALUE_TUPLE)
        return call_library(pass, "_operators", "items_at", 2,
                            (const struct value *[]){owner, range});
    const struct value *places = as_tuple(pass, range);
    struct value *tuple = new_parts(pass, VALUE_TUPLE, places->count);
    for (size_t i = 0; i < tuple->count; i++)
        tuple->parts[i] = materialise(pass, item_of(pass, owner, places->parts[i]->number));
    return tuple;
}

static const struct expression *list_index(struct pass *pass, const struct value *owner,
                                           const struct value *index) {
    if (index->kind == VALUE_TUPLE)
        refuse_here(pass, "a list takes one index at a time; write a[i][j]");
    if (is_array(index))
        refuse_here(pass, "only an array, not a list, can be indexed by an array");
    return checked_index(pass, index, length_of(pass, owner));
}

static const struct value *item(struct pass *pass, const char *symbol,
                                const struct value *const *operands) {
    (void)symbol;
    const struct value *owner = operands[0];
    const struct value *index = operands[1];
    if (is_array(owner))
        return read_view(pass, select_elements(pass, owner, index));
    if (is_sequence(owner) || owner->kind == VALUE_TUPLE || owner->kind == VALUE_RANGE) {
        if (index->kind == VALUE_SLICE)
            return slice_of(pass, owner, index);
        const struct expression *at = list_index(pass, owner, index);
        return item_of(pass, owner, at);
    }
    if (is_dict(owner)) {
        const struct value *found = look_up(pass, owner, index);
        const struct value *set = without_kind(pass, found, VALUE_UNSET);
        if (!set)
            refuse_here(pass, "this dict never has that key");
        emit_check(pass, operate1(pass, OP_NOT, is_of_kind(pass, found, VALUE_UNSET)),
                   FAULT_MISSING);
        return usable(pass, set, "an entry");
    }
    const struct value *own = call_special(pass, "__getitem__", 2, operands);
    if (!own && owner->kind != VALUE_OPAQUE)
        refuse_here(pass, "this is %s, which has no elements", value_text(pass, owner));
    return own ? own : owner;
}

const struct value *get_item(struct pass *pass, const struct value *owner,
                             const struct value *index) {
    return APPLY(pass, item, "", owner, index);
}

static const struct value *store_item(struct pass *pass, const char *symbol,
                                      const struct value *const *operands) {
    (void)symbol;
    const struct value *owner = operands[0];
    const struct value *index = operands[1];
    if (is_array(owner)) {
        set_array_item(pass, owner, index, operands[2]);
    } else if (is_sequence(owner) && !is_tuple(owner) && index->kind == VALUE_SLICE) {
        const struct value *range = slice_range(pass, index, length_of(pass, owner));
        call_library(pass, "_operators", "set_items_at", 3,
                     (const struct value *[]){owner, range, operands[2]});
    } else if (is_sequence(owner) && !is_tuple(owner)) {
        write_item(pass, owner, list_index(pass, owner, index), operands[2]);
    } else if (is_dict(owner)) {
        set_entry(pass, owner, index, operands[2]);
    } else if (owner->kind != VALUE_OPAQUE && !call_special(pass, "__setitem__", 3, operands)) {
        refuse_here(pass, "this is %s, whose items cannot be set", value_text(pass, owner));
    }
    return NULL;
}

void set_item(struct pass *pass, const struct value *owner, const struct value *index,
              const struct value *value) {
    APPLY(pass, store_item, "", owner, index, value);
}
