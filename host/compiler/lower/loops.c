/* Each name that a loop sets gets a home, which carries it from turn to turn. A turn can teach us
 * something about those homes, such as that a count becomes a float. So the body is lowered again
 * until it teaches nothing, and only that last attempt is kept. */
#include <math.h>

#include "compiler/lower/flow.h"

enum { MOST_LOOP_DEPTH = 12, OPERATIONS_IN_A_TURN = 100 };

struct lowered_loop {
    const struct loop *loop;
    uint32_t first_serial; /* variables below this were made before the loop */
    struct home **homes;   /* [name], or NULL */
    const struct value **entry;
    size_t stale_count;
    struct variable **stale; /* homes that a turn leaves stale */
    uint32_t *stale_lines;
    struct join breaks;
    struct join continues;
    const struct expression *counter;
};

static void mark_target(const struct frame *frame, const struct syntax *target, bool *assigned) {
    if (target->kind == SYNTAX_NAME)
        assigned[find_name(frame, target->text)] = true;
    for (size_t i = 0; target->kind != SYNTAX_INDEX && i < target->count; i++)
        mark_target(frame, target->parts[i], assigned);
}

/* Q += A changes an array in place, and leaves its name alone. */
static void mark_assigned(const struct frame *frame, const struct syntax *syntax, bool *assigned) {
    if (syntax->kind == SYNTAX_UPDATE && syntax->parts[0]->kind == SYNTAX_NAME) {
        const size_t index = find_name(frame, syntax->parts[0]->text);
        assigned[index] |= !frame->values[index] || !is_array(frame->values[index]);
    }
    for (size_t i = 0;
         syntax->kind >= SYNTAX_BLOCK && syntax->kind < SYNTAX_FUNCTION && i < syntax->count; i++) {
        const bool is_target = syntax->kind == SYNTAX_ASSIGN ? i + 1 < syntax->count
                                                             : i == 0 && syntax->kind == SYNTAX_FOR;
        (is_target ? mark_target : mark_assigned)(frame, syntax->parts[i], assigned);
    }
}

static bool pair_up(struct pass *pass, struct variable *a, struct variable *b) {
    const bool is_new = !are_twins(a, b);
    make_twins(pass, a, b);
    return is_new;
}

static bool note_stale(struct pass *pass, struct lowered_loop *state, struct variable *home,
                       uint32_t line) {
    size_t i = 0;
    while (i < state->stale_count && state->stale[i] != home)
        i++;
    if (i == state->stale_count) {
        state->stale = source_grow(pass->source, state->stale, i, sizeof *state->stale);
        state->stale_lines =
            source_grow(pass->source, state->stale_lines, i, sizeof *state->stale_lines);
        state->stale[state->stale_count++] = home;
    }
    const bool is_new = line && !state->stale_lines[i];
    state->stale_lines[i] = is_new ? line : state->stale_lines[i];
    return is_new;
}

/* What a turn made is gone by the next, so homes are twins only of each other and of older arrays.
 */
static bool take_edge(struct pass *pass, struct lowered_loop *state,
                      const struct value *const *values) {
    bool changed = false;
    struct array_move *moves = NULL;
    size_t count = 0;
    const bool was_in_slot = pass->in_slot;
    pass->in_slot |= state->loop->is_over_slots;
    for (size_t i = 0; i < pass->frame->count; i++) {
        if (!state->homes[i])
            continue;
        changed |= widen_home(pass, state->homes[i], values[i]);
        list_array_moves(pass, state->homes[i], values[i], &moves, &count);
    }
    pass->in_slot = was_in_slot;
    for (size_t i = 0; i < count; i++) {
        struct variable *source = moves[i].source;
        changed |= note_stale(pass, state, moves[i].home, source->facts->stale_line);
        if (source->serial < state->first_serial)
            changed |= pair_up(pass, moves[i].home, source);
        for (size_t k = 0; k < source->facts->twin_count; k++)
            if (source->facts->twins[k]->serial < state->first_serial)
                changed |= pair_up(pass, moves[i].home, source->facts->twins[k]);
        for (size_t k = 0; k < i; k++)
            if (are_twins(source, moves[k].source))
                changed |= pair_up(pass, moves[i].home, moves[k].home);
    }
    return changed;
}

