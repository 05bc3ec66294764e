#include <math.h>

#include "compiler/lower/walk.h"

enum { MOST_NESTING = 400 };

static const struct value *lower_name(struct pass *pass, const char *name) {
    for (const struct frame *frame = pass->frame; frame; frame = frame->enclosing ? frame->enclosing
                                                                 : frame == pass->globals
                                                                     ? NULL
                                                                     : pass->globals) {
        const size_t index = find_name(frame, name);
        if (index == frame->count)
            continue;
        if (!frame->values[index])
            refuse_here(pass,
                        "'%s' has no value yet; give it one above, and before the loop if an "
                        "earlier slot or turn sets it",
                        name);
        return usable(pass, frame->values[index], pass_text(pass, "'%s'", name));
    }
    if (!find_library_function(name))
        refuse_unknown_name(pass, name);
    return library_value(pass, name);
}

static const struct value *argument_field(struct pass *pass, const struct value *owner,
                                          const char *name) {
    for (size_t i = 0; i < owner->argument->field_count; i++) {
        const struct argument *field = &owner->argument->fields[i];
        if (same(field->name, name))
            return field->kind == ARGUMENT_INPUT
                       ? pass->inputs[field->input]
                       : new_value(pass, (struct value){.kind = VALUE_ARGUMENT, .argument = field});
    }
    refuse_attribute(pass, owner, name);
}

static const struct value *lower_attribute(struct pass *pass, const struct syntax *syntax) {
    const struct value *owner = lower_value(pass, syntax->parts[0]);
    pass->at = syntax->at;
    if (owner->kind == VALUE_LIBRARY)
        return library_value(pass, pass_text(pass, "%s.%s", owner->text, syntax->text));
    if (owner->kind == VALUE_ARGUMENT)
        return argument_field(pass, owner, syntax->text);
    if (is_array(owner) && !is_list(owner) && same(syntax->text, "size"))
        return whole_value(pass, (double)shape_count(owner->shape));
    if (is_array(owner) && !is_list(owner) && same(syntax->text, "shape")) {
        const struct value **sizes = ALLOCATE(pass, const struct value *, owner->shape.rank);
        for (size_t i = 0; i < owner->shape.rank; i++)
            sizes[i] = whole_value(pass, owner->shape.sizes[i]);
        return new_value(
            pass, (struct value){.kind = VALUE_TUPLE, .count = owner->shape.rank, .items = sizes});
    }
    /* A method is NumPy's function of that name, with its owner first. */
    static const char *const methods[] = {"sum",    "min",     "max",    "mean",  "argmin",
                                          "argmax", "any",     "all",    "dot",   "copy",
                                          "clip",   "argsort", "cumsum", "round", "astype"};
    const bool is_numpy = owner->kind == VALUE_NUMBER ? !(owner->types & ~ANY_NP)
                                                      : is_array(owner) && !is_list(owner);
    const char *path =
        is_list(owner) && owner->list_depth && same(syntax->text, "copy") ? "list" : NULL;
    for (size_t i = 0; is_numpy && i < COUNT_OF(methods); i++)
        path = same(syntax->text, methods[i]) ? pass_text(pass, "numpy.%s", methods[i]) : path;
    if (!path)
        refuse_attribute(pass, owner, syntax->text);
    return new_value(pass, (struct value){.kind = VALUE_LIBRARY, .text = path, .parts = {owner}});
}

bool calls_helper(const struct pass *pass, const struct syntax *syntax) {
    if (!syntax->has_call)
        return false;
    if (syntax->kind == SYNTAX_CALL && syntax->parts[0]->kind != SYNTAX_ATTRIBUTE) {
        const char *name = syntax->parts[0]->text;
        if (!find_library_function(name) || find_name(pass->globals, name) < pass->globals->count)
            return true;
        for (const struct frame *frame = pass->frame; frame; frame = frame->enclosing)
            if (find_name(frame, name) < frame->count)
                return true;
    }
    for (size_t i = 0; i < syntax->count; i++)
        if (calls_helper(pass, syntax->parts[i]))
            return true;
    return false;
}

