#include "compiler/lower/emit.h"

#include <math.h>

enum { LONGEST_EXPRESSION = 60, LONGEST_KNOWN = 200 };
static const struct range ANYTHING = {-INFINITY, INFINITY};

struct variable *new_array(struct pass *pass, double size) {
    struct variable *variable = ALLOCATE(pass, struct variable, 1);
    *variable = (struct variable){.is_array = true,
                                  .size = (size_t)fmin(size, 0x1p50),
                                  .range = ANYTHING,
                                  .serial = (uint32_t)pass->code->serial_count++,
                                  .at = pass->here.at,
                                  .facts = ALLOCATE(pass, struct facts, 1)};
    variable->facts->birth = tick(pass);
    variable->facts->varies_by_slot = pass->here.in_slot;
    return variable;
}

struct variable *new_scalar(struct pass *pass) {
    struct variable *scalar = new_array(pass, 1);
    scalar->is_array = false;
    return scalar;
}

struct variable *new_temporary(struct pass *pass, const struct expression *value) {
    struct variable *scalar = new_scalar(pass);
    emit_set(pass, scalar, value);
    return scalar;
}

struct variable *new_constant(struct pass *pass, size_t size, const double *values) {
    struct variable *constant = new_array(pass, (double)size);
    constant->storage = STORED_CONSTANT;
    constant->values = values;
    constant->facts->varies_by_slot = false;
    const struct range range = range_of_values(values, size);
    if (range.least <= range.most)
        constant->range = range;
    constant->number_class = class_of_numbers(values, size);
    return constant;
}

struct expression *new_leaf(struct pass *pass, enum operation operation, struct range range) {
    take_step(pass);
    struct expression *leaf = ALLOCATE(pass, struct expression, 1);
    *leaf = (struct expression){
        .operation = operation, .range = range, .size = 1, .line = pass->here.at.line};
    return leaf;
}

const struct expression *literal(struct pass *pass, double value) {
    struct expression *number =
        new_leaf(pass, OP_NUMBER, isnan(value) ? ANYTHING : (struct range){value, value});
    number->is_known = true;
    number->value = value;
    return number;
}

bool are_equal(const struct expression *a, const struct expression *b) {
    if (!a || !b || a == b)
        return a == b;
    if (is_fixed(a))
        return is_fixed(b) && a->value == b->value && !signbit(a->value) == !signbit(b->value);
    /* What an array holds may have changed between two loads. */
    if (a->variable && a->variable->is_array && is_own(a->variable))
        return false;
    return a->operation == b->operation && a->variable == b->variable && a->draw == b->draw &&
           are_equal(a->operands[0], b->operands[0]) && are_equal(a->operands[1], b->operands[1]) &&
           are_equal(a->operands[2], b->operands[2]);
}

const struct expression *with_range(struct pass *pass, const struct expression *x,
                                    struct range range) {
    if (is_fixed(x))
        return x;
    struct expression *known = new_leaf(pass, x->operation, range);
    *known = *x;
    known->range = range;
    return known;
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
    if (operation == OP_WITHIN)
        return (struct range){0, fmax(b.most - 1, 0)};
    if (operation == OP_WRAP && a.least >= -b.least)
        return (struct range){0, fmax(a.most, b.most - 1)};
    if (operation == OP_FLOOR || operation == OP_CEIL)
        return (struct range){floor(a.least), ceil(a.most)};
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
    if ((operation == OP_AND && is_literal(x[0], 0)) ||
        (operation == OP_WRAP && x[0]->range.least >= 0))
        return x[0];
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

static const struct expression *folded(struct pass *pass, struct expression *x) {
    if (!x->is_known || x->inputs)
        return x;
    *x = (struct expression){.operation = OP_NUMBER,
                             .range =
                                 isnan(x->value) ? ANYTHING : (struct range){x->value, x->value},
                             .size = 1,
                             .line = pass->here.at.line,
                             .is_known = true,
                             .is_deduced = x->is_deduced,
                             .value = x->value};
    return x;
}

static bool is_small(struct range range) {
    return range.least > -EXACT_LIMIT && range.most < EXACT_LIMIT;
}

/* A mark costs nothing, and is left out where it could change nothing. */
static const struct expression *mark(struct pass *pass, enum operation operation,
                                     const struct expression *x) {
    if (x->operation == OP_NUMBER &&
        (operation == OP_MAYBE_WHOLE ? x->value != 0 : is_small(x->range)))
        return x->value == 0 ? literal(pass, 0) : x;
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
    marked->is_deduced = x->is_deduced;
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
            is_long ? with_range(pass, load(pass, new_temporary(pass, operands[i]), NULL),
                                 operands[i]->range)
                    : operands[i];
        result->size += result->operands[i]->size;
        result->is_known &= result->operands[i]->is_known;
        result->inputs |= operands[i]->inputs;
        result->is_deduced |= operands[i]->is_deduced;
        values[i] = operands[i]->value;
    }
    if (result->is_known)
        result->value = apply_operation(operation, values);
    return folded(pass, result);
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
    if (yes->operation == OP_NUMBER && no->operation == OP_NUMBER && yes->value == no->value &&
        !signbit(yes->value) == !signbit(no->value) && is_fixed(yes) && is_fixed(no))
        return yes->is_deduced ? yes : no;
    return operate(pass, OP_SELECT, condition, yes, no);
}

