/* Operators on numbers and arrays, with the types and the errors that Python and NumPy give them.
 */
#include <math.h>

#include "compiler/lower/walk.h"

static bool is_python(const struct value *a, const struct value *b) {
    return !((a->types | b->types) & ANY_NP);
}

static void require_nonzero(struct pass *pass, const struct value *divisor) {
    if (!number_in(divisor) || !(divisor->number->range.least > 0))
        require_all(pass, map2(pass, OP_NOT_EQUAL, PY_BOOL, divisor, whole_value(pass, 0)),
                    FAULT_ZERO_DIVISION);
}

static const struct value *is_finite(struct pass *pass, const struct value *x) {
    return map2(pass, OP_LESS, PY_BOOL, map1(pass, OP_ABS, PY_REAL, x),
                whole_value(pass, INFINITY));
}

static const struct value *either(struct pass *pass, const struct value *a, const struct value *b) {
    return map2(pass, OP_OR, PY_BOOL, a, b);
}

static const struct value *negation(struct pass *pass, const struct value *a) {
    return map1(pass, OP_NOT, PY_BOOL, a);
}

/* From 1 up, so that dividing by it rounds nothing. */
static bool is_power_of_two(const struct value *value) {
    const struct expression *x = number_in(value);
    int exponent;
    return x && x->is_known && !x->inputs && fabs(frexp(x->value, &exponent)) == 0.5 &&
           exponent > 0;
}

/* A remainder is exact only while the quotient is, and its error is not one of rounding. */
static const struct value *exact_dividend(struct pass *pass, const struct value *a,
                                          const struct value *b) {
    if (!(a->types & ANY_REAL))
        return map1(pass, OP_WHOLE, a->types, a);
    if (!(a->types & ANY_INT) && is_power_of_two(b))
        return a;
    a = materialise(pass, a);
    const struct value *size = map1(pass, OP_ABS, PY_REAL, a);
    const struct value *divisor = map1(pass, OP_ABS, PY_REAL, b);
    if (a->types & ANY_INT)
        divisor = map2(pass, OP_LESSER, PY_REAL, divisor, whole_value(pass, 1));
    const struct value *limit =
        map2(pass, OP_MULTIPLY, PY_REAL, divisor, whole_value(pass, EXACT_LIMIT));
    /* The rest give a NaN. */
    const struct value *is_ordinary =
        map2(pass, OP_AND, PY_BOOL, is_finite(pass, a),
             map2(pass, OP_LESS, PY_BOOL, whole_value(pass, 0), limit));
    require_all(
        pass, either(pass, map2(pass, OP_LESS, PY_BOOL, size, limit), negation(pass, is_ordinary)),
        FAULT_TOO_LARGE);
    return a;
}

static const struct value *modulo(struct pass *pass, unsigned types, const struct value *a,
                                  const struct value *b) {
    const struct value *rest = map2(pass, OP_MODULO, types, exact_dividend(pass, a, b), b);
    if (!number_in(rest) || rest->number->is_known || types & ANY_REAL ||
        !(b->number->range.least > 0))
        return exact_if_whole(pass, rest);
    struct variable *kept = new_temporary(pass, rest->number);
    kept->range = (struct range){0, b->number->range.most - 1};
    return number_value(pass, load(pass, kept, NULL), types);
}

/* Python raises an error at a divisor of 0. NumPy gives 0 for whole numbers, and an infinity or a
 * NaN for floats, so that np.where may throw it away. */
static const struct value *divide_down(struct pass *pass, bool wants_remainder, unsigned types,
                                       const struct value *a, const struct value *b) {
    b = materialise(pass, b);
    if (types != NP_INT && types != NP_REAL)
        require_nonzero(pass, b);
    if (!wants_remainder && !(types & ANY_REAL))
        a = exact_dividend(pass, a, b);
    const struct value *result =
        wants_remainder ? modulo(pass, types, a, b)
                        : exact_if_whole(pass, map2(pass, OP_FLOOR_DIVIDE, types, a, b));
    if (types != NP_INT ||
        (number_in(b) && (b->number->range.least > 0 || b->number->range.most < 0)))
        return result;
    return map(pass, OP_SELECT, types, b, result, whole_value(pass, 0));
}

