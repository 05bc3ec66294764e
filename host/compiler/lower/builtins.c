/* Python's own functions, and those of its math module. They take one number at a time. */
#include <math.h>

#include "compiler/lower/walk.h"

static const struct value *one_number(struct pass *pass, const struct call *call, size_t index) {
    const struct value *value = call->arguments[index];
    if (is_array(value))
        refuse_here(pass,
                    "%s takes one number, and this is %s; use NumPy's function, or .astype(int)",
                    call->name, value_text(pass, value));
    as_number(pass, value, pass_text(pass, "the argument of %s", call->name));
    return settle(pass, value);
}

static const struct value *lower_abs(struct pass *pass, const struct call *call) {
    if (is_list(call->arguments[0]))
        refuse_here(pass, "abs does not work on each item of a list; write np.abs");
    const struct value *x = as_numeric(pass, call->arguments[0]);
    return map1(pass, OP_ABS, x->types & PY_BOOL ? (x->types & ~PY_BOOL) | PY_INT : x->types, x);
}

static const struct value *lower_conversion(struct pass *pass, const struct call *call) {
    const char *word = call->arguments[0]->kind == VALUE_NUMBER ? call->arguments[0]->text : NULL;
    if (call->variant == PY_REAL && word && same(word + (*word == '-'), "inf"))
        return number_value(pass, literal(pass, *word == '-' ? -INFINITY : INFINITY), PY_REAL);
    return cast(pass, one_number(pass, call, 0), (unsigned)call->variant);
}

static const struct value *lower_rounding(struct pass *pass, const struct call *call) {
    const struct value *x = one_number(pass, call, 0);
    if (call->variant == OP_ROUND && call->arguments[0]->may_be_boxed)
        refuse_here(pass, "np.where makes an array even of one number, which round refuses; for "
                          "numbers of one type, write (x if c else y)");
    if (!(x->types & ANY_REAL))
        return retyped(pass, x, PY_INT);
    require_finite(pass, x);
    return made_whole(pass, (enum operation)call->variant, PY_INT, x);
}

/* Where NumPy gives a NaN or an infinity, math raises an error. */
static const struct value *lower_math(struct pass *pass, const struct call *call) {
    const struct value *x = one_number(pass, call, 0);
    const bool has_second = call->arguments[1];
    const struct value *y = has_second ? one_number(pass, call, 1) : NULL;
    const struct value *result = settle(
        pass, call->variant == OP_POWER ? map2(pass, OP_POWER, PY_REAL, x, y)
                                        : map1(pass, (enum operation)call->variant, PY_REAL, x));
    if (has_second && call->variant == OP_LOG)
        result =
            settle(pass, map2(pass, OP_DIVIDE, PY_REAL, result, map1(pass, OP_LOG, PY_REAL, y)));
    const struct expression *infinity = literal(pass, INFINITY);
    const struct expression *given = call->variant == OP_CBRT || call->variant == OP_POWER
                                         ? operate1(pass, OP_ABS, x->number)
                                         : x->number;
    if (y && call->variant == OP_POWER)
        given = operate2(pass, OP_MAXIMUM, given, operate1(pass, OP_ABS, y->number));
    /* An infinity or a NaN that goes in may come out. */
    const struct expression *is_valid = operate2(
        pass, OP_OR, operate2(pass, OP_LESS, operate1(pass, OP_ABS, result->number), infinity),
        operate1(pass, OP_NOT, operate2(pass, OP_LESS, given, infinity)));
    if (y && call->variant == OP_LOG)
        is_valid = operate2(pass, OP_AND, is_valid, y->number);
    emit_check(pass, is_valid, FAULT_DOMAIN);
    return result;
}

static const struct value *lower_extreme(struct pass *pass, const struct call *call) {
    const bool has_default =
        call->count == 2 && call->keywords[1] && same(call->keywords[1], "default");
    for (size_t i = 0; i < call->count - has_default; i++)
        if (call->keywords[i])
            refuse_here(pass,
                        "%s takes no '%s' in a model; for %s(range(N), key=f), write "
                        "int(np.arg%s([f(i) for i in range(N)]))",
                        call->name, call->keywords[i], call->name, call->name);
    if (!call->count)
        refuse_here(pass, "%s needs values", call->name);
    if (call->count == 1 || has_default)
        return fold(pass, (enum reduction)call->variant, call->values[0],
                    has_default ? call->values[1] : NULL);
    const struct value *best = NULL;
    for (size_t i = 0; i < call->count; i++) {
        const struct value *x = call->values[i];
        if (is_array(x))
            refuse_here(pass,
                        "%s compares numbers, and this is %s; if each element is meant, that is "
                        "np.%simum(a, b)",
                        call->name, value_text(pass, x), call->name);
        as_number(pass, x, "each argument");
        best = best ? boxed_if(pass, best->may_be_boxed || x->may_be_boxed,
                               map2(pass, call->variant == REDUCE_MIN ? OP_LESSER : OP_GREATER,
                                    best->types | x->types, x, best))
                    : x;
    }
    return best;
}

static const struct value *lower_fold(struct pass *pass, const struct call *call) {
    return fold(pass, (enum reduction)call->variant, call->arguments[0], call->arguments[1]);
}