const struct expression *plus(struct pass *pass, const struct expression *a,
                              const struct expression *b) {
    return is_literal(a, 0) ? b : is_literal(b, 0) ? a : operate2(pass, OP_ADD, a, b);
}

const struct expression *plus_number(struct pass *pass, const struct expression *a, double b) {
    return plus(pass, a, literal(pass, b));
}

const struct expression *times_number(struct pass *pass, const struct expression *a, double b) {
    return b == 0 ? literal(pass, 0) : operate2(pass, OP_MULTIPLY, a, literal(pass, b));
}

static const struct expression *within(struct pass *pass, const struct expression *subscript,
                                       double extent) {
    const bool fits = subscript->range.least >= 0 && subscript->range.most < extent;
    if (fits && is_position(subscript))
        return subscript;
    if (extent <= 1)
        return literal(pass, 0);
    return operate2(pass, OP_WITHIN, subscript, literal(pass, extent));
}

const struct expression *add_subscript(struct pass *pass, const struct expression *position,
                                       const struct expression *subscript, double stride,
                                       double extent) {
    const struct expression *term =
        times_number(pass, within(pass, subscript, extent), fabs(stride));
    return stride < 0 ? operate2(pass, OP_SUBTRACT, position, term) : plus(pass, position, term);
}

const struct expression *load(struct pass *pass, struct variable *variable,
                              const struct expression *position) {
    struct expression *loaded = new_leaf(pass, OP_LOAD, variable->range);
    loaded->variable = variable;
    loaded->is_known = variable->values && variable->size;
    loaded->inputs =
        variable->storage == STORED_INPUT && variable->values ? UINT64_C(1) << variable->input : 0;
    if (variable->is_array && position) {
        position = loaded->operands[0] = within(pass, position, (double)variable->size);
        loaded->size += position->size;
        loaded->inputs |= position->inputs;
        loaded->is_known &= position->is_known;
        loaded->is_deduced = position->is_deduced;
    }
    if (!loaded->is_known || !variable->values)
        return loaded;
    loaded->value = variable->values[variable->is_array && position ? (size_t)position->value : 0];
    return folded(pass, loaded);
}

static bool is_counter_arithmetic(const struct expression *x) {
    if (x->operation == OP_ADD || x->operation == OP_SUBTRACT || x->operation == OP_MULTIPLY)
        return x->size < 10 && is_counter_arithmetic(x->operands[0]) &&
               is_counter_arithmetic(x->operands[1]);
    return x->operation == OP_NUMBER || (x->variable && x->variable->storage == STORED_COUNTER);
}

const struct expression *evaluated(struct pass *pass, const struct expression *x) {
    if (x->is_known || x->operation == OP_SLOT || is_counter_arithmetic(x) ||
        (x->variable && !x->variable->is_array))
        return x;
    struct variable *temporary = new_temporary(pass, x);
    temporary->facts->equal = x;
    temporary->range = x->range;
    return load(pass, temporary, NULL);
}

const struct expression *pinned(struct pass *pass, const struct expression *x) {
    if (!x->is_known || is_fixed(x))
        return x;
    pass->pins |= x->inputs;
    return literal(pass, x->value);
}

