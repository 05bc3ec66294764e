/* What library/_core.py leaves to the lowering. Users' code cannot name these. */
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

static const struct value *lower_shape(struct pass *pass, const struct value *const *given,
                                       int variant) {
    (void)variant;
    const struct axes axes = as_axes(pass, given[0]);
    return shape_value(pass, &axes);
}

static const struct value *call_at_index(struct pass *pass, const void *context,
                                         const struct expression *const *at) {
    const struct value *const *given = context;
    struct value *index = new_parts(pass, VALUE_TUPLE, given[0]->count);
    for (size_t i = 0; i < index->count; i++)
        index->parts[i] = number_value(pass, at[i], PY_INT);
    return call_with(pass, given[1], 1, (const struct value *[]){index});
}

static const struct value *lower_build(struct pass *pass, const struct value *const *given,
                                       int variant) {
    (void)variant;
    const struct axes axes = as_axes(pass, given[0]);
    return build_array(pass, &axes, call_at_index, given);
}

static const struct value *lower_grid(struct pass *pass, const struct value *const *given,
                                      int variant) {
    (void)variant;
    struct value *grid = new_value(pass, *given[0]);
    grid->kind = VALUE_GRID;
    return grid;
}

static const struct value *lower_broadcast_view(struct pass *pass, const struct value *const *given,
                                                int variant) {
    (void)variant;
    const struct axes axes = as_axes(pass, given[1]);
    require_fit(pass, given[0], &axes);
    return broadcast_view(pass, given[0], &axes);
}

static const struct value *lower_diagonal(struct pass *pass, const struct value *const *given,
                                          int variant) {
    (void)variant;
    const struct axes *axes = axes_of(given[0]);
    struct index_map map = {.from = {{NULL, 1, 0}, {NULL, 1, 0}}};
    add_axis(pass, &map.axes,
             operate2(pass, OP_LESSER, length_along(pass, axes, 0), length_along(pass, axes, 1)));
    return view_of(pass, given[0], &map);
}

static const struct value *lower_transposed(struct pass *pass, const struct value *const *given,
                                            int variant) {
    (void)variant;
    const struct axes *axes = axes_of(given[0]);
    struct index_map map = {0};
    for (size_t i = 0; i < given[1]->count; i++) {
        const double axis = fixed_value(pass, given[1]->parts[i]->number, "an axis");
        if (given[1]->count != axes->rank || axis < 0 || axis >= (double)axes->rank ||
            map.from[(size_t)axis].step != 0)
            refuse_here(pass, "these are not the axes of %s, each once",
                        value_text(pass, given[0]));
        map.from[(size_t)axis] = (struct axis_map){NULL, 1, i};
        copy_axis(pass, &map.axes, axes, (size_t)axis);
    }
    return axes->rank ? view_of(pass, given[0], &map) : given[0];
}

static const struct value *lower_reshaped(struct pass *pass, const struct value *const *given,
                                          int variant) {
    (void)variant;
    const struct axes axes = as_axes(pass, given[1]);
    if (is_array(given[0]))
        return read_view(pass, reshaped(pass, given[0], &axes));
    if (most_elements(&axes) != 1)
        refuse_here(pass, "one number cannot take the shape %s", axes_text(pass, &axes));
    return spread(pass, given[0], &axes, given[0]->types);
}

static const struct value *lower_is_contiguous(struct pass *pass, const struct value *const *given,
                                               int variant) {
    (void)variant;
    return truth_value(pass, !is_array(given[0]) || is_contiguous(given[0]));
}

static const struct value *lower_spread(struct pass *pass, const struct value *const *given,
                                        int variant) {
    (void)variant;
    const struct axes axes = as_axes(pass, given[1]);
    return spread(pass, given[0], &axes, given[0]->types);
}

static const struct value *lower_broadcast_shape(struct pass *pass,
                                                 const struct value *const *given, int variant) {
    (void)variant;
    struct axes axes = {0};
    for (size_t i = 0; i < given[0]->count; i++)
        axes = broadcast(pass, &axes, axes_of(given[0]->parts[i]));
    return shape_value(pass, &axes);
}

static const struct value *lower_counting(struct pass *pass, const struct value *const *given,
                                          int variant) {
    (void)variant;
    const struct axes axes = as_axes(pass, given[0]);
    return read_view(pass, counting(pass, &axes));
}

