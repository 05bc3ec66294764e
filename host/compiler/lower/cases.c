/* Paths that part: by a condition, or by what a value turns out to be. */
#include "compiler/lower/cells.h"

enum { MOST_SPECULATED = 8 };

struct side {
    const struct cases *cases;
    size_t which;
    struct block *block;
    const struct value *result;
};

static void lower_side(struct pass *pass, void *context) {
    struct side *side = context;
    side->result = side->cases->lower(pass, side->cases->context, side->which);
}

static bool has_mark(const struct expression *x) {
    return x && (x->operation == OP_WHOLE || x->operation == OP_MAYBE_WHOLE ||
                 has_mark(x->operands[0]) || has_mark(x->operands[1]) || has_mark(x->operands[2]));
}

/* Whether it only sets a few temporaries, and so can run whether or not it is chosen. */
static bool is_harmless(const struct block *block, size_t *room) {
    for (const struct statement *at = block->first; at; at = at->next) {
        const bool is_fine = at->kind == STATEMENT_BLOCK
                                 ? is_harmless(at->body, room)
                                 : at->kind == STATEMENT_STORE && (*room)-- &&
                                       at->target->variable->facts->equal && !has_mark(at->value);
        if (!is_fine)
            return false;
    }
    return true;
}

static bool is_plain(struct pass *pass, const struct join *join, const struct side *side) {
    size_t room = MOST_SPECULATED;
    if (!pass->is_reachable || !side->result ||
        (side->result->kind != VALUE_NUMBER && side->result->kind != VALUE_STRING) ||
        !is_harmless(side->block, &room))
        return false;
    for (size_t i = join->mark; i < pass->trail_count; i++)
        if (pass->trail[i].cell->birth < join->start)
            return false;
    return true;
}

/* a if c else b  becomes  select(c, a, b) */
static const struct value *select_result(struct pass *pass, const struct side *sides,
                                         size_t count) {
    struct value *result = new_value(pass, *sides[count - 1].result);
    for (size_t i = 0; i < count; i++)
        emit(pass, (struct statement){.kind = STATEMENT_BLOCK, .body = sides[i].block});
    for (size_t i = count - 1; i-- > 0;) {
        const struct value *own = sides[i].result;
        result->number =
            choose(pass, sides[i].cases->conditions[sides[i].which], own->number, result->number);
        result->types |= own->types;
        result->may_be_boxed |= own->may_be_boxed;
    }
    result->growth = NULL;
    result->is_draw_led = false;
    return result;
}

static void emit_branches(struct pass *pass, const struct side *sides, size_t count) {
    for (size_t i = 0; i + 1 < count; i++)
        pass->here.block =
            emit(pass, (struct statement){.kind = STATEMENT_IF,
                                          .value = sides[i].cases->conditions[sides[i].which],
                                          .body = sides[i].block,
                                          .otherwise = i + 2 == count ? sides[i + 1].block
                                                                      : new_block(pass)})
                ->otherwise;
}

const struct value *lower_cases(struct pass *pass, const struct cases *cases) {
    struct side *sides = ALLOCATE(pass, struct side, cases->count);
    size_t count = 0;
    for (size_t i = 0; i < cases->count; i++) {
        const struct expression *condition = i + 1 < cases->count ? cases->conditions[i] : NULL;
        if (condition && is_literal(condition, 0))
            continue;
        sides[count++] = (struct side){cases, i, new_block(pass), NULL};
        if (!condition || is_fixed(condition))
            break;
    }
    if (count == 1)
        return cases->lower(pass, cases->context, sides->which);

    struct join join;
    const uint64_t recorded = pass->recorded;
    bool are_plain = true;
    bool is_refused = false;
    open_join(pass, &join);
    sides->block->is_steady = cases->is_steady;
    for (struct side *side = sides; side < sides + count; side++) {
        const struct nesting outer = enter_block(pass, side->block);
        struct turning *turning = ALLOCATE(pass, struct turning, 1);
        *turning = (struct turning){join.context.turning, join.start, side->which};
        pass->here.turning = turning;
        pass->is_reachable = true;
        pass->recorded = recorded;
        const enum outcome outcome = try_lowering(pass, lower_side, side);
        pass->is_reachable &= outcome == LOWERED;
        is_refused |= outcome == REFUSED;
        are_plain = are_plain && is_plain(pass, &join, side) && pass->recorded == recorded &&
                    side->result->kind == sides->result->kind;
        fall_into(pass, &join, side->result);
        undo_to(pass, join.mark);
        leave(pass, outer);
        pass->here.turning = join.context.turning;
    }
    if (are_plain) {
        forget_joins_since(pass, join.start - 1);
        pass->here = join.context;
        pass->is_reachable = true;
        return select_result(pass, sides, count);
    }
    pass->here.at = join.context.at;
    emit_branches(pass, sides, count);
    const struct value *result = close_join(pass, &join);
    if (!pass->is_reachable)
        unwind(pass, is_refused ? REFUSED : DEAD_END);
    return result;
}

