/* NumPy's functions. */
#include <math.h>

#include "compiler/lower/walk.h"

static unsigned dtype_of(struct pass *pass, const struct value *dtype, unsigned otherwise) {
    static const struct {
        const char *name;
        unsigned type;
    } dtypes[] = {{"float", NP_REAL},      {"numpy.float64", NP_REAL}, {"int", NP_INT},
                  {"numpy.int64", NP_INT}, {"bool", NP_BOOL},          {"numpy.bool_", NP_BOOL}};
    if (!dtype)
        return as_numpy(otherwise);
    for (size_t i = 0; dtype->kind == VALUE_LIBRARY && i < COUNT_OF(dtypes); i++)
        if (same(dtype->text, dtypes[i].name))
            return dtypes[i].type;
    refuse_here(pass, "dtype must be float, int or bool");
}

static const struct value *argument(struct pass *pass, const struct call *call, size_t index) {
    return as_numeric(pass, call->arguments[index]);
}

static const struct value *copy_as(struct pass *pass, const struct value *value, struct shape shape,
                                   const struct value *dtype) {
    const unsigned types = dtype_of(pass, dtype, value->types);
    value = dtype ? cast(pass, value, types) : value;
    if (value->kind == VALUE_STORED && value->is_fresh &&
        value->variable->storage == STORED_CONSTANT && same_shape(shape, value->shape))
        return retyped(pass, value, types);
    return spread(pass, value, shape, types);
}

static const struct value *lower_array(struct pass *pass, const struct call *call) {
    const struct value *value = argument(pass, call, 0);
    if (!value->shape.rank && !call->variant)
        refuse_here(pass, "%s needs a list or an array; use a plain number as it is", call->name);
    return copy_as(pass, value, value->shape, call->arguments[1]);
}

static const struct value *lower_scalar_type(struct pass *pass, const struct call *call) {
    const struct value *value = cast(pass, argument(pass, call, 0), (unsigned)call->variant);
    if (value->shape.rank)
        refuse_here(pass, "%s takes one number here; an array has .astype(...)", call->name);
    return value;
}

static const struct value *lower_filled(struct pass *pass, const struct call *call) {
    return spread(pass, whole_value(pass, call->variant), as_shape(pass, call->arguments[0]),
                  dtype_of(pass, call->arguments[1], NP_REAL));
}

static const struct value *lower_like(struct pass *pass, const struct call *call) {
    const struct value *like = argument(pass, call, 0);
    if (!like->shape.rank)
        refuse_here(pass, "%s needs an array; use a plain number", call->name);
    return spread(pass, whole_value(pass, call->variant), like->shape,
                  dtype_of(pass, call->arguments[1], like->types));
}

static const struct value *lower_full(struct pass *pass, const struct call *call) {
    return copy_as(pass, argument(pass, call, 1), as_shape(pass, call->arguments[0]),
                   call->arguments[2]);
}

static const struct value *counting(struct pass *pass, double length) {
    return new_value(pass, (struct value){.kind = VALUE_COUNTED,
                                          .types = NP_INT,
                                          .is_fresh = true,
                                          .shape = checked_shape(pass, 1, &length)});
}

static const struct value *lower_arange(struct pass *pass, const struct call *call) {
    const struct value *const *given = call->arguments;
    const struct value *parts[] = {given[1] ? given[0] : whole_value(pass, 0),
                                   given[given[1] != NULL],
                                   given[2] ? given[2] : whole_value(pass, 1)};
    double numbers[3];
    unsigned types = NP_INT;
    for (size_t i = 0; i < 3; i++) {
        numbers[i] = fixed_value(pass, as_number(pass, parts[i], "each argument of np.arange"),
                                 "each argument of np.arange");
        types = promote(types, parts[i]->types, PY_INT);
    }
    if (numbers[2] == 0 || (given[3] && dtype_of(pass, given[3], types) < types))
        refuse_here(pass, "np.arange needs a step that is not 0, and a dtype that holds it");
    const struct value *counted =
        counting(pass, fmax(ceil((numbers[1] - numbers[0]) / numbers[2]), 0));
    /* NumPy takes its step from the first two elements. */
    const struct value *step = whole_value(pass, (numbers[0] + numbers[2]) - numbers[0]);
    return map2(pass, OP_ADD, dtype_of(pass, given[3], types),
                map2(pass, OP_MULTIPLY, types, counted, step), whole_value(pass, numbers[0]));
}

