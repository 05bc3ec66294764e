/* Branches that all lanes take together stay branches. The others become masks: each block that
 * diverges has one, mN, of the lanes that are in it. */
#include <stdio.h>

#include "compiler/generate/generate.h"
#include "compiler/generate/metering.h"
#include "support/integers.h"

enum {
    LONGEST_UNROLLED = 16,
    MOST_UNROLLED_COST = 500,
    CHEAPER_THAN_A_BRANCH = 80,
};

void start_line(const struct generator *generator) {
    buffer_format(generator->out, "\n%*s", 2 * generator->indent, "");
}

struct mask_name {
    char text[16];
};

static struct mask_name mask_of(const struct generator *generator, const struct block *block) {
    struct mask_name name = {"all_if(true)"};
    while (block && !generator->placements->diverges[block->number])
        block = block->parent;
    if (block)
        snprintf(name.text, sizeof name.text, "m%u", block->number);
    return name;
}

static bool has_vectors(const struct generator *generator) {
    return generator->placements->variant.lanes > 1;
}

/* What a function returns when no lane is left running. */
static const char *giving_up(const struct generator *generator) {
    /* The pack beside it must go on. Its slot is short and has no loops, so this one can too. */
    if (generator->placements->variant.abreast > 1)
        return "(void)0";
    return generator->root == generator->placements->code->slot ? "return" : "return NO_LANES";
}

/* Stores `stored` to each element that the subscripts may pick, where they do pick it. With a
 * `symbol`, as in Q[k] -= sent, it is added to the element or taken from it. */
static void write_chosen_stores(struct generator *generator, struct element_access access,
                                const char *mask, const char *symbol) {
    for (; access.way < access.choices.ways; access.way++) {
        start_line(generator);
        write_element(generator, &access);
        buffer_format(generator->out, " = ALL(select)(%s%s", mask,
                      access.choices.count ? " & " : "");
        write_is_chosen(generator, &access, has_vectors(generator));
        buffer_text(generator->out, ", ");
        if (symbol)
            write_element(generator, &access);
        buffer_format(generator->out, "%s stored, ", symbol ? symbol : "");
        write_element(generator, &access);
        buffer_text(generator->out, ");");
    }
}

static void write_store(struct generator *generator, const struct statement *store,
                        const struct block *block) {
    struct buffer *out = generator->out;
    const struct variable *variable = store->target->variable;
    const struct placement *placement = placement_of(generator, variable);
    const struct element_access access = access_of(generator, store->target);
    const bool has_mask = is_masked(generator->placements, variable, block);
    const struct mask_name mask = mask_of(generator, has_mask ? block : NULL);
    if (placement->backing == BACKED_BY_TAPE) {
        /* It needs no mask: a slot that would not have come here does not read it. */
        start_line(generator);
        write_element(generator, &access);
        buffer_text(out, " = ");
        write_real(generator, store->value, has_vectors(generator));
        buffer_text(out, ";");
    } else if (!placement->is_number) {
        LINE(generator, "v%u = ", name_of(generator, variable));
        if (has_mask)
            buffer_format(out, "(v%u & all_not(%s)) | %s & ", name_of(generator, variable),
                          mask.text, mask.text);
        write_truth(generator, store->value, placement->varies);
        buffer_text(out, ";");
    } else if (is_int(placement)) {
        LINE(generator, "v%u = ", name_of(generator, variable));
        write_integer(generator, store->value);
        buffer_text(out, ";");
    } else if (access.choices.ways > LONGEST_CHOICE) {
        LINE(generator, "scatter(");
        write_gathered(generator, store->target);
        buffer_format(out, ", %s, ", mask.text);
        write_real(generator, store->value, true);
        buffer_text(out, ");");
    } else if (has_mask || access.choices.count) {
        const struct expression *value = store->value;
        const bool is_update = access.choices.count &&
                               (value->operation == OP_ADD || value->operation == OP_SUBTRACT) &&
                               same_expression(value->operands[0], store->target);
        LINE(generator, "{ const reals stored = ");
        write_real(generator, is_update ? value->operands[1] : value, placement->varies);
        buffer_text(out, ";");
        write_chosen_stores(generator, access, has_vectors(generator) ? mask.text : "true",
                            is_update ? operations[value->operation].symbol : NULL);
        buffer_text(out, " }");
    } else {
        start_line(generator);
        write_element(generator, &access);
        buffer_text(out, " = ");
        write_real(generator, store->value, placement->varies);
        buffer_text(out, ";");
    }
}

