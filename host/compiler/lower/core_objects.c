/* What library/_core.py leaves to the lowering, for sequences, dicts and classes. */
#include <math.h>

#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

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

const struct primitive core_object_primitives[] = {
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
    {"_core._holds_numbers", lower_holds_numbers, 0, false},
    {"_core._refill", lower_refill, 0, false},
    {NULL, NULL, 0, false},
};
