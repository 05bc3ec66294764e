/* Stage 4: drops dead code, and gives each variable its scope and its place. */
#include "compiler/code/code.h"
#include "support/integers.h"

struct finisher {
    struct source *source;
    struct code *code;
    bool found_more;
    bool in_slot;
};

static void use_variable(struct finisher *finisher, struct variable *variable) {
    if (!variable || variable->is_used)
        return;
    struct code *code = finisher->code;
    code->variables = source_grow(finisher->source, code->variables, code->variable_count,
                                  sizeof *code->variables);
    variable->number = (uint32_t)code->variable_count;
    code->variables[code->variable_count++] = variable;
    variable->is_used = finisher->found_more = true;
}

static void use(struct finisher *finisher, const struct expression *expression) {
    if (!expression)
        return;
    use_variable(finisher, expression->variable);
    for (size_t i = 0; i < 3; i++)
        use(finisher, expression->operands[i]);
}

static void reverse(struct block *block) {
    struct statement *done = NULL;
    while (block->first) {
        struct statement *next = block->first->next;
        block->first->next = done;
        done = block->first;
        block->first = next;
    }
    block->first = done;
}

static bool mark_block(struct finisher *finisher, struct block *block);

/* Says whether the statement is needed. */
static bool mark_statement(struct finisher *finisher, const struct statement *statement) {
    bool needed = statement->kind == STATEMENT_CHECK || statement->kind == STATEMENT_EXIT ||
                  (statement->kind == STATEMENT_STORE && statement->target->variable->is_used);
    needed |= mark_block(finisher, inner_block(statement));
    needed |= mark_block(finisher, statement->otherwise);
    if (needed) {
        use(finisher, statement->target);
        use(finisher, statement->value);
    }
    return needed;
}

/* Backwards, so that a chain of assignments takes one round. */
static bool mark_block(struct finisher *finisher, struct block *block) {
    if (!block)
        return false;
    bool needed = false;
    reverse(block);
    for (const struct statement *at = block->first; at; at = at->next)
        needed |= mark_statement(finisher, at);
    reverse(block);
    return needed;
}

static void sweep_block(struct block *block) {
    for (struct statement **link = block ? &block->first : NULL; link && *link;) {
        struct statement *at = *link;
        struct block *inner = inner_block(at);
        sweep_block(inner);
        sweep_block(at->otherwise);
        const bool is_dead =
            at->kind == STATEMENT_STORE
                ? !at->target->variable->is_used
                : inner && !inner->first && !(at->otherwise && at->otherwise->first);
        if (is_dead)
            *link = at->next;
        else
            link = &at->next;
    }
}

/* NULL for one in the set-up and one in the slot. */
static const struct block *common_block(const struct block *a, const struct block *b) {
    while (a && b && a != b) {
        if (a->depth > b->depth)
            a = a->parent;
        else
            b = b->parent;
    }
    return a == b ? a : NULL;
}

static void place_uses(struct finisher *finisher, const struct expression *expression,
                       const struct block *block) {
    if (!expression)
        return;
    struct variable *variable = expression->variable;
    if (variable && variable->storage == STORED_LOCALLY && !variable->is_state) {
        variable->scope = variable->scope ? common_block(variable->scope, block) : block;
        variable->is_state = !variable->scope;
    }
    struct code *code = finisher->code;
    struct draw *draw = expression->draw;
    if (draw && finisher->in_slot && !draw->is_used) {
        draw->is_used = true;
        draw->first_entry = (uint32_t)code->tape_entries;
        code->tape_entries += larger(draw->count, 1);
        code->draws =
            source_grow(finisher->source, code->draws, code->draw_count, sizeof *code->draws);
        code->draws[code->draw_count++] = draw;
    }
    for (size_t i = 0; i < 3; i++)
        place_uses(finisher, expression->operands[i], block);
}

static void place_block(struct finisher *finisher, struct block *block,
                        const struct block *parent) {
    if (!block)
        return;
    block->parent = parent;
    block->depth = parent ? parent->depth + 1 : 0;
    block->number = (uint32_t)finisher->code->block_count++;
    for (const struct statement *at = block->first; at; at = at->next) {
        if (at->kind == STATEMENT_EXIT)
            at->body->is_exited = true;
        place_uses(finisher, at->target, block);
        place_uses(finisher, at->value, block);
        place_block(finisher, inner_block(at), block);
        place_block(finisher, at->otherwise, block);
    }
}

static void lay_out(struct code *code, bool of_state) {
    for (size_t i = 0; i < code->variable_count; i++) {
        struct variable *variable = code->variables[i];
        if (variable->storage <= STORED_COUNTER && variable->is_state == of_state) {
            variable->offset = (uint32_t)code->words;
            code->words += larger(shape_count(variable->shape), 1);
        }
    }
}

void finish_code(struct source *source, struct code *code) {
    struct finisher finisher = {.source = source, .code = code};
    for (const struct record *record = code->records; record < code->records + code->record_count;
         record++)
        for (size_t i = 0; i < TOTALS && record->totals[i]; i++) {
            use_variable(&finisher, record->totals[i]);
            record->totals[i]->is_state = true;
        }
    for (size_t i = 0; i < code->watch_count; i++) {
        use_variable(&finisher, code->watches[i].variable);
        use(&finisher, code->watches[i].is_set);
    }
    do {
        finisher.found_more = false;
        mark_block(&finisher, code->slot);
        mark_block(&finisher, code->setup);
    } while (finisher.found_more);
    sweep_block(code->setup);
    sweep_block(code->slot);

    place_block(&finisher, code->setup, NULL);
    finisher.in_slot = true;
    place_block(&finisher, code->slot, NULL);
    code->words = FAULT_WORDS;
    lay_out(code, true);
    code->state_words = code->words;
    lay_out(code, false);
    code->cost = block_cost(code->slot) + 4 * (double)code->tape_entries;
}
