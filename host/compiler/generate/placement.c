#include "compiler/generate/placement.h"

#include <math.h>

#include "support/integers.h"

enum { LARGEST_PRIVATE = 16, CPU_PRIVATE_CELLS = 512, GPU_PRIVATE_CELLS = 48 };

bool varies(const struct placements *placements, const struct expression *expression) {
    if (!expression || placements->variant.lanes == 1)
        return false;
    if (expression->operation == OP_DRAW)
        return !placements->variant.shared_seed;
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

static bool is_whole_form(const struct expression *x) {
    if (!(fabs(x->range.least) < 0x1p30 && fabs(x->range.most) < 0x1p30))
        return false;
    if (x->operation == OP_ADD || x->operation == OP_SUBTRACT || x->operation == OP_MULTIPLY)
        return is_whole_form(x->operands[0]) && is_whole_form(x->operands[1]);
    return x->operation == OP_NUMBER ? x->value == floor(x->value)
                                     : x->variable && x->variable->storage == STORED_COUNTER;
}

bool is_counted(const struct expression *subscript, uint32_t size) {
    return is_whole_form(subscript) && subscript->range.least >= 0 && subscript->range.most < size;
}

/* A GPU's registers cannot be indexed, so there a small private array is read by choices too. */
bool needs_choice(const struct placements *placements, const struct expression *access,
                  size_t axis) {
    const struct variable *variable = access->variable;
    if (placements->variant.lanes > 1)
        return varies(placements, access->operands[axis]);
    return placements->variables[variable->number].is_private &&
           !is_counted(access->operands[axis], variable->shape.sizes[axis]);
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

/* Says whether it found more that varies. */
static bool spread_variation(struct placements *placements, const struct block *block) {
    bool changed = false;
    for (const struct statement *at = block ? block->first : NULL; at; at = at->next) {
        if (at->kind == STATEMENT_STORE) {
            const struct variable *variable = at->target->variable;
            struct placement *placement = &placements->variables[variable->number];
            changed |= raise_flag(&placement->varies,
                                  varies(placements, at->value) || varies(placements, at->target) ||
                                      diverges_within(placements, block, variable->scope));
            changed |= raise_flag(&placement->is_number, !holds_truth(placements, at->value));
        } else if (at->kind == STATEMENT_EXIT) {
            changed |= raise_flag(&placements->diverges[at->body->number],
                                  diverges_within(placements, block, at->body));
        } else if (at->kind == STATEMENT_IF && varies(placements, at->value)) {
            changed |= raise_flag(&placements->diverges[at->body->number], true);
            changed |=
                at->otherwise && raise_flag(&placements->diverges[at->otherwise->number], true);
        }
        changed |= spread_variation(placements, inner_block(at));
        changed |= spread_variation(placements, at->otherwise);
    }
    return changed;
}

static void note_choices(struct placements *placements, const struct expression *expression) {
    if (!expression)
        return;
    size_t choices = 1;
    for (size_t i = 0; i < 3 && expression->operands[i]; i++) {
        note_choices(placements, expression->operands[i]);
        if (expression->variable && needs_choice(placements, expression, i))
            choices *= expression->variable->shape.sizes[i];
    }
    if (expression->variable) {
        struct placement *placement = &placements->variables[expression->variable->number];
        placement->widest_choice = larger(placement->widest_choice, choices);
    }
}

static void note_uses(struct placements *placements, const struct block *block) {
    for (const struct statement *at = block ? block->first : NULL; at; at = at->next) {
        if (at->kind == STATEMENT_STORE)
            placements->variables[at->target->variable->number].is_stored = true;
        note_choices(placements, at->target);
        note_choices(placements, at->value);
        note_uses(placements, inner_block(at));
        note_uses(placements, at->otherwise);
    }
}

static uint32_t take(size_t *total, size_t count) {
    *total += count;
    return (uint32_t)(*total - count);
}

static void place(struct placements *placements, const struct variable *variable,
                  size_t *private_cells) {
    struct placement *placement = &placements->variables[variable->number];
    const size_t lanes = placements->variant.lanes;
    const size_t count = larger(shape_count(variable->shape), 1);
    const bool is_small = count <= LARGEST_PRIVATE && placement->widest_choice <= LONGEST_CHOICE;
    const bool is_written = variable->storage <= STORED_COUNTER;
    placement->is_private =
        !variable->shape.rank || (is_small && is_written && count <= *private_cells);
    if (placement->is_private && variable->shape.rank)
        *private_cells -= count;
    if (variable->storage == STORED_CONSTANT && is_small) {
        placement->backing = BACKED_BY_SOURCE;
    } else if (!is_written && !(variable->storage == STORED_INPUT &&
                                placements->variant.input_varies[variable->input])) {
        placement->backing = BACKED_BY_TABLES;
        placement->at = take(&placements->table_count, 1);
    } else if (variable->is_state && lanes > 1 && !placement->varies) {
        placement->backing = BACKED_BY_SHARED;
        placement->at = take(&placements->shared_words, count);
    } else if (variable->is_state || !is_written) {
        placement->backing = BACKED_BY_FIELDS;
        placement->at = take(&placements->fields, count);
    } else if (!placement->is_private) {
        placement->backing = BACKED_BY_WORK;
        placement->at =
            take(&placements->work_fields, placement->varies ? count : divide_up(count, lanes));
    }
}

static bool is_in_setup(const struct code *code, const struct variable *variable) {
    const struct block *block = variable->scope;
    while (block && block->parent)
        block = block->parent;
    return block == code->setup;
}

ds_status place_variables(struct arena *arena, const struct code *code, struct variant variant,
                          struct placements *placements, ds_error *error) {
    *placements = (struct placements){.code = code, .variant = variant, .fields = FAULT_WORDS};
    NEW(arena, placements->variables, code->variable_count, error);
    NEW(arena, placements->diverges, code->block_count, error);
    for (size_t i = 0; i < code->variable_count; i++) {
        const struct variable *variable = code->variables[i];
        placements->variables[i] =
            (struct placement){.varies = variant.lanes > 1 && variable->storage == STORED_INPUT &&
                                         variant.input_varies[variable->input],
                               .is_private = true,
                               .is_number = variable->storage != STORED_LOCALLY ||
                                            variable->is_state || variable->shape.rank};
    }
    for (bool changed = true; changed;) {
        changed = spread_variation(placements, code->setup);
        changed |= spread_variation(placements, code->slot);
    }
    note_uses(placements, code->slot);
    /* Backwards, so that the totals of records, which come first, are the last to get registers. */
    size_t private_cells = variant.lanes > 1 ? CPU_PRIVATE_CELLS : GPU_PRIVATE_CELLS;
    for (size_t i = code->variable_count; i-- > 0;)
        if (!is_in_setup(code, code->variables[i]))
            place(placements, code->variables[i], &private_cells);
    return DRIFTSWEEP_OK;
}
