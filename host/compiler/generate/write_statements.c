/* Branches that all lanes take together stay branches. The others become masks: each block that
 * diverges has one, mN, of the lanes that are in it. */
#include <stdio.h>

#include "compiler/generate/generate.h"
#include "compiler/generate/metering.h"
#include "support/integers.h"

enum {
    LONGEST_UNROLLED = 16,
    MOST_UNROLLED_COST = 500,
    MOST_UNROLLING_VARIABLES = 400, /* past this, unrolling would make the build slow */
    CHEAPER_THAN_A_BRANCH = 80,
};

static void write_block(struct generator *generator, const struct statement *owner,
                        const struct block *block, const char *mask);

static void start_line(const struct generator *generator) {
    buffer_format(generator->out, "\n%*s", 2 * generator->indent, "");
}

#define LINE(to, ...)                                                                              \
    do {                                                                                           \
        const struct generator *writer = (to);                                                     \
        start_line(writer);                                                                        \
        buffer_format(writer->out, __VA_ARGS__);                                                   \
    } while (0)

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

/* Stores `stored` to each element that the subscripts may pick, where they do pick it. */
static void write_chosen_stores(struct generator *generator, struct access_choice choice,
                                const char *mask) {
    const struct variable *variable = choice.access->variable;
    const size_t axis = open_axis(generator, &choice);
    if (axis < variable->shape.rank) {
        for (choice.is_fixed[axis] = true; choice.fixed[axis] < variable->shape.sizes[axis];
             choice.fixed[axis]++)
            write_chosen_stores(generator, choice, mask);
        return;
    }
    const bool wide = has_vectors(generator);
    start_line(generator);
    write_element(generator, &choice);
    buffer_format(generator->out, " = ALL(select)(%s", mask);
    for (size_t i = 0; i < variable->shape.rank; i++) {
        if (!choice.is_fixed[i])
            continue;
        buffer_text(generator->out, " & ALL(equal)(");
        write_real(generator, choice.access->operands[i], wide);
        buffer_format(generator->out, ", ALL(of)(%u))", choice.fixed[i]);
    }
    buffer_text(generator->out, ", stored, ");
    write_element(generator, &choice);
    buffer_text(generator->out, ");");
}

static void write_store(struct generator *generator, const struct statement *store,
                        const struct block *block) {
    struct buffer *out = generator->out;
    const struct variable *variable = store->target->variable;
    const struct placement *placement = placement_of(generator, variable);
    const struct access_choice choice = {.access = store->target};
    const bool is_masked = diverges_within(generator->placements, block, variable->scope);
    const struct mask_name mask = mask_of(generator, is_masked ? block : NULL);
    if (!placement->is_number) {
        LINE(generator, "v%u = ", variable->number);
        if (is_masked)
            buffer_format(out, "(v%u & all_not(%s)) | %s & ", variable->number, mask.text,
                          mask.text);
        write_truth(generator, store->value, placement->varies);
        buffer_text(out, ";");
    } else if (is_gathered(generator, store->target)) {
        LINE(generator, "scatter(");
        write_gathered(generator, store->target);
        buffer_format(out, ", %s, ", mask.text);
        write_real(generator, store->value, true);
        buffer_text(out, ");");
    } else if (is_masked || open_axis(generator, &choice) < variable->shape.rank) {
        LINE(generator, "{ const reals stored = ");
        write_real(generator, store->value, placement->varies);
        buffer_text(out, ";");
        write_chosen_stores(generator, choice, has_vectors(generator) ? mask.text : "true");
        buffer_text(out, " }");
    } else {
        start_line(generator);
        write_element(generator, &choice);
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
    buffer_format(generator->out, "%s && !stop_lanes(pack, &alive, failed, %u, slot)) return; }",
                  wide ? "); if (UNLIKELY(all_any(failed))" : ")", check->fault_code);
}

static bool is_slow(const struct expression *x) {
    return x && (operations[x->operation].is_slow || is_slow(x->operands[0]) ||
                 is_slow(x->operands[1]) || is_slow(x->operands[2]));
}

static bool is_worth_skipping(const struct block *block) {
    for (const struct statement *at = block ? block->first : NULL; at; at = at->next)
        if (at->kind == STATEMENT_LOOP || is_slow(at->value) ||
            is_worth_skipping(inner_block(at)) || is_worth_skipping(at->otherwise))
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
        LINE(generator, "goto end%u;", target->number);
        return;
    }
    LINE(generator, "{ const masks staying = all_not(%s);", mask_of(generator, block).text);
    for (; block != target->parent; block = block->parent)
        if (generator->placements->diverges[block->number])
            buffer_format(generator->out, " m%u &= staying;", block->number);
    buffer_text(generator->out, " }");
}

