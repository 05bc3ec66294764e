#include "compiler/generate/turns.h"

#include "compiler/generate/metering.h"

enum {
    FEWEST_TURNS = 3,
    /* A best value changes in about log(n) of n turns, so a shorter search is mostly done twice. */
    FEWEST_TURNS_TO_SEARCH = 64,
    SLOW_FUEL = 16,    /* a turn with this much repays vectors that are not full */
    SCATTERED_FUEL = 5 /* to move elements that are not side by side, for each turn */
};

bool is_side_by_side(const struct placements *placements, const struct expression *position) {
    if (!placements->turns || !position)
        return false;
    if (position->operation != OP_ADD)
        return position->variable == placements->turns->counter;
    const bool is_second = varies(placements, position->operands[1]);
    return !varies(placements, position->operands[!is_second]) &&
           is_side_by_side(placements, position->operands[is_second]);
}

/* Counts the loads and stores of the target's variable that another turn could see. */
static size_t meetings_in(const struct expression *target, const struct expression *x) {
    if (!x)
        return 0;
    size_t count =
        x->variable == target->variable && !(x->operands[0] && same_expression(x, target));
    for (size_t i = 0; i < 3; i++)
        count += meetings_in(target, x->operands[i]);
    return count;
}

static size_t count_meetings(const struct expression *target, const struct block *block) {
    size_t count = 0;
    for (const struct statement *at = first_in(block); at; at = at->next)
        count += meetings_in(target, at->target) + meetings_in(target, at->value) +
                 count_meetings(target, at->body) + count_meetings(target, at->otherwise);
    return count;
}

struct fold fold_of(const struct statement *store) {
    const struct expression *const *operands = store->value->operands;
    const struct variable *total = store->target->variable;
    enum operation operation = store->value->operation;
    const bool is_choice = operation == OP_LESSER || operation == OP_GREATER;
    if ((operation == OP_ADD || is_choice) && operands[1]->variable == total)
        return (struct fold){operation, operands[0]};
    /* With the total first, they differ only where that is a NaN. */
    if (is_choice && total->number_class >= NEVER_NAN)
        operation = operation == OP_LESSER ? OP_MINIMUM : OP_MAXIMUM;
    const bool keeps_first =
        operation == OP_ADD || operation == OP_MINIMUM || operation == OP_MAXIMUM;
    return (struct fold){operation,
                         keeps_first && operands[0]->variable == total ? operands[1] : NULL};
}

/* Whether it reads something that the loop stores, other than through the counter. */
static bool is_unsettled(const struct expression *x, const struct block *block) {
    for (const struct statement *at = first_in(block); at; at = at->next)
        if ((at->target && loads_variable(x, at->target->variable)) || is_unsettled(x, at->body) ||
            is_unsettled(x, at->otherwise))
            return true;
    return false;
}

enum turn_store turn_store_of(const struct placements *placements, const struct statement *store) {
    const struct block *body = placements->turns->body;
    const struct variable *variable = store->target->variable;
    if (is_inside(variable->scope, body))
        return STORE_FOR_A_TURN;
    const struct expression *position = store->target->operands[0];
    const size_t meetings = count_meetings(store->target, body);
    if (variable->is_array)
        return !meetings && is_side_by_side(placements, position) && !is_unsettled(position, body)
                   ? STORE_SIDE_BY_SIDE
                   : STORE_IN_ORDER;
    return fold_of(store).term && meetings == 2 ? STORE_FOLDED : STORE_IN_ORDER;
}

