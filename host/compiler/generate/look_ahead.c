#include "compiler/generate/look_ahead.h"

#include "compiler/code/passes.h"
#include "compiler/code/verify.h"
#include "compiler/generate/foresight.h"

/* Past this many for a slot, the tape would cost more in the cache than it saves. */
enum { MOST_ENTRIES = 256 };

struct splitter {
    struct source *source;
    struct foresights foresights;
    struct variable **twins; /* [number]: ahead's own copy of a local, or its tally of a sum */
};

/* A statement that is being walked, with those around it. */
struct nest {
    const struct nest *outer;
    const struct statement *owner; /* NULL for the slot */
    struct block *ahead;           /* that stands for its block */
};

static struct variable *twin_of(const struct splitter *splitter, struct variable *variable) {
    variable->is_read_ahead = true;
    if (variable->storage != STORED_LOCALLY || variable->is_state)
        return variable;
    struct variable **twin = &splitter->twins[variable->number];
    if (!*twin) {
        *twin = source_allocate(splitter->source, 1, sizeof **twin);
        **twin = *variable;
        (*twin)->is_used = false;
    }
    return *twin;
}

static const struct expression *as_read_ahead(const struct splitter *splitter,
                                              const struct expression *x) {
    if (!x)
        return NULL;
    struct expression *copy = source_allocate(splitter->source, 1, sizeof *copy);
    *copy = *x;
    copy->is_ahead = x->draw || x->operation == OP_SLOT;
    copy->variable = x->variable ? twin_of(splitter, x->variable) : NULL;
    for (size_t i = 0; i < 3; i++)
        copy->operands[i] = as_read_ahead(splitter, x->operands[i]);
    return copy;
}

static bool is_changed_by(const struct statement *at, const struct expression *x) {
    const struct variable *changed = at->target                  ? at->target->variable
                                     : at->kind == STATEMENT_FOR ? at->counter
                                                                 : NULL;
    if (changed && loads_variable(x, changed))
        return true;
    const struct block *const inner[] = {at->body, at->otherwise};
    for (size_t i = 0; i < 2; i++)
        for (const struct statement *own = first_in(inner[i]); own; own = own->next)
            if (is_changed_by(own, x))
                return true;
    return false;
}

/* Puts `count` values on the tape, in each turn of the loops that change them. Gives a load of the
 * one that `pick` picks, or NULL if they are too many. */
static const struct expression *put_on_tape(const struct splitter *splitter,
                                            const struct nest *nest,
                                            const struct expression *const *values, size_t count,
                                            const struct expression *pick) {
    struct source *source = splitter->source;
    while (nest->owner && !is_changed_by(nest->owner, values[0]))
        nest = nest->outer;
    const struct expression *first = new_number(source, 0);
    size_t size = count;
    for (const struct nest *loop = nest; loop->owner; loop = loop->outer) {
        if (loop->owner->kind != STATEMENT_FOR || !is_changed_by(loop->owner, values[0]))
            continue;
        const struct expression *turn = new_load(source, loop->owner->counter, NULL);
        if (size > 1)
            turn = new_operation(source, OP_MULTIPLY, turn, new_number(source, (double)size));
        first = new_operation(source, OP_ADD, first, turn);
        size *= loop->owner->count;
        if (!size || size > MOST_ENTRIES)
            return NULL;
    }
    struct variable *tape = source_allocate(source, 1, sizeof *tape);
    *tape = (struct variable){
        .storage = STORED_ON_TAPE, .is_array = true, .size = size, .range = values[0]->range};
    for (size_t i = 0; i < count; i++) {
        const struct expression *position =
            new_operation(source, OP_ADD, first, new_number(source, (double)i));
        append_statement(source, nest->ahead,
                         (struct statement){.kind = STATEMENT_STORE,
                                            .target = new_load(source, tape, position),
                                            .value = as_read_ahead(splitter, values[i])});
    }
    return new_load(source, tape, pick ? new_operation(source, OP_ADD, first, pick) : first);
}

/* Counts the subscripts of a position that are not foreseen, and gives the last. */
static size_t find_late_subscripts(const struct splitter *splitter, const struct expression *x,
                                   const struct expression **found) {
    if (!x || foresight_of(&splitter->foresights, x) != UNFORESEEN)
        return 0;
    if (x->operation == OP_WITHIN) {
        *found = x;
        return 1;
    }
    return find_late_subscripts(splitter, x->operands[0], found) +
           find_late_subscripts(splitter, x->operands[1], found);
}

static const struct expression *with_subscript(struct source *source, const struct expression *x,
                                               const struct expression *subscript, size_t value) {
    if (x == subscript)
        return new_number(source, (double)value);
    const struct expression *operands[3] = {0};
    for (size_t i = 0; i < 3 && x->operands[i]; i++)
        operands[i] = with_subscript(source, x->operands[i], subscript, value);
    return with_operands(source, x, operands);
}

static const struct expression *split(const struct splitter *splitter, const struct nest *nest,
                                      const struct expression *x, bool is_a_position);

/* RATES[k, best], where only `best` follows the state, puts the row RATES[k] on the tape. */
static const struct expression *put_row_on_tape(const struct splitter *splitter,
                                                const struct nest *nest,
                                                const struct expression *load) {
    const struct expression *late;
    const struct expression *values[LONGEST_CHOICE] = {0};
    if (find_late_subscripts(splitter, load->operands[0], &late) != 1 ||
        late->operands[1]->value > LONGEST_CHOICE)
        return NULL;
    const size_t count = (size_t)late->operands[1]->value;
    if (!count)
        return NULL;
    for (size_t i = 0; i < count; i++)
        values[i] = with_subscript(splitter->source, load, late, i);
    return foresight_of(&splitter->foresights, values[0]) == DRAWN
               ? put_on_tape(splitter, nest, values, count, split(splitter, nest, late, true))
               : NULL;
}

