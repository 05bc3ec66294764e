/* Each cell that a turn changes gets a phi, which carries it from turn to turn:
 *
 *     for ...: x = f(x)        becomes        phi = x;  for ...: phi = f(phi)
 *
 * A turn can teach us something, such as that a count becomes a float. So the body is lowered again
 * until it teaches nothing, and only that last attempt is kept. */
#include <math.h>

#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

enum { MOST_LOOP_DEPTH = 20, OPERATIONS_IN_A_TURN = 100, LONGEST_UNROLLED = 1024 };

struct carried {
    struct cell *cell;
    struct store *phi; /* NULL for an epoch */
    const struct value *entry;
    const struct value *head; /* at the start of a turn */
    const struct value *last; /* at its end */
    struct growth step;       /* of a length, in one turn */
    unsigned widenings;
};

/* A copy in a phi is stale at the start of a turn only if it was a copy of something stale. */
struct staleness {
    struct memory *memory;
    uint32_t line;
    uint64_t cause;
};

struct rolled_loop {
    const struct loop *loop;
    struct open_loop open;
    struct context context; /* around it */
    struct block *first_block;
    struct block *entry;
    struct block *body;
    const struct expression *counters[MOST_AXES];
    size_t count;
    struct carried *carried;
    size_t stale_count;
    struct staleness *stale;
};

static struct staleness *staleness_of(struct pass *pass, struct rolled_loop *state,
                                      struct memory *memory) {
    for (size_t i = 0; i < state->stale_count; i++)
        if (state->stale[i].memory == memory)
            return &state->stale[i];
    PUSH(pass, state->stale, state->stale_count) = (struct staleness){memory, 0, 0};
    return &state->stale[state->stale_count - 1];
}

/* What a turn made is gone by the next, so phis alias only each other and older memory. */
static void note_aliases(struct pass *pass, struct rolled_loop *state, const struct moves *moves,
                         bool is_entry) {
    const uint32_t start = state->open.start;
    for (const struct move *move = moves->list; move && move < moves->list + moves->count; move++) {
        struct memory *original = move->original;
        struct staleness *stale = staleness_of(pass, state, move->copy);
        if (original->stale_line && !stale->line && (!is_entry || original->stale_since < start)) {
            *stale = (struct staleness){move->copy, original->stale_line,
                                        cause_to_blame(pass, move->cause, original->stale_cause)};
            note_change(pass, start);
        }
        if (original->birth < start)
            add_alias(pass, move->copy, original, move->cause);
        for (size_t i = 0; i < original->alias_count; i++) {
            struct memory *other = original->aliases[i].other;
            if (other->birth < start || other == original)
                add_alias(pass, move->copy, other == original ? move->copy : other,
                          cause_to_blame(pass, move->cause, original->aliases[i].cause));
        }
    }
    alias_within_edge(pass, moves);
}

/* A phi that keeps its value still has a say in what aliases what. */
static void note_kept(struct pass *pass, struct moves *moves, const struct store *store) {
    for (size_t i = 0; i < store->count; i++) {
        const struct form *form = store->forms[i];
        struct object *object = form->kind == FORM_OBJECT ? form->object : NULL;
        struct memory *memory = object                     ? &object->memory
                                : form->kind == FORM_ARRAY ? form->memory
                                                           : NULL;
        if (memory)
            PUSH(pass, moves->list, moves->count) = (struct move){memory, memory, store->key};
        for (size_t k = 0; form->kind == FORM_PARTS && k < form->first->count; k++)
            note_kept(pass, moves, form->parts[k]);
        for (size_t k = 0; object && k < object->field_count; k++)
            note_kept(pass, moves, object->fields[k].store);
        if (object && object->items)
            note_kept(pass, moves, object->items);
    }
}

static bool is_phi_of(const struct variable *variable, const void *start) {
    return variable && variable->facts->birth == *(const uint32_t *)start;
}