struct options {
    const struct value **values;
    const struct value *(*lower)(struct pass *, const void *, const struct value *);
    const void *context;
    const struct value *at_hand;
};

static void try_none(struct pass *pass, void *context) {
    struct options *options = context;
    options->at_hand = options->lower(pass, options->context, &NONE);
}

/* What cannot be done with None is no mistake, so long as the value is never None here. */
static const struct value *lower_option(struct pass *pass, const void *context, size_t which) {
    struct options options = *(const struct options *)context;
    if (options.values[which]->kind != VALUE_NONE)
        return options.lower(pass, options.context, options.values[which]);
    const size_t refusals = pass->refusal_count;
    const enum outcome outcome = try_lowering(pass, try_none, &options);
    if (outcome == LOWERED && pass->refusal_count == refusals)
        return options.at_hand;
    pass->refusal_count = refusals;
    pass->here.block->first = NULL;
    stop_here(pass, FAULT_NONE);
}

const struct value *for_each_option(struct pass *pass, const struct value *choice,
                                    const struct value *(*lower)(struct pass *, const void *,
                                                                 const struct value *),
                                    const void *context) {
    struct options options = {ALLOCATE(pass, const struct value *, choice->count), lower, context,
                              NULL};
    struct cases cases = {0, ALLOCATE(pass, const struct expression *, choice->count), lower_option,
                          &options, false};
    for (size_t i = 0; i < choice->count; i++) {
        if (!choice->parts[i])
            continue;
        options.values[cases.count] = choice->parts[i];
        cases.conditions[cases.count++] =
            operate2(pass, OP_EQUAL, choice->tag, literal(pass, (double)i));
    }
    return lower_cases(pass, &cases);
}

const struct expression *is_of_kind(struct pass *pass, const struct value *value,
                                    enum value_kind kind) {
    if (value->kind != VALUE_CHOICE)
        return literal(pass, value->kind == kind);
    const struct expression *found = NULL;
    for (size_t i = 0; i < value->count; i++) {
        if (!value->parts[i] || value->parts[i]->kind != kind)
            continue;
        const struct expression *own =
            operate2(pass, OP_EQUAL, value->tag, literal(pass, (double)i));
        found = found ? operate2(pass, OP_OR, found, own) : own;
    }
    return found ? found : literal(pass, 0);
}

const struct value *without_kind(struct pass *pass, const struct value *value,
                                 enum value_kind kind) {
    if (value->kind != VALUE_CHOICE)
        return value->kind == kind ? NULL : value;
    struct value *rest = new_parts(pass, VALUE_CHOICE, value->count);
    const struct value *last = NULL;
    size_t left = 0;
    rest->tag = value->tag;
    for (size_t i = 0; i < value->count; i++) {
        if (value->parts[i] && value->parts[i]->kind != kind) {
            last = rest->parts[i] = value->parts[i];
            left++;
        }
    }
    return left > 1 ? rest : last;
}

static void refuse_if_unusable(struct pass *pass, const struct value *value, const char *name) {
    if (!value || value->kind != VALUE_UNUSABLE || !value->text)
        return;
    if (value->holder)
        learn(pass, LESSON_COPIES, value->holder, 1);
    refuse_here(pass, "'%s' cannot be used: %s", name, value->text);
}

const struct value *usable(struct pass *pass, const struct value *value, const char *name) {
    if (value->kind != VALUE_CHOICE && value->kind != VALUE_UNSET && value->kind != VALUE_UNUSABLE)
        return value;
    refuse_if_unusable(pass, value, name);
    for (size_t i = 0; value->kind == VALUE_CHOICE && i < value->count; i++)
        refuse_if_unusable(pass, value->parts[i], name);
    const struct value *set = without_kind(pass, value, VALUE_UNSET);
    const struct value *sound = set ? without_kind(pass, set, VALUE_UNUSABLE) : NULL;
    if (set && !sound && pass->refusal_count)
        unwind(pass, REFUSED);
    /* The library knows when its own names are set. */
    if (!sound && pass->here.in_library)
        stop_here(pass, FAULT_UNSET);
    if (!sound)
        refuse_here(pass, "'%s' has no value yet; give it one above", name);
    if (!pass->here.in_library)
        emit_check(pass, operate1(pass, OP_NOT, is_of_kind(pass, value, VALUE_UNSET)), FAULT_UNSET);
    return sound;
}