static void bind_homes(struct pass *pass, const struct lowered_loop *state) {
    for (size_t i = 0; i < pass->frame->count; i++)
        pass->frame->values[i] =
            state->homes[i] ? home_value(pass, state->homes[i], false) : state->entry[i];
    for (size_t i = 0; i < state->stale_count; i++)
        state->stale[i]->facts->stale_line = state->stale_lines[i];
}

/* A loop with no fixed length counts its turns, so that it cannot run for ever. */
static void open_turn(struct pass *pass, struct lowered_loop *state, struct variable *next) {
    const struct expression *length = state->loop->length;
    if (!length)
        return;
    struct block *outer =
        enter_if(pass, operate2(pass, OP_LESS_EQUAL, length, load_scalar(pass, next)));
    emit(pass, (struct statement){.kind = STATEMENT_EXIT, .body = state->breaks.block});
    pass->block = outer;
    struct variable *counter = new_scalar(pass, load_scalar(pass, next));
    counter->range = (struct range){0, fmax(length->range.most - 1, 0)};
    state->counter = load_scalar(pass, counter);
    emit_set(pass, next, operate2(pass, OP_ADD, state->counter, literal(pass, 1)));
}

static struct block *count_turns(struct pass *pass, struct block *body) {
    struct block *counted = new_block(pass);
    struct block *outer = enter_block(pass, counted);
    emit(pass, (struct statement){.kind = STATEMENT_BLOCK, .body = body});
    const struct expression *turns = load_scalar(pass, pass->turns);
    emit_set(pass, pass->turns,
             operate2(pass, OP_ADD, turns,
                      literal(pass, ceil(block_cost(body) / OPERATIONS_IN_A_TURN))));
    emit_check(pass, operate2(pass, OP_LESS_EQUAL, turns, literal(pass, MOST_TURNS)), FAULT_TURNS);
    pass->block = outer;
    return counted;
}

/* Says whether it taught us anything. */
static bool attempt(struct pass *pass, struct lowered_loop *state, struct variable *next) {
    struct frame *frame = pass->frame;
    const uint32_t oldest_before = pass->oldest_changed;
    pass->oldest_changed = UINT32_MAX;
    state->breaks = (struct join){new_block(pass), NULL};
    state->continues = (struct join){new_block(pass), NULL};
    frame->breaks = state->loop->is_over_slots ? NULL : &state->breaks;
    frame->continues = &state->continues;
    pass->block = state->continues.block;
    pass->is_reachable = true;
    bind_homes(pass, state);
    if (next)
        open_turn(pass, state, next);
    state->loop->turn(pass, state->loop->context, state->counter);
    fall_into(pass, &state->continues, NULL);

    bool changed = pass->oldest_changed < state->first_serial;
    pass->oldest_changed =
        pass->oldest_changed < oldest_before ? pass->oldest_changed : oldest_before;
    for (size_t i = 0; i < 2; i++)
        for (const struct edge *edge = (i ? state->breaks : state->continues).edges; edge;
             edge = edge->next)
            changed |= take_edge(pass, state, edge->values);
    return changed;
}

static bool holds(const struct value *home, const struct variable *variable) {
    for (size_t i = 0; home && home->kind == VALUE_TUPLE && i < home->count; i++)
        if (holds(home->items[i], variable))
            return true;
    return home && variable && (home->number ? home->number->variable : home->variable) == variable;
}

/* Homes may feed each other, as in a, b = b, a. So a value that reads one goes by way of a copy. */
static bool needs_detour(const struct pass *pass, const struct lowered_loop *state, size_t own,
                         const struct value *value) {
    if (!value || value->kind == VALUE_TUPLE || value->count)
        return value;
    const struct variable *variable = value->number ? value->number->variable : value->variable;
    for (size_t i = 0; i < pass->frame->count; i++)
        if (i != own && state->homes[i] && holds(pass->frame->values[i], variable))
            return true;
    return false;
}

