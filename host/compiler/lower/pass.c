#include "compiler/lower/pass.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

enum { MOST_STEPS = 1000000, MOST_BYTES = 400 << 20, LONGEST_EXPRESSION = 60, LONGEST_KNOWN = 200 };
static const struct range ANYTHING = {-INFINITY, INFINITY};

void refuse_here(struct pass *pass, const char *format, ...) {
    char cause[700];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    source_refuse(pass->source, pass->at, "%s", cause);
}

const char *pass_text(struct pass *pass, const char *format, ...) {
    char text[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return source_text(pass->source, text, strlen(text));
}

const char *shape_text(struct pass *pass, struct shape shape) {
    const char *text = "(";
    for (size_t i = 0; i < shape.rank; i++)
        text = pass_text(pass, "%s%s%u", text, i ? ", " : "", shape.sizes[i]);
    return pass_text(pass, "%s%s)", text, shape.rank == 1 ? "," : "");
}

void take_step(struct pass *pass) {
    if (++pass->steps > MOST_STEPS ||
        pass->source->arena->bytes - pass->source->bytes_before > MOST_BYTES)
        refuse_here(
            pass,
            "with its helpers written in at each call, this model is past the limit of its size; "
            "use loops in place of repeated calls, and give large tables as parameters");
}

struct variable *new_variable(struct pass *pass, struct shape shape) {
    take_step(pass);
    struct variable *variable = ALLOCATE(pass, struct variable, 1);
    *variable = (struct variable){.shape = shape,
                                  .range = ANYTHING,
                                  .serial = pass->variable_count++,
                                  .facts = ALLOCATE(pass, struct facts, 1)};
    variable->facts->varies_by_slot = pass->in_slot;
    return variable;
}

struct variable *new_scalar(struct pass *pass, const struct expression *first_value) {
    struct variable *scalar = new_variable(pass, (struct shape){0});
    emit_set(pass, scalar, first_value);
    return scalar;
}

void note_change(struct pass *pass, const struct variable *variable) {
    if (variable->serial < pass->oldest_changed)
        pass->oldest_changed = variable->serial;
}

struct expression *new_leaf(struct pass *pass, enum operation operation, struct range range) {
    take_step(pass);
    struct expression *leaf = ALLOCATE(pass, struct expression, 1);
    *leaf = (struct expression){
        .operation = operation, .range = range, .size = 1, .line = pass->at.line};
    return leaf;
}

const struct expression *literal(struct pass *pass, double value) {
    struct expression *number =
        new_leaf(pass, OP_NUMBER, isnan(value) ? ANYTHING : (struct range){value, value});
    number->is_known = true;
    number->value = value;
    return number;
}

bool is_literal(const struct expression *expression, double value) {
    return expression->operation == OP_NUMBER && expression->value == value;
}

static struct range range_of(enum operation operation, struct range a, struct range b,
                             struct range c) {
    if (gives_truth(operation))
        return (struct range){0, 1};
    if (operation == OP_ADD)
        return (struct range){a.least + b.least, a.most + b.most};
    if (operation == OP_SUBTRACT)
        return (struct range){a.least - b.most, a.most - b.least};
    if (operation == OP_MULTIPLY && a.least >= 0 && b.least >= 0)
        return (struct range){a.least * b.least, a.most * b.most};
    if (operation == OP_SELECT)
        return (struct range){fmin(b.least, c.least), fmax(b.most, c.most)};
    if (operation == OP_LESSER || operation == OP_MINIMUM)
        return (struct range){fmin(a.least, b.least), fmin(a.most, b.most)};
    if (operation == OP_GREATER || operation == OP_MAXIMUM)
        return (struct range){fmax(a.least, b.least), fmax(a.most, b.most)};
    return ANYTHING;
}

/* Of two operands. NULL where nothing simpler will do. */
static const struct expression *simplify(struct pass *pass, enum operation operation,
                                         const struct expression *const *x) {
    if ((operation == OP_MULTIPLY || operation == OP_DIVIDE) && is_literal(x[1], 1))
        return x[0];
    if (operation == OP_MULTIPLY && is_literal(x[0], 1))
        return x[1];
    if (operation == OP_AND && is_literal(x[0], 1) && gives_truth(x[1]->operation))
        return x[1];
    int exponent = 0;
    if (operation == OP_DIVIDE && x[1]->operation == OP_NUMBER &&
        frexp(x[1]->value, &exponent) == 0.5 && exponent > -100 && exponent < 100)
        return operate2(pass, OP_MULTIPLY, x[0], literal(pass, 1 / x[1]->value));
    if ((operation == OP_MINIMUM || operation == OP_MAXIMUM) && x[0]->operation == OP_NUMBER &&
        !isnan(x[0]->value))
        return operate2(pass, operation == OP_MINIMUM ? OP_LESSER : OP_GREATER, x[0], x[1]);
    /* These pass on a NaN in their second place for nothing. For 0, see code/exact.c. */
    if ((operation == OP_MINIMUM || operation == OP_MAXIMUM) && x[1]->operation == OP_NUMBER &&
        !isnan(x[1]->value) && x[1]->value != 0)
        return operate2(pass, operation == OP_MINIMUM ? OP_LESSER : OP_GREATER, x[1], x[0]);
    return NULL;
}

static bool is_small(struct range range) {
    return range.least > -EXACT_LIMIT && range.most < EXACT_LIMIT;
}

/* A mark costs nothing, and is left out where it could change nothing. */
static const struct expression *mark(struct pass *pass, enum operation operation,
                                     const struct expression *x) {
    if (x->operation == OP_NUMBER &&
        (operation == OP_MAYBE_WHOLE ? x->value != 0 : is_small(x->range)))
        return literal(pass, x->value + 0.0);
    const bool is_sum = x->operation == OP_ADD || x->operation == OP_SUBTRACT;
    /* Only a product of factors that are not negative has a range. */
    const bool has_signed_zero = !is_sum && x->operation != OP_MULTIPLY && x->range.least <= 0;
    if (operation == OP_WHOLE ? is_small(x->range) && !has_signed_zero
                              : is_sum || x->range.least > 0 || x->range.most < 0)
        return x;
    struct expression *marked = new_leaf(pass, operation, x->range);
    marked->operands[0] = x;
    marked->size = x->size;
    marked->is_known = x->is_known && (operation == OP_MAYBE_WHOLE || fabs(x->value) < EXACT_LIMIT);
    marked->value = apply_operation(operation, (double[3]){x->value});
    marked->inputs = x->inputs;
    return marked;
}

const struct expression *operate(struct pass *pass, enum operation operation,
                                 const struct expression *a, const struct expression *b,
                                 const struct expression *c) {
    if (operation == OP_WHOLE || operation == OP_MAYBE_WHOLE)
        return mark(pass, operation, a);
    const struct expression *operands[3] = {a, b, c};
    const struct range range =
        range_of(operation, a->range, b ? b->range : ANYTHING, c ? c->range : ANYTHING);
    if (operation == OP_SELECT && a->operation == OP_NUMBER)
        return a->value != 0 ? b : c;
    const struct expression *simpler = b ? simplify(pass, operation, operands) : NULL;
    if (simpler)
        return simpler;
    struct expression *result = new_leaf(pass, operation, range);
    if (!(result->range.least <= result->range.most))
        result->range = ANYTHING;
    double values[3] = {0};
    result->is_known = true;
    for (size_t i = 0; i < 3 && operands[i]; i++) {
        const bool is_long =
            operands[i]->size > (operands[i]->is_known ? LONGEST_KNOWN : LONGEST_EXPRESSION);
        result->operands[i] =
            is_long ? load_scalar(pass, new_scalar(pass, operands[i])) : operands[i];
        result->size += result->operands[i]->size;
        result->is_known &= result->operands[i]->is_known;
        result->inputs |= operands[i]->inputs;
        values[i] = operands[i]->value;
    }
    if (result->is_known)
        result->value = apply_operation(operation, values);
    return result->is_known && !result->inputs ? literal(pass, result->value) : result;
}

const struct expression *operate1(struct pass *pass, enum operation operation,
                                  const struct expression *a) {
    return operate(pass, operation, a, NULL, NULL);
}

const struct expression *operate2(struct pass *pass, enum operation operation,
                                  const struct expression *a, const struct expression *b) {
    return operate(pass, operation, a, b, NULL);
}

const struct expression *choose(struct pass *pass, const struct expression *condition,
                                const struct expression *yes, const struct expression *no) {
    return operate(pass, OP_SELECT, condition, yes, no);
}

const struct expression *load(struct pass *pass, struct variable *variable,
                              const struct expression *const *subscripts) {
    struct expression *loaded = new_leaf(pass, OP_LOAD, variable->range);
    loaded->variable = variable;
    loaded->is_known = variable->values != NULL;
    loaded->inputs =
        variable->storage == STORED_INPUT && variable->values ? UINT64_C(1) << variable->input : 0;
    size_t position = 0;
    for (size_t i = 0; i < variable->shape.rank; i++) {
        const struct expression *subscript = loaded->operands[i] = subscripts[i];
        /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): callers give one for each axis */
        loaded->size += subscript->size;
        loaded->inputs |= subscript->inputs;
        loaded->is_known &= subscript->is_known && subscript->value >= 0 &&
                            subscript->value < variable->shape.sizes[i];
        position =
            loaded->is_known ? position * variable->shape.sizes[i] + (size_t)subscript->value : 0;
    }
    if (loaded->is_known && variable->values)
        loaded->value = variable->values[position];
    return loaded->is_known && !loaded->inputs ? literal(pass, loaded->value) : loaded;
}

