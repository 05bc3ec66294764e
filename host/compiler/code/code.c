#include "compiler/code/code.h"

#include "kernels/one_functions.h"
#include "support/buffer.h"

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

double apply_operation(enum operation operation, const double operands[3]) {
    const double a = operands[0];
    const double b = operands[1];
    switch (operation) {
    case OP_NUMBER:
    case OP_LOAD:
    case OP_SLOT:
    case OP_DRAW:
        break;
    case OP_ADD:
        return a + b;
    case OP_SUBTRACT:
        return a - b;
    case OP_MULTIPLY:
        return a * b;
    case OP_DIVIDE:
        return a / b;
    case OP_NEGATE:
        return -a;
    case OP_LESS:
        return a < b;
    case OP_LESS_EQUAL:
        return a <= b;
    case OP_EQUAL:
        return a == b;
    case OP_NOT_EQUAL:
        return a != b;
    case OP_AND:
        return a != 0 && b != 0;
    case OP_OR:
        return a != 0 || b != 0;
    case OP_NOT:
        return a == 0;
    case OP_SELECT:
        return a != 0 ? b : operands[2];
    case OP_LESSER:
        return a < b ? a : b;
    case OP_GREATER:
        return a > b ? a : b;
    case OP_MINIMUM:
        return isnan(a) || a < b ? a : b;
    case OP_MAXIMUM:
        return isnan(a) || a > b ? a : b;
    case OP_ABS:
        return fabs(a);
    case OP_FLOOR:
        return floor(a);
    case OP_CEIL:
        return ceil(a);
    case OP_TRUNC:
        return trunc(a);
    case OP_ROUND:
        return nearbyint(a);
    case OP_SQRT:
        return sqrt(a);
    case OP_CBRT:
        return one_cbrt(a);
    case OP_EXP:
        return one_exp(a);
    case OP_LOG:
        return one_log(a);
    case OP_LOG2:
        return one_log2(a);
    case OP_LOG10:
        return one_log10(a);
    case OP_LOG1P:
        return one_log1p(a);
    case OP_POWER:
        return one_power(a, b);
    case OP_FLOOR_DIVIDE:
        return one_floor_divide(a, b);
    case OP_MODULO:
        return one_modulo(a, b);
    case OP_POISSON:
        return one_poisson(a, b);
    case OP_WHOLE:
        return a + 0.0;
    case OP_MAYBE_WHOLE:
        return a;
    }
    return NAN;
}

double apply_law(enum tape_law law, double u) {
    switch (law) {
    case TAPE_LOG:
        return one_log(u);
    case TAPE_NORMAL:
        return one_normal(u);
    case TAPE_UNIFORM:
        break;
    }
    return u;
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
    case FAULT_KINDS:
        break;
    }
    return "";
}

double block_cost(const struct block *block) {
    double cost = 0;
    for (const struct statement *at = block ? block->first : NULL; at; at = at->next) {
        const double turns = at->kind == STATEMENT_FOR ? at->count : 1;
        cost += (at->value ? at->value->size : 0) +
                turns * (1 + block_cost(inner_block(at)) + block_cost(at->otherwise));
    }
    return cost;
}

static void add_word(struct buffer *out, uint64_t word) {
    BUFFER_ADD(out, word);
}

static void add_expression(struct buffer *out, const struct expression *expression) {
    add_word(out, expression ? 1 + expression->operation : 0);
    if (!expression)
        return;
    if (expression->operation == OP_NUMBER)
        BUFFER_ADD(out, expression->value);
    if (expression->variable)
        add_word(out, expression->variable->number);
    if (expression->draw) {
        const struct draw *draw = expression->draw;
        const uint32_t words[] = {draw->names, draw->number, draw->stream_kind, draw->law,
                                  draw->count};
        BUFFER_ADD(out, words);
    }
    for (size_t i = 0; i < 3; i++)
        add_expression(out, expression->operands[i]);
}

static void add_block(struct buffer *out, const struct block *block, bool with_lines) {
    for (const struct statement *at = block ? block->first : NULL; at; at = at->next) {
        const uint32_t words[] = {1 + at->kind, at->count,
                                  with_lines ? at->fault_code : at->fault_code % FAULT_KINDS,
                                  at->body ? at->body->number : 0};
        BUFFER_ADD(out, words);
        add_expression(out, at->target);
        add_expression(out, at->value);
        add_block(out, inner_block(at), with_lines);
        add_block(out, at->otherwise, with_lines);
    }
    add_word(out, 0);
}

void serialise_code(const struct code *code, bool with_lines, struct buffer *out) {
    for (size_t i = 0; i < code->variable_count; i++) {
        const struct variable *variable = code->variables[i];
        add_word(out, (uint64_t)variable->storage << 32 | variable->input);
        add_word(out, variable->offset);
        for (size_t axis = 0; axis < MOST_ARRAY_RANK; axis++)
            add_word(out, axis < variable->shape.rank ? variable->shape.sizes[axis] : UINT64_MAX);
        if (variable->storage == STORED_CONSTANT)
            buffer_append(out, variable->values, 8 * shape_count(variable->shape));
    }
    for (size_t i = 0; i < code->record_count; i++)
        buffer_format(out, "%s %u\n", code->records[i].name, code->records[i].totals[0]->number);
    add_block(out, code->setup, with_lines);
    add_block(out, code->slot, with_lines);
}
