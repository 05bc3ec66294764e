/* NumPy's operations along an axis. Each runs in index order. */
#include <math.h>

#include "compiler/lower/values.h"

/* Where a result goes: a number, or an array that is being filled. */
static const struct value *new_result(struct pass *pass, struct shape shape, unsigned types) {
    return stored_value(pass, new_variable(pass, shape), types, 0);
}

/* `types` are those of the result. */
static const struct expression *accumulate(struct pass *pass, enum operation operation,
                                           unsigned types, const struct expression *a,
                                           const struct expression *b) {
    const struct expression *result = operate2(pass, operation, a, b);
    const bool is_arithmetic = operation == OP_ADD || operation == OP_MULTIPLY;
    return is_arithmetic && types == NP_INT ? operate1(pass, OP_WHOLE, result) : result;
}

static unsigned reduced_types(enum reduction reduction, unsigned types) {
    switch (reduction) {
    case REDUCE_SUM:
        return promote(types, NP_INT, PY_INT);
    case REDUCE_MEAN:
        return NP_REAL;
    case REDUCE_ARGMIN:
    case REDUCE_ARGMAX:
        return NP_INT;
    case REDUCE_ANY:
    case REDUCE_ALL:
        return NP_BOOL;
    case REDUCE_MIN:
    case REDUCE_MAX:
        break;
    }
    return as_numpy(types);
}

static double first_total(enum reduction reduction) {
    if (reduction == REDUCE_MIN || reduction == REDUCE_ARGMIN)
        return INFINITY;
    return reduction == REDUCE_MAX || reduction == REDUCE_ARGMAX
               ? -INFINITY
               : (double)(reduction == REDUCE_ALL);
}

/* The first of equal values wins, and so does the first NaN. */
static void track_best(struct pass *pass, bool is_least, bool may_be_nan, struct variable *best,
                       struct variable *place, const struct expression *x,
                       const struct expression *index) {
    x = hold(pass, x);
    const struct expression *held = load_scalar(pass, best);
    const struct expression *low = is_least ? x : held;
    const struct expression *high = is_least ? held : x;
    const struct expression *wins =
        may_be_nan ? operate2(pass, OP_AND,
                              operate1(pass, OP_NOT, operate2(pass, OP_LESS_EQUAL, high, low)),
                              operate2(pass, OP_EQUAL, held, held))
                   : operate2(pass, OP_LESS, low, high);
    wins = hold(pass, wins);
    emit_set(pass, place, choose(pass, wins, index, load_scalar(pass, place)));
    emit_set(pass, best, choose(pass, wins, x, held));
}

static enum operation combining(enum reduction reduction, bool may_be_nan) {
    if (reduction == REDUCE_MIN)
        return may_be_nan ? OP_MINIMUM : OP_LESSER;
    if (reduction == REDUCE_MAX)
        return may_be_nan ? OP_MAXIMUM : OP_GREATER;
    return reduction == REDUCE_ANY ? OP_OR : reduction == REDUCE_ALL ? OP_AND : OP_ADD;
}

static size_t axis_number(struct pass *pass, const struct value *axis, struct shape shape) {
    const double number = fixed_value(pass, as_whole(pass, axis, "axis"), "axis");
    if (number >= shape.rank || number < -(double)shape.rank)
        refuse_here(pass, "there is no axis %g in the shape %s", number, shape_text(pass, shape));
    return (size_t)(number < 0 ? number + shape.rank : number);
}

const struct value *reduce(struct pass *pass, enum reduction reduction, const struct value *array,
                           const struct value *axis) {
    const size_t rank = array->shape.rank;
    const bool is_whole = !axis || axis->kind == VALUE_NONE;
    const size_t along = is_whole ? 0 : axis_number(pass, axis, array->shape);
    struct shape kept = {0};
    struct shape folded = {0};
    for (size_t i = 0; i < rank; i++) {
        struct shape *part = is_whole || i == along ? &folded : &kept;
        part->sizes[part->rank++] = array->shape.sizes[i];
    }
    const size_t count = shape_count(folded);
    if (!count && reduction >= REDUCE_MEAN && reduction <= REDUCE_ARGMAX)
        refuse_here(pass, "this array is empty, so it has no mean, least or greatest");
    const struct value *result = new_result(pass, kept, reduced_types(reduction, array->types));
    const bool finds_place = reduction == REDUCE_ARGMIN || reduction == REDUCE_ARGMAX;
    const bool may_be_nan = array->types & ANY_REAL;

    const struct expression *outer_at[MOST_ARRAY_RANK] = {0};
    const struct expression *inner_at[MOST_ARRAY_RANK] = {0};
    struct block *outside = enter_nest(pass, kept, outer_at);
    struct variable *total = new_scalar(pass, literal(pass, first_total(reduction)));
    struct variable *place = new_scalar(pass, literal(pass, 0));
    struct block *between = enter_nest(pass, folded, inner_at);
    const struct expression *at[MOST_ARRAY_RANK] = {0};
    for (size_t i = 0; i < rank; i++)
        at[i] = is_whole ? inner_at[i] : i == along ? inner_at[0] : outer_at[i - (i > along)];
    const struct expression *x = element(pass, array, at, rank);
    if (finds_place)
        track_best(pass, reduction == REDUCE_ARGMIN, may_be_nan, total, place, x,
                   element(pass, &(struct value){.kind = VALUE_COUNTED, .shape = folded}, inner_at,
                           folded.rank));
    else
        emit_set(pass, total,
                 accumulate(pass, combining(reduction, may_be_nan), result->types,
                            load_scalar(pass, total), x));
    pass->block = between;
    const struct expression *found = load_scalar(pass, finds_place ? place : total);
    if (reduction == REDUCE_MEAN)
        found = operate2(pass, OP_DIVIDE, found, literal(pass, (double)count));
    emit_store(pass, element(pass, result, outer_at, kept.rank), found);
    pass->block = outside;
    if (finds_place && !kept.rank)
        result->variable->range = (struct range){0, (double)count - 1};
    return read_selection(pass, result);
}

