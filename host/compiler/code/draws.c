#include <math.h>

#include "compiler/code/passes.h"

enum { LARGEST_TAPED = 4096 }; /* elements of a draw with several visits, all told */

struct planner {
    struct source *source;
    struct code *code;
    double *additions; /* [number]: how often a slot can add to the variable */
};

static void count_additions(const struct planner *planner, const struct block *block, double runs) {
    for (const struct statement *at = first_in(block); at; at = at->next) {
        if (at->kind == STATEMENT_STORE && at->value->operation != OP_NUMBER)
            planner->additions[at->target->variable->number] += runs;
        const double turns = at->kind == STATEMENT_FOR    ? (double)at->count
                             : at->kind == STATEMENT_LOOP ? MOST_TURNS
                                                          : 1;
        count_additions(planner, at->body, runs * turns);
        count_additions(planner, at->otherwise, runs);
    }
}

static void plan(const struct planner *planner, struct draw *draw) {
    struct code *code = planner->code;
    const struct variable *counted = draw->visits;
    const double visits =
        counted && counted->is_used ? fmax(planner->additions[counted->number], 1) : 1;
    const double entries = visits * draw->count;
    draw->is_planned = true;
    if (!draw->count ||
        (counted && (entries > LARGEST_TAPED || entries + (double)code->tape_entries > MOST_DRAWN)))
        return;
    draw->taped_visits = (uint32_t)visits;
    draw->first_entry = (uint32_t)code->tape_entries;
    code->tape_entries += (size_t)entries;
    code->draws = source_grow(planner->source, code->draws, code->draw_count, sizeof *code->draws);
    code->draws[code->draw_count++] = draw;
}

/* A draw with one visit needs no count of them. */
static const struct expression *plan_within(const struct planner *planner,
                                            const struct expression *x) {
    if (!x)
        return NULL;
    const struct expression *operands[3];
    for (size_t i = 0; i < 3; i++)
        operands[i] = plan_within(planner, x->operands[i]);
    if (x->draw && !x->draw->is_planned)
        plan(planner, x->draw);
    if (x->draw && x->draw->visits && x->draw->taped_visits == 1)
        operands[1] = new_number(planner->source, 0);
    return with_operands(planner->source, x, operands);
}

static void plan_block(const struct planner *planner, const struct block *block) {
    for (struct statement *at = first_in(block); at; at = at->next) {
        at->target = plan_within(planner, at->target);
        at->value = plan_within(planner, at->value);
        plan_block(planner, at->body);
        plan_block(planner, at->otherwise);
    }
}

void plan_draws(struct source *source, struct code *code) {
    const struct planner planner = {source, code,
                                    source_allocate(source, code->variable_count, sizeof(double))};
    count_additions(&planner, code->slot, 1);
    plan_block(&planner, code->slot);
}