const struct value **lower_values(struct pass *pass, const struct syntax *const *parts,
                                  size_t count) {
    const struct position at = pass->at;
    const struct value **values = ALLOCATE(pass, const struct value *, count);
    for (size_t i = 0, settled = 0; i < count; i++) {
        for (; settled < i && calls_helper(pass, parts[i]); settled++) {
            struct value *value = new_value(pass, *values[settled]);
            if (value->kind == VALUE_LIBRARY && value->parts[0])
                value->parts[0] = settle(pass, value->parts[0]);
            values[settled] = value->kind == VALUE_TUPLE ? value : settle(pass, value);
        }
        values[i] =
            lower_value(pass, parts[i]->kind == SYNTAX_KEYWORD ? parts[i]->parts[0] : parts[i]);
    }
    pass->at = at;
    return values;
}

static const struct value *tuple_item(struct pass *pass, struct indexing indexing) {
    const struct value *tuple = indexing.owner;
    const struct value *subscript = indexing.subscripts[0];
    if (tuple->kind != VALUE_TUPLE || indexing.count != 1 || subscript->types != PY_INT ||
        !subscript->number || subscript->number->operation != OP_NUMBER)
        return NULL;
    const double index = subscript->number->value;
    if (index >= (double)tuple->count || index < -(double)tuple->count)
        refuse_here(pass, "the index %g is out of range for %s", index, value_text(pass, tuple));
    return tuple->items[(size_t)(index < 0 ? index + (double)tuple->count : index)];
}

struct indexing lower_indexing(struct pass *pass, const struct syntax *index) {
    const struct value **values = lower_values(pass, index->parts, index->count);
    return (struct indexing){index, values[0], values + 1, index->count - 1};
}

static const struct value *select_indexed(struct pass *pass, struct indexing indexing) {
    if (indexing.count == 1 && !is_list(indexing.owner))
        indexing.subscripts = spread_index(pass, indexing.subscripts[0], &indexing.count);
    return select_elements(pass, indexing.owner, indexing.subscripts, indexing.count);
}

const struct value *select_target(struct pass *pass, struct indexing indexing) {
    pass->at = indexing.syntax->parts[1]->at;
    if (!is_array(indexing.owner) || is_tuple(indexing.owner))
        refuse_here(pass, "this is %s, whose items cannot be set",
                    value_text(pass, indexing.owner));
    return select_indexed(pass, indexing);
}

static const struct value *read_indexed(struct pass *pass, struct indexing indexing) {
    pass->at = indexing.syntax->parts[1]->at;
    const struct value *item = tuple_item(pass, indexing);
    if (item)
        return item;
    const struct value *selection = select_indexed(pass, indexing);
    if (indexing.owner->kind == VALUE_TUPLE && selection->shape.rank)
        selection->variable->facts->read_only = "a row of a tuple cannot be changed in a model";
    return read_selection(pass, selection);
}

static const struct expression *truth(struct pass *pass, const struct value *value) {
    if (is_array(value) && !is_list(value))
        refuse_here(pass,
                    "%s is neither true nor false; choose .any() or .all(), or & and | and "
                    "np.where to work on each element",
                    value_text(pass, value));
    return as_number(pass, value, "a condition");
}

/* One side of a choice, lowered into a block that runs only if it is chosen. */
struct side {
    struct block *block;
    const struct value *value;
    uint64_t recorded; /* at its end */
};

static struct block *enter_side(struct pass *pass, struct side *side) {
    side->block = new_block(pass);
    pass->guard = "under an if, an 'and' or an 'or'";
    return enter_block(pass, side->block);
}

static struct side lower_side(struct pass *pass, const struct syntax *syntax, bool as_condition) {
    const char *guard = pass->guard;
    const uint64_t recorded = pass->recorded;
    struct side side;
    struct block *outer = enter_side(pass, &side);
    side.value = as_condition ? number_value(pass, lower_condition(pass, syntax), PY_BOOL)
                              : lower_value(pass, syntax);
    pass->block = outer;
    pass->guard = guard;
    side.recorded = pass->recorded;
    pass->recorded = recorded;
    return side;
}