double fixed_value(struct pass *pass, const struct expression *x, const char *what) {
    if (x->is_known)
        return pinned(pass, x)->value;
    learn(pass, LESSON_UNROLLS, 0, 1);
    refuse_here(pass,
                "%s must be fixed before the run, from constants and parameters other than V; "
                "use the largest that it can be, and a mask or a count",
                what);
}

struct block *new_block(struct pass *pass) {
    return ALLOCATE(pass, struct block, 1);
}

struct statement *emit(struct pass *pass, struct statement statement) {
    take_step(pass);
    statement.line = pass->here.at.line;
    return append_statement(pass->source, pass->here.block, statement);
}

struct block *reserve_block(struct pass *pass) {
    return emit(pass, (struct statement){.kind = STATEMENT_BLOCK, .body = new_block(pass)})->body;
}

void emit_store(struct pass *pass, const struct expression *target,
                const struct expression *value) {
    emit(pass, (struct statement){.kind = STATEMENT_STORE, .target = target, .value = value});
}

void emit_set(struct pass *pass, struct variable *scalar, const struct expression *value) {
    emit_store(pass, load(pass, scalar, NULL), value);
}

void emit_check(struct pass *pass, const struct expression *condition, enum fault fault) {
    if (!(condition->range.least > 0))
        emit(pass, (struct statement){.kind = STATEMENT_CHECK,
                                      .value = condition,
                                      .serves = pass->here.serves,
                                      .fault_code = pass->here.at.line * FAULT_KINDS + fault});
}

void stop_here(struct pass *pass, enum fault fault) {
    emit_check(pass, literal(pass, 0), fault);
    unwind(pass, DEAD_END);
}

static struct nesting nesting_here(const struct pass *pass) {
    return (struct nesting){pass->here.block, pass->here.branch, pass->here.in_slot};
}

struct nesting enter_block(struct pass *pass, struct block *block) {
    const struct nesting outer = nesting_here(pass);
    pass->here.block = block;
    pass->here.branch = tick(pass);
    return outer;
}

struct nesting enter_if(struct pass *pass, const struct expression *condition) {
    const struct statement branch = {
        .kind = STATEMENT_IF, .value = condition, .body = new_block(pass)};
    return enter_block(pass, emit(pass, branch)->body);
}

const struct expression *new_counter(struct pass *pass, double count,
                                     const struct expression *length) {
    struct variable *counter = new_scalar(pass);
    counter->storage = STORED_COUNTER;
    counter->range = (struct range){0, fmax(count - 1, 0)};
    counter->facts->below = length;
    return load(pass, counter, NULL);
}

/* for i in range(n)  becomes  block: for i in range(count): if n <= i: leave */
struct block *emit_for(struct pass *pass, const struct expression *counter, double count) {
    const struct expression *length = counter->variable->facts->below;
    const struct nesting outer = nesting_here(pass);
    struct block *whole = pass->here.block = length ? reserve_block(pass) : outer.block;
    struct block *body = new_block(pass);
    emit(pass, (struct statement){.kind = STATEMENT_FOR,
                                  .body = body,
                                  .counter = counter->variable,
                                  .count = (size_t)count,
                                  .is_cut_short = length});
    if (length) {
        pass->here.block = body;
        enter_if(pass, operate1(pass, OP_NOT, operate2(pass, OP_LESS, counter, length)));
        emit(pass, (struct statement){.kind = STATEMENT_EXIT, .left = whole});
    }
    leave(pass, outer);
    return body;
}

struct nesting enter_for(struct pass *pass, double count, const struct expression *length,
                         const struct expression **counter) {
    if (count == 1 && !length) {
        *counter = literal(pass, 0);
        return nesting_here(pass);
    }
    *counter = new_counter(pass, count, length);
    return enter_block(pass, emit_for(pass, *counter, count));
}

struct nesting enter_hoist(struct pass *pass, bool is_invariant) {
    if (!is_invariant || !pass->here.in_slot)
        return nesting_here(pass);
    const struct nesting outer = enter_block(pass, pass->before_slots);
    pass->here.in_slot = false;
    return outer;
}

void leave(struct pass *pass, struct nesting nesting) {
    pass->here.block = nesting.block;
    pass->here.branch = nesting.branch;
    pass->here.in_slot = nesting.in_slot;
}