static void write_check(struct generator *generator, const struct statement *check,
                        const struct block *block) {
    const bool wide = varies(generator->placements, check->value);
    const struct mask_name mask = mask_of(generator, block);
    if (wide)
        LINE(generator, "{ const masks failed = %s & all_not(", mask.text);
    else
        LINE(generator, "{ const masks failed = %s; if (UNLIKELY(!",
             has_vectors(generator) ? mask.text : "true");
    write_truth(generator, check->value, wide);
    buffer_format(generator->out, "%s && !stop_lanes(pack, &alive, failed, %u, slot)) %s; }",
                  wide ? "); if (UNLIKELY(all_any(failed))" : ")", check->fault_code,
                  giving_up(generator));
}

static bool has_check(const struct statement *at) {
    const struct block *const inner[] = {at->body, at->otherwise};
    for (size_t i = 0; i < 2; i++)
        for (const struct statement *own = first_in(inner[i]); own; own = own->next)
            if (has_check(own))
                return true;
    return at->kind == STATEMENT_CHECK || at->kind == STATEMENT_CALL || at->kind == STATEMENT_EXIT;
}

static bool is_steady_check(const struct generator *generator, const struct statement *at) {
    return at->kind == STATEMENT_CHECK && is_steady(generator->placements, at->value, 0);
}

void write_opening(struct generator *generator) {
    const struct statement *at = generator->placements->code->slot->first;
    for (; at && (is_steady_check(generator, at) || !has_check(at)); at = at->next)
        if (at->kind == STATEMENT_CHECK)
            write_check(generator, at, NULL);
    generator->opening_end = at;
}

static bool is_slow(const struct expression *x) {
    return x && (operations[x->operation].is_slow || (x->draw && !x->draw->taped_visits) ||
                 is_slow(x->operands[0]) || is_slow(x->operands[1]) || is_slow(x->operands[2]));
}

static bool is_worth_skipping(const struct block *block) {
    for (const struct statement *at = first_in(block); at; at = at->next)
        if (at->kind == STATEMENT_LOOP || at->kind == STATEMENT_CALL ||
            (at->kind == STATEMENT_FOR && at->is_cut_short) || is_slow(at->value) ||
            is_worth_skipping(at->body) || is_worth_skipping(at->otherwise))
            return true;
    return block_cost(block) > CHEAPER_THAN_A_BRANCH;
}

static void write_if(struct generator *generator, const struct statement *branch,
                     const struct block *block) {
    const bool wide = varies(generator->placements, branch->value);
    const struct mask_name mask = mask_of(generator, block);
    const bool has_else = branch->otherwise && branch->otherwise->first;
    if (!wide) {
        LINE(generator, "if (");
        write_truth(generator, branch->value, false);
        buffer_text(generator->out, ")");
        write_block(generator, branch, branch->body, mask.text);
        if (has_else) {
            LINE(generator, "else");
            write_block(generator, branch, branch->otherwise, mask.text);
        }
        return;
    }
    LINE(generator, "{ const masks holds = ");
    write_truth(generator, branch->value, true);
    buffer_text(generator->out, ";");
    for (int side = 0; side <= has_else; side++) {
        const struct block *inner = side ? branch->otherwise : branch->body;
        char taken[48];
        snprintf(taken, sizeof taken, side ? "%s & all_not(holds)" : "%s & holds", mask.text);
        if (is_worth_skipping(inner))
            LINE(generator, "if (all_any(%s))", taken);
        write_block(generator, branch, inner, taken);
    }
    LINE(generator, "}");
}

static void write_exit(struct generator *generator, const struct block *target,
                       const struct block *block) {
    if (!diverges_within(generator->placements, block, target)) {
        LINE(generator, "goto end%u;", label_of(generator, target));
        return;
    }
    LINE(generator, "{ const masks staying = all_not(%s);", mask_of(generator, block).text);
    for (; block != target->parent; block = block->parent)
        if (generator->placements->diverges[block->number])
            buffer_format(generator->out, " m%u &= staying;", block->number);
    if (generator->long_loop && generator->long_loop->depth > target->depth)
        buffer_format(generator->out, " if (!all_any(alive & m%u)) goto end%u;", target->number,
                      label_of(generator, target));
    buffer_text(generator->out, " }");
}

static void write_for(struct generator *generator, const struct statement *loop, const char *mask) {
    const uint32_t counter = name_of(generator, loop->counter);
    const bool is_long = loop->is_cut_short || loop->count > LONGEST_UNROLLED;
    const bool is_unrolled = generator->unrolls && !is_long &&
                             (double)loop->count * block_cost(loop->body) <= MOST_UNROLLED_COST;
    LINE(generator, "%s for (place v%u = 0; v%u < %zu; v%u++)",
         is_unrolled ? "UNROLL" : "KEEP_ROLLED", counter, counter, loop->count, counter);
    const struct block *outer = generator->long_loop;
    generator->long_loop = is_long ? loop->body : outer;
    write_block(generator, loop, loop->body, mask);
    generator->long_loop = outer;
}