static const struct value *lower_len(struct pass *pass, const struct call *call) {
    const struct value *value = call->arguments[0];
    if (value->kind == VALUE_TUPLE || is_array(value))
        return whole_value(pass, is_array(value) ? value->shape.sizes[0] : (double)value->count);
    if (value->kind != VALUE_RANGE)
        refuse_here(pass, "this is %s, which has no length", value_text(pass, value));
    return value->parts[2];
}

static const struct value *new_range(struct pass *pass, const struct expression *start, double step,
                                     const struct expression *length) {
    return new_value(pass,
                     (struct value){.kind = VALUE_RANGE,
                                    .parts = {settle(pass, number_value(pass, start, PY_INT)),
                                              whole_value(pass, step),
                                              settle(pass, number_value(pass, length, PY_INT))}});
}

static const struct value *lower_range(struct pass *pass, const struct call *call) {
    const struct value *const *given = call->arguments;
    const struct expression *start =
        given[1] ? hold(pass, as_whole(pass, given[0], "the start of a range")) : literal(pass, 0);
    const struct expression *stop = as_whole(pass, given[given[1] != NULL], "the end of a range");
    const double step =
        given[2] ? fixed_value(pass, as_whole(pass, given[2], "a step"), "the step of a range") : 1;
    if (step == 0)
        refuse_here(pass, "the step of a range cannot be 0");
    const struct expression *length = step > 0 ? operate2(pass, OP_SUBTRACT, stop, start)
                                               : operate2(pass, OP_SUBTRACT, start, stop);
    if (fabs(step) != 1)
        length =
            operate1(pass, OP_CEIL, operate2(pass, OP_DIVIDE, length, literal(pass, fabs(step))));
    return new_range(pass, start, step, operate2(pass, OP_GREATER, length, literal(pass, 0)));
}

static const struct value *lower_reversed(struct pass *pass, const struct call *call) {
    const struct value *range = call->arguments[0];
    if (range->kind != VALUE_RANGE)
        refuse_here(pass, "only a range can be reversed; if the loop leaves a as it is, write "
                          "[a[len(a) - 1 - i] for i in range(len(a))]");
    const struct expression *length = range->parts[2]->number;
    return new_range(
        pass, item_of(pass, range, operate2(pass, OP_SUBTRACT, length, literal(pass, 1)))->number,
        -range->parts[1]->number->value, length);
}

static const struct value *lower_enumerate(struct pass *pass, const struct call *call) {
    const struct value **items = ALLOCATE(pass, const struct value *, 2);
    items[1] = as_sequence(pass, call->arguments[0]);
    items[0] = new_range(
        pass, call->arguments[1] ? as_whole(pass, call->arguments[1], "start") : literal(pass, 0),
        1, length_of(pass, items[1]));
    return new_value(pass, (struct value){.kind = VALUE_ZIP, .count = 2, .items = items});
}

static const struct value *lower_zip(struct pass *pass, const struct call *call) {
    const struct value **items = ALLOCATE(pass, const struct value *, MOST_LIBRARY_ARGUMENTS);
    size_t count = 0;
    for (; count < MOST_LIBRARY_ARGUMENTS && call->arguments[count]; count++)
        items[count] = as_sequence(pass, call->arguments[count]);
    return new_value(pass, (struct value){.kind = VALUE_ZIP, .count = count, .items = items});
}

static const struct value *lower_list(struct pass *pass, const struct call *call) {
    struct value *list = new_value(pass, *store_list(pass, call->arguments[0]));
    list->tuples.some &= ~1;
    list->tuples.only_some &= ~1;
    return list;
}

const struct library_function builtin_functions[] = {
    {"abs", "x", lower_abs, 0},
    {"bool", "x", lower_conversion, PY_BOOL},
    {"int", "x", lower_conversion, PY_INT},
    {"float", "x", lower_conversion, PY_REAL},
    {"round", "number", lower_rounding, OP_ROUND},
    {"min", NULL, lower_extreme, REDUCE_MIN},
    {"max", NULL, lower_extreme, REDUCE_MAX},
    {"sum", "iterable | start", lower_fold, REDUCE_SUM},
    {"any", "iterable", lower_fold, REDUCE_ANY},
    {"all", "iterable", lower_fold, REDUCE_ALL},
    {"len", "x", lower_len, 0},
    {"range", "1 | 2 3", lower_range, 0},
    {"reversed", "x", lower_reversed, 0},
    {"enumerate", "iterable | start", lower_enumerate, 0},
    {"zip", "1 | 2 3 4", lower_zip, 0},
    {"list", "x", lower_list, 0},
    {"math.floor", "x", lower_rounding, OP_FLOOR},
    {"math.ceil", "x", lower_rounding, OP_CEIL},
    {"math.sqrt", "x", lower_math, OP_SQRT},
    {"math.cbrt", "x", lower_math, OP_CBRT},
    {"math.exp", "x", lower_math, OP_EXP},
    {"math.log", "x | base", lower_math, OP_LOG},
    {"math.log2", "x", lower_math, OP_LOG2},
    {"math.log10", "x", lower_math, OP_LOG10},
    {"math.log1p", "x", lower_math, OP_LOG1P},
    {"math.pow", "x y", lower_math, OP_POWER},
    {NULL, NULL, NULL, 0},
};