static const struct value *small_power(struct pass *pass, unsigned types, const struct value *a,
                                       double exponent) {
    if (exponent == 1)
        return spread(pass, a, axes_of(a), types);
    a = materialise(pass, a);
    const struct value *square = map2(pass, OP_MULTIPLY, types, a, a);
    const struct value *result = exponent == 2 ? square : map2(pass, OP_MULTIPLY, types, square, a);
    return is_large_constant(result) ? result : exact_if_whole(pass, result);
}

static const struct value *power(struct pass *pass, unsigned types, const struct value *a,
                                 const struct value *b) {
    const double exponent =
        number_in(b) && is_fixed(b->number) && !b->number->is_deduced ? b->number->value : NAN;
    if (exponent == 1 || exponent == 2 || exponent == 3)
        return small_power(pass, types, a, exponent);
    const bool is_of_wholes = !(types & ANY_REAL);
    const struct value *zero = whole_value(pass, 0);
    if (is_python(a, b))
        a = materialise(pass, a);
    if (is_python(a, b) || types & ANY_INT)
        b = materialise(pass, b);
    if (types & ANY_INT && !(number_in(b) && b->number->range.least >= 0)) {
        const struct value *is_natural = map2(pass, OP_LESS_EQUAL, PY_BOOL, zero, b);
        if (is_of_wholes)
            require_all(pass, types == NP_INT ? is_natural : either(pass, is_natural, a),
                        FAULT_DOMAIN);
        if (types & PY_INT)
            types = exponent < 0 ? (types & ~PY_INT) | PY_REAL : types | PY_REAL;
    }
    /* NumPy takes a square root only of an array, and just that keeps the sign of a zero. */
    const struct value *result =
        exponent != 0.5
            ? map2(pass, OP_POWER, types, a, b)
            : map1(pass, OP_SQRT, types, is_array(a) ? a : map2(pass, OP_ADD, types, a, zero));
    if (is_of_wholes)
        return is_large_constant(result) ? result : map1(pass, OP_WHOLE, types, result);
    if (is_python(a, b)) {
        result = materialise(pass, result);
        const struct value *were_finite =
            map2(pass, OP_AND, PY_BOOL, is_finite(pass, a), is_finite(pass, b));
        require_all(pass, either(pass, is_finite(pass, result), negation(pass, were_finite)),
                    FAULT_DOMAIN);
    }
    return result;
}

static bool is_same_scalar(const struct expression *a, const struct expression *b) {
    return a->variable && a->variable == b->variable && !a->variable->is_array;
}

/* Q - min(Q, rate) is never negative, which the bounds of Q and the rate alone would not show. */
static const struct value *difference(struct pass *pass, unsigned types, const struct value *a,
                                      const struct value *b) {
    const struct value *result = exact_if_whole(pass, map2(pass, OP_SUBTRACT, types, a, b));
    if (!number_in(result) || result->number->operation != OP_WHOLE)
        return result;
    const struct expression *taken = b->number;
    if (taken->variable && taken->variable->facts->equal)
        taken = taken->variable->facts->equal;
    if (taken->operation != OP_LESSER || !(is_same_scalar(a->number, taken->operands[0]) ||
                                           is_same_scalar(a->number, taken->operands[1])))
        return result;
    return number_value(
        pass, with_range(pass, result->number, (struct range){0, result->number->range.most}),
        types);
}

static const struct value *sum_or_product(struct pass *pass, char symbol, unsigned types,
                                          const struct value *a, const struct value *b) {
    if (symbol == '*') {
        const struct value *product = map2(pass, OP_MULTIPLY, types, a, b);
        return is_large_constant(product) ? product : exact_if_whole(pass, product);
    }
    /* A large constant may have been rounded, and a small sum would show that. */
    if (!(types & ANY_REAL)) {
        a = is_large_constant(a) ? exact_if_whole(pass, a) : a;
        b = is_large_constant(b) ? exact_if_whole(pass, b) : b;
    }
    return symbol == '-' ? difference(pass, types, a, b)
                         : exact_if_whole(pass, map2(pass, OP_ADD, types, a, b));
}

static const struct value *logical(struct pass *pass, const char *symbol, const struct value *a,
                                   const struct value *b) {
    if ((a->types | b->types) & ANY_REAL)
        refuse_here(pass, "%s is only for truth values and whole numbers%s", symbol,
                    *symbol == '^' ? "; if a power is meant, that is **"
                                   : "; if it is meant to join comparisons, put each in brackets, "
                                     "as in (a > 0) & (b > 0)");
    if ((a->types | b->types) & ~ANY_BOOL || symbol[1])
        return call_library(pass, "_operators", "bitwise", 3,
                            (const struct value *[]){string_value(pass, symbol), a, b});
    return map2(pass,
                *symbol == '&'   ? OP_AND
                : *symbol == '|' ? OP_OR
                                 : OP_NOT_EQUAL,
                promote(a->types, b->types, PY_BOOL), a, b);
}

