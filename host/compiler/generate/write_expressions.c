#include <inttypes.h>
#include <math.h>

#include "compiler/generate/generate.h"
#include "support/integers.h"

static const char *spelling(enum operation operation) {
    return operations[operation].symbol ? operations[operation].symbol : operations[operation].name;
}

/* With no decimal point of printf's, which would follow the locale. */
void write_number(struct buffer *out, double value) {
    const char *sign = signbit(value) ? "-" : "";
    int exponent;
    const double fraction = frexp(fabs(value), &exponent);
    if (!isfinite(value))
        buffer_format(out, "(double)%s%s", isnan(value) ? "" : sign,
                      isnan(value) ? "NAN" : "INFINITY");
    else if (value == floor(value) && fabs(value) < 1e15)
        buffer_format(out, "%s%" PRIu64 ".0", sign, (uint64_t)fabs(value));
    else
        buffer_format(out, "%s0x%" PRIx64 "p%d", sign, (uint64_t)ldexp(fraction, 53),
                      exponent - 53);
}

static void write_whole(const struct generator *generator, const struct expression *x) {
    if (x->operation == OP_NUMBER) {
        buffer_format(generator->out, "%d", (int)x->value);
    } else if (x->variable) {
        buffer_format(generator->out, "v%u", x->variable->number);
    } else {
        buffer_text(generator->out, "(");
        write_whole(generator, x->operands[0]);
        buffer_format(generator->out, " %s ", spelling(x->operation));
        write_whole(generator, x->operands[1]);
        buffer_text(generator->out, ")");
    }
}

static void write_subscript(const struct generator *generator, const struct expression *subscript,
                            uint32_t size) {
    if (is_counted(subscript, size)) {
        write_whole(generator, subscript);
        return;
    }
    buffer_text(generator->out, "bounded(");
    write_real(generator, subscript, false);
    buffer_format(generator->out, ", %u)", size ? size - 1 : 0);
}

static uint32_t stride_of(struct shape shape, size_t axis) {
    uint32_t stride = 1;
    while (++axis < shape.rank)
        stride *= shape.sizes[axis];
    return stride;
}

void write_element(const struct generator *generator, const struct access_choice *choice) {
    struct buffer *out = generator->out;
    const struct variable *variable = choice->access->variable;
    const struct placement *placement = placement_of(generator, variable);
    if (!variable->shape.rank) {
        buffer_format(out, "v%u", variable->number);
        return;
    }
    const bool has_lanes = !placement->is_private && (placement->backing == BACKED_BY_FIELDS ||
                                                      placement->backing == BACKED_BY_WORK);
    buffer_format(out, has_lanes ? "FIELD(v%u, " : "v%u[", variable->number);
    for (size_t i = 0; i < variable->shape.rank; i++) {
        if (choice->is_fixed[i])
            buffer_format(out, "%u", choice->fixed[i]);
        else
            write_subscript(generator, choice->access->operands[i], variable->shape.sizes[i]);
        if (!shape_count(variable->shape))
            buffer_text(out, " * 0");
        if (i + 1 < variable->shape.rank)
            buffer_format(out, " * %u + ", stride_of(variable->shape, i));
    }
    buffer_text(out, has_lanes ? ")" : "]");
}

size_t open_axis(const struct generator *generator, const struct access_choice *choice) {
    size_t axis = 0;
    while (axis < choice->access->variable->shape.rank &&
           (choice->is_fixed[axis] || !needs_choice(generator->placements, choice->access, axis)))
        axis++;
    return axis;
}

bool is_gathered(const struct generator *generator, const struct expression *access) {
    size_t choices = 1;
    for (size_t i = 0; i < access->variable->shape.rank; i++)
        choices *=
            needs_choice(generator->placements, access, i) ? access->variable->shape.sizes[i] : 1;
    return choices > LONGEST_CHOICE;
}

void write_gathered(const struct generator *generator, const struct expression *access) {
    const struct variable *variable = access->variable;
    buffer_format(generator->out, "(GLOBAL double *)v%u, ", variable->number);
    for (size_t i = 0; i < variable->shape.rank; i++) {
        write_real(generator, access->operands[i], true);
        if (i + 1 < variable->shape.rank)
            buffer_format(generator->out, " * %u.0 + ", stride_of(variable->shape, i));
    }
    buffer_format(generator->out, ", %zu", (size_t)larger(shape_count(variable->shape), 1) - 1);
}