/* Replaces the largest parts of `x` that are drawn by loads from the tape. */
static const struct expression *split(const struct splitter *splitter, const struct nest *nest,
                                      const struct expression *x, bool is_a_position) {
    const enum foresight foresight = foresight_of(&splitter->foresights, x);
    if (foresight == FIXED)
        return x;
    const bool is_at_hand = x->draw || x->operation == OP_SLOT;
    const struct expression *taped = NULL;
    if (foresight == DRAWN && !is_a_position && !is_at_hand)
        taped = put_on_tape(splitter, nest, &x, 1, NULL);
    else if (x->variable)
        taped = put_row_on_tape(splitter, nest, x);
    if (taped)
        return taped;
    const struct expression *operands[3];
    for (size_t i = 0; i < 3; i++)
        operands[i] = split(splitter, nest, x->operands[i],
                            ((x->variable || x->draw) && i == 0) ||
                                (is_a_position && x->operation != OP_WITHIN));
    return with_operands(splitter->source, x, operands);
}

/* sum = sum + x  becomes, in `ahead`,  tally = tally + x */
static void move_to_tally(const struct splitter *splitter, const struct nest *nest,
                          struct statement *at) {
    struct source *source = splitter->source;
    struct variable **tally = &splitter->twins[at->target->variable->number];
    if (!*tally) {
        *tally = source_allocate(source, 1, sizeof **tally);
        **tally = (struct variable){.size = 1, .tallied = at->target->variable};
    }
    const struct expression *sum = new_load(source, *tally, NULL);
    const struct expression *term = as_read_ahead(splitter, at->value->operands[1]);
    append_statement(source, nest->ahead,
                     (struct statement){.kind = STATEMENT_STORE,
                                        .target = sum,
                                        .value = new_operation(source, OP_ADD, sum, term)});
    drop_statement(at);
}

static void split_block(const struct splitter *splitter, struct nest nest,
                        const struct block *block);

static struct block *split_inner(const struct splitter *splitter, const struct nest *outer,
                                 const struct statement *owner, const struct block *block) {
    struct block *ahead = source_allocate(splitter->source, 1, sizeof *ahead);
    split_block(splitter, (struct nest){outer, owner, ahead}, block);
    return ahead;
}

static void split_statement(const struct splitter *splitter, const struct nest *nest,
                            struct statement *at) {
    struct source *source = splitter->source;
    const struct foresights *foresights = &splitter->foresights;
    struct statement early = *at;
    at->value = split(splitter, nest, at->value, false);
    if (at->target) {
        const struct expression *position[3] = {
            split(splitter, nest, at->target->operands[0], true)};
        at->target = with_operands(source, at->target, position);
    }
    if (at->body) {
        early.body = split_inner(splitter, nest, at, at->body);
        early.otherwise = at->otherwise ? split_inner(splitter, nest, at, at->otherwise) : NULL;
    }
    if (at->kind == STATEMENT_IF && foresight_of(foresights, early.value) == UNFORESEEN) {
        /* Either side may be taken, so both are made ready. */
        struct block *const sides[] = {early.body, early.otherwise};
        for (size_t i = 0; i < 2 && sides[i]; i++)
            append_statement(source, nest->ahead,
                             (struct statement){.kind = STATEMENT_BLOCK, .body = sides[i]});
    } else if (at->body || (at->target && foresight_of(foresights, early.target) != UNFORESEEN)) {
        early.value = as_read_ahead(splitter, early.value);
        early.target = as_read_ahead(splitter, early.target);
        append_statement(source, nest->ahead, early);
    }
}

static void split_block(const struct splitter *splitter, struct nest nest,
                        const struct block *block) {
    for (struct statement *at = block->first; at != splitter->foresights.hidden[block->number];
         at = at->next)
        if (at->target && splitter->foresights.is_tally[at->target->variable->number])
            move_to_tally(splitter, &nest, at);
        else if (at->kind != STATEMENT_PRINT)
            split_statement(splitter, &nest, at);
}

const struct code *look_ahead(struct source *source, const struct code *code,
                              const bool *input_varies) {
    struct code *copy = copy_code(source, code);
    struct placements placements;
    const struct variant of_one_seed = {
        .lanes = 2, .shared_seed = true, .input_varies = input_varies};
    if (place_variables(source->arena, copy, of_one_seed, &placements, source->error))
        source_need(source, NULL);
    const struct splitter splitter = {
        source, find_foresights(source, &placements),
        source_allocate(source, copy->variable_count, sizeof *splitter.twins)};
    copy->ahead = split_inner(&splitter, NULL, NULL, copy->slot);
    drop_dead_code(source, copy);
    find_scopes(copy);
    verify_code(source, copy, AFTER_LAYING_OUT, "look_ahead");
    for (size_t i = 0; i < copy->variable_count; i++) {
        struct variable *variable = copy->variables[i];
        if (variable->storage == STORED_ON_TAPE) {
            variable->offset = (uint32_t)copy->tape_entries;
            copy->tape_entries += variable->size;
        }
    }
    return copy->ahead->first && copy->tape_entries <= MOST_ENTRIES ? copy : code;
}
