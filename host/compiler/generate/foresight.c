#include "compiler/generate/foresight.h"

#include "compiler/generate/metering.h"

/* What is foreseen is computed for every slot, also for those that would have skipped it. */
enum { COSTLIEST_GUESS = 200 };

static enum foresight worse(enum foresight a, enum foresight b) {
    return a > b ? a : b;
}

enum foresight foresight_of(const struct foresights *foresights, const struct expression *x) {
    if (!x)
        return FIXED;
    enum foresight found = FIXED;
    if (x->variable)
        found = foresights->variables[x->variable->number];
    else if (x->draw)
        found = x->draw->taped_visits ? DRAWN : UNFORESEEN;
    else if (x->operation == OP_SLOT)
        found = DRAWN;
    for (size_t i = 0; i < 3; i++)
        found = worse(found, foresight_of(foresights, x->operands[i]));
    return found;
}

static bool has_open_end(const struct expression *x) {
    return x && (is_open_ended(x) || has_open_end(x->operands[0]) || has_open_end(x->operands[1]) ||
                 has_open_end(x->operands[2]));
}

/* Whether this statement and the rest of its block are too costly to guess at, or must be metered.
 */
static bool hides_the_rest(const struct foresights *foresights, struct statement *at,
                           const struct block *block) {
    const bool is_guess =
        ends_stretch(at) || (at == block->first &&
                             foresights->blocks[block->number] == UNFORESEEN && !block->is_exited);
    return (is_guess && block_cost(&(struct block){.first = at}) > COSTLIEST_GUESS) ||
           (!block->is_steady && has_open_end(at->value));
}

static bool worsen(enum foresight *known, enum foresight found) {
    const bool changed = found > *known;
    *known = worse(*known, found);
    return changed;
}

static enum foresight foresight_of_store(const struct foresights *foresights,
                                         const struct statement *store, const struct block *block) {
    const struct variable *variable = store->target->variable;
    const struct expression *value = store->value;
    /* A sum that nothing reads is as well known as what is added to it. */
    if (foresights->is_tally[variable->number] && value->operation == OP_ADD &&
        value->operands[0]->variable == variable)
        value = value->operands[1];
    else if (variable->is_state)
        return UNFORESEEN;
    enum foresight found = worse(foresight_of(foresights, value),
                                 foresight_of(foresights, store->target->operands[0]));
    for (; block && block != variable->scope; block = block->parent)
        found = worse(found, foresights->blocks[block->number]);
    return found;
}

/* Says whether anything got worse. */
static bool spread(const struct foresights *foresights, const struct block *block, bool is_hidden) {
    if (!block)
        return false;
    bool changed = block->is_exited && worsen(&foresights->blocks[block->number], UNFORESEEN);
    foresights->hidden[block->number] = is_hidden ? block->first : NULL;
    for (struct statement *at = block->first; at; at = at->next) {
        if (!is_hidden && hides_the_rest(foresights, at, block)) {
            foresights->hidden[block->number] = at;
            is_hidden = true;
        }
        if (at->kind == STATEMENT_STORE)
            changed |= worsen(&foresights->variables[at->target->variable->number],
                              is_hidden ? UNFORESEEN : foresight_of_store(foresights, at, block));
        const bool has_no_end =
            at->kind == STATEMENT_LOOP || (at->kind == STATEMENT_FOR && at->is_cut_short);
        const struct block *const inner[] = {at->body, at->otherwise};
        for (size_t i = 0; i < 2 && inner[i]; i++) {
            changed |=
                worsen(&foresights->blocks[inner[i]->number], foresight_of(foresights, at->value));
            changed |= spread(foresights, inner[i], is_hidden || has_no_end);
        }
    }
    return changed;
}

struct foresights find_foresights(struct source *source, const struct placements *placements) {
    const struct code *code = placements->code;
    const struct foresights foresights = {
        source_allocate(source, code->variable_count, sizeof *foresights.variables),
        source_allocate(source, code->block_count, sizeof *foresights.blocks),
        source_allocate(source, code->block_count, sizeof *foresights.hidden),
        source_allocate(source, code->variable_count, sizeof *foresights.is_tally)};
    for (size_t i = 0; i < code->luck_count; i++)
        foresights.is_tally[code->luck[i].sum->number] =
            code->luck[i].sum->number_class >= WHOLE_NUMBER;
    for (size_t i = 0; i < code->variable_count; i++)
        foresights.variables[i] = placements->variables[i].varies ? UNFORESEEN : FIXED;
    for (size_t i = 0; i < code->function_count; i++)
        spread(&foresights, code->functions[i], true);
    while (spread(&foresights, code->slot, false))
        continue;
    for (size_t i = 0; i < code->variable_count; i++)
        foresights.is_tally[i] &= foresights.variables[i] != UNFORESEEN;
    return foresights;
}
