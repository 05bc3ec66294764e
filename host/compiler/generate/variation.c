/* Finds what differs between lanes. */
#include <math.h>

#include "compiler/generate/placement.h"

bool varies(const struct placements *placements, const struct expression *expression) {
    if (!expression || placements->variant.lanes == 1)
        return false;
    if (expression->is_ahead || (expression->draw && !placements->variant.shared_seed))
        return true;
    return (expression->variable && placements->variables[expression->variable->number].varies) ||
           varies(placements, expression->operands[0]) ||
           varies(placements, expression->operands[1]) ||
           varies(placements, expression->operands[2]);
}

bool diverges_within(const struct placements *placements, const struct block *block,
                     const struct block *outer) {
    for (; block && block != outer; block = block->parent)
        if (placements->diverges[block->number])
            return true;
    return false;
}

bool is_masked(const struct placements *placements, const struct variable *variable,
               const struct block *block) {
    return !variable->is_parameter && diverges_within(placements, block, variable->scope);
}

bool is_steady(const struct placements *placements, const struct expression *x, int temporaries) {
    if (!x)
        return true;
    const struct variable *variable = x->variable;
    if (x->draw || x->operation == OP_SLOT || (variable && variable->storage == STORED_ON_TAPE))
        return false;
    if (variable && is_own(variable)) {
        const struct placement *placement = &placements->variables[variable->number];
        if (variable->is_state ? placement->is_stored
                               : !temporaries || !placement->only_value ||
                                     !is_steady(placements, placement->only_value, temporaries - 1))
            return false;
    }
    for (size_t i = 0; i < 3; i++)
        if (!is_steady(placements, x->operands[i], temporaries))
            return false;
    return true;
}

bool holds_truth(const struct placements *placements, const struct expression *expression) {
    if (expression->operation == OP_NUMBER)
        return expression->value == 1 || (expression->value == 0 && !signbit(expression->value));
    if (expression->operation == OP_LOAD)
        return !placements->variables[expression->variable->number].is_number;
    return gives_truth(expression->operation);
}

static bool raise_flag(bool *flag, bool wanted) {
    const bool changed = wanted && !*flag;
    *flag |= wanted;
    return changed;
}

/* While a loop's turns fill the lanes, what outlives a turn stays plain. */
static bool can_vary(const struct placements *placements, const struct variable *variable) {
    return variable->storage != STORED_ON_TAPE &&
           (!placements->turns || is_inside(variable->scope, placements->turns->body));
}

bool spread_variation(struct placements *placements, const struct block *block) {
    bool changed = false;
    for (const struct statement *at = first_in(block); at; at = at->next) {
        if (at->kind == STATEMENT_STORE && can_vary(placements, at->target->variable)) {
            const struct variable *variable = at->target->variable;
            struct placement *placement = &placements->variables[variable->number];
            changed |= raise_flag(&placement->varies, varies(placements, at->value) ||
                                                          varies(placements, at->target) ||
                                                          is_masked(placements, variable, block));
            changed |= raise_flag(&placement->is_number, !holds_truth(placements, at->value));
        } else if (at->kind == STATEMENT_EXIT &&
                   (!placements->turns || is_inside(at->left, placements->turns->body))) {
            changed |= raise_flag(&placements->diverges[at->left->number],
                                  diverges_within(placements, block, at->left));
        } else if (at->kind == STATEMENT_CALL) {
            changed |= raise_flag(&placements->diverges[at->callee->number],
                                  diverges_within(placements, block, NULL) ||
                                      placements->diverges[placements->code->slot->number]);
        } else if (at->kind == STATEMENT_IF && varies(placements, at->value)) {
            changed |= raise_flag(&placements->diverges[at->body->number], true);
            changed |=
                at->otherwise && raise_flag(&placements->diverges[at->otherwise->number], true);
        }
        changed |= spread_variation(placements, at->body);
        changed |= spread_variation(placements, at->otherwise);
    }
    return changed;
}