static const struct value *lower_new_sequence(struct pass *pass, const struct value *const *given,
                                              int variant) {
    (void)variant;
    const double maxlen =
        given[2] ? fixed_value(pass, as_whole(pass, given[2], "maxlen"), "maxlen") : INFINITY;
    if (maxlen < 0)
        refuse_here(pass, "maxlen cannot be negative");
    const struct value *sequence = new_sequence(pass, given[0]->class, tick(pass), maxlen);
    for (size_t i = 0; i < given[1]->count && maxlen > 0; i++)
        collect(pass, sequence, given[1]->parts[i]);
    return sequence;
}

static const struct value *lower_least_type_from(struct pass *pass,
                                                 const struct value *const *given, int variant) {
    (void)variant;
    if (least_type_of(given[1]) > given[0]->object->least_type &&
        is_fixed(sequence_length(pass, given[0])) && sequence_length(pass, given[0])->value > 0)
        given[0]->object->least_type = least_type_of(given[1]);
    return given[0];
}

static const struct value *lower_maxlen(struct pass *pass, const struct value *const *given,
                                        int variant) {
    (void)variant;
    return isfinite(given[0]->object->maxlen) ? whole_value(pass, given[0]->object->maxlen) : &NONE;
}

struct appending {
    const struct value *item;
    bool at_left;
};

static const struct value *append_to(struct pass *pass, const void *context,
                                     const struct value *sequence) {
    const struct appending *appending = context;
    append_item(pass, sequence, appending->item, appending->at_left);
    return &NONE;
}

static const struct value *lower_append(struct pass *pass, const struct value *const *given,
                                        int variant) {
    const struct appending appending = {given[1], variant};
    return given[0]->kind == VALUE_CHOICE ? for_each_option(pass, given[0], append_to, &appending)
                                          : append_to(pass, &appending, given[0]);
}

static const struct value *lower_pop(struct pass *pass, const struct value *const *given,
                                     int variant) {
    return pop_item(pass, given[0], variant);
}

static const struct value *lower_clear(struct pass *pass, const struct value *const *given,
                                       int variant) {
    (void)variant;
    clear_items(pass, given[0]);
    return &NONE;
}

static const struct value *lower_keeps_its_keys(struct pass *pass, const struct value *const *given,
                                                int variant) {
    (void)variant;
    return truth_value(pass, pass->here.in_slot && given[0]->object->is_filled_in_setup &&
                                 given[0]->object->memory.birth < pass->slots_start);
}

static const struct value *lower_tuple(struct pass *pass, const struct value *const *given,
                                       int variant) {
    (void)variant;
    struct value *tuple = new_value(pass, *as_tuple(pass, given[0]));
    tuple->named = given[1] ? given[1]->class : NULL;
    return tuple;
}

static const struct value *lower_new_dict(struct pass *pass, const struct value *const *given,
                                          int variant) {
    (void)variant;
    (void)given;
    return new_dict(pass);
}

static const struct value *lower_keys(struct pass *pass, const struct value *const *given,
                                      int variant) {
    (void)variant;
    if (given[0]->kind != VALUE_CLASS)
        return keys_of(pass, given[0]);
    const struct names *members = given[0]->class->members;
    struct value *names = new_parts(pass, VALUE_TUPLE, members->count);
    for (size_t i = 0; i < names->count; i++)
        names->parts[i] = string_value(pass, members->list[i].name);
    return names;
}

static const struct value *lower_has_key(struct pass *pass, const struct value *const *given,
                                         int variant) {
    (void)variant;
    return number_value(
        pass,
        operate1(pass, OP_NOT, is_of_kind(pass, look_up(pass, given[0], given[1]), VALUE_UNSET)),
        PY_BOOL);
}

static const struct value *lower_to_table(struct pass *pass, const struct value *const *given,
                                          int variant) {
    (void)variant;
    learn(pass, LESSON_TABLE, given[0]->object->origin, 1);
    refuse_here(pass, "the keys of this dict cannot be taken out");
}

static const struct value *lower_new_object(struct pass *pass, const struct value *const *given,
                                            int variant) {
    (void)variant;
    return new_object(pass, given[0]->class);
}

static const struct value *lower_subclass(struct pass *pass, const struct value *const *given,
                                          int variant) {
    (void)variant;
    struct class *class = ALLOCATE(pass, struct class, 1);
    const char *name = fixed_string(pass, given[1]);
    *class = (struct class){name ? name : "class",
                            given[0]->class,
                            tick(pass),
                            ALLOCATE(pass, struct names, 1),
                            NULL,
                            NULL};
    return class_value(pass, class);
}

static const struct value *lower_comes_of(struct pass *pass, const struct value *const *given,
                                          int variant) {
    (void)variant;
    const struct class *class = given[0]->kind == VALUE_NUMBER ? NULL : class_of(pass, given[0]);
    while (class && class != given[1]->class)
        class = class->base;
    return truth_value(pass, class);
}

