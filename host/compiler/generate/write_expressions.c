#include <inttypes.h>
#include <math.h>

#include "compiler/generate/generate.h"
#include "compiler/generate/turns.h"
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

struct element_access access_of(const struct generator *generator, const struct expression *load) {
    return (struct element_access){load, choices_of(generator->placements, load), 0};
}

static size_t size_of(const struct expression *within) {
    return (size_t)fmax(within->operands[1]->value, 1);
}

/* The value that the access picks for the subscript, or -1 if that needs no choice. */
static int chosen_value(const struct element_access *access, const struct expression *subscript) {
    size_t way = access ? access->way : 0;
    for (size_t i = access ? access->choices.count : 0; i-- > 0;) {
        if (access->choices.subscripts[i] == subscript)
            return (int)(way % size_of(subscript));
        way /= size_of(access->choices.subscripts[i]);
    }
    return -1;
}

static void write_position(const struct generator *generator, const struct element_access *access,
                           const struct expression *x) {
    struct buffer *out = generator->out;
    if (x->operation == OP_NUMBER) {
        buffer_format(out, "%d", (int)x->value);
    } else if (x->variable) {
        buffer_format(out, "v%u", name_of(generator, x->variable));
    } else if (x->operation != OP_WITHIN) {
        buffer_text(out, "(");
        write_position(generator, access, x->operands[0]);
        buffer_format(out, " %s ", spelling(x->operation));
        write_position(generator, access, x->operands[1]);
        buffer_text(out, ")");
    } else if (chosen_value(access, x) >= 0) {
        buffer_format(out, "%d", chosen_value(access, x));
    } else {
        buffer_text(out, "bounded(");
        write_integer(generator, x->operands[0]);
        buffer_format(out, ", %zu)", size_of(x) - 1);
    }
}

void write_element(const struct generator *generator, const struct element_access *access) {
    struct buffer *out = generator->out;
    const struct variable *variable = access->load->variable;
    const struct placement *placement = placement_of(generator, variable);
    if (!variable->is_array) {
        buffer_format(out, "v%u", name_of(generator, variable));
        return;
    }
    if (placement->backing == BACKED_BY_TAPE) {
        const bool wide =
            placement->varies || generator->root == generator->placements->code->ahead;
        buffer_format(out, "%s(draws, %u + ", wide ? "TAPED_LANES" : "TAPED", placement->at);
        write_position(generator, access, access->load->operands[0]);
        buffer_text(out, ")");
        return;
    }
    const bool has_lanes = !placement->is_private && (placement->backing == BACKED_BY_FIELDS ||
                                                      placement->backing == BACKED_BY_WORK);
    buffer_format(out, has_lanes ? "FIELD(v%u, " : "v%u[", name_of(generator, variable));
    write_position(generator, access, access->load->operands[0]);
    buffer_text(out, has_lanes ? ")" : "]");
}

void write_is_chosen(const struct generator *generator, const struct element_access *access,
                     bool wide) {
    const char *prefix = wide ? "all" : "one";
    for (size_t i = 0; i < access->choices.count; i++) {
        const struct expression *subscript = access->choices.subscripts[i];
        const int chosen = chosen_value(access, subscript);
        buffer_text(generator->out, i ? " & " : "");
        if (holds_truth(generator->placements, subscript->operands[0]) && chosen < 2) {
            buffer_format(generator->out, chosen ? "(" : "%s_not(", prefix);
            write_truth(generator, subscript->operands[0], wide);
            buffer_text(generator->out, ")");
            continue;
        }
        buffer_text(generator->out, wide ? "all_equal(" : "int_equal(");
        if (wide)
            write_real(generator, subscript->operands[0], true);
        else
            write_integer(generator, subscript->operands[0]);
        buffer_format(generator->out, wide ? ", all_of(%d))" : ", %d)", chosen);
    }
}

void write_gathered(const struct generator *generator, const struct expression *access) {
    const struct variable *variable = access->variable;
    if (variable->storage == STORED_ON_TAPE)
        buffer_format(generator->out, "&TAPED(draws, %u), ", variable->offset);
    else
        buffer_format(generator->out, "(GLOBAL double *)v%u, ", name_of(generator, variable));
    write_real(generator, access->operands[0], true);
    buffer_format(generator->out, ", %zu", (size_t)larger(variable->size, 1) - 1);
}