/* Phis may feed each other, as in a, b = b, a. So a value that may read one goes by way of a copy.
 */
static const struct value *safe_to_move(struct pass *pass, const struct rolled_loop *state,
                                        const struct carried *carried) {
    const struct value *value = carried->last;
    const uint32_t *start = &state->open.start;
    const struct memory *memory = memory_of(value);
    if (value->kind == VALUE_NUMBER || value->kind == VALUE_STRING) {
        if (!reads_any(value, is_phi_of, start))
            return value;
        struct value *copy = new_value(pass, *value);
        copy->number = with_range(pass, load(pass, new_temporary(pass, value->number), NULL),
                                  value->number->range);
        return copy;
    }
    const bool is_apart = is_array(value) ? !reads_any(value, is_phi_of, start)
                          : memory        ? memory->birth < *start && !memory->store
                                          : !has_parts(value) && value->kind != VALUE_CHOICE;
    const bool is_plain_list = memory && is_sequence(value) && !memory->store &&
                               is_flat(value->object) &&
                               is_fixed(peek_field(pass, value, LENGTH)->number);
    return is_apart || is_plain_list ? value
                                     : detached(pass, value, *start, NULL, carried->phi->key);
}

static double turns_of(const struct rolled_loop *state) {
    return state->loop->turns.rank ? most_elements(&state->loop->turns) : ENDLESS_GROWTH;
}

static double capped(double growth) {
    return fmax(fmin(growth, ENDLESS_GROWTH), -ENDLESS_GROWTH);
}

/* A length after `turns` turns, where that is from `fewest` to `most`. With the same step in each
 * turn it is exact, and a list that a loop of fixed length fills then has a fixed length. */
static const struct value *grown_length(struct pass *pass, const struct carried *carried,
                                        const struct expression *turns, double fewest,
                                        double most) {
    const struct value *entry = carried->entry;
    const struct growth step = carried->step;
    struct growth *growth = ALLOCATE(pass, struct growth, 1);
    const double highest = capped(fmax(step.most * fewest, step.most * most));
    *growth =
        (struct growth){entry->growth->least + capped(fmin(step.least * fewest, step.least * most)),
                        entry->growth->most + highest};
    const bool is_exact = turns && step.least == step.most && fabs(step.most) < ENDLESS_GROWTH / 10;
    const struct expression *length =
        is_exact ? plus(pass, entry->number, times_number(pass, turns, step.most))
                 : read_phi(pass, carried->phi)->number;
    const double top =
        highest < ENDLESS_GROWTH / 10 ? entry->number->range.most + fmax(highest, 0) : INFINITY;
    if (!is_exact || !isfinite(length->range.most) || length->range.least < 0)
        length = with_range(pass, length, (struct range){0, top});
    return new_value(
        pass,
        (struct value){.kind = VALUE_NUMBER, .types = PY_INT, .number = length, .growth = growth});
}

static bool is_length(const struct value *value) {
    return value->kind == VALUE_NUMBER && value->growth;
}

static void note_step(struct pass *pass, const struct rolled_loop *state, struct carried *carried) {
    const struct growth *head = carried->head->growth;
    const struct growth *last = carried->last->growth;
    struct growth step = {fmin(carried->step.least, capped(last->least - head->least)),
                          fmax(carried->step.most, capped(last->most - head->most))};
    if (step.least == carried->step.least && step.most == carried->step.most)
        return;
    if (++carried->widenings > 4)
        step = (struct growth){-ENDLESS_GROWTH, step.most > 0 ? ENDLESS_GROWTH : 0};
    carried->step = step;
    note_change(pass, state->open.start);
    const struct axes *turns = &state->loop->turns;
    if (step.most > 0 && turns->rank == 1 && turns->lengths[0])
        pinned(pass, turns->lengths[0]);
}

