/* Writes a loop whose turns fill the lanes. See turns.h. */
#include <stdio.h>

#include "compiler/generate/generate.h"
#include "compiler/generate/turns.h"

enum { MOST_UNROLLED_VECTORS = 4 };

/* Ends a condition on a mask, whose lanes are the turns that must be taken in order. */
static void write_retreat(struct generator *generator) {
    buffer_format(generator->out, "))) goto in_order%u;",
                  label_of(generator, generator->placements->turns->body));
}

static void start_storing(const struct generator *generator, const struct expression *target) {
    LINE(generator, "store_side_by_side(&");
    write_element(generator, &(struct element_access){.load = target});
}

static void write_store_of_turns(struct generator *generator, const struct statement *store,
                                 enum turn_store kind, const char *mask) {
    struct buffer *out = generator->out;
    const struct variable *variable = store->target->variable;
    if (kind == STORE_SIDE_BY_SIDE) {
        start_storing(generator, store->target);
        buffer_format(out, ", %s, ", mask);
        write_real(generator, store->value, true);
        buffer_text(out, ");");
    } else if (kind == STORE_FOLDED) {
        const uint32_t name = name_of(generator, variable);
        LINE(generator, "v%u = fold_lanes(FOLD_%s, v%u, &pending%u, %s, ", name,
             operations[fold_of(store).operation].name, name, name, mask);
        write_real(generator, fold_of(store).term, true);
        buffer_format(out, ", %d);", variable->number_class >= WHOLE_NUMBER);
    } else {
        LINE(generator, "if (UNLIKELY(all_any(%s", mask);
        if (!variable->is_array) {
            buffer_text(out, " & all_differ(");
            write_real(generator, store->target, true);
            buffer_text(out, ", ");
            write_real(generator, store->value, true);
            buffer_text(out, ")");
        }
        write_retreat(generator);
    }
}

bool write_for_turns(struct generator *generator, const struct statement *at, const char *mask) {
    const struct placements *placements = generator->placements;
    if (at->kind == STATEMENT_STORE && turn_store_of(placements, at) != STORE_FOR_A_TURN) {
        write_store_of_turns(generator, at, turn_store_of(placements, at), mask);
    } else if (at->kind == STATEMENT_CHECK) {
        LINE(generator, "if (UNLIKELY(all_any(%s & all_not(", mask);
        write_truth(generator, at->value, true);
        buffer_text(generator->out, ")");
        write_retreat(generator);
    } else if (at->kind == STATEMENT_EXIT && !is_inside(at->left, placements->turns->body)) {
        LINE(generator, "if (UNLIKELY(all_any(%s", mask);
        write_retreat(generator);
    } else {
        return false;
    }
    return true;
}

static bool may_retreat(const struct placements *placements, const struct block *block) {
    for (const struct statement *at = first_in(block); at; at = at->next)
        if (at->kind == STATEMENT_CHECK ||
            (at->kind == STATEMENT_EXIT && !is_inside(at->left, placements->turns->body)) ||
            (at->target && turn_store_of(placements, at) == STORE_IN_ORDER) ||
            may_retreat(placements, at->body) || may_retreat(placements, at->otherwise))
            return true;
    return false;
}

/* Keeps what the turns will overwrite, or puts it back. */
static void write_undoing(struct generator *generator, const struct block *block, bool keeps,
                          unsigned *count) {
    struct buffer *out = generator->out;
    for (const struct statement *at = first_in(block); at; at = at->next) {
        const enum turn_store kind =
            at->target ? turn_store_of(generator->placements, at) : STORE_FOR_A_TURN;
        if (kind == STORE_FOLDED) {
            const uint32_t name = name_of(generator, at->target->variable);
            if (keeps)
                LINE(generator, "const double total%u = v%u; const reals kept%u = pending%u;", name,
                     name, name, name);
            else
                LINE(generator, "v%u = total%u; pending%u = kept%u;", name, name, name, name);
        } else if (kind == STORE_SIDE_BY_SIDE && keeps) {
            LINE(generator, "const reals before%u = ", ++*count);
            write_real(generator, at->target, true);
            buffer_text(out, ";");
        } else if (kind == STORE_SIDE_BY_SIDE) {
            start_storing(generator, at->target);
            buffer_format(out, ", all_if(true), before%u);", ++*count);
        }
        write_undoing(generator, at->body, keeps, count);
        write_undoing(generator, at->otherwise, keeps, count);
    }
}

/* Declares what is pending of each fold, or takes that into its total. */
static void write_pending(const struct generator *generator, const struct block *block,
                          bool declares) {
    for (const struct statement *at = first_in(block); at; at = at->next) {
        if (at->target && turn_store_of(generator->placements, at) == STORE_FOLDED) {
            const uint32_t name = name_of(generator, at->target->variable);
            const char *fold = operations[fold_of(at).operation].name;
            if (declares)
                LINE(generator, "reals pending%u = nothing_pending(FOLD_%s);", name, fold);
            else
                LINE(generator, "v%u = fold_pending(FOLD_%s, v%u, &pending%u);", name, fold, name,
                     name);
        }
        write_pending(generator, at->body, declares);
        write_pending(generator, at->otherwise, declares);
    }
}

void write_turns(struct generator *generator, const struct statement *loop, const char *mask) {
    struct placements *placements = generator->placements;
    const size_t lanes = placements->variant.lanes;
    const uint32_t counter = name_of(generator, loop->counter);
    struct generator together = *generator;
    together.long_loop = NULL;
    enter_turns(placements, loop);
    const bool retreats = may_retreat(placements, loop->body);
    const bool is_unrolled =
        generator->unrolls && !retreats && loop->count <= MOST_UNROLLED_VECTORS * lanes;
    LINE(generator, "{");
    write_pending(generator, loop->body, true);
    LINE(generator, "%s for (place first = 0; first < %zu; first += LANES) { {",
         is_unrolled ? "UNROLL" : "KEEP_ROLLED", loop->count);
    LINE(generator, "const place v%u = first;", counter);
    if (retreats)
        write_undoing(&together, loop->body, true, &(unsigned){0});
    char taken[48] = "all_if(true)";
    if (loop->count % lanes)
        snprintf(taken, sizeof taken, "first_lanes(%zu - first)", loop->count);
    write_block(&together, loop, loop->body, taken);
    if (retreats) {
        LINE(generator, "continue; in_order%u:;", label_of(&together, loop->body));
        write_undoing(&together, loop->body, false, &(unsigned){0});
        write_pending(generator, loop->body, false);
    }
    leave_turns(placements);
    LINE(generator, "}");
    if (retreats) {
        LINE(generator,
             "KEEP_ROLLED for (place v%u = first; v%u < first + LANES && v%u < %zu; v%u++)",
             counter, counter, counter, loop->count, counter);
        write_block(generator, loop, loop->body, mask);
    }
    LINE(generator, "}");
    enter_turns(placements, loop);
    write_pending(generator, loop->body, false);
    leave_turns(placements);
    LINE(generator, "}");
}
