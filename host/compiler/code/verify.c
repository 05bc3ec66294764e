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
    if (verifier->stage != AFTER_LAYING_OUT)
        return;
    require(verifier, variable->is_used, "each variable that is left has a number");
    if (variable->storage == STORED_LOCALLY && !variable->is_state)
        require(verifier, variable->is_shared || is_within(nest, variable->scope),
                "a local is used only in its scope");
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
    const size_t count = x->variable ? x->variable->is_array : operations[x->operation].operands;
    require(verifier, !x->variable || !x->operands[0] || is_position(x->operands[0]),
            "an array is read at a position");
    for (size_t i = 0; i < 3; i++) {
        require(verifier, (x->operands[i] != NULL) == (i < count),
                "an operation has its operands, and a load of an array its position");
        verify_expression(verifier, x->operands[i], nest);
    }
}

static void verify_block(struct verifier *verifier, struct nest nest);

static void verify_statement(struct verifier *verifier, const struct statement *at,
                             const struct nest *nest) {
    const bool is_store = at->kind == STATEMENT_STORE;
    const bool is_for = at->kind == STATEMENT_FOR;
    const bool has_value = is_store || at->kind == STATEMENT_CHECK || at->kind == STATEMENT_IF;
    const bool has_body = is_for || at->kind == STATEMENT_IF || at->kind == STATEMENT_LOOP ||
                          at->kind == STATEMENT_BLOCK;
    verifier->at = at;
    require(verifier, (at->value != NULL) == has_value || at->kind == STATEMENT_PRINT,
            "stores, checks and branches have a value");
    require(verifier, (at->body != NULL) == has_body, "branches, loops and blocks have a body");
    require(verifier, !at->otherwise || at->kind == STATEMENT_IF, "only a branch has an else");
    require(verifier,
            is_store ? at->target && at->target->variable &&
                           (at->target->variable->storage == STORED_LOCALLY ||
                            at->target->variable->storage == STORED_ON_TAPE)
                     : !at->target,
            "a store is to a local, the state or the tape");
    require(verifier, !is_for || (at->counter && at->counter->storage == STORED_COUNTER),
            "a for loop has a counter");
    require(verifier, at->kind != STATEMENT_EXIT || is_within(nest, at->left),
            "an exit leaves a block that is around it");
    verify_expression(verifier, at->target, nest);
    verify_expression(verifier, at->value, nest);
    verify_block(verifier, (struct nest){nest, at->body, is_for ? at->counter : NULL});
    verify_block(verifier, (struct nest){nest, at->otherwise, NULL});
}

static void verify_block(struct verifier *verifier, struct nest nest) {
    for (const struct statement *at = first_in(nest.block); at; at = at->next)
        verify_statement(verifier, at, &nest);
}

const char *find_broken_rule(const struct code *code, enum verified_stage stage, uint32_t *line) {
    struct verifier verifier = {.stage = stage};
    verify_block(&verifier, (struct nest){.block = code->setup});
    verify_block(&verifier, (struct nest){.block = code->slot});
    verify_block(&verifier, (struct nest){.block = code->ahead});
    for (size_t i = 0; i < code->function_count; i++)
        verify_block(&verifier, (struct nest){.block = code->functions[i]});
    *line = verifier.line;
    return verifier.broken;
}

void verify_code(struct source *source, const struct code *code, enum verified_stage stage,
                 const char *pass) {
    uint32_t line;
    const char *rule = getenv("DRIFTSWEEP_VERIFY") ? find_broken_rule(code, stage, &line) : NULL;
    if (!rule)
        return;
    source->status = FAIL(source->error, "%s:%u: in the compiler, %s broke the rule that %s",
                          source->path, line, pass, rule);
    longjmp(source->escape, 1);
}
