/* The functions that a kernel is made of, and the memory that each of them names. */
#include "compiler/generate/generate.h"
#include "compiler/generate/metering.h"

/* Past these, the build would be slow. */
enum { LARGEST_UNROLLING = 2500, MOST_WRITTEN_IN = 6 };

/* Names the variable's memory: vN if it is used there, and bN if vN is a private copy. */
static void declare_backing(const struct generator *generator, const struct variable *variable,
                            bool is_copied) {
    const struct placement *placement = placement_of(generator, variable);
    const char *type = type_of(placement);
    LINE(generator, "GLOBAL %s *%sconst %c%u = (GLOBAL %s *)", type,
         variable->is_shared ? "" : "restrict ", is_copied ? 'b' : 'v',
         name_of(generator, variable), type);
    const char *form = placement->backing == BACKED_BY_FIELDS   ? "&FIELD(pack->fields, "
                       : placement->backing == BACKED_BY_WORK   ? "&FIELD(pack->work, "
                       : placement->backing == BACKED_BY_SHARED ? "(pack->shared + "
                                                                : "pack_table(pack, ";
    buffer_format(generator->out, "%s%u);", form, placement->at);
}

static void copy_backing(const struct generator *generator, const struct variable *variable,
                         bool inward) {
    const uint32_t number = name_of(generator, variable);
    const char *stride =
        placement_of(generator, variable)->backing == BACKED_BY_FIELDS ? " * GROUP_LANES" : "";
    const char *subscript = variable->is_array ? "[i]" : "";
    LINE(generator, "UNROLL for (int i = 0; i < %zu; i++) ", variable->size);
    if (inward)
        buffer_format(generator->out, "v%u%s = b%u[i%s];", number, subscript, number, stride);
    else
        buffer_format(generator->out, "b%u[i%s] = v%u%s;", number, stride, number, subscript);
}

static bool is_used_by(const struct variable *variable, const struct block *root) {
    return variable->is_shared || variable->root == root;
}

static void declare_memory(const struct generator *generator) {
    const struct code *code = generator->placements->code;
    for (size_t i = 0; i < code->variable_count; i++) {
        const struct placement *placement = &generator->placements->variables[i];
        if (placement->backing == BACKED_BY_NOTHING || placement->backing == BACKED_BY_SOURCE ||
            placement->backing == BACKED_BY_TAPE ||
            !is_used_by(code->variables[i], generator->root))
            continue;
        declare_backing(generator, code->variables[i], placement->is_private);
        if (placement->is_private) {
            declare_private(generator, code->variables[i]);
            copy_backing(generator, code->variables[i], true);
        }
    }
}

static void write_back_state(const struct generator *generator) {
    const struct code *code = generator->placements->code;
    for (size_t i = 0; i < code->variable_count; i++) {
        const struct placement *placement = &generator->placements->variables[i];
        if (code->variables[i]->is_state && placement->is_private && placement->is_stored &&
            is_used_by(code->variables[i], generator->root))
            copy_backing(generator, code->variables[i], false);
    }
}

/* It gives the lanes that are still running. */
static void write_heading(const struct generator *generator, const struct block *function) {
    buffer_format(generator->out,
                  "\nLARGE masks f%u(const struct pack_view *pack, masks alive, masks mask, "
                  "GLOBAL const double *draws, double slot)",
                  function->number);
}

static void write_function(struct generator *generator, const struct block *function) {
    generator->root = function;
    write_heading(generator, function);
    buffer_text(generator->out, " {");
    declare_memory(generator);
    write_block(generator, NULL, function, "mask");
    LINE(generator, "return alive;\n}\n");
}

/* Its cost is the same in every slot, so it is counted there. */
static void write_look_ahead(struct generator generator) {
    generator.root = generator.placements->code->ahead;
    generator.is_metered = false;
    buffer_text(generator.out,
                "\nINLINE void look_ahead(const struct pack_view *pack, uint32_t rows) {");
    if (generator.root) {
        declare_memory(&generator);
        LINE(&generator, "KEEP_ROLLED for (uint32_t row = 0; row < rows; row++) {");
        LINE(&generator, "GLOBAL double *restrict const draws = tape_row(pack->tape, row);");
        LINE(&generator, "const reals slot = slots_of_row(pack, row);");
        if (generator.placements->variant.lanes == 1)
            LINE(&generator, "if (are_in_launch(pack, slot))");
        write_block(&generator, NULL, generator.root, "are_in_launch(pack, slot)");
        LINE(&generator, "}");
        write_back_state(&generator);
    }
    buffer_text(generator.out, "\n}\n");
}