static void move_along(struct pass *pass, const struct lowered_loop *state,
                       const struct edge *edge) {
    const size_t count = pass->frame->count;
    pass->block = edge->block;
    for (size_t i = 0; i < count; i++) {
        if (!state->homes[i] || !needs_detour(pass, state, i, edge->values[i]))
            continue;
        struct home *detour = new_home(pass);
        widen_home(pass, detour, edge->values[i]);
        move_home(pass, detour, edge->values[i]);
        edge->values[i] = home_value(pass, detour, false);
    }
    for (size_t i = 0; i < count; i++)
        if (state->homes[i])
            move_home(pass, state->homes[i], edge->values[i]);
}

static void emit_loop(struct pass *pass, const struct lowered_loop *state, bool is_fixed) {
    struct block *body = state->continues.block;
    if (state->loop->is_over_slots) {
        emit(pass, (struct statement){.kind = STATEMENT_BLOCK, .body = pass->before_slots});
        pass->code->slot = body;
        return;
    }
    emit(pass, (struct statement){.kind = STATEMENT_BLOCK, .body = state->breaks.block});
    const struct statement loop =
        is_fixed ? (struct statement){.kind = STATEMENT_FOR,
                                      .body = body,
                                      .target = state->counter,
                                      .count = (uint32_t)state->loop->length->value}
                 : (struct statement){.kind = STATEMENT_LOOP, .body = count_turns(pass, body)};
    struct block *outer = enter_block(pass, state->breaks.block);
    emit(pass, loop);
    pass->block = outer;
    if (block_cost(state->breaks.block) > MOST_OPERATIONS)
        refuse_here(pass,
                    "this loop takes more than the limit of %d operations in a slot; if it is the "
                    "loop over "
                    "slots, write for t in sim.slots():",
                    MOST_OPERATIONS);
}

void lower_loop(struct pass *pass, const struct loop *loop) {
    struct frame *frame = pass->frame;
    const struct frame frame_before = *frame;
    const struct pass before = *pass;
    if (++pass->loop_depth > MOST_LOOP_DEPTH)
        refuse_here(pass, "loops nest past the limit of %d", MOST_LOOP_DEPTH);
    const bool is_fixed = loop->length && loop->length->operation == OP_NUMBER;
    if (is_fixed && loop->length->value > MOST_OPERATIONS)
        refuse_here(
            pass,
            "this loop has more than the limit of %d turns; if it is the loop over slots, write "
            "for t in sim.slots():",
            MOST_OPERATIONS);
    struct lowered_loop state = {
        .loop = loop, .first_serial = pass->variable_count, .entry = copy_values(pass)};
    struct variable *next = loop->length && !is_fixed ? new_scalar(pass, literal(pass, 0)) : NULL;
    state.counter = is_fixed ? new_counter(pass, (uint32_t)loop->length->value) : NULL;
    bool *assigned = ALLOCATE(pass, bool, frame->count + 1);
    mark_assigned(frame, loop->assigns, assigned);
    state.homes = ALLOCATE(pass, struct home *, frame->count);
    for (size_t i = 0; i < frame->count; i++)
        state.homes[i] = assigned[i] ? new_home(pass) : NULL;
    take_edge(pass, &state, state.entry);

    struct edge *returns_before = frame->returns ? frame->returns->edges : NULL;
    do {
        if (frame->returns)
            frame->returns->edges = returns_before;
        pass->guard = loop->is_over_slots ? NULL : "in an inner loop or a comprehension";
    } while (attempt(pass, &state, next));

    pass->at = before.at;
    if (loop->is_over_slots)
        close_join(pass, &state.continues, false);
    bind_homes(pass, &state);
    for (size_t i = 0; i < 2; i++)
        for (const struct edge *edge = (i ? state.breaks : state.continues).edges; edge;
             edge = edge->next)
            move_along(pass, &state, edge);
    pass->block = before.block;
    for (size_t i = 0; i < frame->count; i++)
        if (state.homes[i])
            move_home(pass, state.homes[i], state.entry[i]);
    emit_loop(pass, &state, is_fixed);
    frame->breaks = frame_before.breaks;
    frame->continues = frame_before.continues;
    pass->is_reachable = loop->length || state.breaks.edges;
    pass->guard = before.guard;
    pass->loop_depth--;
}
