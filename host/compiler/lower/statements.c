#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

static const struct value *lower_branch(struct pass *pass, const void *syntax, size_t which) {
    lower_block(pass, ((const struct syntax *)syntax)->parts[1 + which]);
    return NULL;
}

static void lower_if(struct pass *pass, const struct syntax *syntax) {
    const struct value *condition = lower_condition(pass, syntax->parts[0]);
    const struct expression *holds = condition->number;
    const bool was_guarded = pass->here.is_guarded;
    pass->here.is_guarded = true;
    move_to(pass, syntax);
    lower_cases(pass, &(struct cases){2, &holds, lower_branch, syntax, condition->is_draw_led});
    pass->here.is_guarded = was_guarded;
}

struct loop_statement {
    const struct syntax *syntax;
    struct join *breaks; /* NULL for the loop over slots */
    struct join *ends;   /* of a while loop */
};

static void lower_loop_body(struct pass *pass, const struct loop_statement *loop) {
    struct frame *frame = pass->here.frame;
    const struct frame before = *frame;
    struct join continues;
    open_join(pass, &continues);
    frame->breaks = loop->breaks;
    frame->continues = &continues;
    const enum outcome outcome = try_block(pass, loop->syntax->parts[loop->syntax->count - 2]);
    frame->breaks = before.breaks;
    frame->continues = before.continues;
    if (outcome == REFUSED)
        unwind(pass, REFUSED);
    fall_into(pass, &continues, NULL);
    close_join(pass, &continues);
}

static void take_for_statement(struct pass *pass, const void *context, const struct value *item) {
    const struct loop_statement *loop = context;
    move_to(pass, loop->syntax->parts[0]);
    assign(pass, loop->syntax->parts[0], item);
    lower_loop_body(pass, loop);
}

static const struct value *end_while(struct pass *pass, const void *ends, size_t which) {
    if (!which)
        jump_to(pass, (struct join *)ends, NULL);
    return NULL;
}

static void turn_of_while(struct pass *pass, const void *context,
                          const struct expression *const *counters) {
    (void)counters;
    const struct loop_statement *loop = context;
    const struct expression *ends =
        operate1(pass, OP_NOT, lower_condition(pass, loop->syntax->parts[0])->number);
    lower_cases(pass, &(struct cases){2, &ends, end_while, loop->ends, false});
    if (pass->is_reachable)
        lower_loop_body(pass, loop);
}

static void lower_loop_statement(struct pass *pass, const struct syntax *syntax) {
    const struct value *iterable =
        syntax->kind == SYNTAX_FOR ? lower_value(pass, syntax->parts[1]) : NULL;
    struct join breaks;
    struct join ends;
    move_to(pass, syntax);
    open_join(pass, &breaks);
    open_join(pass, &ends);
    const bool is_over_slots = iterable && iterable->kind == VALUE_SLOTS;
    const struct loop_statement loop = {syntax, is_over_slots ? NULL : &breaks, &ends};
    if (iterable)
        iterate(pass, iterable, &(struct consumer){take_for_statement, &loop});
    else
        lower_loop(pass, &(struct loop){.turn = turn_of_while, .context = &loop});
    fall_into(pass, &ends, NULL);
    close_join(pass, &ends);
    pass->here.is_guarded = true;
    lower_block(pass, last_part(syntax));
    fall_into(pass, &breaks, NULL);
    close_join(pass, &breaks);
}

static void lower_jump(struct pass *pass, const struct syntax *syntax) {
    const struct frame *frame = pass->here.frame;
    struct join *join = syntax->kind == SYNTAX_RETURN  ? frame->returns
                        : syntax->kind == SYNTAX_BREAK ? frame->breaks
                                                       : frame->continues;
    if (!join && frame == pass->model && (syntax->kind == SYNTAX_RETURN || frame->continues))
        refuse_here(pass, "a model runs every slot, and gives its results to sim.record");
    if (!join)
        refuse_here(pass, "this stands outside any loop or function");
    const struct value *result = syntax->count ? lower_value(pass, syntax->parts[0]) : NULL;
    jump_to(pass, join, result && !pass->here.in_library ? materialise(pass, result) : result);
}

static void lower_with(struct pass *pass, const struct syntax *syntax) {
    for (size_t i = 0; i + 1 < syntax->count; i++) {
        const struct syntax *item = syntax->parts[i];
        const bool is_named = item->kind == SYNTAX_ASSIGN;
        const struct value *manager = lower_value(pass, is_named ? item->parts[1] : item);
        if (manager->kind != VALUE_OPAQUE)
            refuse_here(pass,
                        "a model has `with` only for what changes no number, such as np.errstate");
        if (is_named)
            assign(pass, item->parts[0], manager);
    }
    lower_block(pass, last_part(syntax));
}