const struct expression *load_at(struct pass *pass, struct variable *variable,
                                 const struct expression *first, const struct expression *second) {
    return load(pass, variable, (const struct expression *[3]){first, second});
}

const struct expression *load_scalar(struct pass *pass, struct variable *variable) {
    struct expression *loaded = new_leaf(pass, OP_LOAD, variable->range);
    loaded->variable = variable;
    return loaded;
}

static bool is_counter_arithmetic(const struct expression *x) {
    if (x->operation == OP_ADD || x->operation == OP_SUBTRACT || x->operation == OP_MULTIPLY)
        return x->size < 10 && is_counter_arithmetic(x->operands[0]) &&
               is_counter_arithmetic(x->operands[1]);
    return x->operation == OP_NUMBER || (x->variable && x->variable->storage == STORED_COUNTER);
}

const struct expression *hold(struct pass *pass, const struct expression *expression) {
    if (expression->is_known || expression->operation == OP_SLOT ||
        is_counter_arithmetic(expression) ||
        (expression->operation == OP_LOAD && !expression->variable->shape.rank))
        return expression;
    struct variable *held = new_scalar(pass, expression);
    held->facts->held = expression;
    held->range = expression->range;
    return load_scalar(pass, held);
}

double fixed_value(struct pass *pass, const struct expression *expression, const char *what) {
    if (!expression->is_known)
        refuse_here(pass,
                    "%s must be fixed before the run, from constants and parameters other than V; "
                    "use the largest that it can be, and a mask or a count",
                    what);
    pass->pins |= expression->inputs;
    return expression->value;
}

