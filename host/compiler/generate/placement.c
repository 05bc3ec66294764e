#include "compiler/generate/placement.h"

#include <math.h>

#include "support/integers.h"

enum { CPU_PRIVATE_CELLS = 512, GPU_PRIVATE_CELLS = 48 };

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

static void add_choices(const struct placements *placements, const struct expression *x,
                        struct choices *choices) {
    if (x->operation != OP_WITHIN) {
        for (size_t i = 0; i < 2 && x->operands[i]; i++)
            add_choices(placements, x->operands[i], choices);
    } else if (placements->variant.lanes == 1 || varies(placements, x)) {
        const size_t size = (size_t)fmax(x->operands[1]->value, 1);
        const bool is_full = choices->count == LONGEST_CHOICE || size > LONGEST_CHOICE;
        choices->ways = is_full ? SIZE_MAX / 16 : smaller(choices->ways * size, SIZE_MAX / 16);
        if (!is_full)
            choices->subscripts[choices->count++] = x;
    }
}

struct choices choices_of(const struct placements *placements, const struct expression *access) {
    struct choices choices = {.ways = 1};
    if (access->operands[0] && (placements->variant.lanes > 1 ||
                                placements->variables[access->variable->number].is_private))
        add_choices(placements, access->operands[0], &choices);
    return choices;
}

bool is_masked(const struct placements *placements, const struct variable *variable,
               const struct block *block) {
    return !variable->is_parameter && diverges_within(placements, block, variable->scope);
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
    for (const struct statement *at = first_in(block); at; at = at->next) {
        if (at->kind == STATEMENT_STORE && at->target->variable->storage != STORED_ON_TAPE) {
            const struct variable *variable = at->target->variable;
            struct placement *placement = &placements->variables[variable->number];
            changed |= raise_flag(&placement->varies, varies(placements, at->value) ||
                                                          varies(placements, at->target) ||
                                                          is_masked(placements, variable, block));
            changed |= raise_flag(&placement->is_number, !holds_truth(placements, at->value));
        } else if (at->kind == STATEMENT_EXIT) {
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

static void note_choices(struct placements *placements, const struct expression *expression) {
    if (!expression)
        return;
    for (size_t i = 0; i < 3; i++)
        note_choices(placements, expression->operands[i]);
    if (expression->variable) {
        struct placement *placement = &placements->variables[expression->variable->number];
        placement->widest_choice =
            larger(placement->widest_choice, choices_of(placements, expression).ways);
    }
}

static void note_uses(struct placements *placements, const struct block *block) {
    for (const struct statement *at = first_in(block); at; at = at->next) {
        if (at->kind == STATEMENT_STORE)
            placements->variables[at->target->variable->number].is_stored = true;
        note_choices(placements, at->target);
        note_choices(placements, at->value);
        note_uses(placements, at->body);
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
    const size_t count = larger(variable->size, 1);
    const bool is_small =
        count <= LARGEST_UNROLLED_ARRAY && placement->widest_choice <= LONGEST_CHOICE;
    const bool is_written = is_own(variable);
    placement->is_private =
        !variable->is_array ||
        (is_small && is_written && !variable->is_shared && count <= *private_cells);
    if (placement->is_private && variable->is_array)
        *private_cells -= count;
    if (variable->storage == STORED_ON_TAPE) {
        placement->backing = BACKED_BY_TAPE;
        placement->at = variable->offset;
    } else if (variable->storage == STORED_CONSTANT && is_small) {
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
        const bool differs = variable->storage == STORED_INPUT
                                 ? variant.input_varies[variable->input]
                                 : variable->storage == STORED_ON_TAPE && !variant.shared_seed;
        placements->variables[i] =
            (struct placement){.varies = variant.lanes > 1 && differs,
                               .is_private = true,
                               .is_number = variable->storage != STORED_LOCALLY ||
                                            variable->is_state || variable->is_array};
    }
    for (bool changed = true; changed;) {
        changed = spread_variation(placements, code->setup);
        changed |= spread_variation(placements, code->slot);
        changed |= spread_variation(placements, code->ahead);
        for (size_t i = 0; i < code->function_count; i++)
            changed |= spread_variation(placements, code->functions[i]);
    }
    note_uses(placements, code->slot);
    note_uses(placements, code->ahead);
    for (size_t i = 0; i < code->function_count; i++)
        note_uses(placements, code->functions[i]);
    /* Backwards, so that the totals of records, which come first, are the last to get registers. */
    size_t private_cells = variant.lanes > 1 ? CPU_PRIVATE_CELLS : GPU_PRIVATE_CELLS;
    for (size_t i = code->variable_count; i-- > 0;)
        if (!is_in_setup(code, code->variables[i]))
            place(placements, code->variables[i], &private_cells);
    return DRIFTSWEEP_OK;
}