/* Points `pack` at the one of those abreast that is being written. */
static void turn_to_side(struct generator *generator, unsigned side) {
    generator->side = side;
    LINE(generator, "pack = packs + %u;", side);
}

static void write_run_slots(struct generator *generator) {
    const struct code *code = generator->placements->code;
    const unsigned abreast = generator->placements->variant.abreast;
    generator->root = code->slot;
    buffer_text(generator->out, "\nINLINE void run_slots(const struct pack_view *packs, uint64_t "
                                "first_slot, uint32_t count) {");
    LINE(generator, "const struct pack_view *pack;");
    LINE(generator, "double slot = (double)(int64_t)first_slot;");
    for (unsigned side = 0; side < abreast; side++) {
        turn_to_side(generator, side);
        LINE(generator, "masks alive%u = ALL(equal)(FIELD(pack->fields, FAULT_CODE), ALL(of)(0));",
             side);
        if (abreast == 1)
            LINE(generator, "if (!ALL(any)(alive0)) return;");
        declare_memory(generator);
        LINE(generator, "{ masks alive = alive%u;", side);
        write_opening(generator);
        LINE(generator, "alive%u = alive; }", side);
    }
    LINE(generator, "const uint32_t first_step = (uint32_t)(first_slot - pack->tape_slot);");
    LINE(generator, "KEEP_ROLLED for (uint32_t step = first_step; step < first_step + count; "
                    "step++, slot += 1.0) {");
    LINE(generator, "GLOBAL const double *restrict const draws = slot_draws(packs, step);");
    for (unsigned side = 0; side < abreast; side++) {
        turn_to_side(generator, side);
        LINE(generator, "{ masks alive = alive%u;", side);
        write_block(generator, NULL, code->slot, "all_if(true)");
        LINE(generator, "alive%u = alive; }", side);
    }
    LINE(generator, "}");
    for (generator->side = 0; generator->side < abreast; generator->side++)
        write_back_state(generator);
    generator->side = 0;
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
             sums->size, first, wide ? "" : "ALL(of)", name_of(generator, sums),
             name_of(generator, sums), wide ? "all_of" : "");
        first += sums->size;
    }
    buffer_text(generator->out, "\n}\n");
}

static size_t count_functions(const struct expression *x) {
    size_t count = x && operations[x->operation].has_called_form;
    for (size_t i = 0; x && i < 3; i++)
        count += count_functions(x->operands[i]);
    return count;
}

static size_t count_functions_in(const struct block *block) {
    size_t count = 0;
    for (const struct statement *at = first_in(block); at; at = at->next)
        count += count_functions(at->value) + count_functions_in(at->body) +
                 count_functions_in(at->otherwise);
    return count;
}

void generate_kernel(struct placements *placements, const char *quoted, struct buffer *out) {
    const struct code *code = placements->code;
    size_t size = block_size(code->slot) + block_size(code->ahead);
    size_t functions = count_functions_in(code->slot) + count_functions_in(code->ahead);
    for (size_t i = 0; i < code->function_count; i++) {
        size += block_size(code->functions[i]);
        functions += count_functions_in(code->functions[i]);
    }
    struct generator generator = {.placements = placements,
                                  .out = out,
                                  .unrolls = size <= LARGEST_UNROLLING,
                                  .is_metered = needs_metering(code),
                                  .calls_functions = functions > MOST_WRITTEN_IN,
                                  .indent = 1,
                                  .quoted = quoted};
    for (size_t i = 0; i < code->variable_count; i++) {
        const struct variable *variable = code->variables[i];
        if (placements->variables[i].backing != BACKED_BY_SOURCE)
            continue;
        buffer_format(out, "\nCONSTANT double v%zu[] = {", i);
        for (size_t k = 0; k < variable->size; k++) {
            write_number(out, variable->values[k]);
            buffer_text(out, ", ");
        }
        buffer_text(out, "0};");
    }
    for (size_t i = 0; i < code->function_count; i++) {
        write_heading(&generator, code->functions[i]);
        buffer_text(out, ";");
    }
    for (size_t i = 0; i < code->function_count; i++)
        write_function(&generator, code->functions[i]);
    write_look_ahead(generator);
    write_run_slots(&generator);
    write_close_window(&generator);
}
