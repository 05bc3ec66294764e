/* What library/_core.py leaves to the lowering, for faults, types and numbers. Users' code cannot
 * name these. */
#include <math.h>

#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

static const struct value *lower_require(struct pass *pass, const struct value *const *given,
                                         int variant) {
    (void)variant;
    static const char *const faults[FAULT_KINDS] = {
        [FAULT_INDEX] = "index",  [FAULT_DRAW] = "draw",       [FAULT_DOMAIN] = "domain",
        [FAULT_EMPTY] = "empty",  [FAULT_MISSING] = "missing", [FAULT_SHAPE] = "shape",
        [FAULT_RAISED] = "raised"};
    enum fault fault = FAULT_INDEX;
    while (fault < FAULT_SHARED &&
           !(faults[fault] && same(faults[fault], fixed_string(pass, given[1]))))
        fault++;
    const struct value *holds = is_array(given[0]) ? given[0] : truth_of(pass, given[0]);
    if (!is_array(holds) && is_literal(holds->number, 0) && fault != FAULT_DRAW &&
        fault != FAULT_DOMAIN)
        stop_here(pass, fault);
    require_all(pass, holds, fault);
    return &NONE;
}

/* In its text, {call} is the name that the user called, and each {} is the next value. */
static const struct value *lower_refuse(struct pass *pass, const struct value *const *given,
                                        int variant) {
    (void)variant;
    const char *text = "";
    const char *rest = fixed_string(pass, given[0]);
    for (size_t next = 0, length; rest[length = strcspn(rest, "{")];
         rest = strchr(rest + length, '}') + 1) {
        const struct value *value = rest[length + 1] == '}' ? given[1]->parts[next++] : NULL;
        const char *string = value ? fixed_string(pass, value) : called_name(pass);
        text = pass_text(pass, "%s%.*s%s", text, (int)length, rest,
                         string ? string : value_text(pass, value));
    }
    refuse_here(pass, "%s%s", text, rest);
}

static const char *kind_of(const struct value *value) {
    static const char *const kinds[] = {
        [VALUE_NUMBER] = "number", [VALUE_STRING] = "str",    [VALUE_ARRAY] = "array",
        [VALUE_OBJECT] = "object", [VALUE_CHOICE] = "choice", [VALUE_TUPLE] = "tuple",
        [VALUE_SLICE] = "slice",   [VALUE_RANGE] = "range",   [VALUE_NONE] = "none",
        [VALUE_CLASS] = "class",   [VALUE_OPAQUE] = "opaque", [VALUE_EPOCH] = NULL};
    if (is_sequence(value) || is_dict(value))
        return value->object->class->name;
    const char *common = NULL;
    for (size_t i = 0; value->kind == VALUE_CHOICE && i < value->count; i++)
        if (value->parts[i])
            common = !common || same(common, kind_of(value->parts[i])) ? kind_of(value->parts[i])
                                                                       : "choice";
    return common ? common : kinds[value->kind] ? kinds[value->kind] : "other";
}

static const struct value *lower_kind(struct pass *pass, const struct value *const *given,
                                      int variant) {
    (void)variant;
    return string_value(pass, kind_of(given[0]));
}

static const struct value *lower_may_be(struct pass *pass, const struct value *const *given,
                                        int variant) {
    (void)variant;
    static const struct {
        const char *name;
        unsigned types;
    } families[] = {{"bool", ANY_BOOL},
                    {"int", ANY_INT},
                    {"float", ANY_REAL},
                    {"numpy", ANY_NP},
                    {"python", ANY_PY}};
    unsigned types = 0;
    for (size_t i = 0; i < COUNT_OF(families); i++)
        types |= same(families[i].name, fixed_string(pass, given[1])) ? families[i].types : 0;
    return truth_value(pass, given[0]->types & types);
}

static const struct value *lower_is_known(struct pass *pass, const struct value *const *given,
                                          int variant) {
    (void)variant;
    return truth_value(pass, given[0]->kind == VALUE_NUMBER && given[0]->number->is_known);
}

static const struct value *lower_fixed(struct pass *pass, const struct value *const *given,
                                       int variant) {
    (void)variant;
    const struct value *number = as_number(pass, given[0], fixed_string(pass, given[1]));
    return number_value(
        pass, literal(pass, fixed_value(pass, number->number, fixed_string(pass, given[1]))),
        number->types);
}

static const struct value *lower_most(struct pass *pass, const struct value *const *given,
                                      int variant) {
    (void)variant;
    return whole_value(pass, given[0]->number->range.most);
}

