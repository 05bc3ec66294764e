#include "compiler/lower/walk.h"

static void unpack(struct pass *pass, const struct syntax *targets, const struct value *value) {
    const bool has_items = value->kind == VALUE_TUPLE;
    const struct value *sequence = has_items ? value : as_sequence(pass, value);
    const double count = has_items ? (double)value->count
                                   : fixed_value(pass, length_of(pass, sequence), "the length");
    if (count != (double)targets->count)
        refuse_here(pass, "there are %zu targets here, but %g values", targets->count, count);
    const struct value **items = ALLOCATE(pass, const struct value *, targets->count);
    for (size_t i = 0; i < targets->count; i++)
        items[i] = settle(pass, has_items ? value->items[i]
                                          : item_of(pass, sequence, literal(pass, (double)i)));
    for (size_t i = 0; i < targets->count; i++)
        assign(pass, targets->parts[i], items[i]);
}

void assign(struct pass *pass, const struct syntax *target, const struct value *value) {
    if (target->kind == SYNTAX_NAME) {
        bind_name(pass, target->text, value);
    } else if (target->kind == SYNTAX_INDEX) {
        if (target->has_call)
            value = settle(pass, value);
        const struct indexing indexing = lower_indexing(pass, target);
        const struct value *selection = select_target(pass, indexing);
        pass->at = target->at;
        store_selection(pass, selection, value, is_list(indexing.owner));
    } else {
        unpack(pass, target, value);
    }
}

static void lower_assignment(struct pass *pass, const struct syntax *syntax) {
    const struct value *value = lower_value(pass, last_part(syntax));
    if (syntax->count > 2)
        value = settle(pass, value);
    for (size_t i = 0; i + 1 < syntax->count; i++) {
        pass->at = syntax->at;
        assign(pass, syntax->parts[i], value);
    }
}

static bool is_view(const struct value *array) {
    for (size_t i = 0; i < array->count; i++)
        if (array->parts[i]->shape.rank)
            return false;
    return true;
}

/* `old` is what was read from the array, which is a copy if arrays index it. */
static void update_in_place(struct pass *pass, const char *symbol, const struct value *array,
                            const struct value *old, const struct value *operand) {
    if (is_list(array))
        refuse_here(pass,
                    "%s= would change the length of this list; if each item is meant, make it with "
                    "np.array(...)",
                    symbol);
    operand = as_numeric(pass, operand);
    if (reads_variable(operand, array->variable))
        operand = settle(pass, spread(pass, operand, operand->shape, operand->types));
    const struct value *result = binary_operation(pass, symbol, old, operand);
    require_fit(pass, result, array->shape);
    const unsigned narrowest = array->types & -array->types;
    if (result->types != array->types ||
        (array->types != narrowest && as_numpy(operand->types) >= 2 * narrowest))
        refuse_here(
            pass, "%s= cannot store %s in an array of %s; give the array dtype=%s where it is made",
            symbol, result->types & NP_REAL ? "floats" : "whole numbers",
            array->types & NP_BOOL ? "truth values" : "whole numbers",
            result->types & NP_REAL ? "float" : "int");
    if (!is_view(array)) {
        store_selection(pass, array, result, false);
        return;
    }
    copy_elements(pass, array, result);
    note_store(pass, array->variable);
}

static void settle_indexing(struct pass *pass, struct indexing *indexing) {
    const struct value **subscripts = ALLOCATE(pass, const struct value *, indexing->count);
    for (size_t i = 0; i < indexing->count; i++)
        subscripts[i] = settle(pass, indexing->subscripts[i]);
    indexing->owner = settle(pass, indexing->owner);
    indexing->subscripts = subscripts;
}