bool is_same_in_every_slot(const struct expression *expression) {
    if (!expression)
        return true;
    if (expression->operation == OP_SLOT || expression->operation == OP_DRAW ||
        (expression->variable && expression->variable->facts->varies_by_slot))
        return false;
    return is_same_in_every_slot(expression->operands[0]) &&
           is_same_in_every_slot(expression->operands[1]) &&
           is_same_in_every_slot(expression->operands[2]);
}

struct block *new_block(struct pass *pass) {
    return ALLOCATE(pass, struct block, 1);
}

struct statement *emit(struct pass *pass, struct statement statement) {
    take_step(pass);
    struct statement *added = ALLOCATE(pass, struct statement, 1);
    *added = statement;
    added->line = pass->at.line;
    struct block *block = pass->block;
    *(block->last ? &block->last->next : &block->first) = added;
    return block->last = added;
}

void emit_store(struct pass *pass, const struct expression *target,
                const struct expression *value) {
    emit(pass, (struct statement){.kind = STATEMENT_STORE, .target = target, .value = value});
}

void emit_set(struct pass *pass, struct variable *scalar, const struct expression *value) {
    emit_store(pass, load_scalar(pass, scalar), value);
}

void emit_check(struct pass *pass, const struct expression *condition, enum fault fault) {
    if (!(condition->range.least > 0))
        emit(pass, (struct statement){.kind = STATEMENT_CHECK,
                                      .value = condition,
                                      .fault_code = pass->at.line * FAULT_KINDS + fault});
}

struct block *enter_block(struct pass *pass, struct block *block) {
    struct block *outer = pass->block;
    pass->block = block;
    return outer;
}

struct block *enter_if(struct pass *pass, const struct expression *condition) {
    return enter_block(pass, emit(pass, (struct statement){.kind = STATEMENT_IF,
                                                           .value = condition,
                                                           .body = new_block(pass)})
                                 ->body);
}

const struct expression *new_counter(struct pass *pass, uint32_t count) {
    struct variable *counter = new_variable(pass, (struct shape){0});
    counter->storage = STORED_COUNTER;
    counter->range = (struct range){0, count ? count - 1 : 0};
    return load_scalar(pass, counter);
}

struct block *enter_for(struct pass *pass, uint32_t count, const struct expression **counter) {
    if (count == 1) {
        *counter = literal(pass, 0);
        return pass->block;
    }
    *counter = new_counter(pass, count);
    const struct statement loop = {
        .kind = STATEMENT_FOR, .target = *counter, .count = count, .body = new_block(pass)};
    return enter_block(pass, emit(pass, loop)->body);
}

struct block *enter_nest(struct pass *pass, struct shape shape,
                         const struct expression **counters) {
    struct block *outer = pass->block;
    for (size_t i = 0; i < shape.rank; i++)
        enter_for(pass, shape.sizes[i], &counters[i]);
    return outer;
}

struct hoist start_hoist(struct pass *pass, bool is_invariant) {
    const struct hoist hoist = {pass->block, pass->in_slot};
    if (is_invariant && pass->in_slot) {
        pass->block = pass->before_slots;
        pass->in_slot = false;
    }
    return hoist;
}

void end_hoist(struct pass *pass, struct hoist hoist) {
    pass->block = hoist.block;
    pass->in_slot = hoist.in_slot;
}
