/* What library/builtins.py and library/math.py leave to the lowering. */
#include <math.h>
#include <strings.h>

#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

static const struct value *one_number(struct pass *pass, const struct value *value) {
    if (is_array(value) && has_fixed_axes(axes_of(value)) && most_elements(axes_of(value)) != 1)
        refuse_here(pass,
                    "%s takes one number, and this is %s; use NumPy's function, or .astype(int)",
                    called_name(pass), value_text(pass, value));
    return materialise(pass, as_number(pass, value, "the argument"));
}

static const struct value *lower_abs(struct pass *pass, const struct value *const *given,
                                     int variant) {
    (void)variant;
    const struct value *x = given[0];
    if (x->kind != VALUE_NUMBER && !is_array(x))
        refuse_here(pass, "abs does not work on each item of a list; write np.abs");
    return map1(pass, OP_ABS, x->types & PY_BOOL ? (x->types & ~PY_BOOL) | PY_INT : x->types, x);
}

static const struct value *lower_conversion(struct pass *pass, const struct value *const *given,
                                            int variant) {
    const char *word = variant == PY_REAL ? fixed_string(pass, given[0]) : NULL;
    const char *unsigned_word = word ? word + (*word == '-' || *word == '+') : NULL;
    if (word &&
        (strcasecmp(unsigned_word, "inf") == 0 || strcasecmp(unsigned_word, "infinity") == 0))
        return number_value(pass, literal(pass, *word == '-' ? -INFINITY : INFINITY), PY_REAL);
    if (word && strcasecmp(word, "nan") == 0)
        return number_value(pass, literal(pass, NAN), PY_REAL);
    if (given[0]->kind == VALUE_OPAQUE)
        return given[0];
    return cast(pass, variant == PY_BOOL ? truth_of(pass, given[0]) : one_number(pass, given[0]),
                (unsigned)variant);
}

static const struct value *lower_rounding(struct pass *pass, const struct value *const *given,
                                          int variant) {
    const struct value *x = one_number(pass, given[0]);
    if (variant == OP_ROUND && x->may_be_boxed)
        refuse_here(pass, "np.where makes an array even of one number, which round refuses; for "
                          "numbers of one type, write (x if c else y)");
    if (!(x->types & ANY_REAL))
        return retyped(pass, x, PY_INT);
    require_finite(pass, x);
    return made_whole(pass, (enum operation)variant, PY_INT, x);
}

/* Where NumPy gives a NaN or an infinity, math raises an error. */
static const struct value *lower_math(struct pass *pass, const struct value *const *given,
                                      int variant) {
    const struct value *x = one_number(pass, given[0]);
    const struct value *y = given[1] ? one_number(pass, given[1]) : NULL;
    const struct value *result =
        materialise(pass, variant == OP_POWER ? map2(pass, OP_POWER, PY_REAL, x, y)
                                              : map1(pass, (enum operation)variant, PY_REAL, x));
    if (y && variant == OP_LOG)
        result = materialise(
            pass, map2(pass, OP_DIVIDE, PY_REAL, result, map1(pass, OP_LOG, PY_REAL, y)));
    const struct expression *infinity = literal(pass, INFINITY);
    const struct expression *size =
        variant == OP_CBRT || variant == OP_POWER ? operate1(pass, OP_ABS, x->number) : x->number;
    if (y && variant == OP_POWER)
        size = operate2(pass, OP_MAXIMUM, size, operate1(pass, OP_ABS, y->number));
    /* An infinity or a NaN that goes in may come out. */
    const struct expression *is_valid = operate2(
        pass, OP_OR, operate2(pass, OP_LESS, operate1(pass, OP_ABS, result->number), infinity),
        operate1(pass, OP_NOT, operate2(pass, OP_LESS, size, infinity)));
    if (y && variant == OP_LOG)
        is_valid = operate2(pass, OP_AND, is_valid, y->number);
    emit_check(pass, is_valid, FAULT_DOMAIN);
    return result;
}

static const struct value *lower_len(struct pass *pass, const struct value *const *given,
                                     int variant) {
    (void)variant;
    const struct value *own = given[0]->kind == VALUE_OBJECT && !is_sequence(given[0])
                                  ? call_special(pass, "__len__", 1, given)
                                  : NULL;
    if (given[0]->kind == VALUE_ZIP)
        refuse_here(pass, "zip and enumerate have no length");
    return own ? own : number_value(pass, length_of(pass, given[0]), PY_INT);
}

static const struct value *lower_range(struct pass *pass, const struct value *const *given,
                                       int variant) {
    (void)variant;
    const struct expression *start =
        given[1] ? evaluated(pass, as_whole(pass, given[0], "the start of a range"))
                 : literal(pass, 0);
    const struct expression *stop = as_whole(pass, given[given[1] != NULL], "the end of a range");
    const double step =
        given[2] ? fixed_value(pass, as_whole(pass, given[2], "a step"), "the step of a range") : 1;
    if (step == 0)
        refuse_here(pass, "the step of a range cannot be 0");
    return new_range(pass, start, step, range_length(pass, start, stop, step));
}

static const struct value *lower_enumerate(struct pass *pass, const struct value *const *given,
                                           int variant) {
    (void)variant;
    const struct value *items = as_indexable(pass, given[0]);
    return pair_of(pass, VALUE_ZIP,
                   new_range(pass, as_whole(pass, given[1], "start"), 1, literal(pass, INFINITY)),
                   items);
}

