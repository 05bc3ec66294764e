/* Finds which variables hold only whole numbers, or at least never a NaN. */
#include <math.h>

#include "compiler/code/passes.h"

static enum number_class weaker(enum number_class a, enum number_class b) {
    return a < b ? a : b;
}

static enum number_class class_of_whole(double size) {
    return size < 0x1p24 ? SMALL_WHOLE : size < 0x1p52 ? WHOLE_NUMBER : NEVER_NAN;
}

enum number_class class_of_number(double value) {
    if (isnan(value))
        return ANY_NUMBER;
    return value == floor(value) && !(value == 0 && signbit(value)) ? class_of_whole(fabs(value))
                                                                    : NEVER_NAN;
}

enum number_class class_of_numbers(const double *values, size_t count) {
    enum number_class found = SMALL_WHOLE;
    for (size_t i = 0; i < count; i++)
        found = weaker(found, class_of_number(values[i]));
    return found;
}

static double size_of(const struct bounds *bounds, const struct expression *x) {
    return fmax(bound_of(bounds, x, ABOVE), bound_of(bounds, x, BELOW));
}

static enum number_class class_of(const struct bounds *bounds, const struct expression *x);

/* Only infinities make a NaN of a sum or a product. */
static enum number_class class_of_arithmetic(const struct bounds *bounds,
                                             const struct expression *x) {
    const enum number_class both =
        weaker(class_of(bounds, x->operands[0]), class_of(bounds, x->operands[1]));
    if (both == ANY_NUMBER || (both == NEVER_NAN && (isinf(size_of(bounds, x->operands[0])) ||
                                                     isinf(size_of(bounds, x->operands[1])))))
        return ANY_NUMBER;
    if (both == NEVER_NAN || (x->operation == OP_MULTIPLY && may_be_negative_zero(bounds, x)))
        return NEVER_NAN;
    return class_of_whole(size_of(bounds, x));
}

static enum number_class class_of(const struct bounds *bounds, const struct expression *x) {
    const struct expression *const *operands = x->operands;
    if (gives_truth(x->operation))
        return SMALL_WHOLE;
    switch (x->operation) {
    case OP_NUMBER:
        return class_of_number(x->value);
    case OP_LOAD:
        return x->variable->number_class;
    case OP_SLOT:
        return WHOLE_NUMBER;
    case OP_DRAW:
        return NEVER_NAN;
    case OP_POISSON:
        return SMALL_WHOLE;
    case OP_ADD:
    case OP_SUBTRACT:
    case OP_MULTIPLY:
        return class_of_arithmetic(bounds, x);
    case OP_SELECT:
        return weaker(class_of(bounds, operands[1]), class_of(bounds, operands[2]));
    case OP_LESSER:
    case OP_GREATER:
    case OP_MINIMUM:
    case OP_MAXIMUM:
    case OP_WRAP:
        return weaker(class_of(bounds, operands[0]), class_of(bounds, operands[1]));
    case OP_WITHIN:
    case OP_MAYBE_WHOLE:
    case OP_ABS:
        return class_of(bounds, operands[0]);
    case OP_NEGATE:
    case OP_FLOOR:
    case OP_CEIL:
    case OP_TRUNC:
    case OP_ROUND:
        return weaker(class_of(bounds, operands[0]), NEVER_NAN);
    case OP_WHOLE:
        return class_of(bounds, operands[0]) == ANY_NUMBER ? ANY_NUMBER
                                                           : class_of_whole(size_of(bounds, x));
    default:
        return ANY_NUMBER;
    }
}

static void assume_the_best(const struct expression *x) {
    struct variable *variable = x ? x->variable : NULL;
    if (variable && is_own(variable))
        variable->number_class = variable->storage == STORED_COUNTER
                                     ? class_of_whole(variable->range.most)
                                     : SMALL_WHOLE;
    for (size_t i = 0; x && i < 3; i++)
        assume_the_best(x->operands[i]);
}

static void assume_the_best_in(const struct block *block) {
    for (const struct statement *at = first_in(block); at; at = at->next) {
        assume_the_best(at->target);
        assume_the_best(at->value);
        assume_the_best_in(at->body);
        assume_the_best_in(at->otherwise);
    }
}

/* Says whether it weakened any. With no bounds, nothing is taken for sure. */
static bool weaken(const struct bounds *bounds, const struct block *block) {
    bool changed = false;
    for (const struct statement *at = first_in(block); at; at = at->next) {
        struct variable *variable = at->target ? at->target->variable : NULL;
        if (variable && variable->number_class != ANY_NUMBER) {
            const enum number_class found = bounds ? class_of(bounds, at->value) : ANY_NUMBER;
            changed |= found < variable->number_class;
            variable->number_class = weaker(found, variable->number_class);
        }
        changed |= weaken(bounds, at->body);
        changed |= weaken(bounds, at->otherwise);
    }
    return changed;
}

void classify_variables(const struct bounds *bounds, const struct code *code) {
    assume_the_best_in(code->setup);
    assume_the_best_in(code->slot);
    for (bool changed = true; changed;) {
        changed = weaken(bounds, code->setup);
        changed |= weaken(bounds, code->slot);
    }
}

void forget_classes(const struct block *function) {
    weaken(NULL, function);
}

void share_classes(const struct code *code, const struct code *alike) {
    for (size_t i = 0; i < code->variable_count; i++) {
        struct variable *variable = code->variables[i];
        variable->number_class = weaker(variable->number_class, alike->variables[i]->number_class);
    }
}
