#include "compiler/generate/metering.h"

#include <math.h>

enum {
    FUNCTION_FUEL = 40,
    SMALL_POISSON_MEAN = 16,
    LIGHTEST_BRANCH = 8,
    LONGEST_UNWATCHED = 100000,
    MOST_SWING = 3, /* between the cheapest slot and the dearest, with no meter */
};

bool is_open_ended(const struct expression *x) {
    return x->operation == OP_POISSON && !x->operands[0]->is_known &&
           !(x->operands[0]->range.most <= SMALL_POISSON_MEAN);
}

/* `open_ended` is what such a draw counts for. */
static double fuel_of(const struct expression *x, double open_ended) {
    if (!x)
        return 0;
    double fuel = x->draw && !x->draw->taped_visits                        ? 3 * FUNCTION_FUEL
                  : is_open_ended(x)                                       ? open_ended
                  : x->operation == OP_POISSON || x->operation == OP_POWER ? 3 * FUNCTION_FUEL
                  : operations[x->operation].is_slow                       ? FUNCTION_FUEL
                  : x->operation == OP_DIVIDE || x->operation == OP_SQRT
                      ? FUNCTION_FUEL / 4
                      : x->operation != OP_NUMBER;
    for (size_t i = 0; i < 3; i++)
        fuel += fuel_of(x->operands[i], open_ended);
    return fuel;
}

static double own_fuel(const struct statement *at, double open_ended) {
    return 1 + fuel_of(at->value, open_ended) + fuel_of(at->target, open_ended);
}

static double turns_of(const struct statement *at) {
    return at->kind == STATEMENT_FOR ? (double)at->count : 1;
}

static double most_fuel(const struct statement *at);

static double most_fuel_in(const struct block *block) {
    double fuel = 0;
    for (const struct statement *at = block && !block->is_steady ? block->first : NULL; at;
         at = at->next)
        fuel += most_fuel(at);
    return fuel;
}

static double most_fuel(const struct statement *at) {
    if (at->kind == STATEMENT_LOOP)
        return INFINITY;
    const double turn = most_fuel_in(at->kind == STATEMENT_CALL ? at->callee : at->body) +
                        most_fuel_in(at->otherwise);
    return own_fuel(at, INFINITY) + (turns_of(at) ? turns_of(at) * turn : 0);
}

bool has_exit(const struct block *block, uint32_t depth) {
    for (const struct statement *at = first_in(block); at; at = at->next)
        if (at->kind == STATEMENT_EXIT
                ? at->left->depth <= depth
                : has_exit(at->body, depth) || has_exit(at->otherwise, depth))
            return true;
    return false;
}

bool ends_stretch(const struct statement *statement) {
    const struct block *inner = statement->body;
    return inner &&
           (has_exit(inner, inner->depth - 1) || has_exit(statement->otherwise, inner->depth - 1));
}

bool looks_at_fuel(const struct statement *statement) {
    return (statement->kind == STATEMENT_FOR || statement->kind == STATEMENT_LOOP) &&
           most_fuel(statement) > LONGEST_UNWATCHED;
}

bool counts_own_fuel(const struct statement *statement) {
    const struct block *inner = statement->body;
    if (!inner)
        return false;
    if (statement->kind == STATEMENT_IF)
        return most_fuel_in(inner) + most_fuel_in(statement->otherwise) > LIGHTEST_BRANCH;
    return looks_at_fuel(statement) || has_exit(inner, inner->depth);
}

double fuel_of_stretch(const struct statement *first) {
    double fuel = 0;
    for (const struct statement *at = first; at; at = ends_stretch(at) ? NULL : at->next) {
        fuel += own_fuel(at, 3 * FUNCTION_FUEL);
        if (at->body && !at->body->is_steady && !counts_own_fuel(at))
            fuel += turns_of(at) * fuel_of_stretch(at->body->first);
    }
    return fuel;
}

double fuel_of_draws(const struct code *code) {
    return (double)code->tape_entries + fuel_of_stretch(first_in(code->ahead));
}

bool needs_metering(const struct code *code) {
    const double most = most_fuel_in(code->slot) + fuel_of_draws(code);
    const double least = fuel_of_stretch(code->slot->first) + fuel_of_draws(code);
    return most > LONGEST_UNWATCHED || most > MOST_SWING * least;
}