static const struct value *lower_linspace(struct pass *pass, const struct call *call) {
    const struct value *start =
        number_value(pass, hold(pass, as_number(pass, call->arguments[0], "start")), PY_REAL);
    const struct value *stop =
        number_value(pass, hold(pass, as_number(pass, call->arguments[1], "stop")), PY_REAL);
    const double count = fixed_value(pass, as_whole(pass, call->arguments[2], "num"), "num");
    const struct value *counted = counting(pass, count);
    const struct value *last = whole_value(pass, fmax(count - 1, 1));
    const struct value *step =
        map2(pass, OP_DIVIDE, PY_REAL, map2(pass, OP_SUBTRACT, PY_REAL, stop, start), last);
    return map(pass, OP_SELECT, NP_REAL, map2(pass, OP_EQUAL, NP_BOOL, counted, last), stop,
               map2(pass, OP_ADD, NP_REAL, map2(pass, OP_MULTIPLY, NP_REAL, counted, step), start));
}

static const struct value *numbers_only(struct pass *pass, const struct call *call) {
    const struct value *x = argument(pass, call, 0);
    if (x->types & ANY_BOOL)
        refuse_here(pass,
                    "%s of a truth value is not a double in NumPy; if a double is meant, give it "
                    "1.0 * (...)",
                    call->name);
    return x;
}

static const struct value *lower_function(struct pass *pass, const struct call *call) {
    return map1(pass, (enum operation)call->variant, NP_REAL, numbers_only(pass, call));
}

static const struct value *lower_rounding(struct pass *pass, const struct call *call) {
    const struct value *x = numbers_only(pass, call);
    return map1(pass, (enum operation)call->variant, as_numpy(x->types), x);
}

static const struct value *lower_abs(struct pass *pass, const struct call *call) {
    const struct value *x = argument(pass, call, 0);
    return map1(pass, OP_ABS, as_numpy(x->types), x);
}

static const struct value *lower_power(struct pass *pass, const struct call *call) {
    const struct value *x = numbers_only(pass, call);
    return binary_operation(pass, "**", retyped(pass, x, as_numpy(x->types)),
                            call->arguments[1] ? argument(pass, call, 1) : whole_value(pass, 2));
}

static const struct value *extreme(struct pass *pass, bool is_least, const struct value *a,
                                   const struct value *b) {
    const unsigned types = as_numpy(promote(a->types, b->types, PY_BOOL));
    if (types & NP_REAL)
        return map2(pass, is_least ? OP_MINIMUM : OP_MAXIMUM, types, a, b);
    return map2(pass, is_least ? OP_LESSER : OP_GREATER, types, a, b);
}

static const struct value *lower_extreme(struct pass *pass, const struct call *call) {
    return extreme(pass, call->variant, argument(pass, call, 0), argument(pass, call, 1));
}

static const struct value *lower_clip(struct pass *pass, const struct call *call) {
    const struct value *x = argument(pass, call, 0);
    if (!call->arguments[1] && !call->arguments[2])
        refuse_here(pass, "np.clip needs a least or a greatest value");
    const struct value *limits[2] = {0};
    for (size_t i = 0; i < 2; i++)
        limits[i] = call->arguments[i + 1] ? argument(pass, call, i + 1) : NULL;
    /* Between two numbers, NumPy leaves a zero of either sign as it is. */
    const bool keeps_ties =
        limits[0] && limits[1] && !limits[0]->shape.rank && !limits[1]->shape.rank;
    for (size_t i = 0; i < 2; i++)
        if (limits[i])
            x = keeps_ties ? extreme(pass, i, limits[i], x) : extreme(pass, i, x, limits[i]);
    return x;
}

static const struct value *lower_where(struct pass *pass, const struct call *call) {
    if (!call->arguments[1] || !call->arguments[2])
        refuse_here(pass, "np.where(mask) has no fixed length; for the first, if there is one, "
                          "write np.argmax(mask)");
    const struct value *yes = argument(pass, call, 1);
    const struct value *no = argument(pass, call, 2);
    return boxed_if(pass, true,
                    map(pass, OP_SELECT, as_numpy(promote(yes->types, no->types, PY_BOOL)),
                        argument(pass, call, 0), yes, no));
}

static const struct value *lower_logical(struct pass *pass, const struct call *call) {
    return map2(pass, (enum operation)call->variant, NP_BOOL, argument(pass, call, 0),
                call->arguments[1] ? argument(pass, call, 1) : NULL);
}