/* Q[ends] += f(Q)  is  old = Q[ends]; operand = f(Q); Q[ends] = old + operand */
static void lower_update(struct pass *pass, const struct syntax *syntax) {
    const struct syntax *target = syntax->parts[0];
    const bool may_interfere = calls_helper(pass, syntax->parts[1]);
    struct indexing indexing = {0};
    if (target->kind == SYNTAX_INDEX) {
        indexing = lower_indexing(pass, target);
        if (may_interfere)
            settle_indexing(pass, &indexing);
    }
    const struct value *place =
        indexing.owner ? select_target(pass, indexing) : lower_value(pass, target);
    const bool is_element = place->kind == VALUE_STORED && !place->shape.rank;
    const struct value *old = place->kind == VALUE_STORED ? read_selection(pass, place) : place;
    const bool is_copy = is_array(place) && !is_view(place);
    if (is_element || (is_copy && may_interfere))
        old = settle(pass, old);
    const struct value *operand = lower_value(pass, syntax->parts[1]);
    /* The helper may have changed an array of indices too. */
    if (is_copy && may_interfere)
        place = select_target(pass, indexing);
    pass->at = syntax->at;
    if (is_array(old)) {
        if (place->variable->storage != STORED_LOCALLY)
            store_selection(pass, place, old, false);
        update_in_place(pass, syntax->text, place, old, operand);
        return;
    }
    if (old->may_be_boxed)
        refuse_here(pass,
                    "np.where makes an array even of one number, which %s= would change in place; "
                    "if it has one name and the numbers one type, write (x if c else y)",
                    syntax->text);
    const struct value *result = binary_operation(pass, syntax->text, old, operand);
    if (is_element)
        store_selection(pass, place, result, indexing.owner && is_list(indexing.owner));
    else
        bind_name(pass, target->text, result);
}

static void lower_if(struct pass *pass, const struct syntax *syntax) {
    const struct expression *condition = lower_condition(pass, syntax->parts[0]);
    const char *guard = pass->guard;
    const bool skipped_before = pass->frame->continues && pass->frame->continues->edges;
    pass->guard = "under an if";
    if (condition->operation == OP_NUMBER) {
        lower_block(pass, syntax->parts[condition->value != 0 ? 1 : 2]);
    } else {
        const struct statement *branch =
            emit(pass, (struct statement){.kind = STATEMENT_IF,
                                          .value = condition,
                                          .body = new_block(pass),
                                          .otherwise = new_block(pass)});
        struct block *outer = pass->block;
        const uint64_t recorded = pass->recorded;
        const struct value **before = copy_values(pass);
        struct join join = {0};
        for (size_t side = 1; side <= 2; side++) {
            memcpy(pass->frame->values, before, pass->frame->count * sizeof *before);
            pass->block = side == 1 ? branch->body : branch->otherwise;
            pass->recorded = recorded;
            pass->is_reachable = true;
            lower_block(pass, syntax->parts[side]);
            fall_into(pass, &join, NULL);
        }
        pass->block = outer;
        close_join(pass, &join, true);
    }
    const bool may_skip =
        !skipped_before && pass->frame->continues && pass->frame->continues->edges;
    pass->guard = may_skip && !guard ? "after a continue" : guard;
}

struct for_loop {
    const struct syntax *syntax;
    const struct value *sequence;
};

static void turn_of_for(struct pass *pass, const void *context, const struct expression *counter) {
    const struct for_loop *loop = context;
    pass->at = loop->syntax->parts[0]->at;
    assign(pass, loop->syntax->parts[0], item_of(pass, loop->sequence, counter));
    lower_block(pass, loop->syntax->parts[2]);
}

static void turn_of_while(struct pass *pass, const void *context,
                          const struct expression *counter) {
    (void)counter;
    const struct syntax *syntax = context;
    const struct expression *ends = operate1(pass, OP_NOT, lower_condition(pass, syntax->parts[0]));
    if (!is_literal(ends, 0)) {
        struct block *outer = enter_if(pass, ends);
        jump_to(pass, pass->frame->breaks, NULL);
        pass->block = outer;
        pass->is_reachable = true;
    }
    lower_block(pass, syntax->parts[1]);
}