static const struct value *lower_words(struct pass *pass, const struct value *const *given,
                                       int variant) {
    (void)variant;
    struct value *words = new_value(pass, (struct value){.kind = VALUE_TUPLE});
    const char *text = fixed_string(pass, given[0]);
    for (size_t length; text && (length = strcspn(text += strspn(text, ", "), ", "));
         text += length) {
        const struct value *word = string_value(pass, source_text(pass->source, text, length));
        PUSH(pass, words->parts, words->count) = word;
    }
    return words;
}

static const struct value *lower_new_range(struct pass *pass, const struct value *const *given,
                                           int variant) {
    (void)variant;
    return new_range(pass, given[0]->number, fixed_value(pass, given[1]->number, "a step"),
                     given[2]->number);
}

static const struct value *lower_range_part(struct pass *pass, const struct value *const *given,
                                            int variant) {
    (void)variant;
    (void)pass;
    return given[0]->parts[given[1]->number->value == 0 ? RANGE_START : RANGE_STEP];
}

static const struct value *lower_first(struct pass *pass, const struct value *const *given,
                                       int variant) {
    (void)variant;
    struct index_map map = {.from = {{NULL, 1, 0}}};
    const struct range range = {0, fmin(given[1]->number->range.most, axes_of(given[0])->sizes[0])};
    add_axis(pass, &map.axes, with_range(pass, given[1]->number, range));
    return view_of(pass, given[0], &map);
}

static const struct value *lower_has_memory(struct pass *pass, const struct value *const *given,
                                            int variant) {
    (void)variant;
    return truth_value(pass, memory_of(given[0]));
}

static const struct value *lower_holds_numbers(struct pass *pass, const struct value *const *given,
                                               int variant) {
    (void)variant;
    const struct value *items = given[0];
    const struct store *store = is_sequence(items) ? items->object->items : NULL;
    bool holds = true;
    for (size_t i = 0; store && i < store->count; i++)
        holds &= store->forms[i]->first->kind == VALUE_NUMBER;
    for (size_t i = 0; items->kind == VALUE_TUPLE && i < items->count; i++)
        holds &= items->parts[i]->kind == VALUE_NUMBER;
    return truth_value(pass, holds);
}

static const struct value *lower_refill(struct pass *pass, const struct value *const *given,
                                        int variant) {
    (void)variant;
    refill(pass, given[0], given[1]);
    return &NONE;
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
    {"_core._shape", lower_shape, 0, false},
    {"_core._build", lower_build, 0, false},
    {"_core._grid", lower_grid, 0, false},
    {"_core._broadcast_view", lower_broadcast_view, 0, false},
    {"_core._diagonal", lower_diagonal, 0, false},
    {"_core._transposed", lower_transposed, 0, false},
    {"_core._reshaped", lower_reshaped, 0, false},
    {"_core._is_contiguous", lower_is_contiguous, 0, false},
    {"_core._spread", lower_spread, 0, false},
    {"_core._broadcast_shape", lower_broadcast_shape, 0, false},
    {"_core._counting", lower_counting, 0, false},
    {"_core._new_sequence", lower_new_sequence, 0, false},
    {"_core._least_type_from", lower_least_type_from, 0, false},
    {"_core._maxlen", lower_maxlen, 0, false},
    {"_core._append", lower_append, false, true},
    {"_core._append_left", lower_append, true, true},
    {"_core._pop", lower_pop, false, false},
    {"_core._pop_left", lower_pop, true, false},
    {"_core._clear", lower_clear, 0, false},
    {"_core._keeps_its_keys", lower_keeps_its_keys, 0, false},
    {"_core._tuple", lower_tuple, 0, false},
    {"_core._new_dict", lower_new_dict, 0, false},
    {"_core._keys", lower_keys, 0, false},
    {"_core._has_key", lower_has_key, 0, false},
    {"_core._to_table", lower_to_table, 0, false},
    {"_core._new_object", lower_new_object, 0, false},
    {"_core._subclass", lower_subclass, 0, false},
    {"_core._comes_of", lower_comes_of, 0, false},
    {"_core._words", lower_words, 0, false},
    {"_core._new_range", lower_new_range, 0, false},
    {"_core._range_part", lower_range_part, 0, false},
    {"_core._first", lower_first, 0, false},
    {"_core._has_memory", lower_has_memory, 0, false},
    {"_core._holds_numbers", lower_holds_numbers, 0, false},
    {"_core._refill", lower_refill, 0, false},

    {NULL, NULL, 0, false},
};