static bool is_plain(struct side side) {
    return !side.block->first && side.value->kind == VALUE_NUMBER;
}

static const struct value *pick(struct pass *pass, const struct expression *condition,
                                struct side yes, struct side no) {
    if (is_plain(yes) && is_plain(no) && (yes.value->types & WORD) == (no.value->types & WORD))
        return boxed_if(pass, yes.value->may_be_boxed || no.value->may_be_boxed,
                        number_value(pass,
                                     choose(pass, condition, yes.value->number, no.value->number),
                                     yes.value->types | no.value->types));
    emit(pass,
         (struct statement){
             .kind = STATEMENT_IF, .value = condition, .body = yes.block, .otherwise = no.block});
    struct join join = {0};
    struct block *outer = enter_block(pass, yes.block);
    pass->recorded = yes.recorded;
    fall_into(pass, &join, yes.value);
    pass->block = no.block;
    pass->recorded = no.recorded;
    fall_into(pass, &join, no.value);
    pass->block = outer;
    return usable(pass, close_join(pass, &join, false), "this");
}

static struct side plain_side(struct pass *pass, const struct value *value) {
    return (struct side){new_block(pass), value, pass->recorded};
}

static const struct value *short_circuit(struct pass *pass, bool is_and, const struct value *left,
                                         struct side right) {
    const bool are_truths = !((left->types | right.value->types) & ~ANY_BOOL);
    if (are_truths && is_plain(right))
        return map2(pass, is_and ? OP_AND : OP_OR, left->types | right.value->types, left,
                    right.value);
    left = settle(pass, left);
    const struct side kept = plain_side(pass, left);
    return is_and ? pick(pass, left->number, right, kept) : pick(pass, left->number, kept, right);
}

static const struct value *lower_logic(struct pass *pass, const struct syntax *syntax,
                                       bool as_condition) {
    const bool is_and = syntax->kind == SYNTAX_AND;
    const struct value *left =
        as_condition ? number_value(pass, lower_condition(pass, syntax->parts[0]), PY_BOOL)
                     : lower_value(pass, syntax->parts[0]);
    pass->at = syntax->at;
    const struct expression *holds = truth(pass, left);
    if (holds->operation == OP_NUMBER && (holds->value != 0) != is_and)
        return left;
    const struct side right = lower_side(pass, syntax->parts[1], as_condition);
    pass->at = syntax->at;
    return short_circuit(pass, is_and, left, right);
}

static const struct value *lower_links(struct pass *pass, const struct syntax *chain, size_t link,
                                       const struct value *left) {
    const struct syntax *own = chain->parts[link];
    const bool is_last = link + 1 == chain->count;
    if (calls_helper(pass, own))
        left = settle(pass, left);
    const struct value *right = lower_value(pass, own->parts[0]);
    right = is_last ? right : settle(pass, right);
    pass->at = own->at;
    const struct value *holds = comparison(pass, own->text, left, right);
    if (is_last)
        return holds;
    truth(pass, holds);
    if (link > 20)
        refuse_here(pass, "this chain of comparisons is past the limit of 20");
    const char *guard = pass->guard;
    const uint64_t recorded = pass->recorded;
    struct side rest;
    struct block *outer = enter_side(pass, &rest);
    rest.value = lower_links(pass, chain, link + 1, right);
    pass->block = outer;
    pass->guard = guard;
    rest.recorded = pass->recorded;
    pass->recorded = recorded;
    return short_circuit(pass, true, holds, rest);
}