static void bind_heads(struct pass *pass, struct rolled_loop *state) {
    const struct carried *end = state->count ? state->carried + state->count : state->carried;
    for (const struct carried *carried = state->carried; carried < end; carried++)
        if (!carried->phi)
            set_cell(pass, carried->cell, carried->head);
    for (size_t i = 0; i < state->stale_count; i++) {
        state->stale[i].memory->stale_line = state->stale[i].line;
        state->stale[i].memory->stale_cause = state->stale[i].cause;
        state->stale[i].memory->stale_since = pass->clock;
    }
}

static void enter_turn(struct pass *pass, struct rolled_loop *state) {
    struct moves moves = {0};
    struct carried *end = state->count ? state->carried + state->count : state->carried;
    state->entry->first = NULL;
    enter_block(pass, state->entry);
    pass->moves = &moves;
    for (const struct carried *carried = state->carried; carried < end; carried++)
        if (carried->phi)
            move_to_phi(pass, carried->phi, carried->entry);
    pass->moves = NULL;
    note_aliases(pass, state, &moves, true);

    enter_block(pass, state->body = new_block(pass));
    bind_heads(pass, state);
    const struct expression *counter = state->loop->turns.rank == 1 ? state->counters[0] : NULL;
    for (struct carried *carried = state->carried; carried < end; carried++) {
        if (!carried->phi)
            continue;
        carried->head = is_length(carried->entry)
                            ? grown_length(pass, carried, counter, 0, turns_of(state) - 1)
                            : read_phi(pass, carried->phi);
        set_cell(pass, carried->cell, carried->head);
    }
}

static void carry_new_cells(struct pass *pass, struct rolled_loop *state, size_t mark) {
    const uint32_t now = tick(pass);
    for (size_t i = 0; i < state->count; i++)
        state->carried[i].cell->seen = now;
    for (size_t i = mark; i < pass->trail_count; i++) {
        struct cell *cell = pass->trail[i].cell;
        const struct value *entry = pass->trail[i].value;
        const bool is_first = cell->seen != now;
        cell->seen = now;
        if (!is_first || cell->birth >= state->open.start || cell->is_dead || !entry ||
            cell->value == entry)
            continue;
        const bool is_epoch = entry->kind == VALUE_EPOCH;
        struct store *phi = is_epoch ? NULL
                                     : new_phi(pass, hash_words(key_here(pass), cell->key),
                                               state->open.start, state->first_block);
        if (phi)
            phi->is_made_in_slot |= state->loop->is_over_slots;
        PUSH(pass, state->carried, state->count) = (struct carried){
            cell, phi, entry, is_epoch ? new_epoch(pass) : entry, NULL, {INFINITY, -INFINITY}, 0};
        note_change(pass, state->open.start);
    }
}

static void leave_turn(struct pass *pass, struct rolled_loop *state, size_t mark) {
    const size_t known = state->count;
    carry_new_cells(pass, state, mark);
    const struct value **moved = ALLOCATE(pass, const struct value *, state->count);
    struct moves moves = {0};
    for (size_t i = 0; i < state->count; i++) {
        struct carried *carried = &state->carried[i];
        carried->last = carried->cell->value;
        if (carried->phi && is_length(carried->entry))
            note_step(pass, state, carried);
        if (carried->phi && (i >= known || carried->last != carried->head))
            moved[i] = safe_to_move(pass, state, carried);
    }
    pass->moves = &moves;
    for (size_t i = 0; i < state->count; i++) {
        if (moved[i])
            move_to_phi(pass, state->carried[i].phi, moved[i]);
        else if (state->carried[i].phi)
            note_kept(pass, &moves, state->carried[i].phi);
    }
    pass->moves = NULL;
    note_aliases(pass, state, &moves, false);
}

static void lower_turn(struct pass *pass, void *context) {
    const struct rolled_loop *state = context;
    state->loop->turn(pass, state->loop->context, state->counters);
}

