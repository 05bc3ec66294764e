#include "compiler/lower/flow.h"

enum { MOST_NAMES = 1000 };

size_t find_name(const struct frame *frame, const char *name) {
    size_t index = 0;
    while (index < frame->count && !same(frame->names[index], name))
        index++;
    return index;
}

static void add_name(struct pass *pass, struct frame *frame, const struct syntax *named) {
    if (find_name(frame, named->text) < frame->count)
        return;
    if (frame->count == MOST_NAMES)
        source_refuse(pass->source, named->at,
                      "a function has more than the limit of %d names; use arrays", MOST_NAMES);
    frame->names = source_grow(pass->source, frame->names, frame->count, sizeof *frame->names);
    frame->names[frame->count++] = named->text;
}

static void add_targets(struct pass *pass, struct frame *frame, const struct syntax *target) {
    if (target->kind == SYNTAX_NAME)
        add_name(pass, frame, target);
    for (size_t i = 0; target->kind != SYNTAX_INDEX && i < target->count; i++)
        add_targets(pass, frame, target->parts[i]);
}

static void add_assigned(struct pass *pass, struct frame *frame, const struct syntax *syntax) {
    take_step(pass);
    if (syntax->kind == SYNTAX_FUNCTION || syntax->kind == SYNTAX_IMPORT)
        add_name(pass, frame, syntax);
    for (size_t i = 0;
         syntax->kind >= SYNTAX_BLOCK && syntax->kind < SYNTAX_FUNCTION && i < syntax->count; i++) {
        const bool is_target =
            syntax->kind == SYNTAX_ASSIGN
                ? i + 1 < syntax->count
                : i == 0 && (syntax->kind == SYNTAX_UPDATE || syntax->kind == SYNTAX_FOR);
        (is_target ? add_targets : add_assigned)(pass, frame, syntax->parts[i]);
    }
}

struct frame *new_frame(struct pass *pass, const struct syntax *syntax) {
    struct frame *frame = ALLOCATE(pass, struct frame, 1);
    frame->caller = pass->frame;
    frame->function = syntax;
    for (size_t i = 0; i < syntax->count; i++)
        if (syntax->parts[i]->kind == SYNTAX_KEYWORD)
            add_name(pass, frame, syntax->parts[i]);
        else
            add_assigned(pass, frame, syntax->parts[i]);
    frame->values = ALLOCATE(pass, const struct value *, frame->count + 1);
    return frame;
}

static const struct value *named(struct pass *pass, const struct value *value) {
    if (value->kind == VALUE_ZIP)
        refuse_here(pass, "zip and enumerate run out after one use; a model has them only in the "
                          "for statement itself");
    struct value *kept = new_value(pass, *settle(pass, value));
    kept->is_fresh = false;
    if (kept->kind == VALUE_TUPLE) {
        kept->items = ALLOCATE(pass, const struct value *, kept->count);
        for (size_t i = 0; i < kept->count; i++)
            kept->items[i] = named(pass, value->items[i]);
    }
    return kept;
}

void bind_name(struct pass *pass, const char *name, const struct value *value) {
    pass->frame->values[find_name(pass->frame, name)] = named(pass, value);
}

const struct value *usable(struct pass *pass, const struct value *value, const char *name) {
    if (value->kind == VALUE_UNUSABLE)
        refuse_here(pass, "%s %s", name, value->text);
    if (!value->is_set)
        return value;
    emit_check(pass, value->is_set, FAULT_UNSET);
    struct value *set = new_value(pass, *value);
    set->is_set = NULL;
    return set;
}

const struct value **copy_values(struct pass *pass) {
    const size_t count = pass->frame->count + 1;
    return memcpy(ALLOCATE(pass, const struct value *, count), pass->frame->values,
                  count * sizeof(void *));
}

void fall_into(struct pass *pass, struct join *join, const struct value *result) {
    if (!pass->is_reachable)
        return;
    struct edge *edge = ALLOCATE(pass, struct edge, 1);
    *edge =
        (struct edge){join->edges, new_block(pass), copy_values(pass), pass->recorded, pass->at};
    edge->values[pass->frame->count] = result ? settle(pass, result) : NULL;
    emit(pass, (struct statement){.kind = STATEMENT_BLOCK, .body = edge->block});
    join->edges = edge;
}

void jump_to(struct pass *pass, struct join *join, const struct value *result) {
    fall_into(pass, join, result);
    emit(pass, (struct statement){.kind = STATEMENT_EXIT, .body = join->block});
    pass->is_reachable = false;
}

static const struct value *merge(struct pass *pass, const struct edge *edges, size_t index) {
    bool differ = false;
    for (const struct edge *edge = edges->next; edge; edge = edge->next)
        differ |= edge->values[index] != edges->values[index];
    if (!differ)
        return edges->values[index];
    struct home *home = new_home(pass);
    for (const struct edge *edge = edges; edge; edge = edge->next)
        widen_home(pass, home, edge->values[index]);
    for (const struct edge *edge = edges; edge; edge = edge->next) {
        struct block *outer = enter_block(pass, edge->block);
        move_home(pass, home, edge->values[index]);
        pass->block = outer;
        struct array_move *moves = NULL;
        size_t count = 0;
        list_array_moves(pass, home, edge->values[index], &moves, &count);
        for (size_t i = 0; i < count; i++) {
            inherit_sharing(pass, moves[i].home, moves[i].source);
            if (moves[i].source->facts->stale_line)
                moves[i].home->facts->stale_line = moves[i].source->facts->stale_line;
        }
    }
    return home_value(pass, home, true);
}

const struct value *close_join(struct pass *pass, const struct join *join, bool keeps_names) {
    pass->is_reachable = join->edges;
    if (!join->edges)
        return NULL;
    pass->recorded = join->edges->recorded;
    for (const struct edge *edge = join->edges; edge; edge = edge->next)
        if (edge->recorded != pass->recorded) {
            const struct record *record =
                &pass->code->records[__builtin_ctzll(edge->recorded ^ pass->recorded)];
            source_refuse(pass->source, record->at,
                          "'%s' is recorded on some paths only, and must be in every slot; give a "
                          "name a value on every path, and record it afterwards",
                          record->name);
        }
    for (size_t i = 0; keeps_names && i < pass->frame->count; i++)
        pass->frame->values[i] = merge(pass, join->edges, i);
    return merge(pass, join->edges, pass->frame->count);
}
