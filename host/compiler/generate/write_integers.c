/* Small whole numbers that lead to subscripts, and are the same in all lanes, are kept as ints. */
#include "compiler/generate/generate.h"

static bool is_built_of_operands(const struct expression *x) {
    return x->operation == OP_ADD || x->operation == OP_SUBTRACT || x->operation == OP_SELECT ||
           x->operation == OP_WRAP || x->operation == OP_LESSER || x->operation == OP_GREATER;
}

/* With `may_convert`, a load of a double will do. Otherwise all is ints already. */
static bool is_small(const struct generator *generator, const struct expression *x,
                     bool may_convert) {
    enum { LARGEST = 100 }; /* a sum of so many cannot overflow */
    if (x->operation == OP_NUMBER)
        return class_of_number(x->value) == SMALL_WHOLE;
    if (x->variable)
        return x->variable->number_class == SMALL_WHOLE &&
               (may_convert || x->variable->storage == STORED_COUNTER ||
                is_int(placement_of(generator, x->variable)));
    if (gives_truth(x->operation))
        return may_convert;
    const size_t first = x->operation == OP_SELECT;
    return is_built_of_operands(x) && x->size <= LARGEST &&
           is_small(generator, x->operands[first], may_convert) &&
           is_small(generator, x->operands[first + 1], may_convert);
}

bool compares_integers(const struct generator *generator, const struct expression *x) {
    return is_comparison(x->operation) && is_small(generator, x->operands[0], false) &&
           is_small(generator, x->operands[1], false);
}

void write_integer_call(const struct generator *generator, const struct expression *x) {
    buffer_format(generator->out, "int_%s(", operations[x->operation].name);
    for (size_t i = 0; i < 3 && x->operands[i]; i++) {
        buffer_text(generator->out, i ? ", " : "");
        if (x->operation == OP_SELECT && i == 0)
            write_truth(generator, x->operands[i], false);
        else
            write_integer(generator, x->operands[i]);
    }
    buffer_text(generator->out, ")");
}

void write_integer(const struct generator *generator, const struct expression *x) {
    struct buffer *out = generator->out;
    if (x->operation == OP_NUMBER && is_small(generator, x, false)) {
        buffer_format(out, "%d", (int)x->value);
    } else if (x->variable && is_small(generator, x, false)) {
        buffer_format(out, "v%u", name_of(generator, x->variable));
    } else if (x->operation != OP_NUMBER && holds_truth(generator->placements, x)) {
        buffer_text(out, "(int)");
        write_truth(generator, x, false);
    } else if (is_built_of_operands(x) && is_small(generator, x, true)) {
        write_integer_call(generator, x);
    } else {
        buffer_text(out, "(int)");
        write_real(generator, x, false);
    }
}
