#include "compiler/code/passes.h"

struct marker {
    struct source *source;
    struct code *code;
    bool found_more;
};

static void use_variable(struct marker *marker, struct variable *variable) {
    if (!variable || variable->is_used)
        return;
    struct code *code = marker->code;
    code->variables =
        source_grow(marker->source, code->variables, code->variable_count, sizeof *code->variables);
    variable->number = (uint32_t)code->variable_count;
    code->variables[code->variable_count++] = variable;
    variable->is_used = marker->found_more = true;
}

static void use(struct marker *marker, const struct expression *expression) {
    if (!expression)
        return;
    use_variable(marker, expression->variable);
    for (size_t i = 0; i < 3; i++)
        use(marker, expression->operands[i]);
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

/* Exits alone are no reason to keep a block. */
static bool has_effect(const struct statement *at) {
    if (at->serves && !at->serves->is_used)
        return false;
    if (at->kind == STATEMENT_STORE)
        return at->target->variable->is_used || at->target->variable->tallied;
    return at->kind == STATEMENT_CHECK || at->kind == STATEMENT_CALL || at->kind == STATEMENT_PRINT;
}

/* Sets `is_idle` on the blocks that have no effect, nor an exit that leads out of them. Gives
 * whether this one has an effect. `*reach` goes down to the least depth that an exit leaves. */
static bool find_idle(struct block *block, uint32_t depth, uint32_t *reach) {
    if (!block)
        return false;
    bool has_any = false;
    uint32_t own_reach = depth;
    block->depth = depth;
    for (const struct statement *at = block->first; at; at = at->next) {
        if (at->kind == STATEMENT_EXIT && at->left->depth < own_reach)
            own_reach = at->left->depth;
        has_any |= has_effect(at);
        has_any |= find_idle(at->body, depth + 1, &own_reach);
        has_any |= find_idle(at->otherwise, depth + 1, &own_reach);
    }
    block->is_idle = !has_any && own_reach >= depth;
    *reach = own_reach < *reach ? own_reach : *reach;
    return has_any;
}

static bool is_needed(const struct statement *at) {
    if (at->body)
        return !at->body->is_idle || (at->otherwise && !at->otherwise->is_idle);
    return at->kind == STATEMENT_EXIT || has_effect(at);
}

/* Backwards, so that a chain of assignments takes one round. */
static void mark_block(struct marker *marker, struct block *block) {
    if (!block || block->is_idle)
        return;
    reverse(block);
    for (const struct statement *at = block->first; at; at = at->next) {
        if (!is_needed(at))
            continue;
        mark_block(marker, at->body);
        mark_block(marker, at->otherwise);
        use(marker, at->target);
        use(marker, at->value);
        use_variable(marker, at->kind == STATEMENT_FOR ? at->counter : NULL);
    }
    reverse(block);
}

static void sweep_block(struct block *block) {
    if (!block)
        return;
    struct statement *at = block->is_idle ? NULL : block->first;
    block->first = block->last = NULL;
    for (struct statement *next; at; at = next) {
        next = at->next;
        if (!is_needed(at))
            continue;
        sweep_block(at->body);
        sweep_block(at->otherwise);
        at->serves = NULL;
        at->next = NULL;
        *(block->first ? &block->last->next : &block->first) = at;
        block->last = at;
    }
}

static void mark_root(struct marker *marker, struct block *root) {
    uint32_t reach = 0;
    find_idle(root, 0, &reach);
    mark_block(marker, root);
}

void drop_statement(struct statement *statement) {
    static const struct variable never_used = {0};
    statement->serves = &never_used;
}

void drop_dead_code(struct source *source, struct code *code) {
    struct marker marker = {.source = source, .code = code};
    for (size_t i = 0; i < code->variable_count; i++)
        code->variables[i]->is_used = false;
    code->variable_count = 0;
    for (size_t i = 0; i < code->record_count; i++)
        for (size_t k = 0; k < TOTALS; k++)
            use_variable(&marker, code->records[i].totals[k]);
    for (size_t i = 0; i < code->luck_count; i++) {
        use_variable(&marker, code->luck[i].sum);
        use_variable(&marker, code->luck[i].expected);
    }
    do {
        marker.found_more = false;
        for (size_t i = 0; i < code->function_count; i++)
            mark_root(&marker, code->functions[i]);
        mark_root(&marker, code->slot);
        mark_root(&marker, code->ahead);
        mark_root(&marker, code->setup);
    } while (marker.found_more);
    for (size_t i = 0; i < code->function_count; i++)
        sweep_block(code->functions[i]);
    sweep_block(code->setup);
    sweep_block(code->slot);
    sweep_block(code->ahead);
}
