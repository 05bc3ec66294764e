/* Where a name's value stands once several paths have joined. */
#include <math.h>

#include "compiler/lower/flow.h"

struct home {
    const struct value *first; /* that it saw */
    const char *conflict;
    unsigned types;
    bool may_be_boxed;
    struct tuple_axes tuples;
    struct range range;
    struct variable *variable;
    struct variable *is_set; /* if it may not be */
    struct home *items;      /* of a tuple */
};

struct home *new_home(struct pass *pass) {
    return ALLOCATE(pass, struct home, 1);
}

static bool are_alike(const struct value *a, const struct value *b) {
    if (a->kind != b->kind || !same_shape(a->shape, b->shape) || a->list_depth != b->list_depth)
        return false;
    if (a->kind == VALUE_TUPLE)
        return a->count == b->count;
    if (a->kind == VALUE_NUMBER || a->kind == VALUE_STORED)
        return (types_of(a) & WORD) == (types_of(b) & WORD);
    return a == b || a->kind == VALUE_NONE;
}

static void start_home(struct pass *pass, struct home *home, const struct value *value) {
    home->first = value;
    home->tuples = value->tuples;
    home->range = (struct range){INFINITY, -INFINITY};
    if (value->kind == VALUE_TUPLE)
        home->items = ALLOCATE(pass, struct home, value->count);
    if (value->kind == VALUE_NUMBER || value->kind == VALUE_STORED) {
        home->variable = new_variable(pass, value->shape);
        home->variable->facts->least_type = PY_REAL;
    }
}

static bool widen_array(struct home *home, const struct value *value) {
    struct facts *facts = home->variable->facts;
    const struct facts *source = value->variable->facts;
    const unsigned least = value->count ? PY_BOOL : source->least_type;
    const struct tuple_axes tuples = tuples_of_either(home->tuples, value->tuples);
    const bool changed = tuples.only_some != home->tuples.only_some ||
                         (source->read_only && !facts->read_only) ||
                         (value->list_depth && least < facts->least_type);
    facts->read_only = facts->read_only ? facts->read_only : source->read_only;
    facts->least_type = least < facts->least_type ? least : facts->least_type;
    facts->types |= types_of(value);
    home->tuples = tuples;
    return changed;
}

/* Whether a tuple that was written out, such as (0, 0), can stand where a stored one does. */
static bool fits_stored(const struct value *tuple, const struct value *stored) {
    bool fits = tuple->kind == VALUE_TUPLE && stored->kind == VALUE_STORED &&
                stored->list_depth == 1 && stored->shape.rank == 1 &&
                stored->shape.sizes[0] == tuple->count;
    for (size_t i = 0; fits && i < tuple->count; i++)
        fits = tuple->items[i]->kind == VALUE_NUMBER;
    return fits;
}

/* Only for what it tells of types: its code is thrown away. */
static const struct value *as_if_stored(struct pass *pass, const struct value *tuple) {
    struct block *outer = enter_block(pass, new_block(pass));
    const struct value *stored = store_list(pass, tuple);
    pass->block = outer;
    return stored;
}

/* A home of separate items becomes one of a stored tuple. */
static bool store_home(struct pass *pass, struct home *home) {
    const struct value *so_far = home_value(pass, home, false);
    if (so_far->kind != VALUE_TUPLE)
        return false;
    *home = (struct home){.is_set = home->is_set};
    return widen_home(pass, home, as_if_stored(pass, so_far));
}