static void lower_for(struct pass *pass, const struct syntax *syntax) {
    const struct for_loop context = {syntax,
                                     as_sequence(pass, lower_value(pass, syntax->parts[1]))};
    pass->at = syntax->at;
    lower_loop(pass, &(struct loop){syntax, hold(pass, length_of(pass, context.sequence)), false,
                                    turn_of_for, &context});
}

static bool reads_counter(const struct expression *x) {
    return x && ((x->variable && x->variable->storage == STORED_COUNTER) ||
                 reads_counter(x->operands[0]) || reads_counter(x->operands[1]) ||
                 reads_counter(x->operands[2]));
}

/* A loop's counter ends with the loop, so what is returned from inside one takes a copy. */
static const struct value *outlast_loops(struct pass *pass, const struct value *value) {
    struct value *kept = new_value(pass, *settle(pass, value));
    if (reads_counter(kept->number)) {
        struct variable *copy = new_scalar(pass, kept->number);
        copy->range = kept->number->range;
        kept->number = load_scalar(pass, copy);
    }
    for (size_t i = 0; i < COUNT_OF(kept->parts) && kept->parts[i]; i++)
        kept->parts[i] = outlast_loops(pass, kept->parts[i]);
    if (kept->kind == VALUE_TUPLE || kept->kind == VALUE_ZIP) {
        const struct value **items = ALLOCATE(pass, const struct value *, kept->count);
        for (size_t i = 0; i < kept->count; i++)
            items[i] = outlast_loops(pass, kept->items[i]);
        kept->items = items;
    }
    return kept;
}

static void lower_jump(struct pass *pass, const struct syntax *syntax) {
    const struct frame *frame = pass->frame;
    struct join *join = syntax->kind == SYNTAX_RETURN  ? frame->returns
                        : syntax->kind == SYNTAX_BREAK ? frame->breaks
                                                       : frame->continues;
    if (!join && (syntax->kind == SYNTAX_RETURN || frame->continues))
        refuse_here(pass, "a model runs every slot, and gives its results to sim.record");
    if (!join)
        refuse_here(pass, "this stands outside any loop");
    const struct value *result = syntax->count ? lower_value(pass, syntax->parts[0]) : NULL;
    if (result && frame->continues)
        result = outlast_loops(pass, result);
    jump_to(pass, join, result && result->kind != VALUE_NONE ? result : NULL);
}

static void lower_statement(struct pass *pass, const struct syntax *syntax) {
    pass->at = syntax->at;
    switch (syntax->kind) {
    case SYNTAX_ASSIGN:
        lower_assignment(pass, syntax);
        break;
    case SYNTAX_UPDATE:
        lower_update(pass, syntax);
        break;
    case SYNTAX_IF:
        lower_if(pass, syntax);
        break;
    case SYNTAX_FOR:
        lower_for(pass, syntax);
        break;
    case SYNTAX_WHILE:
        lower_loop(pass, &(struct loop){syntax, NULL, false, turn_of_while, syntax});
        break;
    case SYNTAX_BREAK:
    case SYNTAX_CONTINUE:
    case SYNTAX_RETURN:
        lower_jump(pass, syntax);
        break;
    case SYNTAX_ASSERT: {
        const struct expression *holds = lower_condition(pass, syntax->parts[0]);
        pass->at = syntax->at;
        emit_check(pass, holds, FAULT_ASSERT);
        break;
    }
    case SYNTAX_FUNCTION:
    case SYNTAX_IMPORT:
        refuse_here(pass, "this must stand at the top level of the file; pass a helper what it "
                          "needs as arguments");
    case SYNTAX_CALL:
        lower_call(pass, syntax, true);
        break;
    default:
        lower_value(pass, syntax);
        refuse_here(pass, "this value is not used");
    }
}

void lower_block(struct pass *pass, const struct syntax *block) {
    pass->depth += 2;
    for (size_t i = 0; i < block->count && pass->is_reachable; i++)
        lower_statement(pass, block->parts[i]);
    pass->depth -= 2;
}
