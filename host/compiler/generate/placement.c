#include "compiler/generate/placement.h"

#include <math.h>

#include "compiler/generate/turns.h"
#include "support/integers.h"

enum { CPU_PRIVATE_CELLS = 512, GPU_PRIVATE_CELLS = 48 };

static void add_choices(const struct placements *placements, const struct expression *x,
                        struct choices *choices) {
    if (x->variable && varies(placements, x)) {
        choices->ways = SIZE_MAX / 16;
    } else if (x->operation != OP_WITHIN) {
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
        if (at->kind == STATEMENT_STORE) {
            struct placement *stored = &placements->variables[at->target->variable->number];
            stored->only_value = stored->is_stored ? NULL : at->value;
            stored->is_stored = true;
        }
        note_choices(placements, at->target);
        note_choices(placements, at->value);
        if (at->kind == STATEMENT_FOR && turns_can_fill_lanes(placements, at)) {
            placements->fills_lanes[at->body->number] = true;
            enter_turns(placements, at);
            note_uses(placements, at->body);
            leave_turns(placements);
        }
        note_uses(placements, at->body);
        note_uses(placements, at->otherwise);
    }
}

/* Says whether it found more. */
static bool find_subscripts(struct placements *placements, const struct expression *x,
                            bool is_subscript) {
    if (!x)
        return false;
    const struct variable *variable = x->variable;
    bool changed = false;
    if (is_subscript && variable && variable->storage == STORED_LOCALLY && !variable->is_array &&
        !variable->is_state && variable->number_class == SMALL_WHOLE) {
        changed = !placements->variables[variable->number].is_subscript;
        placements->variables[variable->number].is_subscript = true;
    }
    for (size_t i = 0; i < 3; i++)
        changed |= find_subscripts(placements, x->operands[i],
                                   x->operation == OP_WITHIN ||
                                       (is_subscript && !gives_truth(x->operation)));
    return changed;
}

static bool find_subscripts_in(struct placements *placements, const struct block *block) {
    bool changed = false;
    for (const struct statement *at = first_in(block); at; at = at->next) {
        changed |= find_subscripts(placements, at->target, false);
        changed |= find_subscripts(
            placements, at->value,
            at->target && placements->variables[at->target->variable->number].is_subscript);
        changed |= find_subscripts_in(placements, at->body);
        changed |= find_subscripts_in(placements, at->otherwise);
    }
    return changed;
}

static void mask_state(struct placements *placements, const struct block *block) {
    for (const struct statement *at = first_in(block); at; at = at->next) {
        if (at->target && at->target->variable->is_state)
            placements->variables[at->target->variable->number].varies = true;
        mask_state(placements, at->body);
        mask_state(placements, at->otherwise);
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
    /* A vector may start at the last element of a plain array. */
    const size_t padded = count + (placement->widest_choice > LONGEST_CHOICE ? lanes : 0);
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
        placement->at = take(&placements->shared_words, padded);
    } else if (variable->is_state || !is_written) {
        placement->backing = BACKED_BY_FIELDS;
        placement->at = take(&placements->fields, count);
    } else if (!placement->is_private) {
        placement->backing = BACKED_BY_WORK;
        placement->at =
            take(&placements->work_fields, placement->varies ? count : divide_up(padded, lanes));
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
    NEW(arena, placements->fills_lanes, code->block_count, error);
    for (size_t i = 0; i < code->variable_count; i++) {
        const struct variable *variable = code->variables[i];
        const bool differs = variable->storage == STORED_INPUT
                                 ? variant.input_varies[variable->input]
                                 : variable->tallied || (variable->storage == STORED_ON_TAPE &&
                                                         !variant.shared_seed);
        placements->variables[i] =
            (struct placement){.varies = variant.lanes > 1 && differs,
                               .is_private = true,
                               .is_number = variable->storage != STORED_LOCALLY ||
                                            variable->is_state || variable->is_array};
    }
    if (code->ahead)
        placements->diverges[code->ahead->number] = variant.lanes > 1;
    if (variant.masks_state)
        mask_state(placements, code->slot);
    for (bool changed = true; changed;) {
        changed = spread_variation(placements, code->setup);
        changed |= spread_variation(placements, code->slot);
        changed |= spread_variation(placements, code->ahead);
        for (size_t i = 0; i < code->function_count; i++)
            changed |= spread_variation(placements, code->functions[i]);
    }
    while (find_subscripts_in(placements, code->slot))
        continue;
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