static void write_statement(struct generator *generator, const struct statement *at,
                            const struct block *block) {
    const struct mask_name mask = mask_of(generator, block);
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
        write_exit(generator, at->body, block);
        break;
    case STATEMENT_FOR: {
        const uint32_t counter = at->target->variable->number;
        const bool is_short =
            at->count <= LONGEST_UNROLLED && at->count * block_cost(at->body) <= MOST_UNROLLED_COST;
        LINE(generator, "%s for (int v%u = 0; v%u < %u; v%u++)",
             is_short && generator->unrolls ? "UNROLL" : "KEEP_ROLLED", counter, counter, at->count,
             counter);
        write_block(generator, at, at->body, mask.text);
        break;
    }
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

static const char *type_of(const struct placement *placement) {
    if (placement->is_number)
        return placement->varies ? "reals" : "double";
    return placement->varies ? "masks" : "bool";
}

static void declare_private(const struct generator *generator, const struct variable *variable) {
    const struct placement *placement = placement_of(generator, variable);
    if (variable->shape.rank)
        LINE(generator, "%s v%u[%zu]", type_of(placement), variable->number,
             (size_t)larger(shape_count(variable->shape), 1));
    else
        LINE(generator, "%s v%u", type_of(placement), variable->number);
    const char *zero = !placement->varies     ? "0"
                       : placement->is_number ? "all_of(0)"
                                              : "all_if(false)";
    buffer_format(generator->out, variable->shape.rank ? " = {%s};" : " = %s;", zero);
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

/* `owner` is the statement that holds the block, or NULL for the slot. */
static void write_block(struct generator *generator, const struct statement *owner,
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
        LINE(generator, "if (MUST_GIVE_UP(pack->launch)) return;");
    if (!owner || counts_own_fuel(owner))
        write_spending(generator,
                       fuel_of_stretch(block->first) + (owner ? 1 : fuel_of_draws(code)));
    for (const struct statement *at = block->first; at; at = at->next) {
        write_quoted_line(generator, at->line);
        write_poisson_spending(generator, at->value);
        write_statement(generator, at, block);
        if (ends_stretch(at))
            write_spending(generator, fuel_of_stretch(at->next));
    }
    if (block->is_exited)
        LINE(generator, "end%u:;", block->number);
    generator->indent--;
    LINE(generator, "}");
}

/* Names the variable's memory: vN if it is used there, and bN if vN is a private copy. */
static void declare_backing(const struct generator *generator, const struct variable *variable,
                            bool is_copied) {
    const struct placement *placement = placement_of(generator, variable);
    const char *type = type_of(placement);
    LINE(generator, "GLOBAL %s *restrict const %c%u = (GLOBAL %s *)", type, is_copied ? 'b' : 'v',
         variable->number, type);
    const char *form = placement->backing == BACKED_BY_FIELDS   ? "&FIELD(pack->fields, "
                       : placement->backing == BACKED_BY_WORK   ? "&FIELD(pack->work, "
                       : placement->backing == BACKED_BY_SHARED ? "(pack->shared + "
                                                                : "pack_table(pack, ";
    buffer_format(generator->out, "%s%u);", form, placement->at);
}

static void copy_backing(const struct generator *generator, const struct variable *variable,
                         bool inward) {
    const uint32_t number = variable->number;
    const char *stride =
        placement_of(generator, variable)->backing == BACKED_BY_FIELDS ? " * GROUP_LANES" : "";
    const char *subscript = variable->shape.rank ? "[i]" : "";
    LINE(generator, "UNROLL for (int i = 0; i < %zu; i++) ", shape_count(variable->shape));
    if (inward)
        buffer_format(generator->out, "v%u%s = b%u[i%s];", number, subscript, number, stride);
    else
        buffer_format(generator->out, "b%u[i%s] = v%u%s;", number, stride, number, subscript);
}

static void write_run_slots(struct generator *generator) {
    const struct code *code = generator->placements->code;
    buffer_text(generator->out, "\nINLINE void run_slots(const struct pack_view *pack, uint64_t "
                                "first_slot, uint32_t count) {");
    LINE(generator, "masks alive = ALL(equal)(FIELD(pack->fields, FAULT_CODE), ALL(of)(0));");
    LINE(generator, "if (!ALL(any)(alive)) return;");
    for (size_t i = 0; i < code->variable_count; i++) {
        const struct placement *placement = &generator->placements->variables[i];
        if (placement->backing == BACKED_BY_NOTHING || placement->backing == BACKED_BY_SOURCE)
            continue;
        declare_backing(generator, code->variables[i], placement->is_private);
        if (placement->is_private) {
            declare_private(generator, code->variables[i]);
            copy_backing(generator, code->variables[i], true);
        }
    }
    LINE(generator, "double slot = (double)(int64_t)first_slot;");
    LINE(generator, "const uint32_t first_step = (uint32_t)(first_slot - pack->tape_slot);");
    LINE(generator, "KEEP_ROLLED for (uint32_t step = first_step; step < first_step + count; "
                    "step++, slot += 1.0) {");
    LINE(generator, "GLOBAL const double *restrict const draws = slot_draws(pack, step, %zu);",
         code->tape_entries);
    write_block(generator, NULL, code->slot, "all_if(true)");
    LINE(generator, "}");
    for (size_t i = 0; i < code->variable_count; i++) {
        const struct placement *placement = &generator->placements->variables[i];
        if (code->variables[i]->is_state && placement->is_private && placement->is_stored)
            copy_backing(generator, code->variables[i], false);
    }
    buffer_text(generator->out, "\n}\n");
}

static void write_close_window(const struct generator *generator) {
    const struct code *code = generator->placements->code;
    buffer_text(generator->out,
                "\nINLINE void close_window(const struct pack_view *pack, GLOBAL reals *record) {");
    for (size_t i = 0, first = 0; i < code->record_count && code->records[i].totals[TOTAL_WINDOW];
         i++) {
        const struct variable *sums = code->records[i].totals[TOTAL_WINDOW];
        const bool wide = placement_of(generator, sums)->varies;
        declare_backing(generator, sums, true);
        LINE(generator,
             "for (int i = 0; i < %zu; i++) { FIELD(record, %zu + i) = %s(FIELD(b%u, i)); "
             "FIELD(b%u, i) = %s(0); }",
             shape_count(sums->shape), first, wide ? "" : "ALL(of)", sums->number, sums->number,
             wide ? "all_of" : "");
        first += shape_count(sums->shape);
    }
    buffer_text(generator->out, "\n}\n");
}

void generate_kernel(const struct placements *placements, const char *quoted, struct buffer *out) {
    const struct code *code = placements->code;
    struct generator generator = {
        placements, out, code->variable_count <= MOST_UNROLLING_VARIABLES, needs_metering(code), 1,
        quoted,     0};
    for (size_t i = 0; i < code->variable_count; i++) {
        const struct variable *variable = code->variables[i];
        if (placements->variables[i].backing != BACKED_BY_SOURCE)
            continue;
        buffer_format(out, "\nCONSTANT double v%zu[] = {", i);
        for (size_t k = 0; k < shape_count(variable->shape); k++) {
            write_number(out, variable->values[k]);
            buffer_text(out, ", ");
        }
        buffer_text(out, "0};");
    }
    write_run_slots(&generator);
    write_close_window(&generator);
}
