/* Sums each draw less its expectation, so that a seed's luck can be taken out of the means.
 *
 * The expectation is given the draw's arguments, so the sum has a mean of 0 even if those depend on
 * the state, and however often the draw is reached. */
#include "compiler/lower/walk.h"

enum { MOST_KEPT_APART = 4 }; /* elements of a draw; more share one sum */

/* Of one call in the user's code, and one part of its law. */
struct luck {
    size_t count;
    struct variable *sums[MOST_KEPT_APART];
    struct variable *expected[MOST_KEPT_APART];
    const struct variable *standard_uniform; /* that holds the values, if they are from 0 to 1 */
    bool is_replaced;
};

static struct luck **luck_at(struct pass *pass, const struct syntax *call, size_t part) {
    return (struct luck **)table_at(pass, &pass->known,
                                    hash_words(hash_words((uintptr_t)call, part), MOST_LUCK_SUMS));
}

static struct luck *find_luck(struct pass *pass, const struct syntax *call, size_t part,
                              const struct axes *axes) {
    if (*luck_at(pass, call, part))
        return *luck_at(pass, call, part);
    const bool is_apart = axes->rank == 1 && has_fixed_axes(axes) && axes->sizes[0] >= 1 &&
                          axes->sizes[0] <= MOST_KEPT_APART;
    struct luck *luck = ALLOCATE(pass, struct luck, 1);
    luck->count = is_apart ? (size_t)axes->sizes[0] : 1;
    for (size_t i = 0; i < luck->count; i++) {
        luck->sums[i] = new_scalar(pass);
        luck->expected[i] = new_scalar(pass);
        luck->sums[i]->is_carried = luck->expected[i]->is_carried = true;
    }
    PUSH(pass, pass->luck, pass->luck_count) = luck;
    return *luck_at(pass, call, part) = luck;
}

static void add_element(struct pass *pass, struct variable *sum, const struct value *x,
                        const struct expression *const *at, size_t rank) {
    emit_set(pass, sum, operate2(pass, OP_ADD, load(pass, sum, NULL), element(pass, x, at, rank)));
}

/* Four at a time, because each addition to the sum must wait for the one before it. */
static void add_vector(struct pass *pass, struct variable *sum, const struct value *x,
                       size_t size) {
    const size_t quarter = size / 4;
    const struct expression *counter;
    const struct nesting outer =
        enter_nest(pass, &(struct axes){.rank = 1, .sizes = {(double)quarter}}, &counter);
    const struct expression *four = element(pass, x, &counter, 1);
    for (size_t i = 1; i < 4; i++) {
        const struct expression *at =
            operate2(pass, OP_ADD, counter, literal(pass, (double)(i * quarter)));
        four = operate2(pass, OP_ADD, four, element(pass, x, &at, 1));
    }
    emit_set(pass, sum, operate2(pass, OP_ADD, load(pass, sum, NULL), four));
    leave(pass, outer);
    for (size_t i = 4 * quarter; i < size; i++) {
        const struct expression *at = literal(pass, (double)i);
        add_element(pass, sum, x, &at, 1);
    }
}

/* With as many sums as elements, each gets one. Otherwise the first gets all. */
static void add_elements(struct pass *pass, struct variable *const *sums, size_t count,
                         const struct value *x, const struct axes *axes) {
    const struct expression *at[MOST_AXES] = {0};
    const bool is_vector = axes->rank == 1 && has_fixed_axes(axes);
    if (is_vector && axes->sizes[0] > MOST_KEPT_APART) {
        add_vector(pass, sums[0], x, (size_t)axes->sizes[0]);
        return;
    }
    if (is_vector && axes->sizes[0] == (double)count) {
        for (size_t i = 0; i < count; i++) {
            at[0] = literal(pass, (double)i);
            add_element(pass, sums[i], x, at, 1);
        }
        return;
    }
    const struct nesting outer = enter_nest(pass, axes, at);
    add_element(pass, sums[0], x, at, axes->rank);
    leave(pass, outer);
}

