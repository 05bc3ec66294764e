#include "compiler/code/code.h"
#include "kernels/one_functions.h"

const struct operation_facts operations[] = {
    [OP_NUMBER] = {.name = "number", .operands = 0},
    [OP_LOAD] = {.name = "load", .operands = 0},
    [OP_SLOT] = {.name = "slot", .operands = 0},
    [OP_DRAW] = {.name = "draw", .operands = 2},
    [OP_WITHIN] = {.name = "within", .operands = 2},
    [OP_WRAP] = {.name = "wrap", .operands = 2},
    [OP_ADD] = {.name = "add", .operands = 2, .symbol = "+"},
    [OP_SUBTRACT] = {.name = "subtract", .operands = 2, .symbol = "-"},
    [OP_MULTIPLY] = {.name = "multiply", .operands = 2, .symbol = "*"},
    [OP_DIVIDE] = {.name = "divide", .operands = 2, .symbol = "/"},
    [OP_NEGATE] = {.name = "negate", .operands = 1, .symbol = "-"},
    [OP_LESS] = {.name = "less", .operands = 2, .gives_truth = true},
    [OP_LESS_EQUAL] = {.name = "less_equal", .operands = 2, .gives_truth = true},
    [OP_EQUAL] = {.name = "equal", .operands = 2, .gives_truth = true},
    [OP_NOT_EQUAL] = {.name = "not_equal", .operands = 2, .gives_truth = true},
    [OP_AND] = {.name = "and", .operands = 2, .gives_truth = true},
    [OP_OR] = {.name = "or", .operands = 2, .gives_truth = true},
    [OP_NOT] = {.name = "not", .operands = 1, .gives_truth = true},
    [OP_SELECT] = {.name = "select", .operands = 3},
    [OP_LESSER] = {.name = "lesser", .operands = 2},
    [OP_GREATER] = {.name = "greater", .operands = 2},
    [OP_MINIMUM] = {.name = "minimum", .operands = 2},
    [OP_MAXIMUM] = {.name = "maximum", .operands = 2},
    [OP_ABS] = {.name = "abs", .operands = 1},
    [OP_FLOOR] = {.name = "floor", .operands = 1},
    [OP_CEIL] = {.name = "ceil", .operands = 1},
    [OP_TRUNC] = {.name = "trunc", .operands = 1},
    [OP_ROUND] = {.name = "round", .operands = 1},
    [OP_SQRT] = {.name = "sqrt", .operands = 1},
    [OP_CBRT] = {.name = "cbrt", .operands = 1, .is_slow = true},
    [OP_EXP] = {.name = "exp", .operands = 1, .is_slow = true, .has_called_form = true},
    [OP_LOG] = {.name = "log", .operands = 1, .is_slow = true, .has_called_form = true},
    [OP_LOG2] = {.name = "log2", .operands = 1, .is_slow = true},
    [OP_LOG10] = {.name = "log10", .operands = 1, .is_slow = true},
    [OP_LOG1P] = {.name = "log1p", .operands = 1, .is_slow = true},
    [OP_EXPM1] = {.name = "expm1", .operands = 1, .is_slow = true},
    [OP_SIN] = {.name = "sin", .operands = 1, .is_slow = true},
    [OP_COS] = {.name = "cos", .operands = 1, .is_slow = true},
    [OP_ARCTAN] = {.name = "arctan", .operands = 1, .is_slow = true},
    [OP_ERF] = {.name = "erf", .operands = 1, .is_slow = true},
    [OP_ERFC] = {.name = "erfc", .operands = 1, .is_slow = true},
    [OP_POWER] = {.name = "power", .operands = 2, .is_slow = true},
    [OP_FLOOR_DIVIDE] = {.name = "floor_divide",
                         .operands = 2,
                         .is_slow = true,
                         .has_called_form = true},
    [OP_MODULO] = {.name = "modulo", .operands = 2, .is_slow = true, .has_called_form = true},
    [OP_POISSON] = {.name = "poisson", .operands = 2, .is_slow = true},
    [OP_WHOLE] = {.name = "whole", .operands = 1},
    [OP_MAYBE_WHOLE] = {.name = "maybe_whole", .operands = 1},
};

double apply_operation(enum operation operation, const double operands[3]) {
    const double a = operands[0];
    const double b = operands[1];
    switch (operation) {
    case OP_NUMBER:
    case OP_LOAD:
    case OP_SLOT:
    case OP_DRAW:
        break;
    case OP_WITHIN:
        return a >= b ? fmax(b - 1, 0) : a > 0 ? trunc(a) : 0;
    case OP_WRAP:
        return a < 0 ? a + b : a;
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
    case OP_EXPM1:
        return one_expm1(a);
    case OP_SIN:
        return one_sin(a);
    case OP_COS:
        return one_cos(a);
    case OP_ARCTAN:
        return one_arctan(a);
    case OP_ERF:
        return one_erf(a);
    case OP_ERFC:
        return one_erfc(a);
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
