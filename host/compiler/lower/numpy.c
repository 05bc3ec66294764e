/* What library/numpy leaves to the lowering: types, and the operations that kernels have. */
#include "compiler/lower/walk.h"

static unsigned dtype_of(struct pass *pass, const struct value *dtype) {
    static const struct {
        const char *names;
        unsigned type;
    } dtypes[] = {{" float float64 ", NP_REAL}, {" int int64 ", NP_INT}, {" bool bool_ ", NP_BOOL}};
    const bool is_of_library = dtype->kind == VALUE_FUNCTION && dtype->function->module;
    const char *name = is_of_library ? dtype->function->syntax->text : fixed_string(pass, dtype);
    for (size_t i = 0; name && i < COUNT_OF(dtypes); i++)
        if (strstr(dtypes[i].names, pass_text(pass, " %s ", name)))
            return dtypes[i].type;
    refuse_here(pass, "dtype must be float, int or bool");
}

static const struct value *lower_copy(struct pass *pass, const struct value *const *given,
                                      int variant) {
    (void)variant;
    const struct value *value = as_numeric(pass, given[0]);
    const unsigned types = given[1] ? dtype_of(pass, given[1]) : as_numpy(value->types);
    value = given[1] ? cast(pass, value, types) : value;
    return spread(pass, value, axes_of(value), types);
}

static const struct value *lower_shape(struct pass *pass, const struct value *const *given,
                                       int variant) {
    (void)variant;
    return shape_value(pass, axes_of(as_numeric(pass, given[0])));
}

static const struct value *lower_scalar_type(struct pass *pass, const struct value *const *given,
                                             int variant) {
    const struct value *value = as_numeric(pass, given[0]);
    /* NumPy hands back an array that has the type already. The library counts on a copy. */
    if (is_array(value) && value->types == (unsigned)variant && !pass->here.in_library)
        return value;
    return spread(pass, cast(pass, value, (unsigned)variant), axes_of(value), (unsigned)variant);
}

static const struct value *numbers_only(struct pass *pass, const struct value *value) {
    const struct value *x = as_numeric(pass, value);
    if (x->types & ANY_BOOL)
        refuse_here(pass,
                    "%s of a truth value is not a double in NumPy; if a double is meant, give it "
                    "1.0 * (...)",
                    called_name(pass));
    return x;
}

static const struct value *lower_function(struct pass *pass, const struct value *const *given,
                                          int variant) {
    return map1(pass, (enum operation)variant, NP_REAL, numbers_only(pass, given[0]));
}

static const struct value *lower_rounding(struct pass *pass, const struct value *const *given,
                                          int variant) {
    const struct value *x = numbers_only(pass, given[0]);
    return map1(pass, (enum operation)variant, as_numpy(x->types), x);
}

static const struct value *lower_abs(struct pass *pass, const struct value *const *given,
                                     int variant) {
    (void)variant;
    const struct value *x = as_numeric(pass, given[0]);
    return map1(pass, OP_ABS, as_numpy(x->types), x);
}

static const struct value *lower_extreme(struct pass *pass, const struct value *const *given,
                                         int variant) {
    const struct value *a = as_numeric(pass, given[0]);
    const struct value *b = as_numeric(pass, given[1]);
    const unsigned types = as_numpy(promote(a->types, b->types, PY_BOOL));
    const enum operation plain = variant == OP_MINIMUM ? OP_LESSER : OP_GREATER;
    return map2(pass, types & NP_REAL ? (enum operation)variant : plain, types, a, b);
}

static const struct value *lower_where(struct pass *pass, const struct value *const *given,
                                       int variant) {
    const struct value *condition = as_numeric(pass, given[0]);
    const struct value *yes = as_numeric(pass, given[1]);
    const struct value *no = as_numeric(pass, given[2]);
    return boxed_if(pass, variant,
                    map(pass, OP_SELECT, as_numpy(promote(yes->types, no->types, PY_BOOL)),
                        condition, yes, no));
}

static const struct value *lower_logical(struct pass *pass, const struct value *const *given,
                                         int variant) {
    const struct value *a = as_numeric(pass, given[0]);
    return map2(pass, (enum operation)variant, NP_BOOL, a,
                given[1] ? as_numeric(pass, given[1]) : NULL);
}

const struct primitive numpy_primitives[] = {
    {"numpy._copy", lower_copy, 0, true},
    {"numpy.shape", lower_shape, 0, false},
    {"numpy.float64", lower_scalar_type, NP_REAL, true},
    {"numpy.int64", lower_scalar_type, NP_INT, true},
    {"numpy.bool_", lower_scalar_type, NP_BOOL, true},
    {"numpy.sqrt", lower_function, OP_SQRT, true},
    {"numpy.cbrt", lower_function, OP_CBRT, true},
    {"numpy.exp", lower_function, OP_EXP, true},
    {"numpy.expm1", lower_function, OP_EXPM1, true},
    {"numpy.log", lower_function, OP_LOG, true},
    {"numpy.log2", lower_function, OP_LOG2, true},
    {"numpy.log10", lower_function, OP_LOG10, true},
    {"numpy.log1p", lower_function, OP_LOG1P, true},
    {"numpy._sin", lower_function, OP_SIN, true},
    {"numpy._cos", lower_function, OP_COS, true},
    {"numpy.arctan", lower_function, OP_ARCTAN, true},
    {"scipy.erf", lower_function, OP_ERF, true},
    {"scipy.erfc", lower_function, OP_ERFC, true},
    {"numpy.floor", lower_rounding, OP_FLOOR, true},
    {"numpy.ceil", lower_rounding, OP_CEIL, true},
    {"numpy.trunc", lower_rounding, OP_TRUNC, true},
    {"numpy._round", lower_rounding, OP_ROUND, true},
    {"numpy.abs", lower_abs, 0, true},
    {"numpy._minimum", lower_extreme, OP_MINIMUM, true},
    {"numpy._maximum", lower_extreme, OP_MAXIMUM, true},
    {"numpy._where", lower_where, true, true},
    {"numpy._select", lower_where, false, true},
    {"numpy.logical_and", lower_logical, OP_AND, true},
    {"numpy.logical_or", lower_logical, OP_OR, true},
    {"numpy.logical_not", lower_logical, OP_NOT, true},
    {NULL, NULL, 0, false},
};
