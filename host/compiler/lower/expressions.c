#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

enum { MOST_NESTING = 500, LONGEST_CHAIN = 20 };

void move_to(struct pass *pass, const struct syntax *syntax) {
    pass->here.node = syntax;
    if (!pass->here.in_library)
        pass->here.at = syntax->at;
}

static bool is_stored_since(const struct variable *variable, const void *clock) {
    return variable && variable->is_array && variable->facts->stored_at > *(const uint32_t *)clock;
}

/* Whether it is still to be computed, from something that has changed. */
static bool is_outdated(const struct value *value, uint32_t clock) {
    if (value->kind == VALUE_METHOD)
        return is_outdated(value->parts[1], clock);
    return !memory_of(value) && reads_any(value, is_stored_since, &clock);
}

const struct value **lower_values(struct pass *pass, const struct syntax *const *parts,
                                  size_t count) {
    const struct syntax *whole = pass->here.node;
    const uint64_t key = key_here(pass);
    const bool evaluates = count > 1 && learned(pass, LESSON_EVALUATES, key);
    const struct value **values = ALLOCATE(pass, const struct value *, count);
    uint32_t *clocks = ALLOCATE(pass, uint32_t, count);
    for (size_t i = 0; i < count; i++) {
        const bool is_wrapped =
            parts[i]->kind == SYNTAX_KEYWORD || parts[i]->kind == SYNTAX_STARRED;
        const struct value *value = lower_value(pass, is_wrapped ? parts[i]->parts[0] : parts[i]);
        if (evaluates && value->kind == VALUE_METHOD)
            value =
                pair_of(pass, VALUE_METHOD, value->parts[0], materialise(pass, value->parts[1]));
        values[i] = evaluates ? materialise(pass, value) : value;
        clocks[i] = pass->clock;
    }
    for (size_t i = 0; i + 1 < count && !evaluates; i++)
        if (clocks[i] != pass->clock && is_outdated(values[i], clocks[i]))
            learn(pass, LESSON_EVALUATES, key, 1);
    move_to(pass, whole);
    return values;
}

/* The right side of `and`, `or`, or a link of a comparison, and what stands if that is skipped. */
struct short_circuit {
    const struct value *left;
    const struct syntax *syntax;
    size_t link;               /* of a comparison, or 0 */
    const struct value *first; /* operand of that link */
    bool is_and;
    bool as_condition;
};

static const struct value *lower_links(struct pass *pass, const struct syntax *chain, size_t link,
                                       const struct value *left);

static const struct value *lower_rest(struct pass *pass, const void *context, size_t which) {
    const struct short_circuit *circuit = context;
    const struct value *left = circuit->left;
    if ((which == 0) != circuit->is_and) {
        /* It is known to be true after `or`, so it is not None. */
        const struct value *some = circuit->is_and ? NULL : without_kind(pass, left, VALUE_NONE);
        return some ? some : left;
    }
    const bool was_guarded = pass->here.is_guarded;
    pass->here.is_guarded = true;
    const struct value *right =
        circuit->link           ? lower_links(pass, circuit->syntax, circuit->link, circuit->first)
        : circuit->as_condition ? lower_condition(pass, circuit->syntax)
                                : lower_value(pass, circuit->syntax);
    pass->here.is_guarded = was_guarded;
    return right;
}

/* select(a, b, a)  becomes  a & b,  if both are truth values */
static const struct value *short_circuit(struct pass *pass, struct short_circuit circuit) {
    circuit.left = materialise(pass, circuit.left);
    const struct expression *holds = truth_of(pass, circuit.left)->number;
    const struct value *result =
        lower_cases(pass, &(struct cases){2, &holds, lower_rest, &circuit, false});
    const struct expression *x = number_in(result);
    if (!x || x->operation != OP_SELECT || x->operands[0] != holds || result->types & ~ANY_BOOL ||
        x->operands[1 + circuit.is_and] != holds)
        return result;
    return number_value(
        pass,
        operate2(pass, circuit.is_and ? OP_AND : OP_OR, holds, x->operands[2 - circuit.is_and]),
        result->types);
}

static const struct value *lower_logic(struct pass *pass, const struct syntax *syntax,
                                       bool as_condition) {
    const struct value *left =
        (as_condition ? lower_condition : lower_value)(pass, syntax->parts[0]);
    move_to(pass, syntax);
    return short_circuit(pass, (struct short_circuit){left, syntax->parts[1], 0, NULL,
                                                      syntax->kind == SYNTAX_AND, as_condition});
}

