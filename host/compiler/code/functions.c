#include <math.h>
#include <string.h>

#include "compiler/code/passes.h"

enum { LARGEST_COPIED = 1024, SMALLEST_SAVING = 600 };

/* What one call has in place of the first call's variables and blocks. */
struct call {
    struct statement *statement;
    struct variable **variables; /* [number] */
    struct variable **originals; /* the other way round */
    const struct block **blocks;
};

struct sharer {
    struct source *source;
    struct code *code;
    size_t candidate_count;
    struct statement **candidates;
};

static bool match_variables(const struct call *call, struct variable *a, struct variable *b) {
    if (!a || !b)
        return a == b;
    if (call->variables[a->number] || call->originals[b->number])
        return call->variables[a->number] == b;
    call->variables[a->number] = b;
    call->originals[b->number] = a;
    const bool is_counter = a->storage == STORED_COUNTER;
    return a == b || (a->is_array == b->is_array && a->size == b->size &&
                      is_counter == (b->storage == STORED_COUNTER) &&
                      (!is_counter || a->range.most == b->range.most));
}

static bool match_expressions(const struct call *call, const struct expression *a,
                              const struct expression *b) {
    if (!a || !b)
        return a == b;
    bool matches = a->operation == b->operation && a->draw == b->draw &&
                   match_variables(call, a->variable, b->variable) &&
                   (a->operation != OP_NUMBER ||
                    (a->value == b->value && !signbit(a->value) == !signbit(b->value)));
    for (size_t i = 0; matches && i < 3; i++)
        matches = match_expressions(call, a->operands[i], b->operands[i]);
    return matches;
}

static bool match_blocks(const struct call *call, const struct block *a, const struct block *b);

static bool match_statements(const struct call *call, const struct statement *a,
                             const struct statement *b) {
    if (a->kind != b->kind || a->kind == STATEMENT_PRINT ||
        (a->kind == STATEMENT_CHECK && a->fault_code != b->fault_code) ||
        (a->kind == STATEMENT_EXIT && call->blocks[a->left->number] != b->left) ||
        (a->kind == STATEMENT_FOR &&
         (a->count != b->count || !match_variables(call, a->counter, b->counter))))
        return false;
    return match_expressions(call, a->target, b->target) &&
           match_expressions(call, a->value, b->value) && match_blocks(call, a->body, b->body) &&
           match_blocks(call, a->otherwise, b->otherwise);
}

static bool match_blocks(const struct call *call, const struct block *a, const struct block *b) {
    if (a)
        call->blocks[a->number] = b;
    const struct statement *x = first_in(a);
    const struct statement *y = first_in(b);
    for (; x && y; x = x->next, y = y->next)
        if (!match_statements(call, x, y))
            return false;
    return x == y;
}

/* The loops of a block have their counters inside it too. */
static bool is_counted_in(const struct block *block, const struct variable *counter) {
    for (const struct statement *at = first_in(block); at; at = at->next)
        if ((at->kind == STATEMENT_FOR && at->counter == counter) ||
            is_counted_in(at->body, counter) || is_counted_in(at->otherwise, counter))
            return true;
    return false;
}

static bool is_local(const struct variable *variable, const struct block *block) {
    return variable->storage == STORED_COUNTER ? is_counted_in(block, variable)
                                               : is_inside(variable->scope, block);
}

static bool is_stored_in(const struct block *block, const struct variable *variable) {
    for (const struct statement *at = first_in(block); at; at = at->next)
        if ((at->target && at->target->variable == variable) || is_stored_in(at->body, variable) ||
            is_stored_in(at->otherwise, variable))
            return true;
    return false;
}

