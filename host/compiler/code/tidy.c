#include "compiler/code/passes.h"

enum { LONGEST_MERGED = 60, SMALLEST_HELPER = 100, FURTHEST_LOOK = 32 };

struct tidier {
    struct source *source;
    uint32_t *stores; /* [number] */
    uint32_t *loads;
    const struct expression **replacements; /* [number]: what a variable is sure to equal */
};

static void count_loads(const struct tidier *tidier, const struct expression *x) {
    if (x && x->variable)
        tidier->loads[x->variable->number]++;
    for (size_t i = 0; x && i < 3; i++)
        count_loads(tidier, x->operands[i]);
}

static void count_uses(const struct tidier *tidier, const struct block *block) {
    for (const struct statement *at = first_in(block); at; at = at->next) {
        if (at->target) {
            tidier->stores[at->target->variable->number]++;
            count_loads(tidier, at->target->operands[0]);
        }
        count_loads(tidier, at->value);
        count_uses(tidier, at->body);
        count_uses(tidier, at->otherwise);
    }
}

static bool is_left(const struct block *block, const struct block *within) {
    for (const struct statement *at = first_in(within); at; at = at->next)
        if ((at->kind == STATEMENT_EXIT && at->left == block) || is_left(block, at->body) ||
            is_left(block, at->otherwise))
            return true;
    return false;
}

/* An exit that is the last thing in its block leads nowhere new. */
static void drop_last_exits(const struct block *left, struct block *within) {
    struct statement *last = first_in(within) ? within->last : NULL;
    if (last && last->kind == STATEMENT_EXIT && last->left == left) {
        *last = (struct statement){.kind = STATEMENT_BLOCK};
    } else if (last && (last->kind == STATEMENT_IF || last->kind == STATEMENT_BLOCK)) {
        drop_last_exits(left, last->body);
        drop_last_exits(left, last->otherwise);
    }
}

static void open_blocks(struct block *block) {
    if (!block)
        return;
    drop_last_exits(block, block);
    block->last = NULL;
    for (struct statement **link = &block->first; *link;) {
        struct statement *at = *link;
        struct block *inner = at->body;
        open_blocks(inner);
        open_blocks(at->otherwise);
        if (inner && inner->helper && block_size(inner) < SMALLEST_HELPER)
            inner->helper = NULL;
        if (at->kind != STATEMENT_BLOCK || (inner && (inner->helper || is_left(inner, inner)))) {
            block->last = at;
            link = &at->next;
        } else if (inner && inner->first) {
            *link = inner->first;
            block->last = inner->last;
            link = &inner->last->next;
            *link = at->next;
        } else {
            *link = at->next;
        }
    }
}

/* Whether one of the next few statements sets the scalar again, before anything reads it. */
static bool is_overwritten(const struct statement *store) {
    const struct variable *variable = store->target->variable;
    const struct statement *at = store->next;
    for (size_t i = 0; i < FURTHEST_LOOK && at && at->target && !variable->is_array;
         i++, at = at->next) {
        if (loads_variable(at->value, variable) ||
            loads_variable(at->target->operands[0], variable))
            return false;
        if (at->target->variable == variable)
            return true;
    }
    return false;
}

static void drop_overwritten(struct block *block) {
    for (struct statement **link = block ? &block->first : NULL; link && *link;) {
        struct statement *at = *link;
        drop_overwritten(at->body);
        drop_overwritten(at->otherwise);
        if (at->target && is_overwritten(at))
            *link = at->next;
        else
            link = &at->next;
    }
}

/* The variable, if the statement sets a scalar that nothing else does. */
static const struct variable *defined_by(const struct tidier *tidier, const struct statement *at) {
    const struct variable *variable = at->target ? at->target->variable : NULL;
    return variable && !variable->is_array && tidier->stores[variable->number] == 1 ? variable
                                                                                    : NULL;
}

/* Such as t + 1, which keep_recent_rows must be able to see. */
static bool is_near_slot(const struct expression *x) {
    const bool is_sum = x->operation == OP_ADD || x->operation == OP_SUBTRACT;
    if (is_sum || x->operation == OP_WRAP)
        return (is_near_slot(x->operands[0]) && x->operands[1]->operation == OP_NUMBER) ||
               (x->operation == OP_ADD && x->operands[0]->operation == OP_NUMBER &&
                is_near_slot(x->operands[1]));
    return x->operation == OP_SLOT;
}

static const struct expression *replace(const struct tidier *tidier, const struct expression *x) {
    if (!x)
        return NULL;
    if (x->variable && tidier->replacements[x->variable->number])
        return tidier->replacements[x->variable->number];
    const struct expression *operands[3];
    for (size_t i = 0; i < 3; i++)
        operands[i] = replace(tidier, x->operands[i]);
    return with_operands(tidier->source, x, operands);
}

/* Subscripts are left alone, since the generator may write one out many times. */
static bool reads_plainly(const struct expression *x, const struct variable *variable) {
    if (!x || x->variable || x->draw)
        return x && x->variable == variable;
    return reads_plainly(x->operands[0], variable) || reads_plainly(x->operands[1], variable) ||
           reads_plainly(x->operands[2], variable);
}

static bool can_merge(const struct tidier *tidier, const struct statement *at) {
    const struct variable *defined = defined_by(tidier, at);
    return defined && at->next && tidier->loads[defined->number] == 1 &&
           reads_plainly(at->next->value, defined) &&
           at->value->size + at->next->value->size <= LONGEST_MERGED;
}

static void merge_temporaries(const struct tidier *tidier, struct block *block) {
    for (struct statement **link = block ? &block->first : NULL; link && *link;) {
        struct statement *at = *link;
        at->value = replace(tidier, at->value);
        at->target = replace(tidier, at->target);
        merge_temporaries(tidier, at->body);
        merge_temporaries(tidier, at->otherwise);
        const struct variable *defined = defined_by(tidier, at);
        if (defined && (is_near_slot(at->value) || can_merge(tidier, at)) && at->next &&
            !defined->is_carried) {
            tidier->replacements[defined->number] = at->value;
            *link = at->next;
        } else {
            link = &at->next;
        }
    }
}

void tidy_code(struct source *source, struct code *code) {
    const size_t count = code->variable_count;
    const struct tidier tidier = {source, source_allocate(source, count, sizeof(uint32_t)),
                                  source_allocate(source, count, sizeof(uint32_t)),
                                  source_allocate(source, count, sizeof(void *))};
    struct block *const roots[] = {code->setup, code->slot};
    for (size_t i = 0; i < 2; i++) {
        open_blocks(roots[i]);
        drop_overwritten(roots[i]);
        count_uses(&tidier, roots[i]);
    }
    for (size_t i = 0; i < 2; i++)
        merge_temporaries(&tidier, roots[i]);
    drop_dead_code(source, code);
}
