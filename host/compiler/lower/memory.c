#include "compiler/lower/arrays.h"
#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

struct memory *memory_of(const struct value *value) {
    if (value->kind == VALUE_OBJECT)
        return &value->object->memory;
    return is_array(value) && !value->array->is_lazy ? value->array->memory : NULL;
}

const struct lease *lease_of(const struct value *value) {
    if (value->kind == VALUE_OBJECT)
        return value->lease;
    return is_array(value) && value->array->form == ARRAY_STORED ? value->array->lease : NULL;
}

static struct alias *find_alias(const struct memory *a, const struct memory *b) {
    for (size_t i = 0; i < a->alias_count; i++)
        if (a->aliases[i].other == b)
            return &a->aliases[i];
    return NULL;
}

bool may_alias(const struct memory *a, const struct memory *b) {
    return a == b || (a->alias_count < b->alias_count ? find_alias(a, b) : find_alias(b, a));
}

static bool exclude_each_other(const struct turning *a, const struct turning *b) {
    for (; a; a = a->outer)
        for (const struct turning *other = b; other; other = other->outer)
            if (a->choice == other->choice && a->side != other->side)
                return true;
    return false;
}

bool may_alias_here(const struct pass *pass, const struct memory *a, const struct memory *b) {
    const struct alias *alias = find_alias(a, b);
    return a == b || (alias && !exclude_each_other(alias->turning, pass->here.turning));
}

bool add_alias(struct pass *pass, struct memory *a, struct memory *b, uint64_t cause) {
    struct alias *known = find_alias(a, b);
    if (known) {
        if (exclude_each_other(known->turning, pass->here.turning))
            known->turning = find_alias(b, a)->turning = pass->here.turning;
        return false;
    }
    take_step(pass);
    PUSH(pass, a->aliases, a->alias_count) = (struct alias){b, cause, pass->here.turning};
    if (a != b)
        PUSH(pass, b->aliases, b->alias_count) = (struct alias){a, cause, pass->here.turning};
    /* It is news to a loop only if both outlast it. */
    note_change(pass, a->birth > b->birth ? a->birth : b->birth);
    return true;
}

uint64_t cause_to_blame(struct pass *pass, uint64_t own, uint64_t inherited) {
    return learned(pass, LESSON_REFERS, own) ? inherited : own;
}

void inherit_aliases(struct pass *pass, struct memory *copy, struct memory *original,
                     uint64_t cause) {
    for (size_t i = 0, count = original->alias_count; i < count; i++) {
        struct memory *other = original->aliases[i].other;
        /* Phis of one join are born together, and see to each other edge by edge. */
        const bool is_sibling =
            other->birth == copy->birth && other->store && other->store->root->is_phi;
        if (other != copy && !is_sibling)
            add_alias(pass, copy, other == original ? copy : other,
                      cause_to_blame(pass, cause, original->aliases[i].cause));
    }
    if (copy != original)
        add_alias(pass, copy, original, cause);
    if (original->stale_line && !copy->stale_line) {
        copy->stale_line = original->stale_line;
        copy->stale_since = pass->clock;
        copy->stale_cause = cause_to_blame(pass, cause, original->stale_cause);
        note_change(pass, copy->birth + 1);
    }
}

void alias_within_edge(struct pass *pass, const struct moves *moves) {
    for (const struct move *move = moves->list; move && move < moves->list + moves->count; move++)
        for (const struct move *earlier = moves->list; earlier < move; earlier++)
            if (earlier->copy != move->copy && may_alias(earlier->original, move->original))
                add_alias(pass, move->copy, earlier->copy, move->cause);
}

void alias_as_join(struct pass *pass, const struct moves *moves) {
    for (const struct move *move = moves->list; move && move < moves->list + moves->count; move++)
        inherit_aliases(pass, move->copy, move->original, move->cause);
    alias_within_edge(pass, moves);
}

static struct memory *leader_of(struct memory *memory) {
    while (memory->leader)
        memory = memory->leader;
    return memory;
}

static bool is_changed(const struct memory *leader, const char *field) {
    for (size_t i = 0; i < leader->changed_count; i++)
        if (same(leader->changed_fields[i], field))
            return true;
    return false;
}

static void note_changed_field(struct pass *pass, struct memory *leader, const char *field) {
    if (is_changed(leader, field))
        return;
    PUSH(pass, leader->changed_fields, leader->changed_count) = field;
    if (leader->has_moves)
        note_change(pass, leader->birth);
}