static struct luck *add_luck(struct pass *pass, const struct syntax *call, size_t part,
                             const struct value *x, const struct value *mean) {
    const struct value *excess = map2(pass, OP_SUBTRACT, PY_REAL, x, mean);
    const struct axes *axes = axes_of(excess);
    struct luck *luck = find_luck(pass, call, part, axes);
    /* If every slot expects the same, that is taken off once, at the end. */
    const bool is_steady = pass->here.branch == pass->slot_branch && !pass->edge_count &&
                           has_fixed_axes(axes) && is_invariant(mean);
    add_elements(pass, luck->sums, luck->count, is_steady ? x : excess, axes);
    const struct nesting outer = enter_hoist(pass, is_steady);
    if (is_steady)
        add_elements(pass, luck->expected, luck->count, mean, axes);
    leave(pass, outer);
    return luck;
}

static bool keeps_luck(const struct pass *pass) {
    return pass->here.in_slot && pass->request->keeps_luck;
}

const struct value *note_luck(struct pass *pass, const struct value *x, const struct value *mean) {
    if (!keeps_luck(pass))
        return x;
    x = materialise(pass, x);
    add_luck(pass, pass->here.entry_call, 0, x, mean);
    return x;
}

static const struct value *lower_note_luck(struct pass *pass, const struct value *const *given,
                                           int variant) {
    (void)variant;
    return note_luck(pass, given[0], given[1]);
}

static const struct value *lower_note_outcome(struct pass *pass, const struct value *const *given,
                                              int variant) {
    (void)variant;
    if (keeps_luck(pass))
        add_luck(pass, pass->here.entry_call, (size_t)fixed_value(pass, given[2]->number, "a part"),
                 given[0], given[1]);
    return &NONE;
}

static const struct variable *holder_of(const struct value *value) {
    return is_array(value)               ? value->array->variable
           : value->kind == VALUE_NUMBER ? value->number->variable
                                         : NULL;
}

static const struct value *lower_note_uniform(struct pass *pass, const struct value *const *given,
                                              int variant) {
    (void)variant;
    const struct value *x = note_luck(pass, given[0], given[1]);
    const struct value *width = given[2];
    if (keeps_luck(pass) && !is_array(width) && is_literal(width->number, 1) &&
        !is_array(given[1]) && is_literal(given[1]->number, 0.5))
        (*luck_at(pass, pass->here.entry_call, 0))->standard_uniform = holder_of(x);
    return x;
}

void note_compared_draw(struct pass *pass, const struct syntax *call, const struct value *drawn,
                        const struct value *bound) {
    struct luck *own =
        keeps_luck(pass) && call->kind == SYNTAX_CALL ? *luck_at(pass, call, 0) : NULL;
    if (!own || !own->standard_uniform || own->standard_uniform != holder_of(drawn) ||
        (bound->kind != VALUE_NUMBER && !is_array(bound)))
        return;
    const struct value *chance =
        map2(pass, OP_LESSER, PY_REAL, map2(pass, OP_GREATER, PY_REAL, bound, whole_value(pass, 0)),
             whole_value(pass, 1));
    own->is_replaced = true;
    add_luck(pass, call, 1, map2(pass, OP_LESS, PY_BOOL, drawn, bound), chance);
}

void start_luck(struct pass *pass) {
    struct code *code = pass->code;
    for (size_t i = 0; i < pass->luck_count; i++) {
        const struct luck *luck = pass->luck[i];
        for (size_t k = 0;
             !luck->is_replaced && k < luck->count && code->luck_count < MOST_LUCK_SUMS; k++) {
            code->luck[code->luck_count++] = (struct luck_sum){luck->sums[k], luck->expected[k]};
            emit_set(pass, luck->sums[k], literal(pass, 0));
            emit_set(pass, luck->expected[k], literal(pass, 0));
        }
    }
}

const struct primitive luck_primitives[] = {
    {"_core._note_luck", lower_note_luck, 0, false},
    {"_core._note_outcome", lower_note_outcome, 0, false},
    {"_core._note_uniform", lower_note_uniform, 0, false},
    {NULL, NULL, 0, false},
};