/* NumPy adds truth values as "or", multiplies them as "and", and does little else with them. */
static const struct value *on_truths(struct pass *pass, const char *symbol, const struct value *a,
                                     const struct value *b) {
    const unsigned types = promote(a->types, b->types, PY_BOOL);
    if (same(symbol, "*"))
        return map2(pass, OP_MULTIPLY, types & PY_BOOL ? (types & ~PY_BOOL) | PY_INT : types, a, b);
    if (same(symbol, "+") && types == NP_BOOL)
        return map2(pass, OP_OR, NP_BOOL, a, b);
    refuse_here(pass,
                "both sides of %s may be NumPy's truth values, which do not count as 0 and 1 here; "
                "if they are meant to count, put 1 * (...) around one",
                symbol);
}

const struct value *arithmetic(struct pass *pass, const char *symbol, const struct value *a,
                               const struct value *b) {
    if (same(symbol, "@"))
        return call_library(pass, "numpy", "matmul", 2, (const struct value *[]){a, b});
    if (strchr("&|^<>", *symbol))
        return logical(pass, symbol, a, b);
    if (same(symbol, "/")) {
        if (is_python(a, b))
            require_nonzero(pass, b = materialise(pass, b));
        return map2(pass, OP_DIVIDE, promote(a->types, b->types, PY_REAL), a, b);
    }
    if (promote(a->types, b->types, PY_BOOL) & NP_BOOL)
        return on_truths(pass, symbol, a, b);
    const unsigned types = promote(a->types, b->types, PY_INT);
    if (same(symbol, "**"))
        return power(pass, types, a, b);
    if (same(symbol, "//") || same(symbol, "%"))
        return divide_down(pass, *symbol == '%', types, a, b);
    return sum_or_product(pass, *symbol, types, a, b);
}

const struct value *negation_or_sign(struct pass *pass, const char *symbol, const struct value *a) {
    if (*symbol == '~') {
        if (a->types != NP_BOOL)
            refuse_here(pass, "~ negates only NumPy's truth values, and makes -2 of Python's True; "
                              "if negation is meant, that is not x");
        return map1(pass, OP_NOT, NP_BOOL, a);
    }
    if (a->types & NP_BOOL)
        refuse_here(pass, "NumPy's truth values take no sign; write %s1 * (...)", symbol);
    const unsigned types = promote(a->types, PY_INT, PY_INT);
    if (*symbol == '+')
        return spread(pass, a, axes_of(a), types);
    return types & ANY_REAL ? exact_if_whole(pass, map1(pass, OP_NEGATE, types, a))
                            : map2(pass, OP_SUBTRACT, types, whole_value(pass, 0), a);
}

const struct value *compare_numbers(struct pass *pass, const char *symbol, const struct value *a,
                                    const struct value *b) {
    const bool is_equality = same(symbol, "==") || same(symbol, "!=");
    const unsigned both = promote(a->types, b->types, PY_BOOL);
    const unsigned types = (both & ANY_NP ? NP_BOOL : 0) | (both & ~ANY_NP ? PY_BOOL : 0);
    if (is_equality)
        return map2(pass, *symbol == '=' ? OP_EQUAL : OP_NOT_EQUAL, types, a, b);
    const enum operation operation = symbol[1] ? OP_LESS_EQUAL : OP_LESS;
    return *symbol == '<' ? map2(pass, operation, types, a, b) : map2(pass, operation, types, b, a);
}

void require_castable(struct pass *pass, const char *symbol, const struct value *array,
                      const struct value *operand, const struct value *result) {
    const unsigned narrowest = narrowest_of(array->types);
    if (result->types != array->types ||
        (array->types != narrowest && as_numpy(operand->types) >= 2 * narrowest))
        refuse_here(
            pass, "%s= cannot store %s in an array of %s; give the array dtype=%s where it is made",
            symbol, result->types & NP_REAL ? "floats" : "whole numbers",
            array->types & NP_BOOL ? "truth values" : "whole numbers",
            result->types & NP_REAL ? "float" : "int");
}