static void write_choices(const struct generator *generator, struct access_choice choice,
                          bool wide) {
    struct buffer *out = generator->out;
    const struct variable *variable = choice.access->variable;
    const size_t axis = open_axis(generator, &choice);
    if (axis == variable->shape.rank) {
        buffer_text(out, wide && !placement_of(generator, variable)->varies ? "all_of(" : "(");
        write_element(generator, &choice);
        buffer_text(out, ")");
        return;
    }
    const char *prefix = wide ? "all" : "one";
    choice.is_fixed[axis] = true;
    for (; choice.fixed[axis] + 1 < variable->shape.sizes[axis]; choice.fixed[axis]++) {
        buffer_format(out, "%s_select(%s_equal(", prefix, prefix);
        write_real(generator, choice.access->operands[axis], wide);
        buffer_format(out, ", %s_of(%u)), ", prefix, choice.fixed[axis]);
        write_choices(generator, choice, wide);
        buffer_text(out, ", ");
    }
    write_choices(generator, choice, wide);
    for (uint32_t i = 0; i < choice.fixed[axis]; i++)
        buffer_text(out, ")");
}

static void write_leaf(const struct generator *generator, const struct expression *x, bool wide) {
    struct buffer *out = generator->out;
    if (x->operation == OP_NUMBER) {
        write_number(out, x->value);
    } else if (x->operation == OP_SLOT) {
        buffer_text(out, "slot");
    } else if (x->operation == OP_DRAW) {
        buffer_format(out, wide ? "((GLOBAL const reals *)draws)[(%u + " : "draws[(%u + ",
                      x->draw->first_entry);
        write_subscript(generator, x->operands[0], x->draw->count);
        buffer_text(out, wide ? ")]" : ") * WIDTH]");
        /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): any other leaf is a load */
    } else if (x->variable->storage == STORED_COUNTER) {
        buffer_format(out, "(double)v%u", x->variable->number);
    } else if (is_gathered(generator, x)) {
        buffer_text(out, "gather(");
        write_gathered(generator, x);
        buffer_format(out, ", %d)", placement_of(generator, x->variable)->varies);
    } else {
        write_choices(generator, (struct access_choice){.access = x}, wide);
    }
}

static void write_call(const struct generator *generator, const struct expression *x, bool wide) {
    buffer_format(generator->out, "%s_%s(", wide ? "all" : "one", spelling(x->operation));
    for (size_t i = 0; i < 3 && x->operands[i]; i++) {
        const bool is_logical = x->operation == OP_AND || x->operation == OP_OR ||
                                x->operation == OP_NOT || (x->operation == OP_SELECT && i == 0);
        buffer_text(generator->out, i ? ", " : "");
        (is_logical ? write_truth : write_real)(generator, x->operands[i], wide);
    }
    buffer_text(generator->out, ")");
}

void write_real(const struct generator *generator, const struct expression *x, bool wide) {
    struct buffer *out = generator->out;
    if (wide && !varies(generator->placements, x)) {
        buffer_text(out, "all_of(");
        write_real(generator, x, false);
        buffer_text(out, ")");
    } else if (x->operation != OP_NUMBER && holds_truth(generator->placements, x)) {
        buffer_text(out, wide ? "all_count(" : "one_count(");
        write_truth(generator, x, wide);
        buffer_text(out, ")");
    } else if (!x->operands[0] || x->variable || x->draw) {
        write_leaf(generator, x, wide);
    } else if (operations[x->operation].symbol) {
        buffer_text(out, "(");
        if (x->operands[1])
            write_real(generator, x->operands[0], wide);
        buffer_format(out, " %s ", spelling(x->operation));
        write_real(generator, x->operands[x->operands[1] != NULL], wide);
        buffer_text(out, ")");
    } else {
        write_call(generator, x, wide);
    }
}

void write_truth(const struct generator *generator, const struct expression *x, bool wide) {
    struct buffer *out = generator->out;
    if (wide && !varies(generator->placements, x)) {
        buffer_text(out, "all_if(");
        write_truth(generator, x, false);
        buffer_text(out, ")");
    } else if (gives_truth(x->operation)) {
        write_call(generator, x, wide);
    } else if (x->variable && holds_truth(generator->placements, x)) {
        buffer_format(out, "v%u", x->variable->number);
    } else {
        buffer_text(out, wide ? "all_not_equal(" : "one_not_equal(");
        write_real(generator, x, wide);
        buffer_text(out, wide ? ", all_of(0))" : ", 0)");
    }
}
