#include "compiler/code/verify.h"

#include <stdlib.h>

/* A block that is being walked, with those around it. */
struct nest {
    const struct nest *outer;
    const struct block *block;
    const struct variable *counter; /* if it is the body of a STATEMENT_FOR */
};

struct verifier {
    enum verified_stage stage;
    const char *broken;
    uint32_t line;
    const struct statement *at;
};

static bool require(struct verifier *verifier, bool holds, const char *rule) {
    if (!holds && !verifier->broken) {
        verifier->broken = rule;
        verifier->line = verifier->at->line;
    }
    return holds;
}

static bool is_within(const struct nest *nest, const struct block *block) {
    return nest && (nest->block == block || is_within(nest->outer, block));
}

static bool is_counting(const struct nest *nest, const struct variable *counter) {
    return nest && (nest->counter == counter || is_counting(nest->outer, counter));
}

static void verify_variable(struct verifier *verifier, const struct variable *variable,
                            const struct nest *nest) {
    require(verifier, variable->storage != STORED_COUNTER || is_counting(nest, variable),
            "a counter is read only inside its loop");
    if (verifier->stage != AFTER_FINISHING)
        return;
    require(verifier, variable->is_used, "each variable that is left has a number");
    if (variable->storage == STORED_LOCALLY && !variable->is_state)
        require(verifier, is_within(nest, variable->scope), "a local is used only in its scope");
}

static void verify_expression(struct verifier *verifier, const struct expression *x,
                              const struct nest *nest) {
    if (!x || !require(verifier, (x->operation == OP_LOAD) == (x->variable != NULL),
                       "loads, and only they, have a variable"))
        return;
    require(verifier, (x->operation == OP_DRAW) == (x->draw != NULL),
            "draws, and only they, have a stream");
    require(verifier,
            verifier->stage == AFTER_LOWERING ||
                (x->operation != OP_WHOLE && x->operation != OP_MAYBE_WHOLE),
            "the marks of whole numbers are taken out");
    if (x->variable)
        verify_variable(verifier, x->variable, nest);
    const size_t count = x->variable ? x->variable->shape.rank : operations[x->operation].operands;
    for (size_t i = 0; i < 3; i++) {
        require(verifier, (x->operands[i] != NULL) == (i < count),
                "an operation has its operands, and a load a subscript for each axis");
        verify_expression(verifier, x->operands[i], nest);
    }
}

static void verify_block(struct verifier *verifier, struct nest nest);

static void verify_statement(struct verifier *verifier, const struct statement *at,
                             const struct nest *nest) {
    const struct variable *target = at->target ? at->target->variable : NULL;
    const bool is_store = at->kind == STATEMENT_STORE;
    const bool is_simple = is_store || at->kind == STATEMENT_CHECK;
    verifier->at = at;
    require(verifier, (at->value != NULL) == (is_simple || at->kind == STATEMENT_IF),
            "stores, checks and branches, and only they, have a value");
    require(verifier, (at->body == NULL) == is_simple, "all but stores and checks have a block");
    require(verifier, !at->otherwise || at->kind == STATEMENT_IF, "only a branch has an else");
    require(verifier, !is_store || (target && target->storage == STORED_LOCALLY),
            "a store is to a local or to the state");
    require(verifier, at->kind != STATEMENT_FOR || (target && target->storage == STORED_COUNTER),
            "a for loop has a counter");
    require(verifier, at->kind != STATEMENT_EXIT || is_within(nest, at->body),
            "an exit leaves a block that is around it");
    verify_expression(verifier, is_store ? at->target : NULL, nest);
    verify_expression(verifier, at->value, nest);
    verify_block(verifier, (struct nest){nest, inner_block(at), is_store ? NULL : target});
    verify_block(verifier, (struct nest){nest, at->otherwise, NULL});
}

static void verify_block(struct verifier *verifier, struct nest nest) {
    for (const struct statement *at = nest.block ? nest.block->first : NULL; at; at = at->next)
        verify_statement(verifier, at, &nest);
}

const char *find_broken_rule(const struct code *code, enum verified_stage stage, uint32_t *line) {
    struct verifier verifier = {.stage = stage};
    verify_block(&verifier, (struct nest){.block = code->setup});
    verify_block(&verifier, (struct nest){.block = code->slot});
    *line = verifier.line;
    return verifier.broken;
}

void verify_code(struct source *source, const struct code *code, enum verified_stage stage) {
    static const char *const passes[] = {[AFTER_LOWERING] = "lowering",
                                         [AFTER_KEEPING_EXACT] = "keep_exact",
                                         [AFTER_FINISHING] = "finish_code"};
    uint32_t line;
    const char *rule = getenv("DRIFTSWEEP_VERIFY") ? find_broken_rule(code, stage, &line) : NULL;
    if (!rule)
        return;
    source->status = FAIL(source->error, "%s:%u: the compiler's %s broke the rule that %s",
                          source->path, line, passes[stage], rule);
    longjmp(source->escape, 1);
}