const struct value *dot_product(struct pass *pass, const struct value *a, const struct value *b) {
    const size_t left = a->shape.rank;
    const size_t right = b->shape.rank;
    if (!left || !right || left > 2 || right > 2 || a->shape.sizes[left - 1] != b->shape.sizes[0])
        refuse_here(pass,
                    "the shapes %s and %s have no product: it takes vectors or matrices whose "
                    "inner sizes are equal",
                    shape_text(pass, a->shape), shape_text(pass, b->shape));
    const unsigned types = promote(a->types, b->types, PY_BOOL);
    if (types & NP_BOOL)
        refuse_here(pass, "the product of two arrays of truth values is a truth value; if a count "
                          "is meant, that is (a & b).sum()");
    a = right > 1 ? settle(pass, a) : a;
    b = left > 1 ? settle(pass, b) : b;
    const double sizes[] = {a->shape.sizes[0], b->shape.sizes[right - 1]};
    const struct value *result =
        new_result(pass, checked_shape(pass, left + right - 2, sizes + (left == 1)), types);
    const struct expression *at[MOST_ARRAY_RANK] = {0};
    const struct expression *inner;
    struct block *outside = enter_nest(pass, result->shape, at);
    struct variable *total = new_scalar(pass, literal(pass, 0));
    struct block *between = enter_for(pass, b->shape.sizes[0], &inner);
    const struct expression *x = element(pass, a, (const struct expression *[]){at[0], inner}, 2);
    const struct expression *y =
        element(pass, b, (const struct expression *[]){inner, at[left - 1]}, right);
    emit_set(pass, total,
             accumulate(pass, OP_ADD, types, load_scalar(pass, total),
                        accumulate(pass, OP_MULTIPLY, types, x, y)));
    pass->block = between;
    emit_store(pass, element(pass, result, at, result->shape.rank), load_scalar(pass, total));
    pass->block = outside;
    return read_selection(pass, result);
}

const struct value *running_sums(struct pass *pass, const struct value *array) {
    if (array->shape.rank != 1)
        refuse_here(pass, "this takes an array of one dimension, not %s", value_text(pass, array));
    const struct value *result =
        new_result(pass, array->shape, promote(array->types, NP_INT, PY_INT));
    /* The first sum is the first element, even if that is -0.0. */
    struct variable *total = new_scalar(pass, literal(pass, result->types & NP_INT ? 0 : -0.0));
    const struct expression *at;
    struct block *outer = enter_for(pass, array->shape.sizes[0], &at);
    const struct expression *x = element(pass, array, &at, 1);
    emit_set(pass, total, accumulate(pass, OP_ADD, result->types, load_scalar(pass, total), x));
    emit_store(pass, element(pass, result, &at, 1), load_scalar(pass, total));
    pass->block = outer;
    return result;
}

/* NaN comes last. */
static const struct expression *comes_before(struct pass *pass, const struct expression *a,
                                             const struct expression *b) {
    return operate2(pass, OP_AND, operate1(pass, OP_NOT, operate2(pass, OP_LESS_EQUAL, b, a)),
                    operate2(pass, OP_EQUAL, a, a));
}

/* Counts each element's place in its row. That takes n^2 steps, but no lane waits for another. */
const struct value *stable_order(struct pass *pass, const struct value *array) {
    const size_t rank = array->shape.rank;
    if (!rank)
        refuse_here(pass, "argsort takes an array, not a number");
    array = settle(pass, array);
    const struct value *order = new_result(pass, array->shape, NP_INT);
    copy_elements(pass, order, whole_value(pass, 0));
    const struct expression *at[MOST_ARRAY_RANK] = {0};
    struct block *outside = enter_nest(pass, array->shape, at);
    const struct expression *own = at[rank - 1];
    const struct expression *x = hold(pass, element(pass, array, at, rank));
    struct variable *place = new_scalar(pass, literal(pass, 0));
    struct block *between = enter_for(pass, array->shape.sizes[rank - 1], &at[rank - 1]);
    const struct expression *y = hold(pass, element(pass, array, at, rank));
    const struct expression *ahead =
        choose(pass, operate2(pass, OP_LESS, at[rank - 1], own),
               operate1(pass, OP_NOT, comes_before(pass, x, y)), comes_before(pass, y, x));
    emit_set(pass, place, operate2(pass, OP_ADD, load_scalar(pass, place), ahead));
    pass->block = between;
    at[rank - 1] = load_scalar(pass, place);
    emit_store(pass, element(pass, order, at, rank), own);
    pass->block = outside;
    return order;
}