static const struct value *lower_reduction(struct pass *pass, const struct call *call) {
    return reduce(pass, (enum reduction)call->variant, argument(pass, call, 0), call->arguments[1]);
}

static const struct value *lower_dot(struct pass *pass, const struct call *call) {
    return dot_product(pass, argument(pass, call, 0), argument(pass, call, 1));
}

static const struct value *lower_cumsum(struct pass *pass, const struct call *call) {
    return running_sums(pass, argument(pass, call, 0));
}

static const struct value *lower_argsort(struct pass *pass, const struct call *call) {
    const struct value *axis = call->arguments[1];
    const struct value *kind = call->arguments[2];
    const struct value *array = argument(pass, call, 0);
    if (!kind || !kind->text || !same(kind->text, "stable"))
        refuse_here(pass, "NumPy's default sort orders equal values differently from one CPU to "
                          "the next; add kind=\"stable\"");
    if (axis && !is_literal(as_whole(pass, axis, "axis"), -1) &&
        !is_literal(axis->number, array->shape.rank - 1.0))
        refuse_here(pass, "argsort works along the last axis only");
    return stable_order(pass, array);
}

const struct library_function numpy_functions[] = {
    {"numpy.array", "object | dtype", lower_array, false},
    {"numpy.copy", "a", lower_array, false},
    {"numpy.astype", "a dtype", lower_array, true},
    {"numpy.float64", "x", lower_scalar_type, NP_REAL},
    {"numpy.int64", "x", lower_scalar_type, NP_INT},
    {"numpy.bool_", "x", lower_scalar_type, NP_BOOL},
    {"numpy.zeros", "shape | dtype", lower_filled, 0},
    {"numpy.ones", "shape | dtype", lower_filled, 1},
    {"numpy.zeros_like", "a | dtype", lower_like, 0},
    {"numpy.ones_like", "a | dtype", lower_like, 1},
    {"numpy.full", "shape fill_value | dtype", lower_full, 0},
    {"numpy.arange", "start | stop step dtype", lower_arange, 0},
    {"numpy.linspace", "start stop num", lower_linspace, 0},
    {"numpy.sqrt", "x", lower_function, OP_SQRT},
    {"numpy.cbrt", "x", lower_function, OP_CBRT},
    {"numpy.exp", "x", lower_function, OP_EXP},
    {"numpy.log", "x", lower_function, OP_LOG},
    {"numpy.log2", "x", lower_function, OP_LOG2},
    {"numpy.log10", "x", lower_function, OP_LOG10},
    {"numpy.log1p", "x", lower_function, OP_LOG1P},
    {"numpy.floor", "x", lower_rounding, OP_FLOOR},
    {"numpy.ceil", "x", lower_rounding, OP_CEIL},
    {"numpy.round", "a", lower_rounding, OP_ROUND},
    {"numpy.abs", "x", lower_abs, 0},
    {"numpy.power", "x1 x2", lower_power, 0},
    {"numpy.square", "x", lower_power, 0},
    {"numpy.minimum", "x1 x2", lower_extreme, true},
    {"numpy.maximum", "x1 x2", lower_extreme, false},
    {"numpy.clip", "a | a_min a_max", lower_clip, 0},
    {"numpy.where", "condition | x y", lower_where, 0},
    {"numpy.logical_and", "x1 x2", lower_logical, OP_AND},
    {"numpy.logical_or", "x1 x2", lower_logical, OP_OR},
    {"numpy.logical_not", "x", lower_logical, OP_NOT},
    {"numpy.sum", "a | axis", lower_reduction, REDUCE_SUM},
    {"numpy.mean", "a | axis", lower_reduction, REDUCE_MEAN},
    {"numpy.min", "a | axis", lower_reduction, REDUCE_MIN},
    {"numpy.max", "a | axis", lower_reduction, REDUCE_MAX},
    {"numpy.argmin", "a | axis", lower_reduction, REDUCE_ARGMIN},
    {"numpy.argmax", "a | axis", lower_reduction, REDUCE_ARGMAX},
    {"numpy.any", "a | axis", lower_reduction, REDUCE_ANY},
    {"numpy.all", "a | axis", lower_reduction, REDUCE_ALL},
    {"numpy.dot", "a b", lower_dot, 0},
    {"numpy.cumsum", "a", lower_cumsum, 0},
    {"numpy.argsort", "a | axis kind", lower_argsort, 0},
    {NULL, NULL, NULL, 0},
};