static const struct value *lower_conditional(struct pass *pass, const struct syntax *syntax) {
    const struct expression *condition = lower_condition(pass, syntax->parts[0]);
    if (condition->operation == OP_NUMBER)
        return lower_value(pass, syntax->parts[condition->value != 0 ? 1 : 2]);
    const struct side yes = lower_side(pass, syntax->parts[1], false);
    const struct side no = lower_side(pass, syntax->parts[2], false);
    pass->at = syntax->at;
    return pick(pass, condition, yes, no);
}

static const struct value *lower_items(struct pass *pass, const struct syntax *syntax) {
    const struct value **items = lower_values(pass, syntax->parts, syntax->count);
    for (size_t i = 0; i < syntax->count; i++)
        if (syntax->kind == SYNTAX_TUPLE ||
            (items[i]->kind != VALUE_TUPLE && items[i]->kind != VALUE_STORED))
            items[i] = settle(pass, items[i]);
    return new_value(pass, (struct value){.kind = VALUE_TUPLE,
                                          .count = syntax->count,
                                          .items = items,
                                          .list_depth = syntax->kind == SYNTAX_LIST});
}

static const struct value *lower_by_kind(struct pass *pass, const struct syntax *syntax) {
    switch (syntax->kind) {
    case SYNTAX_WHOLE:
        return whole_value(pass, syntax->number);
    case SYNTAX_REAL:
        return number_value(pass, literal(pass, syntax->number), PY_REAL);
    case SYNTAX_BOOLEAN:
        return number_value(pass, literal(pass, syntax->number), PY_BOOL);
    case SYNTAX_WORD:
        if (isnan(syntax->number))
            refuse_here(
                pass,
                "a word is plain text in one pair of quotes, with no prefix and no backslash");
        return new_value(pass, (struct value){.kind = VALUE_NUMBER,
                                              .types = WORD,
                                              .text = syntax->text,
                                              .number = literal(pass, syntax->number)});
    case SYNTAX_NAME:
        return lower_name(pass, syntax->text);
    case SYNTAX_ATTRIBUTE:
        return lower_attribute(pass, syntax);
    case SYNTAX_INDEX:
        return read_indexed(pass, lower_indexing(pass, syntax));
    case SYNTAX_CALL:
        return lower_call(pass, syntax, false);
    case SYNTAX_UNARY:
        return unary_operation(pass, syntax->text, lower_values(pass, syntax->parts, 1)[0]);
    case SYNTAX_BINARY: {
        const struct value **values = lower_values(pass, syntax->parts, 2);
        return binary_operation(pass, syntax->text, values[0], values[1]);
    }
    case SYNTAX_COMPARISON:
        return lower_links(pass, syntax, 1, lower_value(pass, syntax->parts[0]));
    case SYNTAX_AND:
    case SYNTAX_OR:
        return lower_logic(pass, syntax, false);
    case SYNTAX_NOT:
        return number_value(pass, operate1(pass, OP_NOT, lower_condition(pass, syntax->parts[0])),
                            PY_BOOL);
    case SYNTAX_CONDITIONAL:
        return lower_conditional(pass, syntax);
    case SYNTAX_LIST:
    case SYNTAX_TUPLE:
        return lower_items(pass, syntax);
    case SYNTAX_COMPREHENSION:
        return lower_comprehension(pass, syntax);
    default:
        return new_value(pass, (struct value){.kind = VALUE_NONE});
    }
}

const struct value *lower_value(struct pass *pass, const struct syntax *syntax) {
    pass->at = syntax->at;
    if (++pass->depth > MOST_NESTING)
        refuse_here(pass, "with its helpers written in, this nests past the limit of %d levels",
                    MOST_NESTING);
    const struct value *value = lower_by_kind(pass, syntax);
    pass->depth--;
    pass->at = syntax->at;
    return value;
}

const struct expression *lower_condition(struct pass *pass, const struct syntax *syntax) {
    const bool is_logic = syntax->kind == SYNTAX_AND || syntax->kind == SYNTAX_OR;
    pass->depth++;
    const struct value *value =
        is_logic ? lower_logic(pass, syntax, true) : lower_value(pass, syntax);
    pass->depth--;
    return truth(pass, value);
}