/* The oldest leads, so that a change to the group is news to every loop that it should be. */
void join_groups(struct pass *pass, struct memory *a, struct memory *b, bool is_move) {
    a = leader_of(a);
    b = leader_of(b);
    struct memory *leader = a->birth <= b->birth ? a : b;
    struct memory *follower = leader == a ? b : a;
    if ((is_move || follower->has_moves) && !leader->has_moves) {
        leader->has_moves = true;
        note_change(pass, leader->birth);
    }
    if (follower == leader)
        return;
    follower->leader = leader;
    note_change(pass, follower->birth);
    for (size_t i = 0; i < follower->changed_count; i++)
        note_changed_field(pass, leader, follower->changed_fields[i]);
}

bool are_in_one_group(struct memory *a, struct memory *b) {
    return leader_of(a) == leader_of(b);
}

static struct memory *memory_behind(const struct value *value) {
    return is_array(value) ? value->array->memory : &value->object->memory;
}

void require_current(struct pass *pass, const struct value *value, const char *field) {
    struct memory *memory = memory_behind(value);
    if (pass->here.is_moving)
        return;
    if (broken_link(lease_of(value))) {
        for (const struct lease *link = lease_of(value); link; link = link->outer)
            if (link->holder)
                learn(pass, LESSON_COPIES, link->holder, 1);
        refuse_here(pass, "this was taken from a list or an attribute that has been refilled "
                          "since; take it again, or take it out with pop");
    }
    if (memory->stale_line) {
        learn(pass, LESSON_REFERS, memory->stale_cause, 1);
        refuse_here(pass,
                    "this may share its memory with something that line %u changes in place, "
                    "depending on the path taken; if they are meant to be separate, b = a.copy() "
                    "makes them so",
                    memory->stale_line);
    }
    const struct memory *leader = leader_of(memory);
    if (field && leader->has_moves && is_changed(leader, field))
        require_unmoved(pass, value);
}

void note_store(struct pass *pass, const struct value *value, const char *field) {
    struct memory *memory = memory_behind(value);
    if (memory->read_only)
        refuse_here(pass, "%s", memory->read_only);
    if (field && memory->store)
        note_changed_field(pass, leader_of(memory), field);
    for (const struct store *store = memory->store; store && store->owner;
         store = store->owner->memory.store)
        if (store->owner->memory.store)
            note_changed_field(pass, leader_of(&store->owner->memory), store->field);
    require_current(pass, value, field);
    for (const struct alias *alias = memory->aliases;
         alias && alias < memory->aliases + memory->alias_count; alias++) {
        if (alias->other->stale_line)
            continue;
        alias->other->stale_line = pass->here.at.line;
        alias->other->stale_cause = alias->cause;
        alias->other->stale_since = pass->clock;
        /* A loop sees to its own phis, which are born as it starts. */
        note_change(pass, alias->other->birth + 1);
    }
}

const struct value *new_epoch(struct pass *pass) {
    return new_value(pass, (struct value){.kind = VALUE_EPOCH});
}

const struct lease *new_lease(struct pass *pass, struct store *store, const struct lease *outer) {
    if (!store->removals) {
        store->removals = old_cell(pass, 0, store->birth, new_epoch(pass));
        store->additions = old_cell(pass, 0, store->birth, new_epoch(pass));
        /* A loop may have passed over a removal while there was nothing to lease. */
        note_change(pass, store->birth);
    }
    struct lease *lease = ALLOCATE(pass, struct lease, 1);
    *lease = (struct lease){outer, store, store->removals->value, store->additions->value, 0};
    return lease;
}

const struct lease *broken_link(const struct lease *lease) {
    while (lease && (lease->removals == lease->store->removals->value ||
                     lease->additions == lease->store->additions->value))
        lease = lease->outer;
    return lease;
}

static bool would_break(const struct value *value, const struct store *store, bool removes,
                        bool adds) {
    for (size_t i = 0; (has_parts(value) || value->kind == VALUE_CHOICE) && i < value->count; i++)
        if (value->parts[i] && would_break(value->parts[i], store, removes, adds))
            return true;
    for (const struct lease *link = lease_of(value); link; link = link->outer)
        if (link->store == store)
            return !broken_link(lease_of(value)) &&
                   (removes || link->removals != store->removals->value) &&
                   (adds || link->additions != store->additions->value);
    return false;
}

void start_epoch(struct pass *pass, struct store *store, bool removes, bool adds) {
    if (!store->removals)
        return;
    for (const struct frame *frame = pass->here.frame; frame; frame = frame->caller) {
        for (size_t i = 0; i < frame->names.count; i++) {
            struct cell *cell = frame->names.list[i].cell;
            if (cell && cell->value && would_break(cell->value, store, removes, adds))
                set_cell(pass, cell, detached(pass, cell->value, store->birth, store, cell->key));
        }
    }
    if (removes)
        set_cell(pass, store->removals, new_epoch(pass));
    if (adds)
        set_cell(pass, store->additions, new_epoch(pass));
}
