/* What a variable holds, as far as that can be told before the run.
 *
 * While only numbers are stored to it, at fixed positions, no code is written. A read at a fixed
 * position folds, and any other goes to a constant snapshot. So RATES = [3, 1, 4] costs nothing.
 * The first store of another sort has the contents so far written out, where the variable was made.
 */
#include <math.h>

#include "compiler/lower/emit.h"

enum { MOST_SNAPSHOTS = 3 };

struct region region_here(const struct pass *pass) {
    return (struct region){pass->here.branch, pass->edge_count};
}

bool is_in_region(const struct pass *pass, struct region region) {
    return region.branch == pass->here.branch && region.open_edges == pass->edge_count;
}

void follow_contents(struct variable *variable, struct block *first_block, struct region region) {
    variable->facts->is_followed = true;
    variable->facts->first_block = first_block;
    variable->facts->region = region;
}

bool is_constant_so_far(const struct variable *variable) {
    return variable->storage == STORED_CONSTANT ||
           (variable->facts->is_followed && !variable->facts->is_written_out);
}

static struct variable *snapshot_of(struct pass *pass, struct facts *facts) {
    if (facts->snapshot)
        return facts->snapshot;
    double *values = ALLOCATE(pass, double, facts->known_count);
    for (size_t i = 0; i < facts->known_count; i++)
        values[i] = facts->known[i] ? facts->known[i]->value : 0;
    facts->snapshots++;
    return facts->snapshot = new_constant(pass, facts->known_count, values);
}

/* Even with no contents it gets a store there, so that it lasts as long as it should. */
static void write_out(struct pass *pass, struct variable *variable) {
    struct facts *facts = variable->facts;
    if (!facts->first_block || facts->is_written_out)
        return;
    facts->is_written_out = true;
    note_change(pass, facts->birth);
    const struct nesting outer = enter_block(pass, facts->first_block);
    const struct expression *at;
    enter_for(pass, fmax((double)facts->known_count, 1), NULL, &at);
    emit_store(pass, load(pass, variable, at),
               facts->known_count ? load(pass, snapshot_of(pass, facts), at) : literal(pass, 0));
    leave(pass, outer);
}

static const struct expression *deduced(struct pass *pass, const struct expression *x) {
    struct expression *copy = new_leaf(pass, x->operation, x->range);
    *copy = *x;
    copy->is_deduced = true;
    return copy;
}

const struct expression *read_element(struct pass *pass, struct variable *variable,
                                      const struct expression *position) {
    struct facts *facts = variable->facts;
    if (facts->uniform)
        return deduced(pass, facts->uniform);
    if (!facts->is_followed)
        return load(pass, variable, position);
    const bool is_listed =
        is_fixed(position) && position->value >= 0 && position->value < (double)facts->known_count;
    const struct expression *known = is_listed ? facts->known[(size_t)position->value] : NULL;
    if (known)
        return facts->is_table ? known : deduced(pass, known);
    if (!facts->snapshot && facts->snapshots >= MOST_SNAPSHOTS && !pass->slots_start)
        write_out(pass, variable);
    return load(pass, facts->is_written_out ? variable : snapshot_of(pass, facts), position);
}

static void note_value(struct pass *pass, struct facts *facts, const struct expression *value) {
    if (!facts->may_be_uniform || are_equal(facts->uniform, value))
        return;
    facts->may_be_uniform = !facts->uniform && value->is_known;
    facts->uniform = facts->may_be_uniform ? value : NULL;
    note_change(pass, facts->birth);
}

void write_element_of(struct pass *pass, struct variable *variable,
                      const struct expression *position, const struct expression *value) {
    struct facts *facts = variable->facts;
    facts->stored_at = tick(pass);
    note_value(pass, facts, value);
    if (pass->here.in_slot && !facts->varies_by_slot) {
        facts->varies_by_slot = true;
        note_change(pass, facts->birth);
    }
    const bool is_plain = facts->is_followed && is_fixed(position) && position->value >= 0 &&
                          position->value < fmin(MOST_CELLS, (double)variable->size) &&
                          is_in_region(pass, facts->region);
    if (!is_plain || !is_fixed(value))
        write_out(pass, variable);
    if (is_plain) {
        while (facts->known_count <= (size_t)position->value)
            PUSH(pass, facts->known, facts->known_count) = NULL;
        facts->known[(size_t)position->value] = value->is_known ? value : NULL;
        facts->snapshot = NULL;
    } else if (facts->is_followed) {
        facts->is_followed = false;
        note_change(pass, facts->birth);
    }
    if (!is_constant_so_far(variable))
        emit_store(pass, load(pass, variable, position), value);
}