static const struct value *lower_links(struct pass *pass, const struct syntax *chain, size_t link,
                                       const struct value *left) {
    const struct syntax *own = chain->parts[link];
    const bool is_last = link + 1 == chain->count;
    const struct value *right;
    move_to(pass, own);
    if (link > LONGEST_CHAIN)
        refuse_here(pass, "this chain of comparisons is past the limit of %d", LONGEST_CHAIN);
    if (left) {
        right = lower_value(pass, own->parts[0]);
    } else {
        const struct value **both =
            lower_values(pass, (const struct syntax *[]){chain->parts[0], own->parts[0]}, 2);
        left = both[0];
        right = both[1];
    }
    right = is_last ? right : materialise(pass, right);
    move_to(pass, own);
    const struct value *holds = comparison(pass, own->text, left, right);
    if (link == 1 && strchr("<>", own->text[0]))
        note_compared_draw(pass, chain->parts[0], left, right);
    if (is_last)
        return holds;
    return short_circuit(pass, (struct short_circuit){holds, chain, link + 1, right, true, false});
}

static const struct value *lower_arm(struct pass *pass, const void *syntax, size_t which) {
    return lower_value(pass, ((const struct syntax *)syntax)->parts[1 + which]);
}

static const struct value *lower_conditional(struct pass *pass, const struct syntax *syntax) {
    const struct expression *condition = lower_condition(pass, syntax->parts[0])->number;
    const bool was_guarded = pass->here.is_guarded;
    const uint32_t draws = pass->draw_count;
    const bool may_draw = !was_guarded && (has_effects(pass, syntax->parts[1]) ||
                                           has_effects(pass, syntax->parts[2]));
    const bool is_steady = may_draw && is_steady_condition(pass, syntax->parts[0]);
    move_to(pass, syntax);
    if (is_steady)
        condition = pinned(pass, condition);
    pass->here.is_guarded |= !is_fixed(condition) || (condition->is_deduced && !is_steady);
    const bool is_unclear = may_draw && is_steady == pass->here.is_guarded;
    const size_t places = pass->place_count;
    const struct value *value =
        lower_cases(pass, &(struct cases){2, &condition, lower_arm, syntax, false});
    if (is_unclear && (pass->draw_count != draws || (is_steady && pass->place_count != places)))
        pass->code->unclear_line = syntax->at.line;
    pass->here.is_guarded = was_guarded;
    return value;
}

/* Of a tuple, a list or a set, with each *x spelled out. */
static const struct value *lower_items(struct pass *pass, const struct syntax *syntax) {
    const struct value **values = lower_values(pass, syntax->parts, syntax->count);
    struct value *tuple = new_value(pass, (struct value){.kind = VALUE_TUPLE});
    for (size_t i = 0; i < syntax->count; i++) {
        const struct value *several =
            syntax->parts[i]->kind == SYNTAX_STARRED ? as_tuple(pass, values[i]) : NULL;
        for (size_t k = 0; k < (several ? several->count : 1); k++) {
            const struct value *item = several ? several->parts[k] : values[i];
            item = syntax->kind == SYNTAX_LIST ? item : materialise(pass, item);
            PUSH(pass, tuple->parts, tuple->count) = item;
        }
    }
    return tuple;
}

static const struct value *lower_dict(struct pass *pass, const struct syntax *syntax) {
    const struct value *dict = new_dict(pass);
    for (size_t i = 0; i < syntax->count; i++) {
        const struct value *entry = lower_values(pass, syntax->parts + i, 1)[0];
        if (syntax->parts[i]->kind == SYNTAX_STARRED)
            call_with(pass, read_attribute(pass, dict, "update"), 1, &entry);
        else
            set_item(pass, dict, entry->parts[0], entry->parts[1]);
    }
    return dict;
}

static const struct value *lower_whole(struct pass *pass, const struct syntax *syntax) {
    if (syntax->number >= EXACT_LIMIT)
        refuse_here(pass, "whole numbers are exact only below 2**53; if a float will do, use one "
                          "like 1e18, or np.inf");
    return whole_value(pass, syntax->number);
}

