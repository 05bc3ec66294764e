#include "compiler/code/passes.h"

struct copier {
    struct source *source;
    struct variable *variables; /* [number] */
    struct block *blocks;       /* [number] */
};

static struct variable *variable_in(const struct copier *copier, const struct variable *variable) {
    return variable ? &copier->variables[variable->number] : NULL;
}

static struct block *block_in(const struct copier *copier, const struct block *block) {
    return block ? &copier->blocks[block->number] : NULL;
}

static const struct expression *copy_expression(const struct copier *copier,
                                                const struct expression *x) {
    if (!x || (!x->variable && !x->operands[0]))
        return x;
    struct expression *copy = source_allocate(copier->source, 1, sizeof *copy);
    *copy = *x;
    copy->variable = variable_in(copier, x->variable);
    for (size_t i = 0; i < 3; i++)
        copy->operands[i] = copy_expression(copier, x->operands[i]);
    return copy;
}

static struct block *copy_block(const struct copier *copier, const struct block *block) {
    struct block *copy = block_in(copier, block);
    if (copy)
        *copy = (struct block){.is_steady = block->is_steady};
    for (const struct statement *at = first_in(block); at; at = at->next) {
        struct statement *own = append_statement(copier->source, copy, *at);
        own->target = copy_expression(copier, at->target);
        own->value = copy_expression(copier, at->value);
        own->body = copy_block(copier, at->body);
        own->otherwise = copy_block(copier, at->otherwise);
        if (at->kind == STATEMENT_FOR)
            own->counter = variable_in(copier, at->counter);
        else if (at->kind == STATEMENT_EXIT)
            own->left = block_in(copier, at->left);
        else if (at->kind == STATEMENT_CALL)
            own->callee = block_in(copier, at->callee);
    }
    return copy;
}

struct code *copy_code(struct source *source, const struct code *code) {
    const struct copier copier = {
        source, source_allocate(source, code->variable_count, sizeof(struct variable)),
        source_allocate(source, code->block_count, sizeof(struct block))};
    struct code *copy = source_allocate(source, 1, sizeof *copy);
    *copy = *code;
    copy->variables = source_allocate(source, code->variable_count, sizeof *copy->variables);
    for (size_t i = 0; i < code->variable_count; i++) {
        copier.variables[i] = *code->variables[i];
        copy->variables[i] = &copier.variables[i];
    }
    copy->records = source_allocate(source, code->record_count, sizeof *copy->records);
    for (size_t i = 0; i < code->record_count; i++) {
        copy->records[i] = code->records[i];
        for (size_t k = 0; k < TOTALS; k++)
            copy->records[i].totals[k] = variable_in(&copier, code->records[i].totals[k]);
    }
    for (size_t i = 0; i < code->luck_count; i++)
        copy->luck[i] = (struct luck_sum){variable_in(&copier, code->luck[i].sum),
                                          variable_in(&copier, code->luck[i].expected)};
    copy->setup = copy_block(&copier, code->setup);
    copy->slot = copy_block(&copier, code->slot);
    copy->functions = source_allocate(source, code->function_count, sizeof *copy->functions);
    for (size_t i = 0; i < code->function_count; i++)
        copy->functions[i] = copy_block(&copier, code->functions[i]);
    find_scopes(copy);
    return copy;
}
