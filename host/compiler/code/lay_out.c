#include "compiler/code/passes.h"
#include "support/integers.h"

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

/* Where statements stand. */
struct site {
    struct code *code;
    const struct block *root; /* the set-up, the slot or a function */
    const struct block *block;
};

static void place_uses(struct site site, const struct expression *expression) {
    if (!expression)
        return;
    struct variable *variable = expression->variable;
    if (variable && site.root != site.code->setup) {
        variable->is_shared |= variable->root && variable->root != site.root;
        variable->root = site.root;
    }
    if (variable && variable->storage == STORED_LOCALLY && !variable->is_state) {
        variable->scope = variable->scope ? common_block(variable->scope, site.block) : site.block;
        variable->is_state = !variable->scope;
    }
    for (size_t i = 0; i < 3; i++)
        place_uses(site, expression->operands[i]);
}

static void place_block(struct site site, struct block *block) {
    if (!block)
        return;
    block->parent = site.block;
    block->depth = site.block ? site.block->depth + 1 : 0;
    block->number = (uint32_t)site.code->block_count++;
    block->is_exited = false;
    site.block = block;
    for (const struct statement *at = block->first; at; at = at->next) {
        if (at->kind == STATEMENT_EXIT)
            at->left->is_exited = true;
        place_uses(site, at->target);
        place_uses(site, at->value);
        place_block(site, at->body);
        place_block(site, at->otherwise);
    }
}

static void give_offsets(struct code *code, bool of_state) {
    for (size_t i = 0; i < code->variable_count; i++) {
        struct variable *variable = code->variables[i];
        if (is_own(variable) && variable->is_state == of_state) {
            variable->offset = (uint32_t)code->words;
            code->words += larger(variable->size, 1);
        }
    }
}

void find_scopes(struct code *code) {
    for (size_t i = 0; i < code->variable_count; i++) {
        struct variable *variable = code->variables[i];
        variable->scope = variable->root = NULL;
        variable->is_state = variable->tallied;
        variable->is_shared = false;
    }
    for (size_t i = 0; i < code->record_count; i++)
        for (size_t k = 0; k < TOTALS && code->records[i].totals[k]; k++)
            code->records[i].totals[k]->is_state = true;
    for (size_t i = 0; i < code->luck_count; i++)
        code->luck[i].sum->is_state = code->luck[i].expected->is_state = true;
    code->block_count = 0;
    place_block((struct site){code, code->setup, NULL}, code->setup);
    place_block((struct site){code, code->slot, NULL}, code->slot);
    /* A function counts as inside the slot, so what it shares with the slot is not state. */
    for (size_t i = 0; i < code->function_count; i++)
        place_block((struct site){code, code->functions[i], code->slot}, code->functions[i]);
    place_block((struct site){code, code->ahead, code->slot}, code->ahead);
}

void lay_out_code(struct code *code) {
    find_scopes(code);
    code->words = FAULT_WORDS;
    give_offsets(code, true);
    code->state_words = code->words;
    give_offsets(code, false);
    code->cost = block_cost(code->slot) + 4 * (double)code->tape_entries;
}