/* Whether the block is plain, and has only statements that turns can take together. */
static bool is_simple(const struct placements *placements, const struct block *block,
                      const struct block *body) {
    for (const struct statement *at = first_in(block); at; at = at->next) {
        const struct variable *stored = at->target ? at->target->variable : NULL;
        if (at->kind == STATEMENT_FOR || at->kind == STATEMENT_LOOP || at->kind == STATEMENT_CALL ||
            varies(placements, at->target) || varies(placements, at->value) ||
            (at->kind == STATEMENT_EXIT && diverges_within(placements, block, at->left)) ||
            (stored && (stored->storage == STORED_ON_TAPE ||
                        (stored->is_array && is_inside(stored->scope, body)))) ||
            !is_simple(placements, at->body, body) || !is_simple(placements, at->otherwise, body))
            return false;
    }
    return true;
}

static size_t count_scattered(const struct placements *placements, const struct expression *x) {
    if (!x)
        return 0;
    const bool is_taped =
        x->draw ? x->draw->taped_visits : x->variable && x->variable->storage == STORED_ON_TAPE;
    size_t count = (x->variable || is_taped) && x->operands[0] && varies(placements, x) &&
                   (!is_side_by_side(placements, x->operands[0]) ||
                    (is_taped && !placements->variant.tape_by_entry));
    for (size_t i = 0; i < 3; i++)
        count += count_scattered(placements, x->operands[i]);
    return count;
}

struct survey {
    size_t scattered;
    bool searches;  /* something that outlives the turns changes in order, but not in every turn */
    bool is_serial; /* every turn would change it */
};

/* Such as a sum, or a temporary that holds one. */
static bool always_changes(const struct expression *value, const struct block *body) {
    for (const struct statement *at = body->first; at && value->variable; at = at->next)
        if (at->target && at->target->variable == value->variable && at->value->operands[0])
            return always_changes(at->value, &(struct block){0});
    return operations[value->operation].symbol;
}

static void survey_block(const struct placements *placements, const struct block *block,
                         struct survey *survey) {
    const struct block *body = placements->turns->body;
    for (const struct statement *at = first_in(block); at; at = at->next) {
        survey->scattered +=
            count_scattered(placements, at->target) + count_scattered(placements, at->value);
        survey->searches |= at->kind == STATEMENT_EXIT && !is_inside(at->left, body);
        if (at->target && turn_store_of(placements, at) == STORE_IN_ORDER) {
            survey->searches = true;
            survey->is_serial |= block == body && (at->target->variable->is_array ||
                                                   always_changes(at->value, body));
        }
        survey_block(placements, at->body, survey);
        survey_block(placements, at->otherwise, survey);
    }
}

bool turns_can_fill_lanes(struct placements *placements, const struct statement *loop) {
    const unsigned lanes = placements->variant.lanes;
    if (lanes == 1 || loop->count < FEWEST_TURNS || placements->diverges[loop->body->number] ||
        !is_simple(placements, loop->body, loop->body))
        return false;
    struct survey survey = {0};
    enter_turns(placements, loop);
    survey_block(placements, loop->body, &survey);
    leave_turns(placements);
    const double fuel = fuel_of_stretch(loop->body->first);
    return !survey.is_serial && (loop->count >= lanes || fuel >= SLOW_FUEL) &&
           (loop->count >= FEWEST_TURNS_TO_SEARCH || !survey.searches) &&
           block_cost(loop->body) + fuel >= 2 * SCATTERED_FUEL * (double)survey.scattered;
}

void enter_turns(struct placements *placements, const struct statement *loop) {
    placements->turns = loop;
    placements->variables[loop->counter->number].varies = true;
    placements->diverges[loop->body->number] = true;
    while (spread_variation(placements, loop->body))
        continue;
}

static void make_plain(struct placements *placements, const struct block *block) {
    if (block)
        placements->diverges[block->number] = false;
    for (const struct statement *at = first_in(block); at; at = at->next) {
        if (at->target)
            placements->variables[at->target->variable->number].varies = false;
        make_plain(placements, at->body);
        make_plain(placements, at->otherwise);
    }
}

void leave_turns(struct placements *placements) {
    make_plain(placements, placements->turns->body);
    placements->variables[placements->turns->counter->number].varies = false;
    placements->turns = NULL;
}