/* Says whether `other` is the first call over again, and could be given its own arguments. */
static bool match_call(const struct sharer *sharer, const struct statement *first,
                       const struct call *other) {
    const struct code *code = sharer->code;
    memset(other->variables, 0, code->variable_count * sizeof(void *));
    memset(other->originals, 0, code->variable_count * sizeof(void *));
    memset(other->blocks, 0, code->block_count * sizeof(void *));
    if (!match_blocks(other, first->body, other->statement->body))
        return false;
    for (size_t i = 0; i < code->variable_count; i++) {
        const struct variable *own = code->variables[i];
        const struct variable *theirs = other->variables[i];
        if (!theirs)
            continue;
        const bool is_temporary = is_local(own, first->body);
        if (is_temporary != is_local(theirs, other->statement->body) ||
            (!is_temporary && own != theirs && own->size > LARGEST_COPIED))
            return false;
    }
    return true;
}

static struct variable *variable_like(const struct sharer *sharer, const struct variable *like) {
    struct variable *made = source_allocate(sharer->source, 1, sizeof *made);
    *made = (struct variable){.is_array = like->is_array,
                              .size = like->size,
                              .range = {-INFINITY, INFINITY},
                              .serial = (uint32_t)sharer->code->serial_count++};
    return made;
}

static void append_copy(const struct sharer *sharer, struct block *block, struct variable *to,
                        struct variable *from) {
    struct source *source = sharer->source;
    const struct expression *position = new_number(source, 0);
    if (to->size != 1) {
        struct variable *counter = variable_like(sharer, &(struct variable){.size = 1});
        counter->storage = STORED_COUNTER;
        counter->range = (struct range){0, fmax((double)to->size - 1, 0)};
        position = new_load(source, counter, NULL);
        const struct statement loop = {.kind = STATEMENT_FOR,
                                       .counter = counter,
                                       .count = to->size,
                                       .body = source_allocate(source, 1, sizeof *block)};
        block = append_statement(source, block, loop)->body;
    }
    append_statement(
        source, block,
        (struct statement){.kind = STATEMENT_STORE,
                           .target = new_load(source, to, to->is_array ? position : NULL),
                           .value = new_load(source, from, from->is_array ? position : NULL)});
}

static const struct expression *renamed_in(const struct sharer *sharer, const struct expression *x,
                                           struct variable *const *renamed) {
    if (!x)
        return NULL;
    const struct expression *operands[3];
    for (size_t i = 0; i < 3; i++)
        operands[i] = renamed_in(sharer, x->operands[i], renamed);
    struct variable *own = x->variable ? renamed[x->variable->number] : NULL;
    if (!own)
        return with_operands(sharer->source, x, operands);
    struct expression *load = new_load(sharer->source, own, operands[0]);
    if (x->variable->storage != STORED_COUNTER)
        return load;
    /* It may stand in a position. */
    struct expression *kept = new_operation(sharer->source, OP_WITHIN, load,
                                            new_number(sharer->source, x->range.most + 1));
    kept->range = x->range;
    return kept;
}

static void rename_block(const struct sharer *sharer, const struct block *block,
                         struct variable *const *renamed) {
    for (struct statement *at = first_in(block); at; at = at->next) {
        at->target = renamed_in(sharer, at->target, renamed);
        at->value = renamed_in(sharer, at->value, renamed);
        rename_block(sharer, at->body, renamed);
        rename_block(sharer, at->otherwise, renamed);
    }
}

/* A large array that every call has in common stays where it is. The rest are copied. */
static bool is_passed(const struct variable *variable, const struct call *calls, size_t count) {
    if (!calls[0].variables[variable->number] || is_local(variable, calls[0].statement->body))
        return false;
    bool differs = false;
    for (size_t i = 1; i < count; i++)
        differs |= calls[i].variables[variable->number] != variable;
    return differs || (is_own(variable) && variable->size <= LARGEST_UNROLLED_ARRAY);
}