/* Q[k]  becomes  select(k == 0, Q[0], select(k == 1, Q[1], Q[2])) */
static void write_load(const struct generator *generator, const struct expression *load,
                       bool wide) {
    struct buffer *out = generator->out;
    const bool is_wide = placement_of(generator, load->variable)->varies;
    const bool is_taped = load->variable->storage == STORED_ON_TAPE;
    if (is_side_by_side(generator->placements, load->operands[0])) {
        buffer_text(out, is_taped ? "draws_side_by_side(&" : "side_by_side(&");
        write_element(generator, &(struct element_access){.load = load});
        buffer_text(out, ")");
        return;
    }
    struct element_access access = access_of(generator, load);
    if (access.choices.ways > LONGEST_CHOICE) {
        buffer_text(out, is_taped ? "gather_draws(" : "gather(");
        write_gathered(generator, load);
        buffer_format(out, ", %d)", is_wide);
        return;
    }
    for (; access.way < access.choices.ways; access.way++) {
        const bool is_last = access.way + 1 == access.choices.ways;
        if (!is_last) {
            buffer_text(out, wide ? "all_select(" : "one_select(");
            write_is_chosen(generator, &access, wide);
            buffer_text(out, ", ");
        }
        buffer_text(out, wide && !is_wide ? "all_of(" : "(");
        write_element(generator, &access);
        buffer_text(out, is_last ? ")" : "), ");
    }
    for (size_t i = 1; i < access.choices.ways; i++)
        buffer_text(out, ")");
}

static void write_draw(const struct generator *generator, const struct expression *x, bool wide) {
    struct buffer *out = generator->out;
    const struct draw *draw = x->draw;
    const struct expression *element = x->operands[0];
    const struct expression *visit = x->operands[1];
    const bool is_scattered =
        varies(generator->placements, element) || varies(generator->placements, visit);
    if (!draw->taped_visits) {
        const bool has_lanes = generator->placements->variant.lanes > 1;
        buffer_format(out, "fresh_draw(pack, slot, %uU, %uU, %uU, %u, ", draw->number,
                      draw->first_element, draw->stream_kind, draw->law);
        write_real(generator, element, has_lanes);
        buffer_text(out, ", ");
        write_real(generator, visit, has_lanes);
        buffer_text(out, has_lanes && !wide ? ")[0]" : ")");
    } else if (is_side_by_side(generator->placements, element) && draw->taped_visits == 1) {
        buffer_format(out, "draws_side_by_side(&TAPED(draws, %u + ", draw->first_entry);
        write_position(generator, NULL, element);
        buffer_text(out, "))");
    } else if (is_scattered) {
        buffer_format(out, "gather_draws(&TAPED(draws, %u), ", draw->first_entry);
        write_real(generator, element, true);
        buffer_format(out, " + %u.0 * ", draw->count);
        write_real(generator, visit, true);
        buffer_format(out, ", %u, %d)", draw->taped_visits * draw->count - 1,
                      x->is_ahead || !generator->placements->variant.shared_seed);
    } else {
        buffer_format(out, "%s(draws, %u + ", wide ? "TAPED_LANES" : "TAPED", draw->first_entry);
        write_position(generator, NULL, element);
        if (draw->taped_visits > 1) {
            buffer_format(out, " + %u * bounded(", draw->count);
            write_integer(generator, visit);
            buffer_format(out, ", %u)", draw->taped_visits - 1);
        }
        buffer_text(out, ")");
    }
}

static void write_leaf(const struct generator *generator, const struct expression *x, bool wide) {
    if (x->draw)
        write_draw(generator, x, wide);
    else if (x->variable && (x->variable->storage == STORED_COUNTER ||
                             is_int(placement_of(generator, x->variable))))
        buffer_format(generator->out, wide ? "(lane_numbers() + (double)v%u)" : "(double)v%u",
                      name_of(generator, x->variable));
    else if (x->variable)
        write_load(generator, x, wide);
    else if (x->operation == OP_SLOT)
        buffer_text(generator->out, "slot");
    else
        write_number(generator->out, x->value);
}

static void write_call(const struct generator *generator, const struct expression *x, bool wide) {
    const bool is_called = generator->calls_functions && operations[x->operation].has_called_form;
    buffer_format(generator->out, "%s_%s%s(", wide ? "all" : "one", is_called ? "called_" : "",
                  spelling(x->operation));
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
    } else if (x->operation == OP_WITHIN) {
        /* Whatever takes it keeps the whole position in bounds. */
        write_real(generator, x->operands[0], wide);
    } else if (x->operation == OP_DIVIDE && (wide || generator->placements->variant.lanes == 1) &&
               is_steady(generator->placements, x->operands[1], 1)) {
        buffer_text(out, "divide_by_steady(");
        write_real(generator, x->operands[0], wide);
        buffer_text(out, ", ");
        write_real(generator, x->operands[1], wide);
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
    /* It is quicker to compare in every lane than to spread one answer. */
    const bool is_compared = is_comparison(x->operation) || !holds_truth(generator->placements, x);
    if (!wide && compares_integers(generator, x)) {
        write_integer_call(generator, x);
    } else if (wide && !varies(generator->placements, x) && !is_compared) {
        buffer_text(out, "all_if(");
        write_truth(generator, x, false);
        buffer_text(out, ")");
    } else if (gives_truth(x->operation)) {
        write_call(generator, x, wide);
    } else if (x->variable && holds_truth(generator->placements, x)) {
        buffer_format(out, "v%u", name_of(generator, x->variable));
    } else {
        buffer_text(out, wide ? "all_not_equal(" : "one_not_equal(");
        write_real(generator, x, wide);
        buffer_text(out, wide ? ", all_of(0))" : ", 0)");
    }
}
