#include "compiler/code/exact.h"

#include <math.h>
#include <string.h>

struct rewriter {
    struct source *source;
    const struct bounds *bounds;
    uint32_t *doubts;     /* [serial]: the line that left the sign of its zero open, or 0 */
    bool *is_capped;      /* [serial]: it is read where a smaller value wins */
    bool *is_read_freely; /* [serial]: and elsewhere */
    struct statement **next_check; /* where the next one goes: before the statement at hand */
};

static const struct expression *node(const struct rewriter *rewriter, enum operation operation,
                                     const struct expression *a, const struct expression *b) {
    return new_operation(rewriter->source, operation, a, b);
}

static const struct expression *number(const struct rewriter *rewriter, double value) {
    return new_number(rewriter->source, value);
}

/* -x is 0 if x is the whole number 0, and -0.0 if it is a float. Where x may be either, we cannot
 * know the sign, and dividing by that zero is the one way to see it. Gives the line, or 0. */
static uint32_t doubt_of(const struct rewriter *rewriter, const struct expression *x) {
    if (!x || gives_truth(x->operation))
        return 0;
    switch (x->operation) {
    case OP_LOAD:
        return rewriter->doubts[x->variable->serial];
    case OP_MAYBE_WHOLE:
        return may_be_negative_zero(rewriter->bounds, x->operands[0])
                   ? x->line
                   : doubt_of(rewriter, x->operands[0]);
    case OP_WHOLE:
    case OP_ABS:
    case OP_EXP:
    case OP_POISSON:
    case OP_DRAW:
        return 0;
    default:
        break;
    }
    const bool is_sum = x->operation == OP_ADD || x->operation == OP_SUBTRACT;
    uint32_t line = 0;
    for (size_t i = x->operation == OP_SELECT; i < 3 && !line; i++)
        line = doubt_of(rewriter, x->operands[i]);
    /* 1 + x is never a zero of either sign by way of x's. */
    for (size_t i = 0; is_sum && i < 2; i++)
        if (x->operands[i]->operation == OP_NUMBER && x->operands[i]->value != 0)
            return 0;
    return line;
}

/* Says whether it found more. */
static bool spread_doubts(const struct rewriter *rewriter, const struct block *block) {
    bool changed = false;
    for (const struct statement *at = first_in(block); at; at = at->next) {
        uint32_t *doubt =
            at->kind == STATEMENT_STORE ? &rewriter->doubts[at->target->variable->serial] : NULL;
        if (doubt && !*doubt)
            changed |= (*doubt = doubt_of(rewriter, at->value)) != 0;
        changed |= spread_doubts(rewriter, at->body);
        changed |= spread_doubts(rewriter, at->otherwise);
    }
    return changed;
}

/* `unused` is true where the value will not be looked at, and may be NULL. */
static void add_check(struct rewriter *rewriter, const struct expression *holds,
                      const struct expression *unused, uint32_t line, enum fault fault) {
    struct statement *check = source_allocate(rewriter->source, 1, sizeof *check);
    *check = (struct statement){.kind = STATEMENT_CHECK,
                                .next = *rewriter->next_check,
                                .value = unused ? node(rewriter, OP_OR, unused, holds) : holds,
                                .fault_code = line * FAULT_KINDS + fault};
    *rewriter->next_check = check;
    rewriter->next_check = &check->next;
}

static const struct expression *rewrite(struct rewriter *rewriter, const struct expression *x,
                                        const struct expression *unused);

static bool caps_operand(const struct rewriter *rewriter, const struct expression *x, size_t i) {
    return (x->operation == OP_LESSER || x->operation == OP_MINIMUM) &&
           bound_of(rewriter->bounds, x->operands[1 - i], ABOVE) < EXACT_LIMIT;
}

static void note_reads(const struct rewriter *rewriter, const struct expression *x) {
    if (x && x->operation == OP_LOAD)
        rewriter->is_read_freely[x->variable->serial] = true;
    for (size_t i = 0; x && i < 3 && x->operands[i]; i++) {
        const struct expression *operand = x->operands[i];
        if (operand->operation != OP_LOAD || operand->operands[0] || !caps_operand(rewriter, x, i))
            note_reads(rewriter, operand);
        else
            rewriter->is_capped[operand->variable->serial] = true;
    }
}

static void note_reads_in(const struct rewriter *rewriter, const struct block *block) {
    for (const struct statement *at = first_in(block); at; at = at->next) {
        note_reads(rewriter, at->value);
        note_reads(rewriter, at->target ? at->target->operands[0] : NULL);
        note_reads_in(rewriter, at->body);
        note_reads_in(rewriter, at->otherwise);
    }
}

/* An argument of min() is stored before it is compared. */
static bool is_capped_later(const struct rewriter *rewriter, const struct statement *at) {
    return at->kind == STATEMENT_STORE && at->value->operation == OP_WHOLE &&
           rewriter->is_capped[at->target->variable->serial] &&
           !rewriter->is_read_freely[at->target->variable->serial];
}