static enum outcome attempt_until_stable(struct pass *pass, struct rolled_loop *state) {
    const struct pass before = *pass;
    uint32_t oldest_changed = pass->oldest_changed;
    enum outcome outcome;
    do {
        undo_to(pass, before.trail_count);
        pass->edges = before.edges;
        pass->edge_count = before.edge_count;
        pass->refusal_count = before.refusal_count;
        if (state->loop->is_over_slots && pass->sure_refusal.cause)
            PUSH(pass, pass->refusals, pass->refusal_count) = pass->sure_refusal;
        pass->recorded = before.recorded;
        pass->here = state->context;
        pass->here.loop = &state->open;
        pass->oldest_changed = UINT32_MAX;
        enter_turn(pass, state);
        /* The heads were read after whatever the entry changed. */
        oldest_changed =
            pass->oldest_changed < oldest_changed ? pass->oldest_changed : oldest_changed;
        pass->oldest_changed = UINT32_MAX;
        pass->here.in_slot |= state->loop->is_over_slots;
        pass->here.is_guarded = pass->here.is_repeated = !state->loop->is_over_slots;
        const struct context inside = pass->here;
        pass->is_reachable = true;
        outcome = try_lowering(pass, lower_turn, state);
        pass->is_reachable &= outcome == LOWERED;
        pass->here.node = inside.node;
        pass->here.at = inside.at;
        if (pass->is_reachable)
            leave_turn(pass, state, before.trail_count);
        oldest_changed =
            pass->oldest_changed < oldest_changed ? pass->oldest_changed : oldest_changed;
    } while (pass->oldest_changed <= state->open.start);
    pass->oldest_changed = oldest_changed;
    undo_to(pass, before.trail_count);
    pass->here = state->context;
    pass->recorded = state->loop->is_over_slots ? pass->recorded : before.recorded;
    return outcome;
}

/* A loop with no bound counts its turns, so that it cannot run for ever. */
static void count_turn(struct pass *pass, const struct block *body) {
    const struct expression *turns = load(pass, pass->turns, NULL);
    emit_set(pass, pass->turns,
             plus_number(pass, turns, fmax(ceil(block_cost(body) / OPERATIONS_IN_A_TURN), 1)));
    emit_check(pass, operate2(pass, OP_LESS_EQUAL, turns, literal(pass, MOST_TURNS)), FAULT_TURNS);
}

static void emit_loop(struct pass *pass, const struct rolled_loop *state) {
    const struct axes *turns = &state->loop->turns;
    struct block *whole = reserve_block(pass);
    const struct nesting outer = enter_block(pass, whole);
    if (!turns->rank)
        pass->here.block =
            emit(pass, (struct statement){.kind = STATEMENT_LOOP, .body = new_block(pass)})->body;
    for (size_t i = 0; i < turns->rank; i++)
        pass->here.block = emit_for(pass, state->counters[i], turns->sizes[i]);
    emit(pass, (struct statement){.kind = STATEMENT_BLOCK, .body = state->body});
    if (!turns->rank || (turns->lengths[0] && turns->sizes[0] > LARGEST_BOUND))
        count_turn(pass, state->body);
    leave(pass, outer);
    if (!pass->here.in_library && pass->here.node->kind == SYNTAX_FOR &&
        block_cost(whole) > MOST_OPERATIONS)
        refuse_here(pass,
                    "this loop takes more than the limit of %d operations in a slot; if it is the "
                    "loop over slots, write for t in sim.slots():",
                    MOST_OPERATIONS);
}

/* A sum of arrays is an array, and the library's sum of floats a float, though each starts as 0. */
static const struct value *after_a_turn(struct pass *pass, const struct carried *carried) {
    const struct value *value = read_phi(pass, carried->phi);
    const struct value *array = without_kind(pass, value, VALUE_NUMBER);
    if (is_array(carried->last) && array)
        return array;
    if (carried->last->kind != VALUE_NUMBER || !pass->here.in_library)
        return value;
    for (size_t i = 0; value->kind == VALUE_CHOICE && i < value->count; i++)
        if (value->parts[i]->kind == VALUE_NUMBER)
            value = value->parts[i];
    return boxed_if(pass, carried->last->may_be_boxed, retyped(pass, value, carried->last->types));
}