static const struct value *lower_by_kind(struct pass *pass, const struct syntax *syntax) {
    const struct value **values;
    switch (syntax->kind) {
    case SYNTAX_WHOLE:
        return lower_whole(pass, syntax);
    case SYNTAX_REAL:
        return number_value(pass, literal(pass, syntax->number), PY_REAL);
    case SYNTAX_BOOLEAN:
        return truth_value(pass, syntax->number != 0);
    case SYNTAX_NONE:
        return &NONE;
    case SYNTAX_ELLIPSIS:
        return new_value(pass, (struct value){.kind = VALUE_ELLIPSIS});
    case SYNTAX_STRING:
        return string_value(pass, syntax->text);
    case SYNTAX_FORMATTED:
        lower_effects(pass, syntax);
        return text_value(pass, VALUE_OPAQUE, "a string with a prefix or a backslash");
    case SYNTAX_NAME:
        return read_name(pass, syntax->text);
    case SYNTAX_ATTRIBUTE:
        return read_attribute(pass, lower_values(pass, syntax->parts, 1)[0], syntax->text);
    case SYNTAX_INDEX:
        values = lower_values(pass, syntax->parts, 2);
        move_to(pass, syntax->parts[1]);
        return get_item(pass, values[0], values[1]);
    case SYNTAX_SLICE: {
        struct value *slice = new_value(pass, *lower_items(pass, syntax));
        slice->kind = VALUE_SLICE;
        return slice;
    }
    case SYNTAX_CALL:
        return lower_call(pass, syntax, false);
    case SYNTAX_UNARY:
        return unary_operation(pass, syntax->text, lower_values(pass, syntax->parts, 1)[0]);
    case SYNTAX_BINARY:
        values = lower_values(pass, syntax->parts, 2);
        return binary_operation(pass, syntax->text, values[0], values[1]);
    case SYNTAX_COMPARISON:
        return lower_links(pass, syntax, 1, NULL);
    case SYNTAX_AND:
    case SYNTAX_OR:
        return lower_logic(pass, syntax, false);
    case SYNTAX_NOT:
        return map1(pass, OP_NOT, PY_BOOL, lower_condition(pass, syntax->parts[0]));
    case SYNTAX_CONDITIONAL:
        return lower_conditional(pass, syntax);
    case SYNTAX_TUPLE:
        return lower_items(pass, syntax);
    case SYNTAX_LIST: {
        const uint32_t birth = tick(pass);
        const struct value *items = lower_items(pass, syntax);
        return list_of(pass, birth, items->count, items->parts);
    }
    case SYNTAX_SET:
        return call_library(pass, "builtins", "set", 1,
                            (const struct value *[]){lower_items(pass, syntax)});
    case SYNTAX_DICT:
        return lower_dict(pass, syntax);
    case SYNTAX_COMPREHENSION:
        return lower_comprehension(pass, syntax);
    case SYNTAX_LAMBDA:
        return lower_definition(pass, syntax);
    case SYNTAX_WALRUS: {
        const struct value *value = materialise(pass, lower_value(pass, syntax->parts[1]));
        bind_name(pass, syntax->parts[0]->text, value);
        return value;
    }
    case SYNTAX_YIELD:
        refuse_here(pass, "in a model, yield is a statement of its own");
    default:
        refuse_here(pass, "a model has no %s here", syntax->text);
    }
}

const struct value *lower_value(struct pass *pass, const struct syntax *syntax) {
    move_to(pass, syntax);
    if (++pass->here.depth > MOST_NESTING)
        refuse_here(pass, "with its helpers written in, this nests past the limit of %d levels",
                    MOST_NESTING);
    const struct value *value = lower_by_kind(pass, syntax);
    pass->here.depth--;
    move_to(pass, syntax);
    return value;
}

const struct value *lower_condition(struct pass *pass, const struct syntax *syntax) {
    const bool is_logic = syntax->kind == SYNTAX_AND || syntax->kind == SYNTAX_OR;
    pass->here.depth++;
    const struct value *value =
        is_logic ? lower_logic(pass, syntax, true) : lower_value(pass, syntax);
    pass->here.depth--;
    value = truth_of(pass, value);
    if (!is_logic && value->types == PY_BOOL)
        return value;
    /* So that `and` and `or` can join it as a truth value. */
    return value->types & ~ANY_BOOL ? cast(pass, value, PY_BOOL) : retyped(pass, value, PY_BOOL);
}