bool widen_home(struct pass *pass, struct home *home, const struct value *value) {
    if (home->conflict)
        return false;
    bool changed = (!value || value->is_set) && !home->is_set;
    if (changed)
        home->is_set = new_variable(pass, (struct shape){0});
    if (!value)
        return changed;
    if (home->first && fits_stored(home->first, value))
        changed |= store_home(pass, home);
    else if (home->first && fits_stored(value, home->first))
        value = as_if_stored(pass, value);
    if (value->kind == VALUE_UNUSABLE)
        home->conflict = value->text;
    else if (home->first && !are_alike(home->first, value))
        home->conflict =
            pass_text(pass, "is %s on one path and %s on another; give it one shape throughout",
                      value_text(pass, home->first), value_text(pass, value));
    if (home->conflict)
        return true;
    if (!home->first) {
        start_home(pass, home, value);
        changed = true;
    }
    for (size_t i = 0; home->items && i < value->count; i++)
        changed |= widen_home(pass, &home->items[i], value->items[i]);
    if (value->kind == VALUE_NUMBER)
        home->range = (struct range){fmin(home->range.least, value->number->range.least),
                                     fmax(home->range.most, value->number->range.most)};
    if (value->kind == VALUE_STORED)
        changed |= widen_array(home, value);
    changed |= (types_of(value) & ~home->types) != 0;
    home->types |= types_of(value);
    changed |= value->may_be_boxed && !home->may_be_boxed;
    home->may_be_boxed |= value->may_be_boxed;
    return changed;
}

static const struct value *unusable(struct pass *pass, const char *why) {
    return new_value(pass, (struct value){.kind = VALUE_UNUSABLE, .text = why});
}

const struct value *home_value(struct pass *pass, struct home *home, bool is_exact) {
    if (home->conflict)
        return unusable(pass, home->conflict);
    if (!home->first)
        return NULL;
    struct value *value = new_value(pass, *home->first);
    if (value->kind == VALUE_NUMBER) {
        if (is_exact)
            home->variable->range = home->range;
        value->number = load_scalar(pass, home->variable);
        value->types = home->types;
        value->may_be_boxed = home->may_be_boxed;
    } else if (value->kind == VALUE_STORED) {
        value = stored_value(pass, home->variable, home->types, value->list_depth);
        value->tuples = home->tuples;
    } else if (value->kind == VALUE_TUPLE) {
        value->items = ALLOCATE(pass, const struct value *, value->count);
        for (size_t i = 0; i < value->count; i++) {
            value->items[i] = home_value(pass, &home->items[i], is_exact);
            if (value->items[i]->kind == VALUE_UNUSABLE)
                return value->items[i];
        }
    }
    value->is_fresh = false;
    value->is_set = home->is_set ? load_scalar(pass, home->is_set) : NULL;
    return value;
}

/* A home with no value holds zeros, so that every backend's state has the same bits. */
void move_home(struct pass *pass, const struct home *home, const struct value *value) {
    if (home->conflict || !home->first)
        return;
    if (home->is_set)
        emit_set(pass, home->is_set,
                 value && value->is_set ? value->is_set : literal(pass, value != NULL));
    if (value && fits_stored(value, home->first))
        value = store_list(pass, value);
    for (size_t i = 0; home->items && i < home->first->count; i++)
        move_home(pass, &home->items[i], value ? value->items[i] : NULL);
    if (!home->variable ||
        (value && (value->number ? value->number->variable : value->variable) == home->variable))
        return;
    /* Staleness is passed on, and counts only when the home is read. */
    struct facts *own = home->variable->facts;
    struct facts *source = value && value->variable ? value->variable->facts : own;
    const uint32_t lines[] = {own->stale_line, source->stale_line};
    own->stale_line = source->stale_line = 0;
    copy_elements(pass, stored_value(pass, home->variable, 0, 0),
                  value ? value : whole_value(pass, 0));
    own->stale_line = lines[0];
    source->stale_line = lines[1];
}

void list_array_moves(struct pass *pass, const struct home *home, const struct value *value,
                      struct array_move **moves, size_t *count) {
    if (home->conflict || !value)
        return;
    for (size_t i = 0; home->items && i < value->count; i++)
        list_array_moves(pass, &home->items[i], value->items[i], moves, count);
    if (value->kind != VALUE_STORED)
        return;
    *moves = source_grow(pass->source, *moves, *count, sizeof **moves);
    (*moves)[(*count)++] = (struct array_move){home->variable, value->variable};
}
