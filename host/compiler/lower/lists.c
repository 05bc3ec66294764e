/* Python's lists, which are arrays whose elements keep their own types, and what `for` goes over.
 */
#include <math.h>

#include "compiler/lower/values.h"

static const char SHARED_ROWS[] =
    "the rows of this list share their memory with each other or with other names; if they are "
    "meant to be separate, make it with np.array(...) or np.zeros(...)";

static unsigned least_type_of(const struct value *item) {
    if (item->list_depth && !item->count)
        return item->variable->facts->least_type;
    const unsigned types = as_python(types_of(item));
    return types & -types;
}

/* Of a list that has such rows. */
static struct tuple_axes with_rows(struct tuple_axes row) {
    return (struct tuple_axes){row.some << 1, row.only_some << 1};
}

/* Makes a new list the same sort of thing as `model`: a list, a tuple, or either. */
static const struct value *typed_like(struct value *list, struct tuple_axes model) {
    list->tuples.some |= model.some & 1;
    list->tuples.only_some |= model.only_some & 1;
    return list;
}

struct value *new_list(struct pass *pass, double length, const struct value *item) {
    if (item->kind != VALUE_NUMBER && !is_array(item))
        refuse_here(pass, "a list holds numbers, words, lists or arrays, not %s",
                    value_text(pass, item));
    double sizes[1 + MOST_ARRAY_RANK] = {length};
    for (size_t i = 0; i < item->shape.rank; i++)
        sizes[1 + i] = item->shape.sizes[i];
    struct value *list =
        stored_value(pass, new_variable(pass, checked_shape(pass, 1 + item->shape.rank, sizes)), 0,
                     1 + item->list_depth);
    list->tuples = with_rows(item->tuples);
    return list;
}

/* `item` is a row, or with `skip` of 0 a whole list whose rows become rows of this one. */
static void admit(struct pass *pass, struct value *list, const struct value *item, size_t skip) {
    struct shape row = {list->shape.rank - 1, {list->shape.sizes[1], list->shape.sizes[2]}};
    struct shape given =
        skip ? item->shape
             : (struct shape){item->shape.rank - 1, {item->shape.sizes[1], item->shape.sizes[2]}};
    if ((item->kind != VALUE_NUMBER && !is_array(item)) || !same_shape(row, given) ||
        item->list_depth + skip != list->list_depth)
        refuse_here(pass,
                    "the items of a list must be alike, and %s does not go with items of shape %s",
                    value_text(pass, item), shape_text(pass, row));
    list->tuples = tuples_of_either(list->tuples,
                                    with_rows(skip ? item->tuples : tuples_of_row(item->tuples)));
    struct facts *facts = list->variable->facts;
    if (item->may_be_boxed)
        facts->read_only = "np.where makes an array even of one number, and this list holds one; "
                           "for numbers of one type, write (x if c else y)";
    facts->types |= types_of(item);
    if (facts->types & WORD && facts->types != WORD)
        refuse_here(pass, "a list cannot hold both words and numbers");
    if (least_type_of(item) > facts->least_type)
        facts->least_type = least_type_of(item);
    if (row.rank && item->variable && (!item->is_fresh || item->variable->facts->twin_count)) {
        inherit_sharing(pass, list->variable, item->variable);
        facts->read_only = SHARED_ROWS;
    } else if (row.rank && item->list_depth && item->variable && item->variable->facts->read_only) {
        facts->read_only = item->variable->facts->read_only;
    }
}

static struct value *row_of(struct pass *pass, const struct value *array,
                            const struct expression *at) {
    struct value *row = new_value(pass, *array);
    row->types = types_of(array);
    row->parts[row->count++] = number_value(pass, at, PY_INT);
    row->shape =
        (struct shape){array->shape.rank - 1, {array->shape.sizes[1], array->shape.sizes[2]}};
    row->list_depth -= row->list_depth > 0;
    row->tuples = tuples_of_row(array->tuples);
    row->is_fresh = false;
    return row;
}

void put_item(struct pass *pass, struct value *list, const struct expression *at,
              const struct value *item) {
    admit(pass, list, item, 1);
    copy_elements(pass, row_of(pass, list, at), item);
}

static bool is_constant(const struct value *item) {
    return item->kind == VALUE_NUMBER ? item->number->operation == OP_NUMBER
                                      : item->kind == VALUE_STORED && item->is_fresh &&
                                            item->variable->storage == STORED_CONSTANT;
}

static struct value *constant_list(struct pass *pass, struct value *list,
                                   const struct value *const *items) {
    const size_t width = shape_count(items[0]->shape);
    double *values = ALLOCATE(pass, double, shape_count(list->shape));
    for (size_t i = 0; i < list->shape.sizes[0]; i++) {
        admit(pass, list, items[i], 1);
        memcpy(values + i * width,
               items[i]->shape.rank ? items[i]->variable->values : &items[i]->number->value,
               width * sizeof *values);
    }
    struct variable *constant = new_constant(pass, list->shape, values);
    constant->facts->least_type = list->variable->facts->least_type;
    struct value *stored = stored_value(pass, constant, types_of(list), list->list_depth);
    stored->tuples = list->tuples;
    return stored;
}

static const struct value *store_items(struct pass *pass, const struct value *tuple) {
    const struct tuple_axes own = {is_tuple(tuple), 0};
    if (!tuple->count)
        return typed_like(new_list(pass, 0, whole_value(pass, 0)), own);
    const struct value **items = ALLOCATE(pass, const struct value *, tuple->count);
    bool all_constant = true;
    for (size_t i = 0; i < tuple->count; i++) {
        items[i] = tuple->items[i]->kind == VALUE_TUPLE ? store_items(pass, tuple->items[i])
                                                        : tuple->items[i];
        all_constant &= is_constant(items[i]);
    }
    struct value *list = new_list(pass, (double)tuple->count, items[0]);
    if (all_constant)
        return typed_like(constant_list(pass, list, items), own);
    for (size_t i = 0; i < tuple->count; i++)
        put_item(pass, list, literal(pass, (double)i), items[i]);
    return typed_like(list, own);
}