static void write_statement(struct generator *generator, const struct statement *at,
                            const struct block *block) {
    const struct mask_name mask = mask_of(generator, block);
    if (generator->placements->turns && write_for_turns(generator, at, mask.text))
        return;
    switch (at->kind) {
    case STATEMENT_STORE:
        write_store(generator, at, block);
        break;
    case STATEMENT_CHECK:
        write_check(generator, at, block);
        break;
    case STATEMENT_IF:
        write_if(generator, at, block);
        break;
    case STATEMENT_EXIT:
        write_exit(generator, at->left, block);
        break;
    case STATEMENT_CALL:
        LINE(generator, "alive = f%u(pack, alive, %s, draws, slot);", at->callee->number,
             has_vectors(generator) ? mask.text : "true");
        LINE(generator, "if (UNLIKELY(!ALL(any)(alive))) %s;", giving_up(generator));
        break;
    case STATEMENT_PRINT:
        break;
    case STATEMENT_FOR:
        (generator->placements->fills_lanes[at->body->number] ? write_turns : write_for)(
            generator, at, mask.text);
        break;
    case STATEMENT_LOOP:
        LINE(generator, "while (%s%s)", has_vectors(generator) ? "all_any(alive & " : "(true",
             has_vectors(generator) ? mask.text : "");
        buffer_text(generator->out, ")");
        write_block(generator, at, at->body, mask.text);
        break;
    case STATEMENT_BLOCK:
        write_block(generator, at, at->body, mask.text);
        break;
    }
}

const char *type_of(const struct placement *placement) {
    if (is_int(placement))
        return "int";
    if (placement->is_number)
        return placement->varies ? "reals" : "double";
    return placement->varies ? "masks" : "bool";
}

void declare_private(const struct generator *generator, const struct variable *variable) {
    const struct placement *placement = placement_of(generator, variable);
    if (variable->is_array)
        LINE(generator, "%s v%u[%zu]", type_of(placement), name_of(generator, variable),
             (size_t)larger(variable->size, 1));
    else
        LINE(generator, "%s v%u", type_of(placement), name_of(generator, variable));
    const char *zero = !placement->varies     ? "0"
                       : placement->is_number ? "all_of(0)"
                                              : "all_if(false)";
    buffer_format(generator->out, variable->is_array ? " = {%s};" : " = %s;", zero);
}

static void write_quoted_line(struct generator *generator, uint32_t line) {
    if (!generator->quoted || !line || line == generator->line)
        return;
    generator->line = line;
    const struct quoted_line quoted = quote_line(generator->quoted, line);
    LINE(generator, "/* %u: ", line);
    /* The user's text must not end the comment. */
    for (const char *at = quoted.start; at < quoted.start + quoted.length; at++)
        buffer_format(generator->out, at[0] == '*' && at[1] == '/' ? "%c " : "%c", *at);
    buffer_text(generator->out, " */");
}

static void write_spending(const struct generator *generator, double fuel) {
    if (generator->is_metered && fuel > 0)
        LINE(generator, "SPEND(pack->launch, %.0f);", fuel);
}

static void write_poisson_spending(const struct generator *generator, const struct expression *x) {
    for (size_t i = 0; x && i < 3; i++)
        write_poisson_spending(generator, x->operands[i]);
    if (!generator->is_metered || !x || !is_open_ended(x))
        return;
    LINE(generator, "SPEND(pack->launch, poisson_fuel(");
    write_real(generator, x->operands[0], has_vectors(generator));
    buffer_text(generator->out, "));");
}

void write_block(struct generator *generator, const struct statement *owner,
                 const struct block *block, const char *mask) {
    const struct code *code = generator->placements->code;
    LINE(generator, "{");
    generator->indent++;
    if (generator->placements->diverges[block->number])
        LINE(generator, "masks m%u = %s;", block->number, mask);
    for (size_t i = 0; i < code->variable_count; i++)
        if (code->variables[i]->scope == block && generator->placements->variables[i].is_private)
            declare_private(generator, code->variables[i]);
    if (generator->is_metered && (!owner || looks_at_fuel(owner)))
        LINE(generator, "if (MUST_GIVE_UP(pack->launch)) %s;", giving_up(generator));
    if (!owner || counts_own_fuel(owner))
        write_spending(generator, fuel_of_stretch(block->first) +
                                      (block == code->slot ? fuel_of_draws(code) : 1));
    bool is_opening = block == code->slot;
    for (const struct statement *at = block->first; at; at = at->next) {
        is_opening &= at != generator->opening_end;
        if (is_opening && at->kind == STATEMENT_CHECK)
            continue;
        write_quoted_line(generator, at->line);
        write_poisson_spending(generator, at->value);
        write_statement(generator, at, block);
        if (ends_stretch(at))
            write_spending(generator, fuel_of_stretch(at->next));
    }
    if (block->is_exited)
        LINE(generator, "end%u:;", label_of(generator, block));
    generator->indent--;
    LINE(generator, "}");
}