void lower_statement(struct pass *pass, const struct syntax *syntax) {
    move_to(pass, syntax);
    switch (syntax->kind) {
    case SYNTAX_ASSIGN:
        lower_assignment(pass, syntax);
        break;
    case SYNTAX_UPDATE:
        lower_update(pass, syntax);
        break;
    case SYNTAX_DELETE:
        lower_deletion(pass, syntax->parts[0]);
        break;
    case SYNTAX_IF:
        lower_if(pass, syntax);
        break;
    case SYNTAX_FOR:
    case SYNTAX_WHILE:
        lower_loop_statement(pass, syntax);
        break;
    case SYNTAX_WITH:
        lower_with(pass, syntax);
        break;
    case SYNTAX_BREAK:
    case SYNTAX_CONTINUE:
    case SYNTAX_RETURN:
        lower_jump(pass, syntax);
        break;
    case SYNTAX_ASSERT: {
        const struct expression *holds = lower_condition(pass, syntax->parts[0])->number;
        move_to(pass, syntax);
        emit_check(pass, holds, FAULT_ASSERT);
        break;
    }
    case SYNTAX_RAISE:
        stop_here(pass, FAULT_RAISED);
    case SYNTAX_FUNCTION:
    case SYNTAX_CLASS:
    case SYNTAX_DECORATED:
        bind_name(pass, syntax->text, lower_definition(pass, syntax));
        break;
    case SYNTAX_IMPORT:
        lower_import(pass, syntax);
        break;
    case SYNTAX_YIELD:
        lower_yield(pass, syntax);
        break;
    case SYNTAX_CALL:
        lower_call(pass, syntax, true);
        break;
    case SYNTAX_BLOCK:
    case SYNTAX_DECLARE:
        break;
    case SYNTAX_OTHER:
        refuse_here(pass, "a model has no %s%s", syntax->text,
                    same(syntax->text, "try")
                        ? ", since it has no exceptions; test for the case with if"
                        : "");
    default:
        if (lower_value(pass, syntax)->kind != VALUE_OPAQUE && !has_effects(pass, syntax))
            refuse_here(pass, "this value is not used");
    }
}

struct spoiling {
    struct pass *pass;
    const struct value *unusable;
};

static void spoil_name(void *context, const struct syntax *binding) {
    const struct spoiling *spoiling = context;
    if (binding->kind != SYNTAX_YIELD && binding->kind != SYNTAX_GLOBAL &&
        binding->kind != SYNTAX_NONLOCAL)
        bind_name(spoiling->pass, binding->text, spoiling->unusable);
}

void spoil_targets(struct pass *pass, const struct syntax *statement,
                   const struct value *unusable) {
    if (statement->kind != SYNTAX_UPDATE || unusable->text)
        visit_bindings(statement, spoil_name, &(struct spoiling){pass, unusable});
    const struct syntax *target = statement->kind == SYNTAX_ASSIGN ? statement->parts[0] : NULL;
    if (!target || target->kind != SYNTAX_ATTRIBUTE || target->parts[0]->kind != SYNTAX_NAME)
        return;
    const struct value *owner = peek_name(pass, target->parts[0]->text);
    if (owner && owner->kind == VALUE_OBJECT && !owner->object->memory.store &&
        !owner->object->memory.stale_line && !is_sequence(owner) &&
        peek_field(pass, owner, target->text)->kind == VALUE_UNSET)
        write_field(pass, owner, target->text, unusable);
}

static void lower_one(struct pass *pass, void *statement) {
    lower_statement(pass, statement);
}

/* After a refusal, the user's code goes on, so that one run finds them all. */
enum outcome try_block(struct pass *pass, const struct syntax *block) {
    for (size_t i = 0; i < block->count && pass->is_reachable; i++) {
        const struct syntax *statement = block->parts[i];
        pass->here.depth += 2;
        const enum outcome outcome = try_lowering(pass, lower_one, (void *)statement);
        pass->here.depth -= 2;
        if (outcome == REFUSED && pass->here.in_library)
            return REFUSED;
        if (outcome != LOWERED)
            pass->is_reachable = outcome == REFUSED;
        if (outcome != REFUSED)
            continue;
        spoil_targets(pass, statement, &POISON);
        const bool may_return = statement->kind == SYNTAX_RETURN ||
                                (statement->kind == SYNTAX_OTHER && i + 1 == block->count);
        if (may_return && pass->here.frame->returns)
            jump_to(pass, pass->here.frame->returns, &POISON);
    }
    return LOWERED;
}

void lower_block(struct pass *pass, const struct syntax *block) {
    if (try_block(pass, block) == REFUSED)
        unwind(pass, REFUSED);
}
