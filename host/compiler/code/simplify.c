#include <math.h>

#include "compiler/code/passes.h"

static bool is_number(const struct expression *x, double value) {
    return x->operation == OP_NUMBER && x->value == value && !signbit(x->value);
}

static bool is_at_least(const struct expression *x, enum number_class wanted) {
    if (x->variable)
        return x->variable->number_class >= wanted;
    return x->operation == OP_NUMBER && class_of_number(x->value) >= wanted;
}

static bool is_same_scalar(const struct expression *a, const struct expression *b) {
    return a->variable && a->variable == b->variable && !a->variable->is_array;
}

static const struct expression *simplify_select(struct source *source, const struct expression *x) {
    const struct expression *choice = x->operands[0];
    /* A kernel can keep these as masks. */
    if (is_number(x->operands[1], 0) && is_number(x->operands[2], 1))
        return new_operation(source, OP_NOT, choice, NULL);
    if (is_number(x->operands[1], 1) && is_number(x->operands[2], 0) &&
        gives_truth(choice->operation))
        return choice;
    return x;
}

/* Its operands are simple already. */
static const struct expression *simplify_top(struct source *source, const struct expression *x) {
    const struct expression *a = x->operands[0];
    const struct expression *b = x->operands[1];
    if (x->operation == OP_SELECT)
        return simplify_select(source, x);
    if (x->operation == OP_EQUAL && is_same_scalar(a, b) && is_at_least(a, NEVER_NAN))
        return new_number(source, 1);
    if (x->operation == OP_MAXIMUM && is_at_least(a, NEVER_NAN))
        return new_operation(source, OP_GREATER, a, b);
    if (x->operation == OP_MINIMUM && is_at_least(a, NEVER_NAN))
        return new_operation(source, OP_LESSER, a, b);
    return x;
}

static const struct expression *simplify(struct source *source, const struct expression *x) {
    if (!x || !x->operands[0])
        return x;
    const struct expression *operands[3];
    for (size_t i = 0; i < 3; i++)
        operands[i] = simplify(source, x->operands[i]);
    return simplify_top(source, with_operands(source, x, operands));
}

/* Two loops, one just inside the other. */
struct pair {
    struct source *source;
    const struct statement *outer;
    const struct statement *inner;
};

static bool is_row_start(const struct pair *pair, const struct expression *x) {
    return x->operation == OP_MULTIPLY && x->operands[0]->variable == pair->outer->counter &&
           is_number(x->operands[1], (double)pair->inner->count);
}

/* Whether it is outer * count + inner. */
static bool is_flat_index(const struct pair *pair, const struct expression *x) {
    const struct variable *column = pair->inner->counter;
    return x->operation == OP_ADD &&
           ((is_row_start(pair, x->operands[0]) && x->operands[1]->variable == column) ||
            (is_row_start(pair, x->operands[1]) && x->operands[0]->variable == column));
}

static bool needs_both(const struct pair *pair, const struct expression *x) {
    if (!x || is_flat_index(pair, x))
        return false;
    return x->variable == pair->outer->counter || x->variable == pair->inner->counter ||
           needs_both(pair, x->operands[0]) || needs_both(pair, x->operands[1]) ||
           needs_both(pair, x->operands[2]);
}

static const struct expression *flatten(const struct pair *pair, const struct expression *x) {
    if (!x || is_flat_index(pair, x))
        return x ? new_load(pair->source, pair->outer->counter, NULL) : NULL;
    const struct expression *operands[3];
    for (size_t i = 0; i < 3; i++)
        operands[i] = flatten(pair, x->operands[i]);
    return with_operands(pair->source, x, operands);
}

/* for i in range(16): for j in range(3): Q[3 i + j] = 0   becomes   for i in range(48): Q[i] = 0 */
static void merge_loops(struct source *source, struct statement *outer) {
    const struct statement *inner = outer->body->first;
    if (!inner || inner->next || inner->kind != STATEMENT_FOR)
        return;
    const struct pair pair = {source, outer, inner};
    for (const struct statement *at = inner->body->first; at; at = at->next)
        if ((at->kind != STATEMENT_STORE && at->kind != STATEMENT_CHECK) ||
            needs_both(&pair, at->target) || needs_both(&pair, at->value))
            return;
    outer->count *= inner->count;
    outer->counter->range.most = (double)outer->count - 1;
    outer->counter->number_class = class_of_number((double)outer->count);
    for (struct statement *at = inner->body->first; at; at = at->next) {
        at->target = flatten(&pair, at->target);
        at->value = flatten(&pair, at->value);
    }
    outer->body = inner->body;
}

/* total = 0, before a loop that adds whole numbers to it, may as well be -0. That is no addition
 * at all, so a C compiler drops the first. */
static void start_from_nothing(struct source *source, struct statement *start) {
    const struct statement *loop = start->next;
    if (!start->target || !is_number(start->value, 0) || !loop || loop->kind != STATEMENT_FOR ||
        !loop->count)
        return;
    const struct statement *add = loop->body->first;
    if (add && add->target && add->value->operation == OP_ADD &&
        is_same_scalar(add->target, start->target) &&
        is_same_scalar(add->value->operands[0], start->target)) {
        const struct expression *term = add->value->operands[1];
        if (term->variable && term->variable->is_array && is_at_least(term, WHOLE_NUMBER))
            start->value = new_number(source, -0.0);
    }
}

static bool is_zero_or_one(const struct expression *x) {
    return gives_truth(x->operation) ||
           (is_at_least(x, WHOLE_NUMBER) && x->range.least >= 0 && x->range.most <= 1);
}

static bool records_only_truths(const struct block *block, const struct record *record) {
    for (const struct statement *at = first_in(block); at; at = at->next) {
        const bool is_peak = at->target && at->target->variable == record->totals[TOTAL_PEAK];
        if ((is_peak &&
             (at->value->operation != OP_GREATER || !is_zero_or_one(at->value->operands[0]))) ||
            !records_only_truths(at->body, record) || !records_only_truths(at->otherwise, record))
            return false;
    }
    return true;
}

static void drop_stores(const struct block *block, const struct variable *variable) {
    for (struct statement *at = first_in(block); at; at = at->next) {
        if (at->target && at->target->variable == variable)
            drop_statement(at);
        drop_stores(at->body, variable);
        drop_stores(at->otherwise, variable);
    }
}

static void simplify_block(struct source *source, const struct block *block) {
    for (struct statement *at = first_in(block); at; at = at->next) {
        at->target = simplify(source, at->target);
        at->value = simplify(source, at->value);
        simplify_block(source, at->body);
        simplify_block(source, at->otherwise);
        if (at->kind == STATEMENT_FOR)
            merge_loops(source, at);
        if (at->kind == STATEMENT_CHECK && is_number(at->value, 1))
            drop_statement(at);
    }
    for (struct statement *at = first_in(block); at; at = at->next)
        start_from_nothing(source, at);
}

void simplify_code(struct source *source, struct code *code) {
    for (size_t i = 0; i < code->record_count && !code->function_count; i++) {
        struct record *record = &code->records[i];
        record->is_only_summed = records_only_truths(code->slot, record);
        if (record->is_only_summed) {
            drop_stores(code->slot, record->totals[TOTAL_SQUARES]);
            drop_stores(code->slot, record->totals[TOTAL_PEAK]);
        }
    }
    simplify_block(source, code->slot);
    for (size_t i = 0; i < code->function_count; i++)
        simplify_block(source, code->functions[i]);
    drop_dead_code(source, code);
    find_scopes(code);
}