static void bind_results(struct pass *pass, struct rolled_loop *state, bool comes_round) {
    const struct axes *turns = &state->loop->turns;
    const bool is_sure = has_fixed_axes(turns);
    const struct expression *count = is_sure            ? literal(pass, turns_of(state))
                                     : turns->rank == 1 ? turns->lengths[0]
                                                        : NULL;
    bind_heads(pass, state);
    for (const struct carried *carried = state->carried;
         carried && carried < state->carried + state->count; carried++) {
        if (!carried->phi)
            continue;
        set_cell(
            pass, carried->cell,
            is_length(carried->entry)
                ? materialise(pass, grown_length(pass, carried, count,
                                                 is_sure ? turns_of(state) : 0, turns_of(state)))
            : is_sure && comes_round && turns_of(state) > 0 ? after_a_turn(pass, carried)
                                                            : read_phi(pass, carried->phi));
    }
}

static bool unrolls(struct pass *pass, const struct loop *loop) {
    if (pass->here.in_slot || !loop->turns.rank || !learned(pass, LESSON_UNROLLS, 0))
        return false;
    double count = 1;
    for (size_t i = 0; i < loop->turns.rank; i++) {
        const struct expression *length = length_along(pass, &loop->turns, i);
        count *= length->is_known ? length->value : INFINITY;
    }
    return count <= LONGEST_UNROLLED && pass->steps < (size_t)2 << 20;
}

static void unroll(struct pass *pass, const struct loop *loop, const struct expression **counters,
                   size_t axis) {
    if (axis == loop->turns.rank) {
        loop->turn(pass, loop->context, counters);
        return;
    }
    const double count = pinned(pass, length_along(pass, &loop->turns, axis))->value;
    for (size_t i = 0; (double)i < count && pass->is_reachable; i++) {
        counters[axis] = literal(pass, (double)i);
        unroll(pass, loop, counters, axis + 1);
    }
}

void lower_loop(struct pass *pass, const struct loop *loop) {
    struct rolled_loop state = {.loop = loop};
    const struct open_loop *outer = pass->here.loop;
    if (loop->turns.rank && most_elements(&loop->turns) == 0)
        return;
    if (unrolls(pass, loop)) {
        const bool was_guarded = pass->here.is_guarded;
        pass->here.is_guarded = true;
        unroll(pass, loop, state.counters, 0);
        pass->here.is_guarded = was_guarded;
        return;
    }
    if (outer && outer->depth == MOST_LOOP_DEPTH)
        refuse_here(pass, "loops nest past the limit of %d", MOST_LOOP_DEPTH);
    state.first_block = reserve_block(pass);
    state.entry = reserve_block(pass);
    state.context = pass->here;
    state.open =
        (struct open_loop){outer, tick(pass), outer ? outer->depth + 1 : 1, turns_of(&state)};
    for (size_t i = 0; i < loop->turns.rank; i++)
        state.counters[i] = new_counter(pass, loop->turns.sizes[i], loop->turns.lengths[i]);
    const enum outcome outcome = attempt_until_stable(pass, &state);
    const bool comes_round = pass->is_reachable;
    if (loop->is_over_slots) {
        pass->code->slot = state.body;
        return;
    }
    if (outcome == REFUSED)
        unwind(pass, REFUSED);
    emit_loop(pass, &state);
    pass->is_reachable = loop->turns.rank && (comes_round || !has_fixed_axes(&loop->turns));
    if (pass->is_reachable)
        bind_results(pass, &state, comes_round);
}