static const struct value *lower_zip(struct pass *pass, const struct value *const *given,
                                     int variant) {
    (void)variant;
    struct value *zip = new_parts(pass, VALUE_ZIP, given[0]->count);
    for (size_t i = 0; i < zip->count; i++)
        zip->parts[i] = as_indexable(pass, given[0]->parts[i]);
    return zip;
}

static const struct value *lower_slice(struct pass *pass, const struct value *const *given,
                                       int variant) {
    (void)variant;
    struct value *slice = new_parts(pass, VALUE_SLICE, 3);
    for (size_t i = 0; i < 3; i++)
        slice->parts[i] = materialise(pass, given[i]);
    return slice;
}

static const struct value *lower_binding(struct pass *pass, const struct value *const *given,
                                         int variant) {
    if (given[0]->kind != VALUE_FUNCTION)
        refuse_here(pass, "this decorates only a function");
    struct function *function =
        memcpy(ALLOCATE(pass, struct function, 1), given[0]->function, sizeof *function);
    function->binding = (enum binding)variant;
    return new_value(pass, (struct value){.kind = VALUE_FUNCTION, .function = function});
}

static const struct value *lower_super(struct pass *pass, const struct value *const *given,
                                       int variant) {
    (void)variant;
    const struct frame *frame = pass->here.frame;
    if (given[0] && given[1] && given[0]->kind == VALUE_CLASS)
        return pair_of(pass, VALUE_METHOD, given[0], given[1]);
    if (!frame->class || frame->syntax->kind != SYNTAX_FUNCTION || frame->syntax->count < 2)
        refuse_here(pass, "super() is only for methods");
    return pair_of(pass, VALUE_METHOD, class_value(pass, frame->class),
                   read_name(pass, frame->syntax->parts[0]->text));
}

static const char *attribute_name(struct pass *pass, const struct value *name) {
    const char *text = fixed_string(pass, name);
    if (!text)
        refuse_here(pass, "the name of an attribute must be a fixed string");
    return text;
}

static const struct value *lower_hasattr(struct pass *pass, const struct value *const *given,
                                         int variant) {
    (void)variant;
    const struct value *found = find_attribute(pass, given[0], attribute_name(pass, given[1]));
    return number_value(
        pass, operate1(pass, OP_NOT, is_of_kind(pass, found ? found : &UNSET, VALUE_UNSET)),
        PY_BOOL);
}

static const struct value *lower_getattr(struct pass *pass, const struct value *const *given,
                                         int variant) {
    (void)variant;
    return read_attribute(pass, given[0], attribute_name(pass, given[1]));
}

static const struct value *lower_setattr(struct pass *pass, const struct value *const *given,
                                         int variant) {
    (void)variant;
    write_attribute(pass, given[0], attribute_name(pass, given[1]), given[2]);
    return &NONE;
}

static const struct value *lower_type(struct pass *pass, const struct value *const *given,
                                      int variant) {
    (void)variant;
    if (given[0]->kind != VALUE_OBJECT && given[0]->kind != VALUE_TUPLE)
        refuse_here(pass, "type is only for objects in a model; use isinstance");
    return class_value(pass, class_of(pass, given[0]));
}

const struct primitive builtin_primitives[] = {
    {"builtins.abs", lower_abs, 0, false},
    {"builtins.bool", lower_conversion, PY_BOOL, false},
    {"builtins.int", lower_conversion, PY_INT, false},
    {"builtins.float", lower_conversion, PY_REAL, false},
    {"builtins._round", lower_rounding, OP_ROUND, false},
    {"builtins.len", lower_len, 0, false},
    {"builtins.range", lower_range, 0, false},
    {"builtins.enumerate", lower_enumerate, 0, false},
    {"builtins._zip", lower_zip, 0, false},
    {"builtins._slice", lower_slice, 0, true},
    {"builtins.staticmethod", lower_binding, BINDS_NOTHING, false},
    {"builtins.classmethod", lower_binding, BINDS_CLASS, false},
    {"builtins.property", lower_binding, BINDS_PROPERTY, false},
    {"builtins.super", lower_super, 0, false},
    {"builtins.hasattr", lower_hasattr, 0, false},
    {"builtins._getattr", lower_getattr, 0, true},
    {"builtins.setattr", lower_setattr, 0, true},
    {"builtins.type", lower_type, 0, false},
    {"math.floor", lower_rounding, OP_FLOOR, false},
    {"math.ceil", lower_rounding, OP_CEIL, false},
    {"math.trunc", lower_rounding, OP_TRUNC, false},
    {"math.sqrt", lower_math, OP_SQRT, false},
    {"math.cbrt", lower_math, OP_CBRT, false},
    {"math.exp", lower_math, OP_EXP, false},
    {"math.expm1", lower_math, OP_EXPM1, false},
    {"math.log", lower_math, OP_LOG, false},
    {"math.log2", lower_math, OP_LOG2, false},
    {"math.log10", lower_math, OP_LOG10, false},
    {"math.log1p", lower_math, OP_LOG1P, false},
    {"math.pow", lower_math, OP_POWER, false},
    {NULL, NULL, 0, false},
};