const struct value *store_list(struct pass *pass, const struct value *value) {
    if (value->kind == VALUE_TUPLE)
        return store_items(pass, value);
    if (value->list_depth && value->is_fresh)
        return value;
    const struct value *sequence = as_sequence(pass, value);
    if (sequence->kind == VALUE_ZIP)
        refuse_here(pass, "zip and enumerate are only to loop over");
    const double length = fixed_value(pass, length_of(pass, sequence), "the length of a list");
    const struct expression *at;
    struct block *outer = enter_for(pass, checked_shape(pass, 1, &length).sizes[0], &at);
    const struct value *item = item_of(pass, sequence, at);
    struct value *list = new_list(pass, length, item);
    put_item(pass, list, at, item);
    pass->block = outer;
    return typed_like(list, value->tuples);
}

static void put_rows(struct pass *pass, struct value *whole, const struct expression *first,
                     const struct value *rows) {
    if (!rows->shape.sizes[0])
        return;
    admit(pass, whole, rows, 0);
    const struct expression *at;
    struct block *outer = enter_for(pass, rows->shape.sizes[0], &at);
    copy_elements(pass, row_of(pass, whole, operate2(pass, OP_ADD, first, at)),
                  row_of(pass, rows, at));
    pass->block = outer;
}

static const struct value *stored_list(struct pass *pass, const struct value *list) {
    return list->kind == VALUE_TUPLE ? store_items(pass, list) : list;
}

const struct value *join_lists(struct pass *pass, const struct value *a, const struct value *b) {
    a = stored_list(pass, a);
    b = stored_list(pass, b);
    struct value *joined = new_list(pass, (double)a->shape.sizes[0] + b->shape.sizes[0],
                                    row_of(pass, a->shape.sizes[0] ? a : b, literal(pass, 0)));
    put_rows(pass, joined, literal(pass, 0), a);
    put_rows(pass, joined, literal(pass, a->shape.sizes[0]), b);
    return typed_like(joined, tuples_of_either(a->tuples, b->tuples));
}

const struct value *repeat_list(struct pass *pass, const struct value *list,
                                const struct value *times) {
    if (times->number && times->number->is_known &&
        times->number->value == floor(times->number->value))
        times = whole_if_taken(pass, times);
    if (times->kind != VALUE_NUMBER || times->types != PY_INT || !times->number ||
        !times->number->is_known)
        refuse_here(pass, "* repeats a list, a fixed whole number of times; if each item is meant "
                          "to be scaled, that is np.array([...]) * x");
    list = stored_list(pass, list);
    const double count =
        list->shape.sizes[0] ? fmax(fixed_value(pass, times->number, "a length"), 0) : 0;
    struct value *repeated =
        new_list(pass, count * list->shape.sizes[0], row_of(pass, list, literal(pass, 0)));
    const struct expression *turn;
    struct block *outer = enter_for(pass, (uint32_t)count, &turn);
    put_rows(pass, repeated, operate2(pass, OP_MULTIPLY, turn, literal(pass, list->shape.sizes[0])),
             list);
    pass->block = outer;
    if (list->shape.rank > 1)
        repeated->variable->facts->read_only = SHARED_ROWS;
    return typed_like(repeated, list->tuples);
}

const struct value *as_sequence(struct pass *pass, const struct value *value) {
    if (value->kind == VALUE_RANGE || value->kind == VALUE_ZIP)
        return value;
    value = stored_list(pass, value);
    if (!is_array(value))
        refuse_here(pass, "this needs a range, a list or an array, not %s",
                    value_text(pass, value));
    const bool is_constant_row = value->kind == VALUE_STORED && value->shape.rank == 1;
    return is_constant_row ? value : settle(pass, value);
}

const struct expression *length_of(struct pass *pass, const struct value *sequence) {
    if (sequence->kind == VALUE_RANGE)
        return sequence->parts[2]->number;
    if (sequence->kind != VALUE_ZIP)
        return literal(pass, sequence->shape.sizes[0]);
    const struct expression *length = length_of(pass, sequence->items[0]);
    for (size_t i = 1; i < sequence->count; i++)
        length = operate2(pass, OP_LESSER, length, length_of(pass, sequence->items[i]));
    return length;
}

const struct value *item_of(struct pass *pass, const struct value *sequence,
                            const struct expression *at) {
    if (sequence->kind == VALUE_RANGE) {
        const struct expression *start = sequence->parts[0]->number;
        const double step = sequence->parts[1]->number->value;
        const struct expression *offset =
            operate2(pass, OP_MULTIPLY, at, literal(pass, fabs(step)));
        const bool is_plain = step > 0 && is_literal(start, 0);
        return number_value(
            pass,
            is_plain ? offset : operate2(pass, step > 0 ? OP_ADD : OP_SUBTRACT, start, offset),
            PY_INT);
    }
    if (sequence->kind != VALUE_ZIP)
        return read_selection(pass, row_of(pass, sequence, at));
    const struct value **items = ALLOCATE(pass, const struct value *, sequence->count);
    for (size_t i = 0; i < sequence->count; i++)
        items[i] = settle(pass, item_of(pass, sequence->items[i], at));
    return new_value(pass,
                     (struct value){.kind = VALUE_TUPLE, .count = sequence->count, .items = items});
}