static const struct value *lower_within(struct pass *pass, const struct value *const *given,
                                        int variant) {
    (void)variant;
    const struct range range = {0, given[1]->number->range.most - 1};
    if (is_array(given[0])) {
        const struct value *array = materialise(pass, given[0]);
        array->array->variable->range = range;
        return array;
    }
    const struct expression *x = given[0]->number;
    if (is_fixed(x))
        return given[0];
    struct variable *kept = new_temporary(pass, x);
    kept->range = range;
    return number_value(pass, load(pass, kept, NULL), given[0]->types);
}

static const struct value *lower_is_steady(struct pass *pass, const struct value *const *given,
                                           int variant) {
    (void)variant;
    return truth_value(pass, pass->here.in_slot && is_invariant(given[0]));
}

static const struct value *lower_once(struct pass *pass, const struct value *const *given,
                                      int variant) {
    (void)variant;
    bool is_steady = true;
    for (size_t i = 0; i < given[1]->count; i++)
        is_steady &= is_invariant(given[1]->parts[i]);
    const struct context outer = pass->here;
    enter_hoist(pass, is_steady);
    pass->here.loop = pass->here.in_slot == outer.in_slot ? outer.loop : NULL;
    const struct value *result =
        materialise(pass, call_with(pass, given[0], given[1]->count, given[1]->parts));
    pass->here = outer;
    return result;
}

static const struct value *lower_draw_led(struct pass *pass, const struct value *const *given,
                                          int variant) {
    (void)variant;
    struct value *condition = new_value(pass, *given[0]);
    condition->types = PY_BOOL;
    condition->is_draw_led = true;
    return condition;
}

static const struct value *lower_unset(struct pass *pass, const struct value *const *given,
                                       int variant) {
    (void)variant;
    (void)given;
    (void)pass;
    return &UNSET;
}

static const struct value *lower_opaque(struct pass *pass, const struct value *const *given,
                                        int variant) {
    (void)variant;
    return text_value(pass, VALUE_OPAQUE, fixed_string(pass, given[0]));
}

static const struct value *lower_numeric(struct pass *pass, const struct value *const *given,
                                         int variant) {
    (void)variant;
    return as_numeric(pass, given[0]);
}

static const struct value *lower_number(struct pass *pass, const struct value *const *given,
                                        int variant) {
    (void)variant;
    return as_number(pass, given[0], pass_text(pass, "the argument of %s", called_name(pass)));
}

static const struct value *lower_whole(struct pass *pass, const struct value *const *given,
                                       int variant) {
    (void)variant;
    if (!is_array(given[0]))
        return number_value(pass, as_whole(pass, given[0], "this"), PY_INT);
    return whole_if_taken(pass, given[0]);
}

/* With the types of the second, in NumPy's family or in Python's. */
static const struct value *lower_typed(struct pass *pass, const struct value *const *given,
                                       int variant) {
    return retyped(pass, given[0],
                   variant ? as_numpy(given[1]->types) : as_python(given[1]->types));
}

static const struct value *lower_unchecked(struct pass *pass, const struct value *const *given,
                                           int variant) {
    const unsigned types = variant == OP_DIVIDE ? PY_REAL : given[0]->types | given[1]->types;
    return boxed_if(pass, given[0]->may_be_boxed || given[1]->may_be_boxed,
                    map2(pass, (enum operation)variant, types, given[0], given[1]));
}

const struct primitive core_primitives[] = {
    {"_core._require", lower_require, 0, false},
    {"_core._refuse", lower_refuse, 0, true},
    {"_core._kind", lower_kind, 0, true},
    {"_core._may_be", lower_may_be, 0, false},
    {"_core._is_known", lower_is_known, 0, true},
    {"_core._fixed", lower_fixed, 0, true},
    {"_core._most", lower_most, 0, false},
    {"_core._within", lower_within, 0, false},
    {"_core._is_steady", lower_is_steady, 0, false},
    {"_core._once", lower_once, 0, false},
    {"_core._draw_led", lower_draw_led, 0, false},
    {"_core._unset", lower_unset, 0, false},
    {"_core._opaque", lower_opaque, 0, false},
    {"_core._numeric", lower_numeric, 0, true},
    {"_core._number", lower_number, 0, true},
    {"_core._whole", lower_whole, 0, false},
    {"_core._as_python", lower_typed, false, false},
    {"_core._as_numpy", lower_typed, true, false},
    {"_core._lesser", lower_unchecked, OP_LESSER, false},
    {"_core._greater", lower_unchecked, OP_GREATER, false},
    {"_core._quotient", lower_unchecked, OP_DIVIDE, false},
    {NULL, NULL, 0, false},
};