/* With `is_capped`, as in min(2**n, 1024), a value that is too great loses to a smaller one. */
static const struct expression *rewrite_whole(struct rewriter *rewriter,
                                              const struct expression *mark,
                                              const struct expression *unused, bool is_capped) {
    const struct expression *marked = mark->operands[0];
    const struct expression *x = rewrite(rewriter, marked, unused);
    const bool may_rise = !is_capped && bound_of(rewriter->bounds, mark, ABOVE) >= EXACT_LIMIT;
    const bool may_fall = bound_of(rewriter->bounds, mark, BELOW) >= EXACT_LIMIT;
    if (may_rise || may_fall) {
        const struct expression *size =
            !may_fall ? x : node(rewriter, may_rise ? OP_ABS : OP_NEGATE, x, NULL);
        add_check(rewriter, node(rewriter, OP_LESS, size, number(rewriter, EXACT_LIMIT)), unused,
                  mark->line, FAULT_TOO_LARGE);
    }
    /* A sum or a difference of whole numbers has no negative zero to lose. */
    if (x->operation == OP_ADD || x->operation == OP_SUBTRACT ||
        !may_be_negative_zero(rewriter->bounds, marked))
        return x;
    return node(rewriter, OP_ADD, x, number(rewriter, 0));
}

/* When operand `index` of x is not looked at, given its first as rewritten. */
static const struct expression *unused_when(const struct rewriter *rewriter,
                                            const struct expression *x, size_t index,
                                            const struct expression *unused) {
    const bool is_guarded =
        index && (x->operation == OP_SELECT || x->operation == OP_AND || x->operation == OP_OR);
    if (!is_guarded)
        return unused;
    const bool needs_true = x->operation == OP_AND || (x->operation == OP_SELECT && index == 1);
    const struct expression *own =
        needs_true ? node(rewriter, OP_NOT, x->operands[0], NULL) : x->operands[0];
    return unused ? node(rewriter, OP_OR, unused, own) : own;
}

static bool is_plain_zero(const struct expression *x) {
    return x && x->operation == OP_NUMBER && x->value == 0 && !signbit(x->value);
}

static const struct expression *rewrite(struct rewriter *rewriter, const struct expression *x,
                                        const struct expression *unused) {
    if (!x || !x->operands[0])
        return x;
    if (x->operation == OP_WHOLE)
        return rewrite_whole(rewriter, x, unused, false);
    if (x->operation == OP_MAYBE_WHOLE)
        return rewrite(rewriter, x->operands[0], unused);
    const bool is_least = x->operation == OP_LESSER || x->operation == OP_MINIMUM;
    struct expression own = *x;
    for (size_t i = 0; i < 3 && x->operands[i]; i++) {
        const bool is_capped =
            x->operands[i]->operation == OP_WHOLE && caps_operand(rewriter, x, i);
        own.operands[i] =
            is_capped ? rewrite_whole(rewriter, x->operands[i], unused, true)
                      : rewrite(rewriter, x->operands[i], unused_when(rewriter, &own, i, unused));
    }
    const uint32_t doubt = x->operation == OP_DIVIDE ? doubt_of(rewriter, x->operands[1]) : 0;
    if (doubt)
        add_check(rewriter, node(rewriter, OP_NOT_EQUAL, own.operands[1], number(rewriter, 0)),
                  unused, x->line, FAULT_ZERO_DIVISION);
    /* np.maximum(x, 0) as one instruction: that passes on a NaN for nothing, but also a -0.0. */
    if ((x->operation == OP_MAXIMUM || x->operation == OP_MINIMUM) &&
        is_plain_zero(x->operands[1]) && !may_be_negative_zero(rewriter->bounds, x->operands[0])) {
        own.operation = is_least ? OP_LESSER : OP_GREATER;
        own.operands[1] = own.operands[0];
        own.operands[0] = x->operands[1];
    }
    if (own.operation == x->operation &&
        memcmp(own.operands, x->operands, sizeof own.operands) == 0)
        return x;
    return memcpy(source_allocate(rewriter->source, 1, sizeof own), &own, sizeof own);
}

static void rewrite_block(struct rewriter *rewriter, struct block *block) {
    for (struct statement **link = block ? &block->first : NULL; link && *link;) {
        struct statement *at = *link;
        rewriter->next_check = link;
        at->value = is_capped_later(rewriter, at) ? rewrite_whole(rewriter, at->value, NULL, true)
                                                  : rewrite(rewriter, at->value, NULL);
        at->target = rewrite(rewriter, at->target, NULL);
        rewrite_block(rewriter, at->body);
        rewrite_block(rewriter, at->otherwise);
        link = &at->next;
    }
}

void keep_exact(struct source *source, struct code *code, const struct bounds *bounds) {
    struct rewriter rewriter = {source,
                                bounds,
                                source_allocate(source, code->serial_count, sizeof(uint32_t)),
                                source_allocate(source, code->serial_count, sizeof(bool)),
                                source_allocate(source, code->serial_count, sizeof(bool)),
                                NULL};
    note_reads_in(&rewriter, code->setup);
    note_reads_in(&rewriter, code->slot);
    for (bool changed = true; changed;) {
        changed = spread_doubts(&rewriter, code->setup);
        changed |= spread_doubts(&rewriter, code->slot);
    }
    rewrite_block(&rewriter, code->setup);
    rewrite_block(&rewriter, code->slot);
}