static void make_function(const struct sharer *sharer, const struct call *calls, size_t count) {
    struct source *source = sharer->source;
    struct code *code = sharer->code;
    struct block *body = calls[0].statement->body;
    struct block *function = source_allocate(source, 1, sizeof *function);
    struct block *sites = source_allocate(source, count, sizeof *sites);
    struct variable **renamed = source_allocate(source, code->variable_count, sizeof *renamed);
    struct variable **parameters = source_allocate(source, code->variable_count, sizeof *renamed);
    for (size_t k = 0; k < code->variable_count; k++) {
        if (!is_passed(code->variables[k], calls, count))
            continue;
        renamed[k] = variable_like(sharer, code->variables[k]);
        parameters[k] = variable_like(sharer, code->variables[k]);
        parameters[k]->is_array = parameters[k]->is_parameter = true;
        append_copy(sharer, function, renamed[k], parameters[k]);
        for (size_t i = 0; i < count; i++)
            append_copy(sharer, &sites[i], parameters[k], calls[i].variables[k]);
    }
    append_statement(source, function, (struct statement){.kind = STATEMENT_BLOCK, .body = body});
    for (size_t i = 0; i < count; i++)
        append_statement(source, &sites[i],
                         (struct statement){.kind = STATEMENT_CALL, .callee = function});
    for (size_t k = 0; k < code->variable_count; k++) {
        if (!parameters[k] || !is_stored_in(body, code->variables[k]))
            continue;
        append_copy(sharer, function, parameters[k], renamed[k]);
        for (size_t i = 0; i < count; i++)
            append_copy(sharer, &sites[i], calls[i].variables[k], parameters[k]);
    }
    rename_block(sharer, body, renamed);
    forget_classes(function);
    body->helper = NULL;
    for (size_t i = 0; i < count; i++)
        calls[i].statement->body = &sites[i];
    code->functions =
        source_grow(source, code->functions, code->function_count, sizeof *code->functions);
    code->functions[code->function_count++] = function;
}

static void list_candidates(struct sharer *sharer, const struct block *block) {
    for (struct statement *at = first_in(block); at; at = at->next) {
        if (at->kind == STATEMENT_BLOCK && at->body->helper) {
            sharer->candidates = source_grow(sharer->source, sharer->candidates,
                                             sharer->candidate_count, sizeof *sharer->candidates);
            sharer->candidates[sharer->candidate_count++] = at;
        }
        list_candidates(sharer, at->body);
        list_candidates(sharer, at->otherwise);
    }
}

static struct call new_call(const struct sharer *sharer) {
    const struct code *code = sharer->code;
    return (struct call){NULL,
                         source_allocate(sharer->source, code->variable_count, sizeof(void *)),
                         source_allocate(sharer->source, code->variable_count, sizeof(void *)),
                         source_allocate(sharer->source, code->block_count, sizeof(void *))};
}

/* Says whether it made a function of this candidate and those like it. */
static bool share(const struct sharer *sharer, size_t first, struct call *calls) {
    const struct statement *model = sharer->candidates[first];
    size_t count = 0;
    for (size_t i = first; i < sharer->candidate_count; i++) {
        if (sharer->candidates[i]->body->helper != model->body->helper)
            continue;
        if (!calls[count].statement)
            calls[count] = new_call(sharer);
        calls[count].statement = sharer->candidates[i];
        count += match_call(sharer, model, &calls[count]);
        if (!count)
            return false;
    }
    if ((count - 1) * block_size(model->body) < SMALLEST_SAVING)
        return false;
    make_function(sharer, calls, count);
    return true;
}

/* The largest first, so that what they call is then counted once. */
static bool share_largest(struct sharer *sharer) {
    struct call *calls = source_allocate(sharer->source, sharer->candidate_count, sizeof *calls);
    for (;;) {
        size_t largest = 0;
        size_t most = 0;
        for (size_t i = 0; i < sharer->candidate_count; i++) {
            const struct block *body = sharer->candidates[i]->body;
            const size_t size = body->helper ? block_size(body) : 0;
            largest = size > most ? i : largest;
            most = size > most ? size : most;
        }
        if (!most)
            return false;
        if (share(sharer, largest, calls))
            return true;
        sharer->candidates[largest]->body->helper = NULL;
    }
}

void share_functions(struct source *source, struct code *code) {
    for (;;) {
        struct sharer sharer = {.source = source, .code = code};
        list_candidates(&sharer, code->slot);
        for (size_t i = 0; i < code->function_count; i++)
            list_candidates(&sharer, code->functions[i]);
        if (!share_largest(&sharer))
            return;
        drop_dead_code(source, code);
        lay_out_code(code);
    }
}
