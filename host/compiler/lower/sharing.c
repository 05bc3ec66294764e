/* Python's names share arrays, and most of the time a value simply points at the same variable.
 *
 * Where paths join, though, a name may hold one of several arrays, and gets a copy in a variable of
 * its own. The copy and the original are then twins. That is right until one of them is changed in
 * place, so a change makes the other stale, and a read of a stale variable is refused. */
#include "compiler/lower/values.h"

bool are_twins(const struct variable *a, const struct variable *b) {
    for (size_t i = 0; i < a->facts->twin_count; i++)
        if (a->facts->twins[i] == b)
            return true;
    return a == b;
}

static void add_twin(struct pass *pass, struct facts *facts, struct variable *twin) {
    take_step(pass);
    facts->twins = source_grow(pass->source, facts->twins, facts->twin_count, sizeof *facts->twins);
    facts->twins[facts->twin_count++] = twin;
}

void make_twins(struct pass *pass, struct variable *a, struct variable *b) {
    if (are_twins(a, b))
        return;
    add_twin(pass, a->facts, b);
    add_twin(pass, b->facts, a);
}

void inherit_sharing(struct pass *pass, struct variable *copy, struct variable *original) {
    for (size_t i = 0, count = original->facts->twin_count; i < count; i++)
        make_twins(pass, copy, original->facts->twins[i]);
    make_twins(pass, copy, original);
}

void note_store(struct pass *pass, struct variable *variable) {
    struct facts *facts = variable->facts;
    if (facts->read_only)
        refuse_here(pass, "%s", facts->read_only);
    require_current(pass, variable);
    if (pass->in_slot && !facts->varies_by_slot) {
        facts->varies_by_slot = true;
        note_change(pass, variable);
    }
    for (size_t i = 0; i < facts->twin_count; i++) {
        struct variable *twin = facts->twins[i];
        if (!twin->facts->stale_line) {
            twin->facts->stale_line = pass->at.line;
            note_change(pass, twin);
        }
    }
}

void require_current(struct pass *pass, const struct variable *variable) {
    if (variable->facts->stale_line)
        refuse_here(
            pass,
            "this array may share its memory with one that line %u changes in place, depending on "
            "the path taken; if they are meant to be separate, b = a.copy() makes them so",
            variable->facts->stale_line);
}
