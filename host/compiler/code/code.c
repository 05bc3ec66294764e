#include "compiler/code/code.h"

#include <math.h>
#include <string.h>

size_t shape_count(struct shape shape) {
    size_t count = 1;
    for (size_t i = 0; i < shape.rank; i++)
        count *= shape.sizes[i];
    return count;
}

bool same_shape(struct shape a, struct shape b) {
    bool same = a.rank == b.rank;
    for (size_t i = 0; same && i < a.rank; i++)
        same = a.sizes[i] == b.sizes[i];
    return same;
}

struct range range_of_values(const double *values, size_t count) {
    struct range range = {count ? INFINITY : 0, count ? -INFINITY : 0};
    for (size_t i = 0; i < count; i++) {
        if (values[i] < range.least || (values[i] == range.least && signbit(values[i])))
            range.least = values[i];
        range.most = fmax(range.most, values[i]);
    }
    return range;
}

const char *fault_cause(enum fault fault) {
    switch (fault) {
    case FAULT_INDEX:
        return "an index is out of range";
    case FAULT_ASSERT:
        return "an assert failed";
    case FAULT_DRAW:
        return "a draw has a bad argument";
    case FAULT_NAN:
        return "a NaN is recorded";
    case FAULT_TURNS:
        return "loops took over 10^7 turns in one slot";
    case FAULT_ZERO_DIVISION:
        return "a number is divided by zero";
    case FAULT_DOMAIN:
        return "a function has an argument outside its domain";
    case FAULT_UNSET:
        return "a name is used before it has a value";
    case FAULT_EMPTY:
        return "min or max has no values";
    case FAULT_TOO_LARGE:
        return "a whole number passed 2^53, and would not be exact";
    case FAULT_LENGTH:
        return "a length passed the model's 'max_length'";
    case FAULT_NONE:
        return "None is used as a value";
    case FAULT_MISSING:
        return "a key or an item is missing";
    case FAULT_SHAPE:
        return "two lengths do not match";
    case FAULT_RAISED:
        return "the model raised an exception";
    case FAULT_SHARED:
        return "an object that changes is used in one place after it was put in another";
    case FAULT_KINDS:
        break;
    }
    return "";
}

bool is_position(const struct expression *x) {
    switch (x->operation) {
    case OP_NUMBER:
        return x->value == floor(x->value);
    case OP_LOAD:
        return x->variable->storage == STORED_COUNTER;
    case OP_WITHIN:
        return true;
    case OP_ADD:
    case OP_SUBTRACT:
    case OP_MULTIPLY:
        return is_position(x->operands[0]) && is_position(x->operands[1]);
    default:
        return false;
    }
}

bool loads_variable(const struct expression *x, const struct variable *variable) {
    return x &&
           (x->variable == variable || loads_variable(x->operands[0], variable) ||
            loads_variable(x->operands[1], variable) || loads_variable(x->operands[2], variable));
}

bool same_expression(const struct expression *a, const struct expression *b) {
    if (!a || !b)
        return a == b;
    if (a->operation != b->operation || a->variable != b->variable || a->draw != b->draw ||
        (a->operation == OP_NUMBER && a->value != b->value))
        return false;
    const struct expression *const *ours = a->operands;
    const struct expression *const *theirs = b->operands;
    return (same_expression(ours[0], theirs[0]) && same_expression(ours[1], theirs[1]) &&
            same_expression(ours[2], theirs[2])) ||
           (a->operation == OP_ADD && same_expression(ours[0], theirs[1]) &&
            same_expression(ours[1], theirs[0]));
}

double block_cost(const struct block *block) {
    double cost = 0;
    for (const struct statement *at = first_in(block); at; at = at->next) {
        const double turns = at->kind == STATEMENT_FOR && !at->is_cut_short ? (double)at->count : 1;
        const struct block *inner = at->kind == STATEMENT_CALL ? at->callee : at->body;
        cost += (at->value ? at->value->size : 0) +
                turns * (1 + block_cost(inner) + block_cost(at->otherwise));
    }
    return cost;
}

size_t block_size(const struct block *block) {
    size_t size = 0;
    for (const struct statement *at = first_in(block); at; at = at->next)
        size += 1 + (at->value ? at->value->size : 0) + block_size(at->body) +
                block_size(at->otherwise);
    return size;
}

struct expression *new_operation(struct source *source, enum operation operation,
                                 const struct expression *a, const struct expression *b) {
    struct expression *made = source_allocate(source, 1, sizeof *made);
    *made = (struct expression){.operation = operation,
                                .operands = {a, b},
                                .range = {-INFINITY, INFINITY},
                                .size = 1 + (a ? a->size : 0) + (b ? b->size : 0)};
    return made;
}

struct expression *new_number(struct source *source, double value) {
    struct expression *made = new_operation(source, OP_NUMBER, NULL, NULL);
    made->range = isnan(value) ? made->range : (struct range){value, value};
    made->is_known = true;
    made->value = value;
    return made;
}

struct expression *new_load(struct source *source, struct variable *variable,
                            const struct expression *position) {
    struct expression *made = new_operation(source, OP_LOAD, position, NULL);
    made->variable = variable;
    made->range = variable->range;
    return made;
}

const struct expression *with_operands(struct source *source, const struct expression *x,
                                       const struct expression *const operands[3]) {
    if (memcmp(x->operands, operands, sizeof x->operands) == 0)
        return x;
    struct expression *made = source_allocate(source, 1, sizeof *made);
    *made = *x;
    made->size = 1;
    for (size_t i = 0; i < 3 && operands[i]; i++) {
        made->operands[i] = operands[i];
        made->size += operands[i]->size;
    }
    return made;
}

struct statement *append_statement(struct source *source, struct block *block,
                                   struct statement statement) {
    struct statement *added = source_allocate(source, 1, sizeof *added);
    *added = statement;
    added->next = NULL;
    *(block->first ? &block->last->next : &block->first) = added;
    return block->last = added;
}
